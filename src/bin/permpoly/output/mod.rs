//! Answers as text, JSON and CSV.

pub mod answer;
pub mod claims;
pub mod console;
pub mod description;
mod groups;
mod hits;
pub mod lines;
pub mod rings;
pub mod rows;
pub mod stream;
mod table;

pub use console::{Outcome, Progress, Status};
pub use groups::{Format, Groups};
pub use hits::{Csv, Listing, Speller};
pub use lines::{BatchLine, Checked};
pub use stream::Stream;
pub use table::Table;
