//! The checker.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::fields::Fields;
use super::options::{Backend, Method, Options, kernel_named};
use super::property::Property;
use super::verdict::Verdict;
use super::{further, job};
use crate::algebra::{Field, Polynomial};
use crate::error::{Error, Result, Setting};
use crate::map::Map;
use crate::notation::{FieldSpec, Notation};
use crate::run::monitor::Listener;
use crate::run::{Cancel, Event};
use crate::scan::tables::Tables;
use crate::scan::team::{Alone, Team};
use crate::store::shard::Part;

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
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        self.with(|options| options.method = method)
    }

    /// Asks for more than a permutation, in checks and searches. [`Verdict::holds`] has the answer.
    #[must_use]
    pub fn property(self, property: Property) -> Self {
        self.with(|options| options.property = property)
    }

    /// Forces an instruction set. One that this CPU lacks makes [`Checker::check`] fail.
    #[must_use]
    pub fn backend(self, backend: Backend) -> Self {
        self.with(|options| options.backend = backend)
    }

    /// Forces an arithmetic, by a name from [`Backend::kernels_for`], or `auto`.
    #[must_use]
    pub fn kernel(self, name: &str) -> Self {
        self.with(|options| options.kernel = (name != "auto").then(|| kernel_named(name)))
    }

    /// Limits the memory of each check, in bytes. A scan that needs more makes several passes.
    #[must_use]
    pub fn memory(self, bytes: u64) -> Self {
        self.with(|options| options.memory = Some(bytes))
    }

    /// Ends each check as undecided after this long.
    #[must_use]
    pub fn time_limit(self, limit: Duration) -> Self {
        self.with(|options| options.time_limit = Some(limit))
    }

    /// Fixes the fingerprint's randomness, which otherwise comes from the operating system.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        self.with(|options| options.seed = Some(seed))
    }

    /// Saves long work to `path` at this interval, and resumes from it.
    #[must_use]
    pub fn checkpoint(self, path: impl Into<PathBuf>, interval: Duration) -> Self {
        self.with(|options| options.checkpoint = Some((path.into(), interval)))
    }

    /// Does only part `index` of `count`, counted from 0. [`merge`](crate::merge) joins the parts.
    #[must_use]
    pub fn shard(self, index: u64, count: u64) -> Self {
        self.with(|options| options.shard = Some(Part { index, count }))
    }

    /// Lets another thread stop the work.
    #[must_use]
    pub fn cancel_with(self, cancel: &Cancel) -> Self {
        self.with(|options| options.cancel = Some(cancel.clone()))
    }

    /// Reports progress. The callback runs on the worker threads, so keep it quick.
    #[must_use]
    pub fn on_event(self, listener: impl Fn(Event) + Send + Sync + 'static) -> Self {
        self.with(|options| options.listener = Some(Listener(Arc::new(listener))))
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

    /// Puts all of `work` under the time limit, the cancel switch and the listener: making a field
    /// and reading a text, as well as checks by the checker that it is given, which share one clock.
    ///
    /// Calls into this library may be stopped by unwinding through `work`, so it must not wait for
    /// rayon tasks of its own.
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
    /// Those of `work`; or if it is cancelled, or runs out of time outside a check.
    pub fn within_limits<T>(&self, work: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        let monitor = self.options.monitor();
        if self.options.time_limit.is_none() {
            return monitor.guard(|| work(self));
        }
        monitor.guard(|| work(&self.clone().with(|options| options.started = Some(monitor.started))))
    }

    /// Like [`Notation::field`], but remembers recent fields, since finding or testing a modulus
    /// can cost more than a check.
    ///
    /// # Errors
    /// As for [`Notation::field`].
    pub fn field(&self, notation: &Notation, spec: &FieldSpec) -> Result<Field> {
        self.fields.named(spec, notation.field_size(spec)?)
    }

    pub(super) fn check_with<F>(&self, map: Map, team: &dyn Team) -> Result<Verdict<F>> {
        self.options.validate()?;
        let tables = self.tables(map.field());
        match self.options.property {
            Property::Permutation => job::run(map, &self.options, &tables, team),
            _ if self.options.shard.is_some() => Err(Error::invalid(format!(
                "the shards of a check decide only whether a map permutes; leave {} out, and check f + X or f - X by itself",
                Setting::Property
            ))),
            _ => further::run(map, &self.options, &tables, team),
        }
    }

    /// Whether a map that is known to permute is an involution.
    pub(crate) fn involution(&self, map: &Map) -> Result<Verdict<Map>> {
        further::involution_alone(map, &self.options, &self.tables(map.field()))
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
