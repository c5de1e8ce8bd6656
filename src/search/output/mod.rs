//! Hits and totals, in order.

pub mod audit;
pub mod classes;
pub mod report;
pub mod reporter;

pub use classes::{Gatherer, join_classes};
pub use report::{ClassLabel, Counts, Hit, Summary, merge};
pub use reporter::{Flow, OnHit, Reporter};
