//! The function that is checked, and the one evaluator of expressions.
//!
//! An expression is a `graph`. Evaluating it in an `Algebra` gives its value at an element
//! (`exact`, `words`), its terms (`expand`), or another graph (`builder`).

pub mod builder;
mod combine;
mod exact;
mod expand;
pub mod formula;
mod function;
pub mod graph;
mod print;
pub mod table;
pub mod words;

pub use function::{Body, Map};
