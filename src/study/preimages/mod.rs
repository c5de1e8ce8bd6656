//! The solutions of f(x) = v and of f(x) = x.

mod equation;
pub mod solve;
pub mod sparse_roots;

pub use equation::{Solutions, Target, Wanted};
#[cfg(test)]
pub use solve::Equation;
