//! Ctrl-C, SIGTERM and a hang-up.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use permpoly::{Cancel, Checker};

use crate::output::{Outcome, Status, stream};

/// GNU `timeout` sends its signal twice, so a repeat within this time does not count.
const ECHO: Duration = Duration::from_secs(1);

/// The first signal, and when it came.
static RECEIVED: OnceLock<(i32, Instant)> = OnceLock::new();

/// Makes a signal stop `checker` in good order. A later signal ends the process.
pub fn interruptible(checker: Checker) -> Outcome<Checker> {
    let cancel = Cancel::new();
    let checker = checker.cancel_with(&cancel);
    stream::start_writer()?;
    on_signal(move |signal| {
        if RECEIVED.get_or_init(|| (signal, Instant::now())).1.elapsed() > ECHO {
            die_if_received();
        }
        cancel.cancel();
    })?;
    Ok(checker)
}

pub fn was_received() -> bool {
    RECEIVED.get().is_some()
}

/// Dies by the signal itself, since only that makes a shell's loop stop too.
pub fn die_if_received() {
    if let Some(&(_signal, _)) = RECEIVED.get() {
        #[cfg(unix)]
        signal_hook::low_level::emulate_default_handler(_signal).ok();
        std::process::exit(Status::Interrupted as i32);
    }
}

#[cfg(unix)]
fn on_signal(handler: impl Fn(i32) + Send + 'static) -> Outcome<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    // A handler would undo `nohup`. Where the system does not tell, a hang-up is left as it is.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored =
        status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let hang_up = ignored.filter(|ignored| (ignored >> (SIGHUP - 1)) & 1 == 0).map(|_| SIGHUP);
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM].into_iter().chain(hang_up))?;
    std::thread::Builder::new().spawn(move || signals.forever().for_each(handler))?;
    Ok(())
}

#[cfg(not(unix))]
fn on_signal(handler: impl Fn(i32) + Send + 'static) -> Outcome<()> {
    Ok(ctrlc::set_handler(move || handler(0))?)
}
