//! What long jobs share: limits, progress, cancellation and the machine.

pub mod machine;
pub mod monitor;
pub mod watch;

pub use machine::Machine;
pub use monitor::{Cancel, Event};
