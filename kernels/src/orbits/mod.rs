//! One key for each orbit of Frobenius.
//!
//! The group multiplies positions (`action`). A `cover` lists short runs that hold the least
//! position of every orbit, and [`Strands`](crate::Strands) evaluate one run in each lane. The `sieve`
//! keeps just the least positions. The `namer` moves their values to a normal basis, where the least
//! rotation (`necklace`) names an orbit, and `slots` packs those names. A fingerprint also needs the keys of
//! the orbits themselves (`own`).

mod action;
mod cover;
mod namer;
mod necklace;
mod own;
mod reader;
mod sieve;
mod slots;

pub use action::Action;
pub use namer::Naming;
pub use reader::{OrbitReader, OrbitSink, Orbits};
