//! A check that is stored, or split across processes.

#[cfg(feature = "mpi")]
mod cluster;
mod merge;
pub mod stored;

#[cfg(feature = "mpi")]
pub use cluster::Cluster;
pub use merge::{merge, merge_maps};
pub use stored::{ShardResult, Share, Storage, Tally};
