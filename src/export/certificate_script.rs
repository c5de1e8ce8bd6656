//! A script that verifies proofs by exceptionality.
//!
//! It states the field and f once. Everything else in it is a hint that the verifier checks against those.

use num_bigint::BigInt;

use super::script::joined;
use super::{Dialect, Script, System, Work};
use crate::algebra::{Dense, Terms};
use crate::curve::{Certificate, Chart, Source};
use crate::export::steps::{self, Step};
use crate::map::{Graph, Map};
use crate::shape::composition;

/// Up to this degree, the test of a curve fits in PARI's default stack.
const LIGHT_DEGREE: usize = 8;

impl Map {
    /// Only PARI and Sage have one. It defines the same names as [`Map::export`].
    pub(crate) fn verification(&self, system: System, certificates: &[Certificate]) -> Option<String> {
        let (dialect, verifier) = match system {
            _ if certificates.is_empty() => return None,
            System::Pari => (Dialect::Pari, include_str!("certificate.gp")),
            System::Sage => (Dialect::Sage, include_str!("certificate.sage")),
            _ => return None,
        };
        let script = Script { dialect, field: self.field() };
        let statement = match self.polynomial() {
            Some(_) => script.definition(self) + &script.assignment("steps", "[[\"terms\", terms]]"),
            None => {
                script.assignment("steps", &steps(&script, &self.graph().ok()?))
                    + &script.function("f", "x", "evaluate(steps, x)")
            }
        };
        let parts = script
            .assignment("parts", &format!("[{}]", self.proved_parts(&script, certificates)?.join(",\n")));
        let is_heavy = certificates.iter().any(|certificate| certificate.line.map.degree() > LIGHT_DEGREE);
        let body = format!("{statement}\n{verifier}{parts}verify(steps, parts)\n");
        Some(script.whole(self, &body, if is_heavy { Work::Heavy } else { Work::Light }))
    }

    /// Each part with its proof, the innermost first.
    fn proved_parts(&self, script: &Script, certificates: &[Certificate]) -> Option<Vec<String>> {
        if let Some(certificate) = certificates.iter().find(|certificate| certificate.line.function.is(self))
        {
            let is_as_stated = self.polynomial().is_none() || certificate.line.source == Source::Terms;
            let part = if is_as_stated { "steps".into() } else { steps(script, &self.graph().ok()?) };
            return Some(vec![format!("[{part}, {}]", proof(script, certificate))]);
        }
        let proved = |part: Map| {
            let graph = part.graph().ok()?;
            let is_its = |certificate: &&Certificate| {
                certificate.line.function.graph().is_ok_and(|other| other == graph)
            };
            let proof = match certificates.iter().find(is_its) {
                Some(certificate) => proof(script, certificate),
                None if part.quick_polynomial().is_some() => "\"additive\"".into(),
                None => "\"none\"".into(),
            };
            Some(format!("[{}, {proof}]", steps(script, &graph)))
        };
        composition::written_parts(self).into_iter().map(proved).collect()
    }
}

fn proof(script: &Script, Certificate { line, base, basis }: &Certificate) -> String {
    let polynomial =
        |a: &Dense| format!("[{}]", joined(a.coefficients().iter().map(|c| script.element(c)), ", "));
    let entries = [
        ("expanded", u8::from(line.source == Source::Terms).to_string()),
        ("circle", u8::from(matches!(line.chart, Chart::Circle(_))).to_string()),
        ("k", line.twist.k.to_string()),
        ("offset", line.twist.shift.to_string()),
        ("depth", line.depth.to_string()),
        ("A", polynomial(line.map.above())),
        ("B", polynomial(line.map.below())),
        ("x0", script.element(base)),
        ("basis", format!("[{}]", joined(basis.iter().map(polynomial), ",\n        "))),
    ];
    let pari = |(key, value): &(&str, String)| format!("\"{key}\", {value}");
    let sage = |(key, value): &(&str, String)| format!("{key}={value}");
    match script.dialect {
        Dialect::Pari => format!("Map([\n    {}])", joined(entries.iter().map(pari), ";\n    ")),
        _ => format!("dict(\n    {})", joined(entries.iter().map(sage), ",\n    ")),
    }
}

/// As data, which the verifier runs on elements and on polynomials.
fn steps(script: &Script, graph: &Graph<Terms, BigInt>) -> String {
    let step = |step| match step {
        Step::Terms(terms) => format!("[\"terms\", {}]", script.pairs(&terms, ", ")),
        Step::Sum(a, b) => format!("[\"sum\", {a}, {b}]"),
        Step::Product(a, b) => format!("[\"product\", {a}, {b}]"),
        Step::Power(a, exponent) => format!("[\"power\", {a}, {exponent}]"),
    };
    format!("[{}]", joined(steps::steps(script.field, graph).into_iter().map(step), ",\n    "))
}
