//! From text to algebra: `read` builds a tree, and `evaluate` gives its value under the names in force.

mod evaluate;
pub mod latex;
mod read;
mod reader;
pub mod spelling;

pub use evaluate::*;
pub use read::*;
pub use reader::{Notation, Reading};
pub use spelling::Spelling;
