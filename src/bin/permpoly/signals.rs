//! Ctrl-C, SIGTERM and a hang-up.

use permpoly::{Cancel, Checker};

use crate::console::{Outcome, Status};

/// Makes a signal stop `checker` in good order. A second signal ends the process.
pub fn interruptible(checker: Checker) -> Outcome<(Checker, Cancel)> {
    let cancel = Cancel::new();
    let switch = cancel.clone();
    on_signal(move || {
        if switch.is_cancelled() {
            std::process::exit(Status::Interrupted as i32);
        }
        switch.cancel();
    })?;
    Ok((checker.cancel_with(&cancel), cancel))
}

#[cfg(unix)]
fn on_signal(handler: impl Fn() + Send + 'static) -> Outcome<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    // A handler would undo `nohup`. Where the system does not tell, a hang-up is left as it is.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored =
        status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let hang_up = ignored.filter(|ignored| (ignored >> (SIGHUP - 1)) & 1 == 0).map(|_| SIGHUP);
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM].into_iter().chain(hang_up))?;
    std::thread::Builder::new().spawn(move || signals.forever().for_each(|_| handler()))?;
    Ok(())
}

#[cfg(not(unix))]
fn on_signal(handler: impl Fn() + Send + 'static) -> Outcome<()> {
    Ok(ctrlc::set_handler(handler)?)
}
