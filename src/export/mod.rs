//! Scripts for other systems, and LaTeX.

mod certificate_script;
mod hints;
pub mod script;
mod steps;
mod system;

pub use script::{Dialect, Script, Work};
pub use system::System;
