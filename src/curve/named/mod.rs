//! Maps of the line that have a name: a power, a Rédei function, or a Dickson, additive or subadditive
//! polynomial, between two Möbius maps. A gcd or a rank decides whether one permutes, at any degree.
//!
//! `recognise` finds the name of a rational map, and `find` that of a function.

mod find;
mod inverse;
mod named_map;
mod polynomials;
mod recognise;
mod standard;

pub use find::{of_call, of_line, of_sparse_terms};
pub use inverse::on_class;
pub use named_map::NamedMap;
pub use recognise::recognise;
pub use standard::{Class, Standard};
