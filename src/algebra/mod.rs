//! The exact layer: integers, fields and polynomials of any size.
//!
//! Its single products share no arithmetic with the kernels or with its own sums of products. So they
//! are the oracle for both, and they verify every witness.

pub mod bits;
mod field;
pub mod integer;
mod linear;
mod poly;
mod random;

pub use field::*;
pub use linear::*;
pub use poly::*;
pub use random::Random;
