//! Maps of low degree in disguise, and proofs about them at any q.
//!
//! `twist` and `fractions` find the rational map of a `line` that a function comes to. `constants`
//! tests whether that map is exceptional, and a `certificate` records the proof.

pub mod certificate;
pub mod constants;
mod fractions;
pub mod line;
#[cfg(test)]
mod tests;
pub mod twist;
