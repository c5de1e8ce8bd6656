//! Visiting points.
//!
//! A shape divides the field into `classes`. A `plan` gives one point of each a key, on the kernels,
//! from a polynomial's `terms` or an expression's `circuit`. The `probe`, the `bitmap` and the
//! `fingerprint` tally those keys. With a symmetry, `orbits` gives the bitmap a shorter `course`.
//! A `team` of processes can share it. Small fields use `logs`, and huge ones the `exact` layer.
//! Work that needs more than distinct keys takes the `values` themselves, or single `codes`.

pub mod bitmap;
mod chain;
pub mod circuit;
pub mod classes;
pub mod codes;
pub mod course;
pub mod embedding;
pub mod exact;
pub mod fingerprint;
pub mod gates;
mod ledger;
pub mod logs;
mod necklaces;
pub mod orbits;
pub mod plan;
pub mod probe;
mod relay;
pub mod tables;
pub mod team;
pub mod terms;
#[cfg(test)]
mod tests;
pub mod values;
