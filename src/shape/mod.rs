//! Views of a map, each of which lets some route visit fewer points.

pub mod additive;
mod collision;
pub mod composition;
pub mod cosets;
pub mod form;
pub mod frobenius;
pub mod homogeneous;

pub use collision::Collision;
