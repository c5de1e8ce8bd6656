//! Theorems for a whole family of fields.
//!
//! For q = p^n, `degrees` proves a period from each class's `rhythm`, and then checks one n in each
//! class. For every q, `sizes` splits the function into powers and Dickson polynomials. Then
//! `guard` tries the statement in fields that its derivation did not use.

mod decompose;
mod degrees;
mod exponents;
mod family;
mod generic;
mod guard;
mod rational;
mod request;
mod result;
mod rhythm;
mod sizes;
mod symbolic;
mod theorem;
mod written;

pub use result::{Answer, Classification};
