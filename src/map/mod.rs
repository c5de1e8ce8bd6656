//! The function that is checked, and the one evaluator of expressions.
//!
//! An expression is a `graph`. Evaluating it in an `Algebra` gives its value at an element
//! (`exact`, `logs`), its terms (`expand`), or another graph (`builder`).

pub mod builder;
mod exact;
mod expand;
pub mod formula;
mod function;
pub mod graph;
pub mod logs;
mod print;
pub mod table;

pub use function::{Body, Map};
