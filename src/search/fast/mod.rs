//! Deciding candidates in machine words.

mod cursor;
pub mod large;
mod pattern;
mod prepare;
mod program;
mod sieve;
pub mod small;
mod sweep;
mod translation;

pub use cursor::{Cursor, Test};
pub use large::OnKernels;
pub use pattern::{Pattern, Sizes};
pub use prepare::{Decider, FastPath, Preparer};
pub use program::{Compiled, Program, Summands};
pub use sieve::{Sieve, Struck};
pub use small::OnTables;
pub use sweep::{Keys, Sweep};
pub use translation::{Drift, Translation};
