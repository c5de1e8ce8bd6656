//! A script that verifies proofs.
//!
//! It states the field and f once. Everything else in it is a hint that the verifier checks against those.

use std::collections::BTreeSet;

use super::hints::Hints;
use super::script::joined;
use super::steps::{self, Step};
use super::{Dialect, Script, System, Work};
use crate::curve::{Certified, Chart, LineMap, Source};
use crate::map::{Call, Map, Node};
use crate::shape::composition;

/// Up to this degree, the test of a curve fits in PARI's default stack.
const LIGHT_DEGREE: usize = 8;

/// A file of the verifier. A script has those that its proofs need, in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Chapter {
    Steps,
    Line,
    Descent,
    Exceptional,
    Named,
    Birational,
    Pieces,
    Verdict,
}

impl Chapter {
    fn text(self, dialect: Dialect) -> &'static str {
        macro_rules! file {
            ($name:literal) => {
                match dialect {
                    Dialect::Pari => include_str!(concat!("verifier/", $name, ".gp")),
                    _ => include_str!(concat!("verifier/", $name, ".sage")),
                }
            };
        }
        match self {
            Self::Steps => file!("steps"),
            Self::Line => file!("line"),
            Self::Descent => file!("descent"),
            Self::Exceptional => file!("exceptional"),
            Self::Named => file!("named"),
            Self::Birational => file!("birational"),
            Self::Pieces => file!("pieces"),
            Self::Verdict => file!("verdict"),
        }
    }

    fn of(proof: &Certified) -> Vec<Self> {
        fn on_line<M>(line: &LineMap<M>, last: Chapter) -> Vec<Chapter> {
            let descends = matches!(line.chart, Chart::Norm(..) | Chart::Trace(_));
            [Chapter::Line, last].into_iter().chain(descends.then_some(Chapter::Descent)).collect()
        }
        match proof {
            Certified::Exceptional(certificate) => on_line(&certificate.line, Self::Exceptional),
            Certified::Named(line) => on_line(line, Self::Named),
            Certified::Birational(_) => vec![Self::Birational],
            Certified::Pieces(proved) => {
                proved.proofs.iter().flatten().flat_map(Self::of).chain([Self::Pieces]).collect()
            }
        }
    }
}

impl Map {
    /// Only PARI and Sage have one. It defines the same names as [`Map::export`].
    pub(crate) fn verification(&self, system: System, proofs: &[Certified]) -> Option<String> {
        let dialect = match system {
            _ if proofs.is_empty() => return None,
            System::Pari => Dialect::Pari,
            System::Sage => Dialect::Sage,
            _ => return None,
        };
        let script = Script { dialect, field: self.field() };
        let writer = PartWriter { script: &script, proofs };
        let statement = match self.polynomial() {
            Some(_) => script.definition(self) + &script.assignment("steps", "[[\"terms\", terms]]"),
            None => {
                script.assignment("steps", &writer.steps(self)?)
                    + &script.function("f", "x", "evaluate(steps, x)")
            }
        };
        let parts = script.assignment("parts", &writer.parts(self, "steps")?);
        let chapters: BTreeSet<Chapter> =
            proofs.iter().flat_map(Chapter::of).chain([Chapter::Steps, Chapter::Verdict]).collect();
        let verifier = joined(chapters.into_iter().map(|chapter| chapter.text(dialect)), "\n");
        let is_light = |proof: &Certified| matches!(proof, Certified::Exceptional(certificate) if certificate.line.map.degree() <= LIGHT_DEGREE);
        let body = format!("{statement}\n{verifier}\n{parts}verify(steps, parts)\n");
        Some(script.whole(self, &body, if proofs.iter().all(is_light) { Work::Light } else { Work::Heavy }))
    }
}

/// Writes a map as parts, each with its proof.
pub(super) struct PartWriter<'a> {
    pub script: &'a Script<'a>,
    pub proofs: &'a [Certified],
}

impl PartWriter<'_> {
    /// The innermost first. `stated` is the map's own steps.
    pub fn parts(&self, map: &Map, stated: &str) -> Option<String> {
        let hints = Hints { script: self.script };
        if let Some(proof) = self.proofs.iter().find(|proof| proof.function().is(map)) {
            let is_as_stated = map.polynomial().is_none() || proof.source().is_terms();
            let part = if is_as_stated { stated.into() } else { self.steps(map)? };
            return Some(format!("[[{part}, {}]]", hints.of(proof)?));
        }
        let proved = |part: Map| {
            let graph = part.graph().ok()?;
            let is_its = |proof: &&Certified| proof.function().graph().is_ok_and(|other| other == graph);
            let proof = match self.proofs.iter().find(is_its) {
                Some(proof) => hints.of(proof)?,
                None if part.quick_polynomial().is_some() => "\"additive\"".into(),
                None => "\"none\"".into(),
            };
            Some(format!("[{}, {proof}]", self.steps(&part)?))
        };
        let parts: Vec<String> =
            composition::written_parts(map).into_iter().map(proved).collect::<Option<_>>()?;
        Some(format!("[{}]", parts.join(",\n")))
    }

    /// Whether a proof is about this call as it is written.
    fn keeps(&self, call: &Call) -> bool {
        let last = |proof: &Certified| proof.function().formula()?.graph.nodes().last().cloned();
        let mut written = self.proofs.iter().filter(|proof| proof.source() == Source::Call).filter_map(last);
        written.any(|node| matches!(node, Node::Call(other, ..) if other == *call))
    }

    /// As data, which the verifier runs on elements and on polynomials.
    pub fn steps(&self, map: &Map) -> Option<String> {
        let step = |step| match step {
            Step::Terms(terms) => format!("[\"terms\", {}]", self.script.pairs(&terms, ", ")),
            Step::Sum(a, b) => format!("[\"sum\", {a}, {b}]"),
            Step::Product(a, b) => format!("[\"product\", {a}, {b}]"),
            Step::Power(a, exponent) => format!("[\"power\", {a}, {exponent}]"),
            Step::Call(Call { callee, degree }, y, a) => {
                format!("[\"{}\", {y}, {a}, {degree}]", callee.name())
            }
        };
        let steps = steps::keeping(self.script.field, &map.graph().ok()?, &|call| self.keeps(call));
        Some(format!("[{}]", joined(steps.into_iter().map(step), ",\n    ")))
    }
}
