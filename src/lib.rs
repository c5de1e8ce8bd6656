//! Decides whether a polynomial permutes a finite field.
//!
//! ```
//! use permpoly::{Checker, Field, Polynomial};
//!
//! let field = Field::quadratic("2^20")?;
//! let f = Polynomial::parse(&field, "X^4 + X^(q+3) + X^(3q+1)")?;
//! let verdict = Checker::new().check(&f)?;
//! assert_eq!(verdict.is_permutation(), Some(true));
//! # Ok::<(), permpoly::Error>(())
//! ```
//!
//! - [`Field`], [`Polynomial`] and [`Element`] are exact, and of any size. [`Notation`] reads them
//!   as researchers and algebra systems write them.
//! - A [`Map`] is any function: also a power of a sum or a quotient that is not multiplied out, or
//!   a table of values.
//! - A [`Checker`] gives a [`Verdict`]. Every no carries a [`Witness`] that has been verified.
//! - [`Checker::classify`] gives a [`Classification`]: a theorem for every n, or for every q.
//! - [`Checker::describe`] gives a map's fibres and cycles, [`Checker::invert`] its inverse, and
//!   [`Checker::preimages`] the elements that have one value.
//! - [`Checker::equivalent`] decides whether two maps are one in disguise, and [`Checker::identify`] names a map and
//!   looks it up in a [`Catalogue`].
//! - [`Checker::check_ring`] decides a [`RingPolynomial`] over Z/M, and an [`SBox`] has the [`Measures`] of a table of bits.
//! - [`search`] goes through families, and can find a [`Conjecture`] from their hits. For one free coefficient, it can prove a [`Theorem`].
//! - [`construct`] builds, explains and counts permutations.
//!
//! Nothing here prints, and bad input gives an [`Error`], never a panic. Parallel work runs in the
//! caller's rayon pool.
//!
//! # Features
//!
//! - `cli` (default): the `permpoly` command. A library user turns it off with
//!   `default-features = false`.
//! - `mpi`: `Cluster`, which spreads a scan over MPI ranks.

#![forbid(unsafe_code)]

#[macro_use]
mod error;
#[macro_use]
mod named;

mod algebra;
mod check;
mod classify;
mod conjecture;
pub mod construct;
mod cost;
mod curve;
mod export;
mod family;
mod identify;
mod map;
mod notation;
mod residues;
mod run;
mod scan;
pub mod search;
mod shape;
mod store;
mod study;
mod theorem;

pub use algebra::{Element, Field, Polynomial};
#[cfg(feature = "mpi")]
pub use check::Cluster;
pub use check::{Backend, Checker, Failure, Method, Property, Verdict, Witness, merge, merge_maps};
pub use classify::{Answer, Classification};
pub use conjecture::Conjecture;
pub use error::{Error, ErrorKind, Result, name_settings_as_flags};
pub use export::System;
pub use identify::{Catalogue, Confirmation, Entry, Equivalence, Identification, Match, Move, Moves};
pub use map::Map;
pub use notation::{FieldSpec, Layout, Notation, Reading, Spelling};
pub use num_bigint::{BigInt, BigUint};
pub use residues::{ResidueRing, RingInversion, RingPolynomial, RingPreimages, RingVerdict};
pub use run::{Cancel, Event, Machine};
pub use store::json::{json_line, quote_numbers};
pub use study::boxes::{Measures, SBox};
pub use study::{Aspect, Description, InverseProof, Inversion, Preimages};
pub use theorem::Theorem;
