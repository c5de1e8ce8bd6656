//! Linear algebra.

mod echelon;
mod span;

pub use echelon::{Echelon, Vector};
pub use span::Span;
