//! Maps of low degree in disguise, and proofs about them at any q.
//!
//! `twist` and `fractions` find the rational map of a `line` that a function comes to. `exceptional`
//! tests whether that map is exceptional, and a `certificate` records the proof.

mod certificate;
mod exceptional;
mod fractions;
mod line;
#[cfg(test)]
mod tests;
pub mod twist;

pub use certificate::{Certificate, CertificateText};
pub use exceptional::Constants;
pub use fractions::{Fractions, NoMap, Twist};
pub use line::{Chart, Finder, LineMap, Source};
