//! What is asked of a map after whether it permutes: its fibres and cycles, its inverse, and preimages.
//!
//! A `job` holds the map with what is known of it. Most work goes by the cosets on which the map is a monomial.

pub mod boxes;
mod cycles;
mod description;
mod fibres;
mod inverse;
pub mod job;
mod preimages;
mod properties;
#[cfg(test)]
mod tests;
mod values;

pub use cycles::*;
pub use description::*;
pub use fibres::*;
pub use inverse::*;
pub use job::Job;
pub use preimages::*;
pub use properties::check_property;
pub use values::*;
