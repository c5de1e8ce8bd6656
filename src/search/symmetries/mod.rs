//! The changes of variable that keep a verdict, and their classes.

pub mod equivalence;
pub mod group;
pub mod lattice;
pub mod symmetry;
pub mod weights;

pub use group::{Axis, Frobenius, Group, InnerRange};
pub use lattice::{Lattice, Vector};
pub use symmetry::Keeping;
pub use weights::Weights;
