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

// A search is a `walk` through rows. Each gets a `hot` path in machine words, and a `plan`: its
// `symmetry` is a `group`, whose classes the `cutter` makes tasks of, perhaps after the `sieve`. The
// `driver` has those decided, and the `reporter` takes in their results in order.

mod audit;
mod classes;
mod compile;
mod cursor;
mod cutter;
mod decide;
mod domain;
mod driver;
mod equivalence;
mod exact;
mod fate;
mod group;
mod hot;
mod journal;
mod large;
mod lattice;
mod monomial;
mod parsed;
mod pattern;
mod plan;
mod program;
mod report;
mod reporter;
mod request;
mod sieve;
mod small;
mod start;
mod state;
mod sweep;
mod symmetry;
mod table;
mod task;
#[cfg(test)]
mod tests;
mod walk;
mod weights;
mod words;

pub use classes::join_classes;
pub use report::{Hit, Summary, merge};
pub use request::Search;
