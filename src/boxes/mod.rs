//! Boxes of n by m bits. They need no field, so their values may be wider than their arguments.

pub mod boomerang;
pub mod measures;
mod report;
mod sbox;
mod transforms;

pub use report::Measures;
pub use sbox::{MAX_INPUT_BITS, MAX_OUTPUT_BITS, SBox};
pub use transforms::moebius;
