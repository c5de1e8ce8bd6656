//! What a search is asked to do.

use crate::check::Checker;
use crate::notation::{FieldSpec, Notation};

/// A family of polynomials, and the values that its parameters take.
#[derive(Clone, Debug)]
pub struct Search {
    pub(super) field: FieldSpec,
    pub(super) family: String,
    pub(super) notation: Notation,
    pub(super) loops: Vec<(String, String)>,
    pub(super) filters: Vec<String>,
    pub(super) expectation: Option<String>,
    pub(super) limit: Option<u64>,
    pub(super) checker: Checker,
}

impl Search {
    /// Parameters may stand in the field's size, and in the family's exponents and coefficients.
    pub fn new(field: FieldSpec, family: impl Into<String>) -> Self {
        Self {
            field,
            family: family.into(),
            notation: Notation::new(),
            loops: Vec::new(),
            filters: Vec::new(),
            expectation: None,
            limit: None,
            checker: Checker::new(),
        }
    }

    /// Adds a parameter inside the earlier ones, with a domain such as `1..24` or `field*`.
    #[must_use]
    pub fn over(mut self, name: impl Into<String>, domain: impl Into<String>) -> Self {
        self.loops.push((name.into(), domain.into()));
        self
    }

    /// Leaves out the values for which this condition is false.
    #[must_use]
    pub fn filter(mut self, condition: impl Into<String>) -> Self {
        self.filters.push(condition.into());
        self
    }

    /// Conjectures that a candidate permutes exactly when this condition holds.
    #[must_use]
    pub fn expect(self, condition: impl Into<String>) -> Self {
        Self { expectation: Some(condition.into()), ..self }
    }

    /// Stops after this many hits.
    #[must_use]
    pub fn limit(self, hits: u64) -> Self {
        Self { limit: Some(hits), ..self }
    }

    /// Sets how text is read. Its definitions may use the parameters.
    #[must_use]
    pub fn notation(self, notation: Notation) -> Self {
        Self { notation, ..self }
    }

    /// Sets the options. The checkpoint, shard, progress and cancellation apply to the whole search;
    /// the rest, with the time limit, apply to each candidate.
    #[must_use]
    pub fn checker(self, checker: Checker) -> Self {
        Self { checker, ..self }
    }
}
