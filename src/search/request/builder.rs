//! What a search is asked to do.

use crate::check::{Checker, Method};
use crate::error::Result;
use crate::identify::Catalogue;
use crate::notation::{FieldSpec, Notation};

/// A family of polynomials, and the values that its parameters take.
#[derive(Clone, Debug)]
#[must_use]
pub struct Search {
    pub(crate) field: FieldSpec,
    /// Whether the size is the M of a ring.
    pub(crate) is_in_ring: bool,
    pub(crate) family: String,
    pub(crate) notation: Notation,
    pub(crate) loops: Vec<(String, String)>,
    pub(crate) filters: Vec<String>,
    pub(crate) expectation: Option<String>,
    pub(crate) limit: Option<u64>,
    pub(crate) by_classes: bool,
    pub(crate) catalogue: Option<Catalogue>,
    pub(crate) lists_only_counterexamples: bool,
    /// Whether the time limit is for the whole search, and not for each candidate.
    pub(crate) is_timed: bool,
    pub(crate) checker: Checker,
    pub(crate) shortcuts: Shortcuts,
}

/// The ways of saving work that a search may use. Tests take them one at a time.
#[derive(Clone, Copy, Debug)]
pub struct Shortcuts {
    pub scaling: bool,
    pub frobenius: bool,
    pub exponents: bool,
    pub sieve: bool,
    /// Whether to use them even where they do not pay.
    pub is_eager: bool,
    pub prefers_codes: bool,
    /// The most candidates whose verdicts wait in the table.
    pub table_len: usize,
}

impl Shortcuts {
    pub const ALL: Self = Self {
        scaling: true,
        frobenius: true,
        exponents: true,
        sieve: true,
        is_eager: false,
        prefers_codes: false,
        table_len: 1 << 23,
    };
}

impl Search {
    /// Parameters may stand in the field's size, and in the family's exponents and coefficients.
    pub fn new(field: FieldSpec, family: impl Into<String>) -> Self {
        Self {
            field,
            is_in_ring: false,
            family: family.into(),
            notation: Notation::new(),
            loops: Vec::new(),
            filters: Vec::new(),
            expectation: None,
            limit: None,
            by_classes: false,
            catalogue: None,
            lists_only_counterexamples: false,
            is_timed: false,
            checker: Checker::new(),
            shortcuts: Shortcuts::ALL,
        }
    }

    /// Adds a parameter inside the earlier ones, with a domain such as `1..24` or `field*`.
    pub fn over(mut self, name: impl Into<String>, domain: impl Into<String>) -> Self {
        self.loops.push((name.into(), domain.into()));
        self
    }

    /// Leaves out the values for which this condition is false.
    pub fn filter(mut self, condition: impl Into<String>) -> Self {
        self.filters.push(condition.into());
        self
    }

    /// Conjectures that a candidate has the checker's property exactly when this condition holds.
    pub fn expect(self, condition: impl Into<String>) -> Self {
        Self { expectation: Some(condition.into()), ..self }
    }

    /// Gives only the candidates that contradict the [expectation](Search::expect). The totals are the same.
    pub fn only_counterexamples(self) -> Self {
        Self { lists_only_counterexamples: true, ..self }
    }

    /// Stops after this many hits.
    pub fn limit(self, hits: u64) -> Self {
        Self { limit: Some(hits), ..self }
    }

    /// Gives only the first hit of each class, with [`Hit::class_size`](crate::search::Hit::class_size), once its
    /// field has been searched.
    ///
    /// Permutations are in one class if they differ by scaling f to a f(bX) + c, by X -> X^k, and by
    /// Frobenius. For another property the moves are those that keep it. Two-to-one maps have them all. APN maps,
    /// planar maps and o-polynomials lose X -> X^k. The rest have f(bX) / b, and Frobenius.
    pub fn classes(self) -> Self {
        Self { by_classes: true, ..self }
    }

    /// Whether the method and the back end leave the choice of means to the search.
    pub(crate) fn may_share(&self) -> bool {
        self.checker.options.method == Method::Auto && self.checker.options.allows_tables()
    }

    /// As [`Search::classes`], and each hit has its [identification](crate::search::Hit::identification) by this catalogue.
    pub fn identify(self, catalogue: Catalogue) -> Self {
        Self { catalogue: Some(catalogue), ..self.classes() }
    }

    /// For work that goes through many fields, and that is called `what` in an error.
    pub(crate) fn ensure_plain(&self, what: &str) -> Result<()> {
        ensure!(
            self.expectation.is_none() && self.limit.is_none() && !self.by_classes,
            invalid!("a {what} takes no expectation, limit or classes")
        );
        ensure!(!self.is_in_ring, invalid!("a {what} needs fields, not rings"));
        let options = &self.checker.options;
        let is_whole = options.shard.is_none() && options.checkpoint.is_none();
        ensure!(
            is_whole && self.field.modulus.is_none() && !self.notation.integer_codes,
            invalid!("a {what} takes no modulus, integer codes, shard or checkpoint")
        );
        Ok(())
    }

    /// Sets how text is read. Its definitions may use the parameters.
    pub fn notation(self, notation: Notation) -> Self {
        Self { notation, ..self }
    }

    /// Sets the options. The checkpoint, shard, progress and cancellation apply to the whole search;
    /// the rest, with the time limit, apply to each candidate.
    pub fn checker(self, checker: Checker) -> Self {
        Self { checker, ..self }
    }
}
