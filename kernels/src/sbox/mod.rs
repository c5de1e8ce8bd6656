//! The measures of a table of 2^n values, for n up to 16.

mod differences;
mod walsh;

pub use differences::Differences;
pub use walsh::Components;
