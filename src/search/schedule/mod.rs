//! From rows to tasks, and from tasks to verdicts.

pub mod census;
mod driver;
pub mod exact;
mod prepared;
mod segmenter;
mod start;
mod status;
pub mod strategy;
mod table;
mod task;
mod worker;

pub use driver::Driver;
pub use exact::KnownClasses;
pub use prepared::PreparedRow;
pub use segmenter::Segmenter;
pub use status::{Filtering, Outcome, Status};
pub use strategy::{Counting, Strategy, Symmetries};
pub use table::{Full, Table};
pub use task::{Candidate, Evidence, Known, PendingHit, Segment, Sifting, Task, TaskResult, Work};
pub use worker::Shared;
