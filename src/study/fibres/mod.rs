//! How many preimages the values have.

pub mod sizes;
mod tally;

pub use sizes::Histogram;
pub use tally::{DenseKeys, Tally};
