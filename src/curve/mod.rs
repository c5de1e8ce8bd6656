//! Maps of low degree in disguise, and proofs about them at any q.
//!
//! The `finder` looks for the rational map of a `line` that a function comes to, on the field, on the roots
//! of unity, or by a `descent` to a subfield. That map permutes if it is `exceptional`, or if it is `named`
//! and meets the condition of its name. Other functions are maps of a `plane`, or are made of `pieces`.
//! A `certificate` records each proof.

mod certificate;
mod chart;
pub mod conjugates;
mod descent;
pub mod exceptional;
mod finder;
mod fractions;
mod line;
pub mod named;
pub mod patch;
pub mod pieces;
pub mod plane;
pub mod summary;
#[cfg(test)]
mod tests;
pub mod twist;

pub use certificate::{Certificate, Certified, ProvedPieces};
pub use chart::{Change, Chart};
pub use exceptional::Constants;
pub use finder::Finder;
pub use fractions::{Fractions, NoMap, Twist};
pub use line::{LineMap, LineRule, Source};
pub use summary::CertificateText;
