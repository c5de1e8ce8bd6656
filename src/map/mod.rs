//! The function that is checked, and the one evaluator of expressions.
//!
//! An expression is a `graph`. Evaluating it in an `Algebra` gives its value at an element
//! (`exact`, `words`), its terms (`expand`), or another graph (`builder`).

mod builder;
mod call;
pub mod columns;
mod combine;
pub mod dickson;
mod exact;
mod expand;
mod formula;
mod function;
mod graph;
pub mod print;
pub mod table;
pub mod words;

pub use builder::{Builder, Draft, Exponent, Leaf};
pub use call::{Call, Callee};
pub use exact::At;
pub use formula::{Cofactor, Formula};
pub use function::{Body, Map};
pub use graph::{Algebra, Graph, Id, Node, Trace};
pub use print::{Bulk, Printer};
pub use table::Table;
pub use words::{Inputs, OnWords, Point, WordTerm};
