//! Linear algebra.

mod dependency;
mod echelon;
mod span;
mod subfield;

pub use dependency::first_dependency;
pub use echelon::{Echelon, Vector};
pub use span::Span;
pub use subfield::{Subfield, linearized};
