//! Standard output and standard error.
//!
//! A write to a full pipe waits for ever, and a handled signal does not end it. So while signals are
//! handled, another thread does the writing, and this one can give up waiting for it.

use std::io::{self, Write};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::signals;

/// The bytes that may wait to be written.
const ROOM: usize = 1 << 17;

/// After a signal, a reader that takes nothing for this long is given up.
const PATIENCE: Duration = Duration::from_millis(250);

/// The writer lets short texts gather for this long, since each write and each wake is a system call.
const GATHERING: Duration = Duration::from_millis(2);

#[derive(Clone, Copy, PartialEq)]
pub enum Stream {
    Output,
    Error,
}

struct Queue {
    has_writer: bool,
    texts: Vec<(Stream, String)>,
    /// With those that are being written.
    bytes: usize,
    failure: Option<io::Error>,
    /// Whether a thread waits for the texts to be written.
    is_awaited: bool,
}

static QUEUE: Mutex<Queue> =
    Mutex::new(Queue { has_writer: false, texts: Vec::new(), bytes: 0, failure: None, is_awaited: false });
static CHANGED: Condvar = Condvar::new();

fn queue() -> MutexGuard<'static, Queue> {
    QUEUE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Waits until at most so many bytes are left.
fn drained(most: usize) -> MutexGuard<'static, Queue> {
    let mut queue = queue();
    let is_given_up =
        |queue: &Queue| queue.failure.as_ref().is_some_and(|error| error.kind() == io::ErrorKind::TimedOut);
    while queue.bytes > most && !is_given_up(&queue) {
        if !std::mem::replace(&mut queue.is_awaited, true) {
            CHANGED.notify_all();
        }
        let (woken, wait) = CHANGED.wait_timeout(queue, PATIENCE).unwrap_or_else(PoisonError::into_inner);
        queue = woken;
        if wait.timed_out() && signals::was_received() {
            queue.failure = Some(io::ErrorKind::TimedOut.into());
        }
    }
    queue
}

impl Queue {
    fn status(&self) -> io::Result<()> {
        self.failure.as_ref().map_or(Ok(()), |error| Err(io::Error::new(error.kind(), error.to_string())))
    }
}

impl Stream {
    /// A failure of standard output may show only at a later write, or at [`flush`].
    pub fn write(self, text: &str) -> io::Result<()> {
        let mut queue = drained(ROOM);
        if !queue.has_writer {
            return self.write_now(text);
        }
        queue.bytes += text.len();
        match queue.texts.last_mut() {
            Some((stream, waiting)) if *stream == self => *waiting += text,
            _ => {
                queue.texts.push((self, text.into()));
                CHANGED.notify_all();
            }
        }
        if (queue.bytes - text.len()..queue.bytes).contains(&(ROOM / 2)) {
            CHANGED.notify_all();
        }
        queue.status()
    }

    fn write_now(self, text: &str) -> io::Result<()> {
        match self {
            Self::Output => io::stdout().write_all(text.as_bytes()),
            Self::Error => io::stderr().write_all(text.as_bytes()).or(Ok(())),
        }
    }
}

pub fn flush() -> io::Result<()> {
    drained(0).status()
}

pub fn start_writer() -> io::Result<()> {
    std::thread::Builder::new().spawn(|| {
        loop {
            let waiting = CHANGED.wait_while(queue(), |queue| queue.texts.is_empty());
            let waiting = waiting.unwrap_or_else(PoisonError::into_inner);
            let may_wait =
                |queue: &mut Queue| !std::mem::take(&mut queue.is_awaited) && queue.bytes <= ROOM / 2;
            let gathered = CHANGED.wait_timeout_while(waiting, GATHERING, may_wait);
            let texts = std::mem::take(&mut gathered.unwrap_or_else(PoisonError::into_inner).0.texts);
            for (stream, text) in texts {
                let written = stream.write_now(&text);
                let mut queue = queue();
                queue.bytes -= text.len();
                queue.failure = queue.failure.take().or(written.err());
                CHANGED.notify_all();
            }
        }
    })?;
    queue().has_writer = true;
    Ok(())
}
