//! Proofs in JSON.

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::named::{NamedMap, Standard};
use super::pieces::Root;
use super::plane::Birational;
use super::{Certificate, Certified, Chart, LineMap, ProvedPieces};
use crate::algebra::{Dense, Mobius, Multi, Residue, Style};

/// A certificate in JSON. Shards store it, so no key ever changes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CertificateText {
    /// Only for a part of a composition.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub polynomial: Option<String>,
    #[serde(flatten)]
    keys: Map<String, Value>,
}

impl CertificateText {
    pub fn of(proof: &Certified, is_part: bool) -> Self {
        let objects = match proof {
            Certified::Exceptional(certificate) => {
                vec![line_json(&certificate.line), exceptional(certificate)]
            }
            Certified::Named(line) => vec![line_json(line), named_json(&line.map)],
            Certified::Birational(proof) => vec![birational(proof)],
            Certified::Pieces(proof) => vec![pieces(proof)],
        };
        let keys = objects.iter().filter_map(Value::as_object).flat_map(Map::clone).collect();
        Self { polynomial: is_part.then(|| proof.function().to_string()), keys }
    }
}

fn exceptional(Certificate { line, base, basis }: &Certificate) -> Value {
    json!({
        "degree": line.map.degree(),
        "numerator": line.map.above().to_string(),
        "denominator": line.map.below().to_string(),
        "x0": line.field().show(base),
        "basis": basis.iter().map(Dense::to_string).collect::<Value>(),
    })
}

fn birational(Birational { map, relation, .. }: &Birational) -> Value {
    let field = map.field();
    json!({
        "kind": "birational",
        "conjugation": map.model.space.step.to_string(),
        "k": map.twist.to_string(),
        "constant": field.show(&map.model.constant),
        "numerator": in_variables(&relation.above, 'y'),
        "denominator": in_variables(&relation.below, 'y'),
        "equals": in_variables(&Multi::new(field, [(relation.target, Residue::one())]), 'x'),
    })
}

fn pieces(ProvedPieces { pieces, roots, .. }: &ProvedPieces) -> Value {
    let field = pieces.function.field();
    let piece = |root: &Root| json!({ "c": field.show(&root.c), "root": root.map.to_string() });
    json!({ "kind": "pieces", "z": field.show(&pieces.step), "pieces": roots.iter().map(piece).collect::<Value>() })
}

fn in_variables(polynomial: &Multi, letter: char) -> String {
    let term = |(powers, c): ([i64; 3], _)| {
        let factors = (0..)
            .zip(powers)
            .filter(|(_, power)| *power != 0)
            .map(|(i, power)| format!("*{letter}{i}^({power})"));
        format!("({}){}", polynomial.field().show(c), factors.collect::<String>())
    };
    polynomial.terms().map(term).collect::<Vec<_>>().join(" + ")
}

/// A number, or from 2^32 on a string.
pub fn degree_json(degree: &BigUint) -> Value {
    degree.to_u32().map_or_else(|| degree.to_string().into(), Value::from)
}

pub fn line_json<M>(line: &LineMap<M>) -> Value {
    json!(LineText::of(line))
}

pub fn named_json(NamedMap { line, inner, standard, outer, .. }: &NamedMap) -> Value {
    let field = &line.field;
    let mobius = |map: &Mobius| {
        let [above, below] = map.forms();
        format!("({above})/({below})")
    };
    let parameter = match standard {
        Standard::Power { .. } => None,
        Standard::Redei { quadratic, .. } => Some(quadratic.to_string()),
        Standard::Dickson { a, .. } => Some(field.show(a)),
        Standard::Additive(terms) | Standard::Subadditive { h: terms, .. } => {
            Some(Style::PLAIN.polynomial(field, terms))
        }
    };
    json!({
        "kind": standard.name(),
        "degree": degree_json(&standard.degree()),
        "parameter": parameter,
        "inner": mobius(inner),
        "outer": mobius(outer),
    })
}

/// How the points of a line stand for elements.
#[derive(Clone, Debug, Serialize)]
struct LineText {
    domain: Domain,
    k: String,
    frobenius: u32,
    /// The size of the line's field, for a trace or a norm.
    #[serde(skip_serializing_if = "Option::is_none")]
    subfield: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<TraceText>,
}

#[derive(Clone, Debug, Serialize)]
struct TraceText {
    alpha: String,
    beta: String,
    /// The numerator and the denominator of t in the line's variable.
    t: [String; 2],
}

impl LineText {
    fn of<M>(line: &LineMap<M>) -> Self {
        let field = line.field();
        let (domain, trace) = match &line.chart {
            Chart::Field => (Domain::Field, None),
            Chart::Circle(_) => (Domain::Mu, None),
            Chart::Norm(..) => (Domain::Norm, None),
            Chart::Trace(hyperplanes) => {
                let t = hyperplanes
                    .change
                    .as_ref()
                    .map_or_else(|| Dense::x(field).into(), super::Change::fraction);
                let [alpha, beta] = [&hyperplanes.alpha, &hyperplanes.beta].map(|c| field.show(c));
                (
                    Domain::Trace,
                    Some(TraceText { alpha, beta, t: [t.above(), t.below()].map(Dense::to_string) }),
                )
            }
        };
        let subfield = matches!(domain, Domain::Norm | Domain::Trace).then(|| line.line.size.to_string());
        Self { domain, k: line.twist.k.to_string(), frobenius: line.depth, subfield, trace }
    }
}

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
enum Domain {
    Field,
    Mu,
    Norm,
    Trace,
}
