//! Boxes of n by m bits. They need no field, so their values may be wider than their arguments.

pub mod boomerang;
pub mod measures;
mod reading;
mod report;
mod sbox;

pub use report::Measures;
pub use sbox::SBox;
