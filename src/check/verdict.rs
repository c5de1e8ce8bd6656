//! The answer, and its JSON.

use std::marker::PhantomData;
use std::time::Duration;

use serde::{Deserialize, Serialize, Serializer};

use super::{Engine, Failure, Finding, Proof, Property, ShardResult, Witness, WitnessText, Work};
use crate::algebra::{Field, Polynomial};
use crate::curve::CertificateText;
use crate::error::{Error, Result};
use crate::export::System;
use crate::map::Map;
use crate::run::{Cause, Reason};
use crate::store::Seal;
use crate::store::json::envelope;

/// What a check of a [`Polynomial`] or of a [`Map`] found. It serializes as [`Verdict::to_json`].
#[derive(Clone, Debug)]
pub struct Verdict<F = Polynomial> {
    map: Map,
    conclusion: Conclusion,
    work: Work,
    elapsed: Duration,
    seal: Option<Seal<ShardResult>>,
    property: Property,
    /// Present if the property asks for more than permuting, unless it needs a permutation and f is none.
    second_part: Option<Box<SecondPart>>,
    checked: PhantomData<F>,
}

/// What was found for the rest of a property.
#[derive(Clone, Debug)]
pub struct SecondPart {
    /// f + X or f - X.
    pub companion: Option<Map>,
    pub conclusion: Conclusion,
    pub work: Work,
}

#[derive(Clone, Debug)]
pub enum Conclusion {
    Yes(Proof),
    ProbableYes {
        error_bound: f64,
    },
    No(Option<Witness>),
    /// The reason, and its words.
    Undecided(Reason, String),
}

impl Conclusion {
    /// The error of a limit leaves the question undecided. Any other comes back.
    pub fn stopped_by(error: Error) -> Result<Self> {
        error.into_reason().map(|reason| Self::Undecided(reason.clone(), reason.to_string()))
    }

    fn answer(&self) -> Option<bool> {
        match self {
            Self::Yes(_) | Self::ProbableYes { .. } => Some(true),
            Self::No(_) => Some(false),
            Self::Undecided(..) => None,
        }
    }

    fn error_bound(&self) -> Option<f64> {
        match self {
            Self::ProbableYes { error_bound } => Some(*error_bound),
            _ => None,
        }
    }

    /// Verifies any collision.
    pub fn verify(map: &Map, finding: Finding) -> Result<Self> {
        Ok(match finding {
            Finding::Permutes(proof) => Self::Yes(proof),
            Finding::Collides(collision) => Self::No(Some(Witness::verify(map, collision)?)),
            Finding::Fingerprint { matches: true, error_bound } => Self::ProbableYes { error_bound },
            Finding::Fingerprint { matches: false, .. } => Self::No(None),
            Finding::Part(_) => {
                Self::stopped_by(limit!("this is one shard; `permpoly merge` gives the verdict"))?
            }
            Finding::NeedsWitness | Finding::Open => {
                return Err(internal!("a check ended without a finding"));
            }
        })
    }
}

#[derive(Serialize, Deserialize)]
pub struct FieldJson {
    pub p: String,
    pub degree: usize,
    pub modulus: String,
}

impl FieldJson {
    pub fn of(field: &Field) -> Self {
        let p = field.characteristic().to_string();
        Self { p, degree: field.degree(), modulus: field.modulus().into() }
    }
}

/// A rule that the text of a map was read by.
#[derive(PartialEq, Eq, Serialize, Deserialize)]
pub enum Convention {
    #[serde(rename = "1/0 = 0")]
    InverseOfZero,
    #[serde(rename = "a/b in an exponent is read modulo the order of the group")]
    FractionalExponent,
}

/// A verdict in JSON. Shards store it, so no key ever changes.
#[derive(Serialize, Deserialize)]
pub struct VerdictJson {
    pub permutation: Option<bool>,
    proved: bool,
    pub method: String,
    pub field: FieldJson,
    pub polynomial: String,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub conventions: Vec<Convention>,
    pub witness: Option<WitnessText>,
    backend: String,
    kernel: String,
    pub points: String,
    pub seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    error_bound: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certificate: Option<CertificateText>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub part_certificates: Vec<CertificateText>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    probable_prime: bool,
    #[serde(flatten, skip_deserializing)]
    property: Option<PropertyJson>,
}

/// The keys that an answer has if more was asked than whether f permutes.
#[derive(Serialize)]
pub struct PropertyJson {
    property: &'static str,
    holds: Option<bool>,
    fails: Option<&'static str>,
}

impl PropertyJson {
    pub fn new(property: Property, holds: Option<bool>, failure: Option<Failure>) -> Option<Self> {
        let line = Self { property: property.name(), holds, fails: failure.map(Failure::name) };
        (property != Property::Permutation).then_some(line)
    }
}

impl Verdict {
    /// The polynomial that was checked.
    pub fn polynomial(&self) -> &Polynomial {
        self.map.polynomial().expect("this kind of verdict is made only for a polynomial")
    }
}

impl Verdict<Map> {
    pub(super) fn into_second_part(self) -> SecondPart {
        SecondPart { companion: Some(self.map), conclusion: self.conclusion, work: self.work }
    }

    /// The same verdict, if its map is a polynomial.
    pub(super) fn of_polynomial(self) -> Option<Verdict> {
        self.map.polynomial()?;
        Some(Verdict::new(self.map, self.conclusion, self.work, self.elapsed, self.seal))
    }
}

impl<F> Verdict<F> {
    pub(super) fn new(
        map: Map,
        conclusion: Conclusion,
        work: Work,
        elapsed: Duration,
        seal: Option<Seal<ShardResult>>,
    ) -> Self {
        let property = Property::Permutation;
        Self { map, conclusion, work, elapsed, seal, property, second_part: None, checked: PhantomData }
    }

    /// The work that is reported becomes that of the second part, unless both hold and the first is the main one.
    pub(crate) fn with_property(self, property: Property, part: Option<SecondPart>, time: Duration) -> Self {
        let decisive =
            part.as_ref().filter(|part| part.conclusion.answer() != Some(true) || property.bounds_repeats());
        let work = decisive.map_or(self.work, |part| part.work);
        Self { property, work, second_part: part.map(Box::new), elapsed: time, ..self }
    }

    /// What is known of f, if it permutes.
    pub(crate) fn proof(&self) -> Proof {
        if let Conclusion::Yes(proof) = &self.conclusion { proof.clone() } else { Proof::Plain }
    }

    /// That of the last part that was tried.
    fn last(&self) -> &Conclusion {
        self.second_part.as_ref().map_or(&self.conclusion, |second_part| &second_part.conclusion)
    }

    /// The function that was checked.
    pub fn map(&self) -> &Map {
        &self.map
    }

    /// Whether it permutes its field, or `None` if that is undecided.
    pub fn is_permutation(&self) -> Option<bool> {
        self.conclusion.answer()
    }

    /// What was asked.
    pub fn property(&self) -> Property {
        self.property
    }

    /// Whether it has the property, or `None` if that is undecided.
    pub fn holds(&self) -> Option<bool> {
        self.last().answer()
    }

    /// The part of the property that fails.
    pub fn failure(&self) -> Option<Failure> {
        let part =
            if self.second_part.is_some() { self.property.second_failure()? } else { Failure::Function };
        (self.holds() == Some(false)).then_some(part)
    }

    /// False when undecided, and for a fingerprint's yes.
    pub fn is_proved(&self) -> bool {
        self.holds().is_some() && self.error_bound().is_none()
    }

    /// What shows the [failure](Verdict::failure). Every no has one, except perhaps a fingerprint's.
    pub fn witness(&self) -> Option<&Witness> {
        match self.last() {
            Conclusion::No(witness) => witness.as_ref(),
            _ => None,
        }
    }

    /// The route that gave the verdict, such as `scan`, `sample` or `structure`.
    pub fn method(&self) -> &'static str {
        self.work.route.0
    }

    /// The instruction set that did the work.
    pub fn backend(&self) -> &'static str {
        match self.work.engine {
            Engine::Exact | Engine::Table => "portable",
            Engine::Kernel(backend, _) => backend.name(),
            Engine::Shards => "shards",
        }
    }

    /// The arithmetic that did the work: a kernel's name, `table` or `exact`.
    pub fn kernel(&self) -> &'static str {
        match self.work.engine {
            Engine::Exact => "exact",
            Engine::Table => "table",
            Engine::Kernel(_, kernel) => kernel.name(),
            Engine::Shards => "shards",
        }
    }

    /// The points at which the deciding route evaluated the function, each counted once.
    pub fn points(&self) -> u64 {
        self.work.points
    }

    /// The time taken.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// For a fingerprint's yes, the most that its probability of being wrong can be.
    pub fn error_bound(&self) -> Option<f64> {
        let second_part =
            self.second_part.as_ref().and_then(|second_part| second_part.conclusion.error_bound());
        let bounds = self.conclusion.error_bound().into_iter().chain(second_part);
        bounds.reduce(|a, b| a + b).filter(|_| self.holds() == Some(true))
    }

    /// When undecided: why, and what would help.
    pub fn reason(&self) -> Option<&str> {
        match self.last() {
            Conclusion::Undecided(_, words) => Some(words),
            _ => None,
        }
    }

    /// Whether it has the property, or the error of the limit that left that undecided.
    pub(crate) fn decided(&self) -> Result<bool> {
        match self.last() {
            Conclusion::Undecided(reason, _) => Err(reason.clone().into()),
            conclusion => Ok(conclusion.answer() == Some(true)),
        }
    }

    /// Whether the characteristic is above 2^64, and so has only passed the Baillie-PSW test. The
    /// verdict then assumes that it is prime.
    pub fn rests_on_probable_prime(&self) -> bool {
        !self.map.field().has_proved_prime()
    }

    /// As [`Map::export`], with the witness of a no. For PARI and Sage, the script also verifies a
    /// proof that has a certificate, and ends with a nonzero status if that is wrong.
    ///
    /// If f + X or f - X fails, the script is for that map. It does not verify any other property.
    pub fn export(&self, system: System) -> String {
        let companion = self.second_part.as_ref().and_then(|second_part| second_part.companion.as_ref());
        let witness = self.witness().filter(|_| self.failure().is_some_and(Failure::is_collision));
        let collision = witness.map(|witness| (witness.x(), witness.y()));
        match companion.filter(|_| self.holds() == Some(false)) {
            Some(companion) => companion.export(system, collision),
            None => self
                .map
                .verification(system, &self.proof().certificates())
                .unwrap_or_else(|| self.map.export(system, collision)),
        }
    }

    /// The line that `permpoly check --json` prints. A shard's line is what [`merge`](crate::merge) takes.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a verdict has only strings, numbers and booleans")
    }

    fn line(&self) -> VerdictJson {
        let field = self.map.field();
        let (whole, parts): (Vec<_>, Vec<_>) =
            self.proof().texts().into_iter().partition(|text| text.polynomial.is_none());
        let conventions = [
            self.map.inverts().then_some(Convention::InverseOfZero),
            self.map.has_fractional_exponent().then_some(Convention::FractionalExponent),
        ];
        VerdictJson {
            permutation: self.is_permutation(),
            proved: self.is_proved(),
            method: self.method().into(),
            field: FieldJson::of(field),
            polynomial: match self.conclusion {
                // There is no time or memory left to multiply out.
                Conclusion::Undecided(Reason { cause: Cause::Time(..) | Cause::Memory(_), .. }, _) => {
                    self.map.to_string()
                }
                _ => self.map.canonical(),
            },
            conventions: conventions.into_iter().flatten().collect(),
            witness: self.witness().map(WitnessText::from),
            backend: self.backend().into(),
            kernel: self.kernel().into(),
            points: self.points().to_string(),
            seconds: self.elapsed.as_micros() as f64 / 1e6,
            error_bound: self.error_bound(),
            reason: self.reason().map(str::to_string),
            certificate: whole.into_iter().next(),
            part_certificates: parts,
            probable_prime: self.rests_on_probable_prime(),
            property: PropertyJson::new(self.property, self.holds(), self.failure()),
        }
    }
}

impl<F> Serialize for Verdict<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.seal {
            Some(seal) => seal.close(envelope(self.line())).serialize(serializer),
            None => envelope(self.line()).serialize(serializer),
        }
    }
}
