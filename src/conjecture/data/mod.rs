//! The fields of a family, and the verdicts in each.

mod parameters;
mod sizes;
mod table;

pub use parameters::{Parameters, Variable};
pub use sizes::{Family, Size};
pub use table::Table;
