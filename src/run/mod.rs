//! What every long job goes through: one way to stop, one budget of memory, and one way to use threads.

pub mod limits;
pub mod machine;
pub mod memory;
pub mod parallel;
pub mod reason;

pub use limits::{Active, Cancel, Event, Limits, Listener};
pub use machine::Machine;
pub use reason::{Advice, Cause, Reason};
