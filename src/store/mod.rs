//! What users keep between runs: checkpoints and shards.

pub mod checkpoint;
mod digest;
pub mod shard;

pub use digest::digest;
