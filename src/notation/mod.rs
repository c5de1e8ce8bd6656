//! From text to algebra, and back.
//!
//! `clean` rewrites LaTeX and Unicode as plain characters, `lex` resolves names, `parse` builds a
//! tree, and a `Scope` evaluates that tree as an integer, a polynomial or a condition.

mod clean;
mod export;
mod field;
mod foreign;
mod integers;
mod lex;
mod parse;
mod reader;
mod scope;
pub mod syntax;
mod values;

pub use export::System;
pub use field::FieldSpec;
pub use reader::{Notation, Reading};
pub use scope::{Binding, Scope};
