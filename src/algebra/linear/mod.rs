//! Linear algebra.

mod dependency;
mod echelon;
mod span;
mod subfield;

pub use echelon::{Echelon, Vector};
pub use dependency::first_dependency;
pub use span::Span;
pub use subfield::{Subfield, linearized};
