//! The ways to find a key that repeats.

pub mod bitmap;
pub mod exact;
pub mod fingerprint;
pub mod logs;
pub mod orbit_fingerprint;
mod position;
pub mod probe;
mod rounds;

pub use bitmap::{BitmapScan, Marked};
pub use fingerprint::Partial;
pub use logs::{Clash, Stamps};
pub use orbit_fingerprint::OrbitPartial;
pub use position::{Position, ScanCheckpoint};
