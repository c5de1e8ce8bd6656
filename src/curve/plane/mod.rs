//! Maps that are rational in two conjugates of X, or homogeneous in three. Either is a map of a plane.
//!
//! `model` finds that map. The elements on a curve of the plane are few, and `zeros` finds them by
//! elimination, with the help of `factors`. That gives preimages. If `relation` finds a rational inverse,
//! then `birational` decides whether the function permutes.

mod birational;
mod factors;
mod function;
mod model;
mod relation;
mod space;
mod zeros;

pub use birational::Birational;
pub use factors::branch;
pub use function::{MAX_WRAP, PlaneMap};
pub use model::Model;
pub use relation::Relation;
pub use space::{Plane, Space};
pub use zeros::Cover;
