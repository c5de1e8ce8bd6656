//! From points to keys.

mod chain;
pub mod circuit;
mod gates;
pub mod kernel_scan;
pub mod key_source;
pub mod terms;
pub mod values;

pub use chain::{Chain, Link};
pub use circuit::CircuitEvaluator;
pub use gates::{Abscissa, Gates};
pub use kernel_scan::{Evaluator, Keying, Order, Scan};
pub use key_source::KeySource;
pub use terms::{Split, TermEvaluator};
pub use values::Values;
