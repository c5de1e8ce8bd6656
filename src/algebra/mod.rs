//! The exact layer: integers, fields and polynomials of any size.
//!
//! It shares no arithmetic with the kernels, so it is their oracle and it verifies every witness.

mod binary;
mod conway;
pub mod cyclic;
pub mod dense;
pub mod expander;
mod field;
pub mod integer;
pub mod logs;
mod modulus;
mod odd;
mod polynomial;
pub mod print;
pub mod random;
mod ring;
pub mod span;
pub mod sparse;

pub use field::{Element, Field, MAX_FIELD_BITS};
pub use polynomial::Polynomial;
pub use ring::Residue;
