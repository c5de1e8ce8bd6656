//! Polynomials: sparse ones with exponents of any size, and dense ones over any field.

mod coefficients;
mod dense;
pub mod dickson;
pub mod expander;
mod extensions;
pub mod forms;
mod fraction;
mod mobius;
pub mod multi;
pub mod print;
mod quotient;
mod rational;
mod reduced;
pub mod roots;
mod series;
pub mod sparse;
#[cfg(test)]
mod tests;
pub mod transform;

pub use coefficients::Coefficients;
pub use dense::Dense;
pub use expander::{Expander, Wrap};
pub use extensions::{Algebraic, Functions};
pub use forms::Forms;
pub use fraction::{Fraction, Point};
pub use mobius::Mobius;
pub use multi::Multi;
pub use print::Style;
pub use quotient::Quotient;
pub use rational::{Rational, Rationals};
pub use reduced::Polynomial;
pub use series::Series;
pub use sparse::Terms;
