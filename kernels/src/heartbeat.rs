//! A call out of long loops, by which a host can stop them. It does so by unwinding.

use std::sync::OnceLock;

static LISTENER: OnceLock<fn()> = OnceLock::new();

/// Has long loops call `listener` now and then, on their own threads. Only the first one counts.
pub fn on_heartbeat(listener: fn()) {
    LISTENER.get_or_init(|| listener);
}

#[inline]
pub(crate) fn beat() {
    if let Some(listener) = LISTENER.get() {
        listener();
    }
}
