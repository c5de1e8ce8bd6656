//! The machine-word half of `permpoly`: vector field arithmetic, evaluation and marking.
//!
//! **Internal.** This crate changes freely between releases; depend on `permpoly` instead.
//!
//! A [`Sequence`] describes the points to visit. A [`KeyReader`] turns them into keys with the
//! [`Arithmetic`] that [`select`] picks, and a [`Marker`] finds a key that repeats.

mod dispatch;
mod evaluate;
mod fields;
mod fingerprint;
mod keys;
mod lanes;
mod mark;
mod modulus;
mod quotient;
mod scalar;
mod sequence;
mod tuning;

pub use dispatch::{Backend, Kernel, Selection, candidates, select};
pub use fields::{Arithmetic, Row};
pub use fingerprint::{Fingerprint, Product};
pub use keys::{KeyReader, Reader, Root, Sink};
pub use mark::{Finding, Layout, Marker, Round};
pub use scalar::WordField;
pub use sequence::{Pair, Segment, Sequence, Shape, Term};
