//! A whole file, read within the time limit.

use std::path::Path;
use std::time::Duration;

use super::Lines;
use super::files::unreadable;
use crate::output::Outcome;

/// The time limit ran out while a file was read.
#[derive(Debug)]
pub struct Late;

impl std::fmt::Display for Late {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("the time limit ran out while waiting for the input; raise --time-limit")
    }
}

impl std::error::Error for Late {}

/// It is read on another thread, so that a silent pipe cannot outlast `limit`.
pub fn read(path: &Path, limit: Option<Duration>) -> Outcome<String> {
    /// A quick answer comes even under a limit of 0.
    const LEAST_WAIT: Duration = Duration::from_millis(300);
    let path = path.to_owned();
    let read =
        move || Lines::open(&path).and_then(Lines::into_text).map_err(|error| unreadable(&path, &error));
    let Some(limit) = limit else { return Ok(read()?) };
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::Builder::new().spawn(move || sender.send(read()).ok())?;
    Ok(receiver.recv_timeout(limit.max(LEAST_WAIT)).map_err(|_| Late)??)
}
