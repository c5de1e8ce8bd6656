//! Guesses a family's condition from its hits. Nothing here proves anything.
//!
//! The `data` are the verdicts in some fields. The `fit` covers their hits with components in the `language` of
//! published conditions. A `trial` has `search` test the printed condition, also in larger fields.

mod data;
mod fit;
mod language;
mod patterns;
mod report;
mod request;
mod result;
mod trial;

use data::*;
use language::*;
pub use result::Conjecture;
