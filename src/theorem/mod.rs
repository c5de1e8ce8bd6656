//! Theorems about a family with one free coefficient a. docs/mathematics.md has the proof.
//!
//! For a class of n, `reduce` takes the function to a circuit on a line. `generic` finds the tests that decide it for
//! all but finitely many a, which are the `special` values. That is the class's `rule`. `prove` classifies those one by one, and has `fields`
//! search below Weil's bound. The `statement` is what comes of it all.
//! Where a runs through F_{q^2}, `symmetry` first brings it into a smaller set.

mod family;
mod fields;
mod generic;
mod prove;
mod reduce;
mod request;
mod rule;
mod special;
mod statement;
mod symmetry;

pub use statement::Theorem;

use crate::algebra::{Dense, Fraction, Functions};

/// An element of F_p(a).
type Function = Fraction;

/// A polynomial over F_p(a).
type Poly = Dense<Functions>;
