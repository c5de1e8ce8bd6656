//! What long jobs share: limits, progress, cancellation and stored state.

pub mod machine;
pub mod monitor;
pub mod record;
pub mod state;

pub use machine::Machine;
pub use monitor::{Cancel, Event};
