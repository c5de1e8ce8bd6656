//! Searches through families of polynomials, and tests of conjectures.
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use permpoly::FieldSpec;
//! use permpoly::search::Search;
//!
//! let search = Search::new(FieldSpec::quadratic("2^n"), "X + X^q + X^(2q-1)").over("n", "1..8");
//! let mut degrees = Vec::new();
//! let summary = search.expect("n % 2 == 0").run(|hit| {
//!     degrees.push(hit.parameters()[0].1.clone());
//!     ControlFlow::Continue(())
//! })?;
//! assert_eq!(degrees, ["2", "4", "6", "8"]);
//! assert_eq!(summary.counterexamples(), 0);
//! # Ok::<(), permpoly::Error>(())
//! ```

// A `request` is a sequence of rows. Each gets a `fast` path in machine words, and perhaps `symmetries`. The
// `schedule` has its candidates decided in parallel, and the `output` takes in their results in order.

mod checkpoint;
mod fast;
mod output;
mod request;
mod rings;
mod schedule;
mod symmetries;
#[cfg(test)]
mod tests;

pub(crate) use checkpoint::*;
pub(crate) use fast::*;
pub(crate) use output::*;
pub use output::{Hit, Summary, join_classes, merge};
pub use request::Search;
pub(crate) use request::*;
pub use rings::RingHit;
pub(crate) use schedule::*;
pub(crate) use symmetries::*;
