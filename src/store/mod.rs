//! What users keep between runs: checkpoints, shards and JSON.

pub mod checkpoint;
pub mod digest;
pub mod json;
pub mod lock;
pub mod shard;

pub use checkpoint::{Checkpoint, Payload};
pub use digest::digest;
pub use lock::Lock;
pub use shard::{Part, Seal, Shard};
