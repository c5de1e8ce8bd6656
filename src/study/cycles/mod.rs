//! The cycles of a permutation.

pub mod affine;
pub mod cycle_type;
pub mod logarithms;
mod walk;

pub use affine::Modulus;
#[cfg(test)]
pub use cycle_type::Way;
pub use walk::{Cycles, Hop, Walker};
