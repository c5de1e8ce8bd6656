//! The a, b, c, k and j with H = a F(bX^k)^(p^j) + c.
//!
//! Each map has an `outline`, which `expansion` reads from its expression. The `multipliers` are the k that take one set of
//! exponents to the other. The coefficients then give a linear `system` in the group of units, which `matching` solves.

mod expansion;
mod identity;
mod matching;
mod multipliers;
mod outline;
mod system;

pub use expansion::Expansion;
pub use identity::Move;
pub use matching::{Difference, Matching, fits_within};
pub use outline::Outline;
pub use system::{Cyclic, Residues, System};

named! {
    /// The moves by which two maps count as the same.
    pub enum Moves as "set of moves" {
        /// H = a F(bX^k)^(p^j) + c.
        All = "all",
        /// H = a F(bX^k).
        QuasiMultiplicative = "quasi-multiplicative",
        /// H = F(X^k).
        Multiplicative = "multiplicative",
    }
}
