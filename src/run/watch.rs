//! Stops work that is too deep in arithmetic to poll its monitor.
//!
//! Every product calls [`tick`]. If the monitor that watches the thread has wanted to stop for a
//! moment, that unwinds to [`Monitor::watch`], without the panic hook. Code that polls gets there first,
//! and ends in good order. Where panics abort, only polling is left.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use super::monitor::{Cancel, Halt, Listener, Monitor, span};
use crate::error::{Error, Setting};

/// The time that polling code gets. It also lets a quick answer through under a limit of 0.
const GRACE: Duration = Duration::from_millis(300);

/// A stage that lasts this long tells the user what it is.
const SLOW: Duration = Duration::from_secs(1);

/// Ticks between two looks at the clock. The dearest product takes a few milliseconds.
const TICKS: u32 = 32;

thread_local! {
    static WATCH: RefCell<Option<Watch>> = const { RefCell::new(None) };
    static COUNT: Cell<u32> = const { Cell::new(0) };
    static STAGE: Cell<Option<Stage>> = const { Cell::new(None) };
}

/// A monitor that the thread can hold.
struct Watch {
    started: Instant,
    time_limit: Option<Duration>,
    cancel: Option<Cancel>,
    listener: Option<Listener>,
    cancelled_since: Option<Instant>,
}

#[derive(Clone, Copy)]
struct Stage {
    /// Such as `finding the modulus`, perhaps in two parts.
    words: [&'static str; 2],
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

fn under<T>(watch: Option<Watch>, work: impl FnOnce() -> T) -> T {
    let mut outer = WATCH.replace(watch);
    let _restore = Finally(|| WATCH.set(outer.take()));
    work()
}

impl Monitor<'_> {
    /// Runs `work`, and stops it wherever it is. `work` must wait for rayon only inside [`unwatched`].
    pub fn watch<T>(&self, work: impl FnOnce() -> Result<T, Halt>) -> Result<T, Halt> {
        let Self { started, time_limit, cancel, listener } = *self;
        if cfg!(panic = "abort") || (time_limit.is_none() && cancel.is_none() && listener.is_none()) {
            return unwatched(work);
        }
        permpoly_kernels::on_heartbeat(tick);
        let watch = Watch {
            started,
            time_limit,
            cancel: cancel.cloned(),
            listener: listener.cloned(),
            cancelled_since: None,
        };
        catch_unwind(AssertUnwindSafe(|| under(Some(watch), work))).unwrap_or_else(|payload| {
            Err(*payload.downcast::<Halt>().unwrap_or_else(|panic| resume_unwind(panic)))
        })
    }

    /// The same for work that only fails. Running out of time is an error of kind `TimedOut`.
    pub fn guard<T>(&self, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        self.watch(|| Ok(work()?)).map_err(|halt| match halt {
            Halt::Undecided(reason) => Error::timed_out(reason),
            Halt::Failed(error) => error,
        })
    }
}

/// For work that must not be unwound. A thread that waits for rayon runs the tasks of other jobs.
pub fn unwatched<T>(work: impl FnOnce() -> T) -> T {
    under(None, work)
}

/// Names what `work` does, for when it is slow or is stopped.
pub fn stage<T>(name: &'static str, work: impl FnOnce() -> T) -> T {
    stage_of(name, "", work)
}

/// The same with a name in two parts.
pub fn stage_of<T>(kind: &'static str, name: &'static str, work: impl FnOnce() -> T) -> T {
    let outer = STAGE.replace(Some(Stage { words: [kind, name], since: None, is_told: false }));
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
    // Taken out meanwhile, since the listener may compute too.
    let Some(mut watch) = WATCH.take() else { return };
    let halt = watch.halt();
    WATCH.set(Some(watch));
    if let Some(halt) = halt {
        resume_unwind(Box::new(halt));
    }
}

/// Runs a step that has no ticks, but ends within seconds. If it is stopped, it ends on its own thread.
pub fn aside<T: Send + 'static>(step: impl FnOnce() -> T + Clone + Send + 'static) -> T {
    let (sender, receiver) = channel();
    let copy = step.clone();
    if WATCH.with_borrow(Option::is_none)
        || std::thread::Builder::new().spawn(move || sender.send(copy()).ok()).is_err()
    {
        return step();
    }
    loop {
        match receiver.recv_timeout(GRACE / 10) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => look(),
            Err(RecvTimeoutError::Disconnected) => return step(),
        }
    }
}

impl Watch {
    fn halt(&mut self) -> Option<Halt> {
        let now = Instant::now();
        let stage = STAGE.get();
        if let (Some(mut stage), Some(listener)) = (stage, &self.listener) {
            if !stage.is_told && now - *stage.since.get_or_insert(now) >= SLOW {
                stage.is_told = true;
                listener.0(super::Event::Note(&format!("still {}", stage.words.concat())));
            }
            STAGE.set(Some(stage));
        }
        if self.cancel.as_ref().is_some_and(Cancel::is_cancelled)
            && now - *self.cancelled_since.get_or_insert(now) >= GRACE
        {
            return Some(Error::cancelled().into());
        }
        let limit = self.time_limit.filter(|limit| now - self.started >= limit.saturating_add(GRACE))?;
        let during = stage.map_or(String::new(), |stage| format!(" while {}", stage.words.concat()));
        Some(Halt::Undecided(format!(
            "the time limit of {} ran out{during}; raise {}",
            span(limit.as_secs_f64()),
            Setting::TimeLimit
        )))
    }
}
