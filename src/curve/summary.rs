//! Proofs in JSON.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::named::{NamedMap, Standard};
use super::{Certificate, Certified, Chart, LineMap};
use crate::algebra::{Dense, Mobius, Multi, Style};

/// Those of a map, or of its parts.
#[derive(Clone, Debug, Default)]
pub struct Summaries {
    /// The proofs by exceptionality.
    pub certificates: Vec<CertificateText>,
    pub others: Vec<Value>,
}

impl Summaries {
    pub fn of(proofs: &[Certified], are_parts: bool) -> Self {
        let mut summaries = Self::default();
        for proof in proofs {
            let polynomial = are_parts.then(|| proof.function().to_string());
            let mut value = match proof {
                Certified::Exceptional(certificate) => {
                    summaries.certificates.push(CertificateText { polynomial, ..certificate.text() });
                    continue;
                }
                Certified::Named(line) => named(line),
                Certified::Birational(birational) => {
                    let (model, relation) = (&birational.map.model, &birational.relation);
                    let target =
                        Multi::new(&model.space.field, [(relation.target, crate::algebra::Residue::one())]);
                    json!({
                        "kind": "birational",
                        "conjugation": model.space.step.to_string(),
                        "k": birational.map.twist.to_string(),
                        "constant": model.space.field.show(&model.constant),
                        "numerator": in_variables(&relation.above, 'y'),
                        "denominator": in_variables(&relation.below, 'y'),
                        "equals": in_variables(&target, 'x'),
                    })
                }
                Certified::Pieces(proved) => {
                    let field = proved.pieces.function.field();
                    let piece = |root: &super::pieces::Root| json!({ "c": field.show(&root.c), "root": root.map.to_string() });
                    json!({ "kind": "pieces", "z": field.show(&proved.pieces.step), "pieces": proved.roots.iter().map(piece).collect::<Value>() })
                }
            };
            if let Some(polynomial) = polynomial {
                value["polynomial"] = polynomial.into();
            }
            summaries.others.push(value);
        }
        summaries
    }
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

fn named(line: &LineMap<NamedMap>) -> Value {
    let field = line.field();
    let NamedMap { inner, standard, outer, .. } = &line.map;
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
    let mut value = json!({
        "kind": standard.name(),
        "degree": standard.degree().to_string(),
        "parameter": parameter,
        "inner": mobius(inner),
        "outer": mobius(outer),
    });
    for (key, entry) in json!(LineText::of(line)).as_object().into_iter().flatten() {
        value[key] = entry.clone();
    }
    value
}

/// How the points of a line stand for elements.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct LineText {
    domain: Domain,
    k: String,
    frobenius: u32,
    /// The size of the line's field, for a trace or a norm.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    subfield: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    trace: Option<TraceText>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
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

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Domain {
    Field,
    Mu,
    Norm,
    Trace,
}

/// A certificate in JSON. Shards store it, so no key ever changes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CertificateText {
    /// Only for a part of a composition.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub polynomial: Option<String>,
    #[serde(flatten)]
    line: LineText,
    degree: usize,
    numerator: String,
    denominator: String,
    x0: String,
    basis: Vec<String>,
}

impl Certificate {
    fn text(&self) -> CertificateText {
        let line = &self.line;
        CertificateText {
            polynomial: None,
            line: LineText::of(line),
            degree: line.map.degree(),
            numerator: line.map.above().to_string(),
            denominator: line.map.below().to_string(),
            x0: line.field().show(&self.base),
            basis: self.basis.iter().map(Dense::to_string).collect(),
        }
    }
}
