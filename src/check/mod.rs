//! From a map to a verdict.
//!
//! A `subject` is a map with its shapes. The `schedule` orders the `routes` that apply to it, and a
//! `job` runs them until one has a finding. Any collision becomes a `witness`, verified in the
//! exact layer. Any other `property` has a `further` part.

mod checker;
#[cfg(feature = "mpi")]
mod cluster;
mod fields;
mod further;
mod involution;
mod job;
mod merge;
mod options;
mod property;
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
pub(crate) use options::Options;
pub use options::{Backend, Method};
pub use property::{Failure, Property};
pub(crate) use subject::Subject;
pub use verdict::Verdict;
pub(crate) use verdict::{FieldLine, PropertyLine};
pub use witness::Witness;
