//! A script that verifies proofs by exceptionality.
//!
//! It states the field and f once. Everything else in it is a hint that the verifier checks against those.

use std::convert::Infallible;

use num_bigint::BigInt;

use super::script::joined;
use super::{Dialect, Script, System, Work};
use crate::algebra::sparse::positive_equivalent;
use crate::algebra::{Dense, Residue, Terms, sparse};
use crate::curve::{Certificate, Chart, Source};
use crate::map::{Algebra, Graph, Map, Trace};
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
    match script.dialect {
        Dialect::Pari => {
            format!(
                "Map([\n    {}])",
                joined(entries.map(|(key, value)| format!("\"{key}\", {value}")), ";\n    ")
            )
        }
        _ => {
            format!("dict(\n    {})", joined(entries.map(|(key, value)| format!("{key}={value}")), ",\n    "))
        }
    }
}

fn steps(script: &Script, graph: &Graph<Terms, BigInt>) -> String {
    let mut list = StepList { script, steps: Vec::new() };
    let Ok(_) = graph.evaluate(&mut list);
    format!("[{}]", list.steps.join(",\n    "))
}

/// Evaluation that lists each operation as data, which the verifier runs on elements and on polynomials.
/// A value is the number of its step, from 1.
struct StepList<'a> {
    script: &'a Script<'a>,
    steps: Vec<String>,
}

type Step = Result<usize, Infallible>;

impl StepList<'_> {
    fn push(&mut self, operation: &str, operands: String) -> Step {
        self.steps.push(format!("[\"{operation}\", {operands}]"));
        Ok(self.steps.len())
    }
}

impl Algebra for StepList<'_> {
    type Leaf = Terms;
    type Exponent = BigInt;
    type Value = usize;
    type Error = Infallible;

    fn leaf(&mut self, terms: &Terms) -> Step {
        self.push("terms", self.script.pairs(terms, ", "))
    }

    fn sum(&mut self, mut parts: impl Iterator<Item = usize>) -> Step {
        let first = parts.next().unwrap_or_default();
        parts.try_fold(first, |sum, part| self.push("sum", format!("{sum}, {part}")))
    }

    fn negation(&mut self, a: usize) -> Step {
        let minus_one = self.leaf(&sparse::constant(self.script.field.neg(&Residue::one())))?;
        self.product(minus_one, a)
    }

    fn product(&mut self, a: usize, b: usize) -> Step {
        self.push("product", format!("{a}, {b}"))
    }

    /// Exponents are made positive, so that 0 goes to 0 in every system.
    fn power(&mut self, a: usize, exponent: &BigInt) -> Step {
        self.push("power", format!("{a}, {}", positive_equivalent(exponent, self.script.field.units())))
    }

    fn reciprocal(&mut self, a: usize) -> Step {
        self.power(a, &BigInt::from(-1))
    }

    fn trace(&mut self, a: usize, trace: &Trace) -> Step {
        let mut conjugates = vec![a];
        for i in 1..trace.summands {
            conjugates.push(self.power(conjugates[i - 1], &trace.step.clone().into())?);
        }
        self.sum(conjugates.into_iter())
    }
}
