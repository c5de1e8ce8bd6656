//! The inverse of a permutation.

pub mod formulas;
mod request;
pub mod verification;

pub use request::{Inversion, Preimages};
pub use verification::InverseProof;
