//! Runs work without the GIL, in a way that Ctrl-C can stop.

use std::collections::BTreeMap;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use permpoly::{Cancel, Checker, ErrorKind};
use pyo3::exceptions::{PyMemoryError, PyOSError, PyRuntimeError, PyTimeoutError, PyValueError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// How often Python's signal handlers get a turn.
const SIGNAL_PERIOD: Duration = Duration::from_millis(50);

pub fn raise(error: permpoly::Error) -> PyErr {
    match error.kind() {
        ErrorKind::Invalid | ErrorKind::Undefined | ErrorKind::Limit => {
            PyValueError::new_err(error.to_string())
        }
        ErrorKind::TimedOut => PyTimeoutError::new_err(error.to_string()),
        ErrorKind::OutOfMemory => PyMemoryError::new_err(error.to_string()),
        ErrorKind::Io => PyOSError::new_err(error.to_string()),
        _ => PyRuntimeError::new_err(error.to_string()),
    }
}

/// A pool of this process. A forked child has none of its parent's threads, so it gets its own.
pub fn pool(threads: Option<u16>) -> PyResult<Arc<ThreadPool>> {
    static POOLS: Mutex<BTreeMap<(u32, u16), Arc<ThreadPool>>> = Mutex::new(BTreeMap::new());
    if threads.is_some_and(|threads| !(1..=4096).contains(&threads)) {
        return Err(PyValueError::new_err("threads must be from 1 to 4096"));
    }
    let mut pools = POOLS.lock().unwrap_or_else(PoisonError::into_inner);
    let key = (std::process::id(), threads.unwrap_or(0));
    if let Some(pool) = pools.get(&key) {
        return Ok(pool.clone());
    }
    let built = ThreadPoolBuilder::new().num_threads(key.1.into()).build();
    let pool = built.map_err(|error| PyOSError::new_err(error.to_string()))?;
    Ok(pools.entry(key).or_insert(Arc::new(pool)).clone())
}

/// Runs `work` on its own thread. On a signal it is cancelled, and left to end by itself.
pub fn interruptible<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&Cancel) -> permpoly::Result<T> + Send + 'static,
) -> PyResult<T> {
    let cancel = Cancel::new();
    let (sender, mut receiver) = channel();
    let switch = cancel.clone();
    std::thread::Builder::new().spawn(move || sender.send(work(&switch)).ok())?;
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(SIGNAL_PERIOD)) {
            Ok(result) => return result.map_err(raise),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("permpoly panicked; please report this as a bug"));
            }
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| cancel.cancel())?,
        }
    }
}

/// The same for work that has no switch of its own.
pub fn stoppable<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> permpoly::Result<T> + Send + 'static,
) -> PyResult<T> {
    interruptible(py, |cancel| Checker::new().cancel_with(cancel).within_limits(|_| work()))
}
