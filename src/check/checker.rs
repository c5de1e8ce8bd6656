//! The checker.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::options::kernel_named;
use super::{Backend, Fields, Method, Options, Property, Verdict, job, second_part};
use crate::algebra::{Field, Polynomial};
use crate::error::{Result, Setting};
use crate::map::Map;
use crate::notation::{FieldSpec, Notation};
use crate::run::{Cancel, Event, Limits, Listener, limits};
use crate::scan::{Alone, Processes, Tables};
use crate::store::Part;

/// Decides whether polynomials permute their fields.
///
/// A checker keeps the tables of the fields it has seen, so reuse it; clones share them, and many
/// threads may use one at once. Work runs in the current rayon pool, and nothing is printed.
///
/// ```
/// use permpoly::{Checker, Field, Polynomial};
///
/// let field = Field::quadratic("2^9")?;
/// let f = Polynomial::parse(&field, "X^4 + X^(q+3) + X^(3q+1)")?;
/// let verdict = Checker::new().check(&f)?;
/// assert_eq!(verdict.is_permutation(), Some(false));
/// let witness = verdict.witness().unwrap();
/// assert_eq!(f.evaluate(witness.x())?, f.evaluate(witness.y())?);
/// # Ok::<(), permpoly::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Checker {
    pub(crate) options: Options,
    fields: Arc<Fields>,
}

impl Checker {
    /// The cheapest exact method, the best back end, most of the memory, and no time limit.
    pub fn new() -> Self {
        Self::default()
    }

    fn with(mut self, change: impl FnOnce(&mut Options)) -> Self {
        change(&mut self.options);
        self
    }

    /// Sets the method.
    pub fn method(self, method: Method) -> Self {
        self.with(|options| options.method = method)
    }

    /// Asks for another property than permuting, in checks and searches. [`Verdict::holds`] has the answer.
    pub fn property(self, property: Property) -> Self {
        self.with(|options| options.property = property)
    }

    /// Describes each map as a box whose values have so many bits. That is at most as many as its arguments have;
    /// a wider box is an [`SBox`](crate::SBox).
    pub fn output_bits(self, bits: u32) -> Self {
        self.with(|options| options.output_bits = Some(bits))
    }

    /// Forces an instruction set. One that this CPU lacks makes [`Checker::check`] fail.
    pub fn backend(self, backend: Backend) -> Self {
        self.with(|options| options.backend = backend)
    }

    /// Forces an arithmetic, by a name from [`Backend::kernels_for`], or `auto`.
    pub fn kernel(self, name: &str) -> Self {
        self.with(|options| options.kernel = (name != "auto").then(|| kernel_named(name)))
    }

    /// Limits the memory of each check, in bytes. A scan that needs more makes several passes.
    pub fn memory(self, bytes: u64) -> Self {
        self.with(|options| options.limits.memory = Some(bytes))
    }

    /// Ends each check as undecided after this long.
    pub fn time_limit(self, limit: Duration) -> Self {
        self.with(|options| options.limits.time = Some(limit))
    }

    /// Fixes the fingerprint's randomness, which otherwise comes from the operating system.
    pub fn seed(self, seed: u64) -> Self {
        self.with(|options| options.seed = Some(seed))
    }

    /// Saves long work to `path` at this interval, and resumes from it.
    pub fn checkpoint(self, path: impl Into<PathBuf>, interval: Duration) -> Self {
        self.with(|options| options.checkpoint = Some((path.into(), interval)))
    }

    /// Does only part `index` of `count`, counted from 0. [`merge`](crate::merge) joins the parts.
    pub fn shard(self, index: u64, count: u64) -> Self {
        self.with(|options| options.shard = Some(Part { index, count }))
    }

    /// Lets another thread stop the work.
    pub fn cancel_with(self, cancel: &Cancel) -> Self {
        self.with(|options| options.limits.cancel = Some(cancel.clone()))
    }

    /// Reports progress. The callback runs on the worker threads, so keep it quick.
    pub fn on_event(self, listener: impl Fn(Event) + Send + Sync + 'static) -> Self {
        self.with(|options| options.limits.listener = Some(Listener(Arc::new(listener))))
    }

    /// Decides whether `polynomial` permutes its field.
    ///
    /// # Errors
    /// If an option cannot be met, a checkpoint cannot be used, or the work is cancelled. Running out
    /// of time or memory is no error: the verdict is then undecided.
    pub fn check(&self, polynomial: &Polynomial) -> Result<Verdict> {
        self.check_with(polynomial.clone().into(), &Alone)
    }

    /// Decides whether `map` permutes its field.
    ///
    /// # Errors
    /// As for [`Checker::check`].
    pub fn check_map(&self, map: &Map) -> Result<Verdict<Map>> {
        self.check_with(map.clone(), &Alone)
    }

    /// Puts every call into this library that `work` makes under the limits, the cancel switch and the
    /// listener: making a field and reading a text, as well as checks by the checker that it is given,
    /// which share one clock. A call that is stopped returns an error.
    ///
    /// ```
    /// use permpoly::{Checker, ErrorKind, Field};
    ///
    /// let checker = Checker::new().time_limit(std::time::Duration::from_millis(100));
    /// let field = checker.within_limits(|_| Field::quadratic("3^2500"));
    /// assert_eq!(field.unwrap_err().kind(), ErrorKind::TimedOut);
    /// ```
    ///
    /// # Errors
    /// Those of `work`.
    pub fn within_limits<T>(&self, work: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        let checker = self.clone().with(|options| options.limits = options.limits.started());
        checker.options.limits.lend(|| work(&checker))
    }

    /// For the checks within a larger job, under these limits.
    pub(crate) fn nested(&self, limits: Limits) -> Self {
        let options =
            Options { limits, checkpoint: None, shard: None, is_nested: true, ..self.options.clone() };
        Self { options, fields: self.fields.clone() }
    }

    /// Like [`Notation::field`], but remembers recent fields, since finding or testing a modulus
    /// can cost more than a check.
    pub fn field(&self, notation: &Notation, spec: &FieldSpec) -> Result<Field> {
        limits::interruptible(|| self.fields.named(spec, notation.field_size(spec)?))
    }

    pub(crate) fn check_with<F>(&self, map: Map, processes: &dyn Processes) -> Result<Verdict<F>> {
        self.options.validate()?;
        let tables = self.tables(map.field());
        match self.options.property {
            Property::Permutation => job::run(map, &self.options, &tables, processes),
            _ if self.options.shard.is_some() => Err(invalid!(
                "the shards of a check decide only whether a map permutes; leave {} out, and check f + X or f - X by itself",
                Setting::Property
            )),
            property if property.bounds_repeats() => crate::study::check_property(self, map),
            _ => second_part::run(map, &self.options, &tables, processes),
        }
    }

    /// Whether a map that is known to permute is an involution.
    pub(crate) fn involution(&self, map: &Map) -> Result<Verdict<Map>> {
        second_part::involution_alone(map, &self.options, &self.tables(map.field()))
    }

    pub(crate) fn tables(&self, field: &Field) -> Arc<Tables> {
        self.fields.tables(field)
    }
}

impl std::fmt::Debug for Checker {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Checker").field(&self.options).finish()
    }
}
