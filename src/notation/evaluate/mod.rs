//! From a tree to an integer, an element, a map or a truth value.

mod arithmetic;
mod condition;
mod counts;
mod field;
mod integers;
mod maps;
pub mod scope;
mod tower;
mod unroll;
mod values;

pub use arithmetic::Arithmetic;
pub use condition::{Judge, Predicate};
pub use field::{FieldSize, FieldSpec};
pub use maps::is_readable;
pub use scope::{Binding, Scope};
pub use values::Operand;
