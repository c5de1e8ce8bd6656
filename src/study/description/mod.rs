//! What `describe` reports.

mod describer;
mod report;
pub mod sbox;

pub use report::{Aspect, Description};
