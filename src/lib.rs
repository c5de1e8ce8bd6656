//! x
#[macro_use]
mod named;
mod algebra;
mod check;
mod error;
mod notation;
mod run;
pub use error::{Error, ErrorKind, Result};
