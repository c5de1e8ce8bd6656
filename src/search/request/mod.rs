//! What is searched, and the order of its candidates.

mod builder;
pub mod parsed;
mod rows;

pub use builder::Search;
#[cfg(test)]
pub use builder::Shortcuts;
pub use parsed::{Loop, Parsed};
pub use rows::{Row, Walk};
