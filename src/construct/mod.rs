//! The construction of Hou and Pallozzi Lavorante, *A General Construction of Permutation
//! Polynomials of F_{q^2}*: it generates, explains and counts the permutations X^r h(X^(q-1)) whose
//! map on the roots of unity is a monomial on each of d cosets.
//!
//! ```
//! use permpoly::construct::{Analysis, Generator};
//! use permpoly::{Checker, Field};
//!
//! let field = Field::quadratic("47")?;
//! let output = Generator::new(&field, 3u32.into(), 6)?.random(Some(1))?.next().unwrap()?;
//! assert_eq!(Checker::new().check(output.polynomial())?.is_permutation(), Some(true));
//!
//! let analysis = Analysis::of(output.polynomial(), Some(output.r()), None)?.unwrap();
//! assert_eq!(6 % analysis.d(), 0);
//! # Ok::<(), permpoly::Error>(())
//! ```

mod analysis;
mod bounded;
mod classes;
mod code;
mod condition;
mod count;
mod family;
mod generate;
mod output;
mod spec;
#[cfg(test)]
mod tests;

pub use analysis::Analysis;
pub(crate) use bounded::Bounded;
pub(crate) use classes::Member;
pub use classes::{Class, Membership};
pub(crate) use code::Code;
#[cfg(test)]
pub(crate) use code::Counting;
pub use condition::Condition;
pub use count::{count_outputs, count_polynomials};
pub use family::Family;
#[cfg(test)]
pub(crate) use family::Space;
pub use generate::Generator;
pub use output::{Output, Outputs};
