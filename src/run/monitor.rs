//! Progress, cancellation and the time limit.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::error::{Error, Setting};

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

/// Why work ended without a verdict.
#[derive(Debug)]
pub enum Halt {
    /// What stood in the way, and what would help.
    Undecided(String),
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Watches one job.
#[derive(Clone, Copy)]
pub struct Monitor<'a> {
    pub started: Instant,
    pub time_limit: Option<Duration>,
    pub cancel: Option<&'a Cancel>,
    pub listener: Option<&'a Listener>,
}

impl Monitor<'_> {
    /// An error once the job must stop.
    pub fn poll(&self) -> Result<(), Halt> {
        if self.cancel.is_some_and(Cancel::is_cancelled) {
            return Err(Error::cancelled().into());
        }
        match self.time_limit.filter(|&limit| self.started.elapsed() >= limit) {
            Some(limit) => Err(Halt::Undecided(format!(
                "the time limit of {} ran out; raise {}, and use {} to go on from here",
                span(limit.as_secs_f64()),
                Setting::TimeLimit,
                Setting::Checkpoint
            ))),
            None => Ok(()),
        }
    }

    pub fn progress(&self, stage: &'static str, done: u64, total: u64) {
        self.tell(Event::Progress { stage, done, total });
    }

    pub fn note(&self, text: &str) {
        self.tell(Event::Note(text));
    }

    fn tell(&self, event: Event) {
        if let Some(listener) = self.listener {
            listener.0(event);
        }
    }
}

pub const YEAR: f64 = 365.25 * 86400.0;

/// A rough length of time in words.
pub fn span(seconds: f64) -> String {
    let units = [(YEAR, "years"), (86400.0, "days"), (3600.0, "hours"), (60.0, "minutes")];
    match units.into_iter().find(|(size, _)| seconds >= 2.0 * size) {
        Some((size, name)) if seconds / size >= 1e6 => format!("{:.0e} {name}", seconds / size),
        Some((size, name)) => format!("{:.0} {name}", seconds / size),
        None if seconds < 1.0 => format!("{:.0} ms", seconds * 1e3),
        None => format!("{seconds:.0} s"),
    }
}
