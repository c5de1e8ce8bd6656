//! Whether a map is APN, planar, an o-polynomial or two-to-one.
//!
//! Each property bounds how often some map takes one value: a derivative, the slope from a point of the graph, or
//! f itself. So each no is a few points, which `witness` verifies in the exact layer.

mod decide;
mod derivatives;
mod digits;
mod slopes;
mod two_to_one;

pub use decide::check_property;
use decide::{Decision, in_turn, repeated, small_roots, tabulate};
