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

mod audit;
mod compile;
mod decide;
mod domain;
mod driver;
mod hot;
mod journal;
mod parsed;
mod program;
mod report;
mod request;
mod sweep;
mod walk;
mod words;

pub use report::{Hit, Summary, merge};
pub use request::Search;
