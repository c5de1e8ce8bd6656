//! The answer, and its JSON.

use std::time::Duration;

use serde::Serialize;
use serde_json::{Value, json};

use super::witness::Witness;
use crate::algebra::{Field, Polynomial};
use crate::run::record::Record;

/// What a check found.
#[derive(Clone, Debug)]
pub struct Verdict {
    pub(super) polynomial: Polynomial,
    pub(super) permutation: Option<bool>,
    pub(super) witness: Option<Witness>,
    pub(super) method: &'static str,
    pub(super) backend: &'static str,
    pub(super) kernel: &'static str,
    pub(super) points: u64,
    pub(super) elapsed: Duration,
    pub(super) error_bound: Option<f64>,
    pub(super) reason: Option<String>,
    pub(super) shard: Option<Record>,
}

#[derive(Serialize)]
struct FieldJson<'a> {
    p: String,
    degree: usize,
    modulus: &'a str,
}

fn field_json(field: &Field) -> FieldJson<'_> {
    FieldJson { p: field.characteristic().to_string(), degree: field.degree(), modulus: field.modulus() }
}

#[derive(Serialize)]
struct VerdictJson<'a> {
    schema: u32,
    permutation: Option<bool>,
    proved: bool,
    method: &'a str,
    field: FieldJson<'a>,
    polynomial: String,
    witness: Option<&'a Witness>,
    backend: &'a str,
    kernel: &'a str,
    points: String,
    seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    error_bound: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
}

impl Verdict {
    /// An undecided verdict, for which nothing has been done yet.
    pub(super) fn blank(polynomial: &Polynomial) -> Self {
        Self {
            polynomial: polynomial.clone(),
            permutation: None,
            witness: None,
            method: "none",
            backend: "portable",
            kernel: "exact",
            points: 0,
            elapsed: Duration::ZERO,
            error_bound: None,
            reason: None,
            shard: None,
        }
    }

    /// The polynomial that was checked.
    pub fn polynomial(&self) -> &Polynomial {
        &self.polynomial
    }

    /// Whether it permutes its field, or `None` if that is undecided.
    pub fn is_permutation(&self) -> Option<bool> {
        self.permutation
    }

    /// False when undecided, and for a fingerprint's yes.
    pub fn is_proved(&self) -> bool {
        self.permutation.is_some() && self.error_bound.is_none()
    }

    /// Two elements that collide. Every no has them, except perhaps a fingerprint's.
    pub fn witness(&self) -> Option<&Witness> {
        self.witness.as_ref()
    }

    /// The route that gave the verdict, such as `scan`, `sample` or `structure`.
    pub fn method(&self) -> &'static str {
        self.method
    }

    /// The instruction set that did the work.
    pub fn backend(&self) -> &'static str {
        self.backend
    }

    /// The arithmetic that did the work: a kernel's name, `table` or `exact`.
    pub fn kernel(&self) -> &'static str {
        self.kernel
    }

    /// The points at which the deciding route evaluated the polynomial, each counted once.
    pub fn points(&self) -> u64 {
        self.points
    }

    /// The time taken.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// For a fingerprint's yes, the most that its probability of being wrong can be.
    pub fn error_bound(&self) -> Option<f64> {
        self.error_bound
    }

    /// When undecided: why, and what would help.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    /// The line that `permpoly check --json` prints. A shard's line is what [`merge`](crate::merge) takes.
    pub fn to_json(&self) -> String {
        let line = VerdictJson {
            schema: 1,
            permutation: self.permutation,
            proved: self.is_proved(),
            method: self.method,
            field: field_json(&self.polynomial.field),
            polynomial: self.polynomial.to_string(),
            witness: self.witness.as_ref(),
            backend: self.backend,
            kernel: self.kernel,
            points: self.points.to_string(),
            seconds: self.elapsed.as_micros() as f64 / 1e6,
            error_bound: self.error_bound,
            reason: self.reason(),
        };
        match &self.shard {
            Some(record) => record.seal(json!(line)),
            None => serde_json::to_string(&line).unwrap_or_else(|_| Value::Null.to_string()),
        }
    }
}
