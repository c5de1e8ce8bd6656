//! The checker and its options.

use std::path::PathBuf;
use std::sync::atomic::AtomicU64;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use permpoly_kernels as kernels;

use super::embedding::Embedding;
use super::route::Job;
use super::verdict::Verdict;
use crate::algebra::logs::Logs;
use crate::algebra::{Field, Polynomial};
use crate::error::{Error, Result};
use crate::run::monitor::{Listener, Monitor};
use crate::run::record::Part;
use crate::run::{Cancel, Event, machine};

/// How a check may reach its verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The cheapest exact route.
    #[default]
    Auto,
    /// Say yes only after evaluating every point.
    Scan,
    /// Never scan: prove by the shape of the polynomial, or leave it undecided.
    Structure,
    /// One pass in constant memory. A yes is wrong with probability at most 2^-64.
    Fingerprint,
}

named!(Method, "method", Auto = "auto", Scan = "scan", Structure = "structure", Fingerprint = "fingerprint");

/// An instruction set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// The best that this CPU has.
    #[default]
    Auto,
    /// 64-bit words, on any CPU.
    Portable,
    /// SSE4.1, with PCLMULQDQ where present.
    Sse,
    /// AVX2 and FMA, with VPCLMULQDQ where present.
    Avx2,
    /// AVX-512, with VPCLMULQDQ and IFMA where present.
    Avx512,
    /// NEON, with PMULL where present.
    Neon,
}

named!(
    Backend,
    "back end",
    Auto = "auto",
    Portable = "portable",
    Sse = "sse",
    Avx2 = "avx2",
    Avx512 = "avx512",
    Neon = "neon"
);

impl Backend {
    pub(super) fn forced(self) -> Option<kernels::Backend> {
        kernels::Backend::ALL.into_iter().find(|backend| backend.name() == self.name())
    }

    /// Whether this CPU can run it.
    pub fn is_available(self) -> bool {
        self.forced().is_none_or(kernels::Backend::is_available)
    }

    /// The back ends and kernel names that this CPU has for scans over `field`, the preferred first.
    /// They compute in F_q if the field's order is q^2, and in the whole field otherwise.
    pub fn kernels_for(field: &Field) -> Vec<(Self, &'static str)> {
        let Some(words) = super::embedding::word_field(field, field.half().is_some()) else {
            return Vec::new();
        };
        kernels::candidates(&words)
            .filter_map(|found| Some((found.backend.name().parse().ok()?, found.kernel.name())))
            .collect()
    }
}

pub type Kernel = kernels::Kernel;

/// What checks over one field can share.
#[derive(Default)]
pub struct Workspace {
    pub checks: AtomicU64,
    pub logs: OnceLock<Option<Arc<Logs>>>,
    /// Into F_q twice, and into the whole field once.
    pub embeddings: [OnceLock<Option<Arc<Embedding>>>; 2],
}

/// The latest first.
type Recent = Vec<(Field, Arc<Workspace>)>;

/// Fields whose workspaces are kept.
const KEPT_FIELDS: usize = 16;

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
    workspaces: Arc<Mutex<Recent>>,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub method: Method,
    pub backend: Backend,
    pub kernel: Option<String>,
    pub memory: Option<u64>,
    pub time_limit: Option<Duration>,
    pub seed: Option<u64>,
    pub checkpoint: Option<(PathBuf, Duration)>,
    pub shard: Option<Part>,
    pub cancel: Option<Cancel>,
    pub listener: Option<Listener>,
}

impl Options {
    pub fn monitor(&self) -> Monitor<'_> {
        Monitor {
            started: Instant::now(),
            time_limit: self.time_limit,
            cancel: self.cancel.as_ref(),
            listener: self.listener.as_ref(),
        }
    }

    /// Whether nothing is forced that logarithm tables would bypass.
    pub fn allows_tables(&self) -> bool {
        self.backend == Backend::Auto
            && self.kernel.is_none()
            && matches!(self.method, Method::Auto | Method::Scan)
    }

    pub fn memory_limit(&self) -> u64 {
        self.memory.unwrap_or_else(machine::default_memory)
    }

    pub fn forced_kernel(&self) -> Result<Option<Kernel>> {
        let Some(name) = self.kernel.as_deref() else { return Ok(None) };
        Kernel::ALL.into_iter().find(|kernel| kernel.name() == name).map(Some).ok_or_else(|| {
            let names = Kernel::ALL.map(Kernel::name).join(", ");
            Error::invalid(format!(
                "unknown kernel `{}`; the choices are auto, {names}",
                crate::error::brief(name)
            ))
        })
    }

    pub fn validate(&self) -> Result<()> {
        if !self.backend.is_available() {
            let names: Vec<&str> = Backend::ALL
                .iter()
                .filter(|backend| backend.is_available())
                .map(|backend| backend.name())
                .collect();
            return Err(Error::invalid(format!(
                "this CPU cannot run the back end {}; it can run {}",
                self.backend,
                names.join(", ")
            )));
        }
        self.forced_kernel()?;
        self.shard.map(Part::validate).transpose().map(drop)
    }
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

    /// Forces an instruction set. One that this CPU lacks makes [`Checker::check`] fail.
    #[must_use]
    pub fn backend(self, backend: Backend) -> Self {
        self.with(|options| options.backend = backend)
    }

    /// Forces an arithmetic, by a name from [`Backend::kernels_for`], or `auto`.
    #[must_use]
    pub fn kernel(self, name: &str) -> Self {
        self.with(|options| options.kernel = (name != "auto").then(|| name.to_string()))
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
        self.job(polynomial)?.run()
    }

    pub(super) fn job<'a>(&'a self, polynomial: &'a Polynomial) -> Result<Job<'a>> {
        self.options.validate()?;
        Ok(Job::new(&self.options, self.workspace(&polynomial.field), polynomial))
    }

    /// The logarithm tables of a small field, built at most once.
    pub(crate) fn logs(&self, field: &Field) -> Option<Arc<Logs>> {
        self.workspace(field).logs.get_or_init(|| Logs::new(field).map(Arc::new)).clone()
    }

    fn workspace(&self, field: &Field) -> Arc<Workspace> {
        let mut kept = self.workspaces.lock().unwrap_or_else(PoisonError::into_inner);
        let place = kept.iter().position(|(known, _)| known == field).unwrap_or_else(|| {
            kept.truncate(KEPT_FIELDS - 1);
            kept.push((field.clone(), Arc::default()));
            kept.len() - 1
        });
        kept[..=place].rotate_right(1);
        kept[0].1.clone()
    }
}

impl std::fmt::Debug for Checker {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Checker").field(&self.options).finish()
    }
}
