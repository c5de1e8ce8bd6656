//! Views of a map, each of which lets some route visit fewer points.

mod additive;
mod collision;
pub mod composition;
pub mod cosets;
mod form;
mod frobenius;
mod homogeneous;
mod linear;
mod piecewise;
mod subject;
#[cfg(test)]
pub mod tests;

pub use additive::{Additivity, Quotients};
pub use collision::Collision;
pub use cosets::{Cosets, Monomial, Roots};
pub use form::Form;
pub use frobenius::Symmetry;
pub use homogeneous::Homogeneity;
pub use linear::Matrix;
pub use piecewise::Piecewise;
pub use subject::Subject;
