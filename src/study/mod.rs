//! What is asked of a map after whether it permutes: its fibres and cycles, its inverse, and preimages.
//!
//! A `job` holds the map with its limits. Most work goes by the cosets on which the map is a monomial:
//! in the exact layer (`cosetwise`), on the projective line (`line`), or on the whole field (`codes`).

mod affine;
mod closed;
mod codes;
mod cosetwise;
mod cycles;
mod describe;
mod description;
mod equation;
mod fibres;
mod inverse;
mod inversion;
mod job;
mod line;
mod linear;
mod logarithms;
mod sbox;
mod solve;
mod tally;
#[cfg(test)]
mod tests;
mod unity;
mod verification;
mod walk;

pub use description::{Aspect, Description};
pub use inversion::{Inversion, Preimages};
pub use verification::InverseProof;
