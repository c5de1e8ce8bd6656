//! Evaluation with the conjugates of X as further variables.
//!
//! A *conjugation* is an automorphism x -> x^s, such as x -> x^q on F_{q^k}. An exponent that has small
//! digits in base s is then a product of a few conjugates. `digits` finds those for one field, and `classify`
//! for a class of fields. `evaluate` computes in any ring that the conjugation acts on, such as `tuples`,
//! or those that it becomes on the `norms` and on the `traces`.

mod digits;
mod evaluate;
mod norms;
mod traces;
mod tuples;

pub use digits::OneField;
pub use evaluate::{Conjugates, Conjugation, OnCircle, Ring, Split, Value, no_map};
pub use norms::{Norms, Weighted};
pub use traces::Traces;
pub use tuples::{Lack, Tuple, Tuples};
