//! The ways to find a key that repeats.

pub mod bitmap;
pub mod exact;
pub mod fingerprint;
pub mod logs;
mod position;
pub mod probe;

pub use bitmap::{BitmapScan, Marked};
pub use fingerprint::Partial;
pub use logs::{Clash, Stamps};
pub use position::{Position, ScanCheckpoint};
