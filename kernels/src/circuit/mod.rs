//! Any function on the field, as gates that each work on whole rows.

mod gates;
mod reader;
mod registers;
mod strands;

pub use gates::{Circuit, Gate, Run, Tap, Wire};
pub use reader::CircuitReader;
pub use strands::CircuitStrands;
