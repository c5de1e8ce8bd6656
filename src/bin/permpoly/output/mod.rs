//! Answers as text, JSON and CSV.

pub mod answer;
pub mod claims;
pub mod console;
pub mod hits;
pub mod lines;
pub mod rows;
pub mod stream;

pub use console::{Outcome, Progress, Status};
pub use hits::{Lister, Listing};
pub use lines::{BatchLine, Checked};
pub use stream::Stream;
