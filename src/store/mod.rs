//! What users keep between runs: checkpoints and shards.

pub mod checkpoint;
mod digest;
pub mod lock;
pub mod shard;

pub use digest::digest;
