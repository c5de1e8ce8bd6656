//! From a polynomial to a verdict.
//!
//! `route` brings it to its normal `form` and picks the cheapest method. The scans lay a `plan` for
//! the kernels. Any flaw that a method finds becomes a `witness`, verified in the exact layer.

mod checker;
#[cfg(feature = "mpi")]
mod cluster;
pub mod cosets;
mod embedding;
mod exact;
mod fingerprint;
pub mod form;
mod merge;
mod plan;
mod probe;
mod refute;
mod route;
mod scan;
mod structure;
pub mod table;
#[cfg(test)]
mod tests;
mod verdict;
mod witness;

pub use checker::{Backend, Checker, Method};
#[cfg(feature = "mpi")]
pub use cluster::Cluster;
pub use merge::merge;
pub use verdict::Verdict;
pub use witness::Witness;
