//! Visiting points.
//!
//! A shape divides the field into `classes`. A `plan` gives one point of each a key, on the kernels,
//! from a polynomial's `terms` or an expression's `circuit`. The `probe`, the `bitmap` and the
//! `fingerprint` tally those keys. Small fields use `logs`, and huge ones the `exact` layer.

pub mod bitmap;
mod chain;
pub mod circuit;
pub mod classes;
pub mod embedding;
pub mod exact;
pub mod fingerprint;
mod gates;
pub mod logs;
pub mod plan;
pub mod probe;
pub mod tables;
pub mod terms;
#[cfg(test)]
mod tests;
