//! Dense polynomials over a field of any size, and what is built on them.
//!
//! Long steps take a `poll`, whose error ends them.

mod echelon;
mod fraction;
mod polynomial;
mod quotient;
pub mod roots;
mod series;
#[cfg(test)]
mod tests;

pub use echelon::Echelon;
pub use fraction::{Fraction, Point};
pub use polynomial::Dense;
pub use quotient::Quotient;
pub use series::Series;

/// A poll for work that always goes on.
pub fn go_on() -> Result<(), std::convert::Infallible> {
    Ok(())
}
