//! The one way to stop work.
//!
//! A job puts its [`Limits`] on the thread, so no stage has to be handed them. Every product in a field
//! calls [`tick`]. Once a limit is passed, that unwinds to the start of the job, which returns an error.
//! Work that must end in good order, as a scan with a checkpoint must, runs [`uninterrupted`] and calls
//! [`check`] between its steps. Where panics abort, only those calls stop the work.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::reason::span;
use super::{Advice, Cause, Reason, memory};
use crate::error::{Error, Result, Setting};

/// A tick stops the work only so long after its time limit, so a quick answer comes even under a limit of 0.
pub const GRACE: Duration = Duration::from_millis(300);

/// A stage that lasts this long tells the user what it is.
const SLOW: Duration = Duration::from_secs(1);

/// Ticks between two looks at the limits. The dearest product takes a few milliseconds.
const TICKS: u32 = 32;

thread_local! {
    static CURRENT: RefCell<Option<Active>> = const { RefCell::new(None) };
    static COUNT: Cell<u32> = const { Cell::new(0) };
    static STAGE: Cell<Option<Stage>> = const { Cell::new(None) };
}

/// A switch that stops work from another thread. Clones share the switch.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A switch that is off.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the work end soon, with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Cancel::cancel`] has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// News from a long job.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// How far a stage has got, in points or candidates. Reports may come from several threads.
    #[non_exhaustive]
    Progress {
        /// The stage, such as `scan`.
        stage: &'static str,
        /// The part done.
        done: u64,
        /// The whole.
        total: u64,
    },
    /// A sentence for the user, such as the number of passes ahead.
    Note(&'a str),
}

#[derive(Clone)]
pub struct Listener(pub Arc<dyn Fn(Event) + Send + Sync>);

impl fmt::Debug for Listener {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Listener")
    }
}

#[derive(Clone, Debug, Default)]
pub struct Limits {
    pub time: Option<Duration>,
    /// When the time began to count. Without it, that is when the limits are put on a thread.
    pub started: Option<Instant>,
    /// Work that would take more seconds than this is not begun.
    pub horizon: Option<f64>,
    pub memory: Option<u64>,
    pub cancel: Option<Cancel>,
    pub listener: Option<Listener>,
}

/// The limits of a thread.
#[derive(Clone, Default)]
pub struct Active {
    pub limits: Limits,
    /// Whether a tick may unwind.
    is_interruptible: bool,
}

#[derive(Clone, Copy)]
struct Stage {
    name: &'static str,
    /// When it was first seen, since most stages are over before the clock is read.
    since: Option<Instant>,
    is_told: bool,
}

/// Runs a closure when it is dropped, also by unwinding.
struct Finally<F: FnMut()>(F);

impl<F: FnMut()> Drop for Finally<F> {
    fn drop(&mut self) {
        self.0();
    }
}

impl Limits {
    /// The same limits, with their clock running.
    pub fn started(&self) -> Self {
        Self { started: Some(self.started.unwrap_or_else(Instant::now)), ..self.clone() }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.map_or(Duration::ZERO, |started| started.elapsed())
    }

    /// Runs `work`, and stops it wherever it is once a limit is passed.
    pub fn enforce<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        permpoly_kernels::on_heartbeat(tick);
        Active { limits: self.started(), is_interruptible: cfg!(panic = "unwind") }.run(work)
    }

    /// Runs `work`, which is stopped only where it calls [`check`] or [`interruptible`].
    pub fn lend<T>(&self, work: impl FnOnce() -> T) -> T {
        under(Some(Active { limits: self.started(), is_interruptible: false }), work)
    }

    /// An error once the work is cancelled or out of time. It stays one from then on.
    pub fn check(&self) -> Result<()> {
        self.check_after(Duration::ZERO)
    }

    fn check_after(&self, grace: Duration) -> Result<()> {
        if self.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            return Err(Error::cancelled());
        }
        let Some(limit) = self.time.filter(|limit| self.elapsed() >= limit.saturating_add(grace)) else {
            return Ok(());
        };
        let cause = Cause::Time(limit, STAGE.get().map(|stage| stage.name));
        Err(Reason { cause, advice: Some(Advice::Raise(Setting::TimeLimit)) }.into())
    }

    pub fn progress(&self, stage: &'static str, done: u64, total: u64) {
        self.tell(Event::Progress { stage, done, total });
    }

    /// The listener is the caller's code, so nothing unwinds through it.
    fn tell(&self, event: Event) {
        if let Some(listener) = &self.listener {
            without(|| listener.0(event));
        }
    }
}

impl Active {
    pub fn current() -> Self {
        CURRENT.with_borrow(Clone::clone).unwrap_or_default()
    }

    /// Runs `work` under these limits on this thread.
    pub fn run<T>(self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        catch_unwind(AssertUnwindSafe(|| under(Some(self), work))).unwrap_or_else(|payload| {
            Err(*payload.downcast::<Error>().unwrap_or_else(|panic| resume_unwind(panic)))
        })
    }
}

fn under<T>(active: Option<Active>, work: impl FnOnce() -> T) -> T {
    let mut outer = CURRENT.replace(active);
    let _restore = Finally(|| CURRENT.set(outer.take()));
    work()
}

/// The limits of this thread.
pub fn current() -> Limits {
    Active::current().limits
}

/// Runs `work` under no limits.
pub fn without<T>(work: impl FnOnce() -> T) -> T {
    under(None, work)
}

/// Runs `work` under the limits of this thread, and stops it wherever it is.
pub fn interruptible<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    current().enforce(work)
}

/// For work that must not be unwound.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    current().lend(work)
}

/// [`Limits::check`] for this thread.
pub fn check() -> Result<()> {
    CURRENT.with_borrow(|active| active.as_ref().map_or(Ok(()), |active| active.limits.check()))
}

/// Refuses work that would take more seconds than the horizon.
pub fn afford(seconds: f64) -> Result<()> {
    if current().horizon.is_some_and(|horizon| seconds > horizon) {
        let reason = Reason::out_of_reach(format!("it would take about {}", span(seconds)));
        return Err(reason.advising(Advice::Raise(Setting::TimeLimit)).into());
    }
    Ok(())
}

/// Reports progress, and then checks the limits.
pub fn progress(stage: &'static str, done: u64, total: u64) -> Result<()> {
    current().progress(stage, done, total);
    check()
}

pub fn note(text: &str) {
    current().tell(Event::Note(text));
}

/// Names what `work` does, such as `finding the modulus`, for when it is slow or is stopped.
pub fn stage<T>(name: &'static str, work: impl FnOnce() -> T) -> T {
    let outer = STAGE.replace(Some(Stage { name, since: None, is_told: false }));
    let _restore = Finally(|| STAGE.set(outer));
    work()
}

/// Marks a small step of work.
#[inline]
pub fn tick() {
    COUNT.set(COUNT.get().wrapping_add(1));
    if COUNT.get().is_multiple_of(TICKS) {
        look();
    }
}

/// Marks a large step.
#[cold]
pub fn look() {
    let looked = CURRENT.with_borrow(|active| {
        let Active { limits, .. } = active.as_ref().filter(|active| active.is_interruptible)?;
        let within = limits.check_after(GRACE).and_then(|()| memory::check(limits.memory));
        Some(within.map(|()| limits.listener.is_some()))
    });
    match looked {
        Some(Err(error)) => resume_unwind(Box::new(error)),
        Some(Ok(true)) => tell_if_slow(),
        _ => {}
    }
}

fn tell_if_slow() {
    let Some(mut stage) = STAGE.get().filter(|stage| !stage.is_told) else { return };
    stage.is_told = stage.since.get_or_insert_with(Instant::now).elapsed() >= SLOW;
    STAGE.set(Some(stage));
    if stage.is_told {
        note(&format!("still {}", stage.name));
    }
}
