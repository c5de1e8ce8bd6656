//! Any function on the field, as gates that each work on whole rows.

mod gates;
mod reader;
mod registers;

pub use gates::{Circuit, Gate, Run, Tap, Wire};
pub use reader::CircuitReader;
