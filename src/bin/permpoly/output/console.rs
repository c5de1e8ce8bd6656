//! Exit codes, messages and the progress bar.

use std::error::Error;
use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use permpoly::{Checker, ErrorKind, Event};

use super::{Stream, stream};
use crate::input::text;
use crate::signals;

pub type Failure = Box<dyn Error + Send + Sync>;
pub type Outcome<T = Status> = Result<T, Failure>;

/// The exit code. The last two are the shell's codes for SIGINT and SIGPIPE.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Yes = 0,
    No = 1,
    Error = 2,
    Undecided = 3,
    Interrupted = 130,
    ClosedPipe = 141,
}

impl From<Option<bool>> for Status {
    fn from(verdict: Option<bool>) -> Self {
        verdict.map_or(Self::Undecided, |permutes| if permutes { Self::Yes } else { Self::No })
    }
}

/// Writes a line to standard error, which may be closed.
pub fn say(text: impl Display) {
    Stream::Error.write(&format!("{text}\n")).ok();
}

pub fn warn<'a>(warnings: impl IntoIterator<Item = &'a String>) {
    warnings.into_iter().for_each(|warning| say(format_args!("warning: {warning}")));
}

/// `1 point`, `2 points`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The reason, if a limit on time or memory is what ended the work.
pub fn past_limit(error: &(dyn Error + 'static)) -> Option<String> {
    let is_limit =
        |error: &permpoly::Error| matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::OutOfMemory);
    (error.is::<text::Late>() || error.downcast_ref().is_some_and(is_limit)).then(|| error.to_string())
}

/// Ends the process where memory is refused. Nothing here may allocate.
pub fn out_of_memory(is_past_limit: bool) -> ! {
    let (message, status) = match is_past_limit {
        true => ("undecided: it needs more memory than the limit; raise --memory\n", Status::Undecided),
        false => ("error: cannot allocate: the system gives no more memory\n", Status::Error),
    };
    io::Write::write_all(&mut io::stderr(), message.as_bytes()).ok();
    std::process::exit(status as i32)
}

/// Writes a line to standard output.
pub fn print(text: impl Display) -> io::Result<()> {
    Stream::Output.write(&format!("{text}\n"))
}

/// Users' text with its control characters escaped, so that it cannot pose as our output.
pub fn tame(text: &str) -> String {
    text.chars().flat_map(|c| if c.is_control() { c.escape_default().collect() } else { vec![c] }).collect()
}

/// Reports an error, unless it is a closed pipe.
pub fn report(error: &(dyn Error + 'static)) -> Status {
    if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
        return Status::ClosedPipe;
    }
    if signals::was_received()
        && error.downcast_ref::<permpoly::Error>().is_none_or(|error| error.kind() == ErrorKind::Cancelled)
    {
        say("interrupted; with --checkpoint, the same command goes on from its last save");
        return Status::Interrupted;
    }
    if let Some(reason) = past_limit(error) {
        say(format_args!("undecided: {reason}"));
        return Status::Undecided;
    }
    say(format_args!("error: {error}"));
    Status::Error
}

/// A progress bar on standard error. It appears only on a terminal, and only for a long job.
#[derive(Clone, Default)]
pub struct Progress(Arc<Mutex<Option<ProgressBar>>>);

impl Progress {
    pub fn attach(&self, checker: Checker) -> Checker {
        const QUIET: Duration = Duration::from_millis(300);
        let progress = self.clone();
        let started = Instant::now();
        let visible = io::stderr().is_terminal();
        checker.on_event(move |event| match event {
            Event::Note(note) => progress.above(|| say(note)),
            Event::Progress { stage, done, total, .. } if visible && started.elapsed() > QUIET => {
                progress.show(stage, done, total)
            }
            _ => {}
        })
    }

    fn bar(&self) -> std::sync::MutexGuard<'_, Option<ProgressBar>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn show(&self, stage: &'static str, done: u64, total: u64) {
        let mut slot = self.bar();
        if let Some(bar) = slot.take_if(|bar| bar.prefix() != stage) {
            bar.finish_and_clear();
        }
        let bar = slot.get_or_insert_with(|| {
            let template = match total {
                u64::MAX => "{prefix} {human_pos}, {rate}",
                _ => "{prefix} {wide_bar} {percent}% of {human_len}, {rate}, {eta} left",
            };
            let rate = |state: &indicatif::ProgressState, out: &mut dyn std::fmt::Write| {
                let (unit, name) = if state.per_sec() >= 1e6 { (1e6, " M") } else { (1.0, "") };
                write!(out, "{:.0}{name}/s", state.per_sec() / unit).ok();
            };
            let style =
                ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
            let bar = ProgressBar::new(total).with_prefix(stage).with_position(done);
            bar.set_style(style.with_key("rate", rate));
            bar.reset_eta();
            bar
        });
        bar.set_position(done.max(bar.position()));
    }

    /// Runs `write` with the bar out of the way.
    pub fn above<T>(&self, write: impl FnOnce() -> T) -> T {
        match &*self.bar() {
            Some(bar) => bar.suspend(|| (write(), stream::flush()).0),
            None => write(),
        }
    }

    pub fn clear(&self) {
        if let Some(bar) = self.bar().take() {
            bar.finish_and_clear();
        }
    }
}
