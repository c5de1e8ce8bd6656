//! Whether a map is a known one in disguise.
//!
//! `moves` finds how one map comes from another, which decides `equivalence`. An `identification` has the map's
//! name, from `names`, and the entries of a `catalogue` that it belongs to.

mod catalogue;
mod equivalence;
mod identification;
mod moves;
mod names;

pub use catalogue::{Catalogue, Confirmation, Entry};
pub use equivalence::Equivalence;
pub use identification::{Identification, Identifier, Match};
pub use moves::{Move, Moves};
