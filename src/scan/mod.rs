//! Visiting points.
//!
//! A shape divides the field into classes, and `points` picks one element of each. `keys` gives those their
//! keys on the kernels, from a polynomial's terms or an expression's circuit. `tally` looks for a key that repeats.

mod distributed;
mod keys;
mod points;
mod tally;
#[cfg(test)]
mod tests;

pub use distributed::*;
pub use keys::*;
pub use points::*;
pub use tally::*;
