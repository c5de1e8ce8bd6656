//! Which points a scan visits, and their coordinates in the kernels.

mod codes;
pub mod embedding;
mod necklaces;
mod orbits;
mod partition;
mod space;
mod tables;

pub use codes::Codes;
pub use embedding::Embedding;
pub use necklaces::Necklaces;
pub use orbits::OrbitScan;
pub use partition::{Induced, Multiples, Partition, Translates};
pub use space::Space;
pub use tables::Tables;
