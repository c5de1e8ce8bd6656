//! Exit codes, messages and the progress bar.

use std::error::Error;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use permpoly::{Checker, ErrorKind, Event};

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

/// The library's text, with each "option `time_limit`" as the flag `--time-limit`.
pub fn with_flags(text: &str) -> String {
    let mut pieces = text.split("option `");
    let mut plain = pieces.next().unwrap_or_default().to_string();
    for piece in pieces {
        match piece.split_once('`') {
            Some((name, rest)) => plain.extend(["--", &name.replace('_', "-"), rest]),
            None => plain.extend(["option `", piece]),
        }
    }
    plain
}

/// A line of JSON whose reasons name flags. A shard's line stays as its checksum has it.
pub fn json_with_flags(line: impl serde::Serialize) -> serde_json::Result<String> {
    let json = serde_json::to_string(&line)?;
    let flagged = with_flags(&json);
    let is_sealed = flagged != json && serde_json::to_value(&line)?.get("checksum").is_some();
    Ok(if is_sealed { json } else { flagged })
}

/// Writes a line to standard error, which may be closed.
pub fn say(text: impl Display) {
    writeln!(io::stderr(), "{}", with_flags(&text.to_string())).ok();
}

pub fn warn<'a>(warnings: impl IntoIterator<Item = &'a String>) {
    warnings.into_iter().for_each(|warning| say(format_args!("warning: {warning}")));
}

/// `1 point`, `2 points`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The reason, if the time limit is what ended the work.
pub fn timed_out<'a>(error: &'a (dyn Error + 'static)) -> Option<&'a str> {
    error
        .downcast_ref::<permpoly::Error>()
        .filter(|error| error.kind() == ErrorKind::TimedOut)
        .map(permpoly::Error::message)
}

/// Writes a line to standard output.
pub fn print(text: impl Display) -> io::Result<()> {
    writeln!(io::stdout(), "{text}")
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
    if error.downcast_ref::<permpoly::Error>().is_some_and(|error| error.kind() == ErrorKind::Cancelled) {
        say("interrupted; with --checkpoint, the same command goes on from here");
        return Status::Interrupted;
    }
    if let Some(reason) = timed_out(error) {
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
            let bar = ProgressBar::new(total)
                .with_style(style.with_key("rate", rate))
                .with_prefix(stage)
                .with_position(done);
            bar.reset_eta();
            bar
        });
        bar.set_position(done.max(bar.position()));
    }

    /// Runs `write` with the bar out of the way.
    pub fn above<T>(&self, write: impl FnOnce() -> T) -> T {
        match &*self.bar() {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }

    pub fn clear(&self) {
        if let Some(bar) = self.bar().take() {
            bar.finish_and_clear();
        }
    }
}
