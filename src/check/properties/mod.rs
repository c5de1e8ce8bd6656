//! What is asked of a map beside whether it permutes.

mod involution;
mod property;
pub mod second_part;

pub use involution::Involution;
pub use property::{Failure, Property};
