//! The exact layer: integers, fields and polynomials of any size.
//!
//! Its single products share no arithmetic with the kernels or with its own sums of products. So they
//! are the oracle for both, and they verify every witness.

mod binary;
pub mod carryless;
mod conway;
pub mod cyclic;
pub mod dickson;
pub mod expander;
mod field;
pub mod integer;
mod kronecker;
pub mod logs;
mod modulus;
mod odd;
mod polynomial;
pub mod print;
pub mod random;
mod ring;
pub mod span;
pub mod sparse;
pub mod transform;
pub mod words;

pub use field::{Element, Field, MAX_FIELD_BITS};
pub use polynomial::Polynomial;
pub use ring::{Residue, power};
