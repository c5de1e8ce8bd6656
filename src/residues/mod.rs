//! Polynomials over the rings Z/M.
//!
//! By the Chinese remainder theorem, each question is one about the `local` rings Z/p^e of the factors of M.

mod inverse;
mod local;
mod polynomial;
mod preimages;
mod ring;
mod verdict;

pub use inverse::RingInversion;
use local::Local;
pub use polynomial::RingPolynomial;
pub use preimages::RingPreimages;
pub use ring::ResidueRing;
pub use verdict::{RingVerdict, for_ring};
