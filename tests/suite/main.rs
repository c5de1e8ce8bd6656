//! The integration tests, in one binary so that they link once.

mod any_q;
#[cfg(feature = "cli")]
mod batch;
mod boxes;
#[cfg(feature = "cli")]
mod cases;
mod check;
mod coefficients;
#[cfg(feature = "cli")]
mod command;
#[cfg(feature = "cli")]
mod conditions;
#[cfg(feature = "cli")]
mod conjectures;
mod definition;
mod equivalence;
mod expressions;
mod families;
mod identification;
mod kernels;
#[cfg(feature = "cli")]
mod large_runs;
mod limits;
#[cfg(feature = "cli")]
mod listings;
#[cfg(feature = "cli")]
mod misreads;
mod notation;
mod orbits;
mod pasted;
mod properties;
mod repeats;
mod rings;
mod search;
#[cfg(feature = "cli")]
mod snapshot;
mod stopping;
mod study;
mod theorems;
mod theorems_by_descent;
mod towers;
