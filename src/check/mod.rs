//! From a map to a verdict.
//!
//! A `subject` is a map with its shapes. The `schedule` tries the `routes` that apply to it, until one has a
//! finding. A yes keeps its `proof`, and a collision becomes a `witness`, verified in the exact layer.

mod checker;
mod fields;
pub mod job;
pub mod options;
mod proof;
mod properties;
mod route;
pub mod routes;
mod scanning;
pub mod schedule;
mod shards;
mod verdict;
mod witness;

pub use crate::shape::Subject;
pub use checker::Checker;
pub use fields::Fields;
pub use options::{Backend, Method, Options};
pub use proof::Proof;
pub use properties::*;
pub use route::{Context, Cost, Engine, Finding, Log, Name, Plan, Route, Work};
pub use scanning::*;
pub use schedule::{Decision, Question};
pub use shards::*;
pub use verdict::{Conclusion, Convention, FieldJson, PropertyJson, SecondPart, Verdict, VerdictJson};
pub use witness::{Excess, Witness, WitnessText};
