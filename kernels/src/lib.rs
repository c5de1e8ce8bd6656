//! The machine-word half of `permpoly`: vector field arithmetic, evaluation and marking.
//!
//! **Internal.** This crate changes freely between releases; depend on `permpoly` instead.
//!
//! A [`Sequence`] describes the points to visit. A [`KeyReader`] turns them into keys with the
//! [`Arithmetic`] that [`select`] picks, and a [`Marker`] finds a key that repeats, or a
//! [`Counter`] counts them all. A function
//! that is no short sum of terms is a [`Circuit`], with a [`CircuitReader`]. An
//! [`OrbitReader`] gives one key for each orbit of Frobenius, from the [`Strands`] of either. [`Trials`] give
//! the first keys of many short sums, one after another.

#[macro_use]
mod lanes;

mod circuit;
mod dispatch;
mod divide;
mod evaluate;
mod fields;
mod fingerprint;
mod heartbeat;
mod invert;
mod key_sink;
mod keys;
mod mark;
mod memory;
pub mod meter;
mod modulus;
mod orbits;
mod powers;
mod quotient;
mod rank;
mod reader;
mod sbox;
mod scalar;
mod scatter;
mod sequence;
mod space;
pub mod stages;
mod tower;
mod trials;
mod tuning;
mod wide;

pub use circuit::{Circuit, CircuitReader, CircuitStrands, Gate, Run, Tap, Wire};
pub use dispatch::{InstructionSet, Kernel, Selection, candidates, select};
pub use evaluate::{Relations, TermStrands};
pub use fields::{Arithmetic, Line, LinearMap, Output, Relation, Row};
pub use fingerprint::{Fingerprint, Product};
pub use heartbeat::on_heartbeat;
pub use key_sink::{KeySink, Keys, key_sink, key_sink_through, widening};
pub use keys::KeyReader;
pub use mark::{Counter, Flaw, Layout, Marker, Round};
pub use orbits::{Action, Naming, OrbitReader, OrbitSink, Orbits};
pub use reader::{Reader, Root, Sink, Strands};
pub use sbox::{Components, Differences};
pub use scalar::WordField;
pub use scatter::{Idle, ScatterBatch, ScatterQueue};
pub use sequence::{Pair, Segment, Sequence, Shape, Term};
pub use space::ProjectiveSpace;
pub use tower::Tower;
pub use trials::{Progression, Trials};
pub use wide::{Block, Multiplier};
