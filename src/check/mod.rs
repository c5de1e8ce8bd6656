//! From a map to a verdict.
//!
//! A `subject` is a map with its shapes. The `schedule` orders the `routes` that apply to it, and a
//! `job` runs them until one has a finding. Any collision becomes a `witness`, verified in the
//! exact layer.

mod checker;
#[cfg(feature = "mpi")]
mod cluster;
mod fields;
mod job;
mod merge;
mod options;
mod route;
mod routes;
mod schedule;
mod stored;
mod subject;
mod verdict;
mod visit;
mod witness;

pub use checker::Checker;
#[cfg(feature = "mpi")]
pub use cluster::Cluster;
pub use merge::{merge, merge_maps};
pub use options::{Backend, Method};
pub use verdict::Verdict;
pub use witness::Witness;
