//! From text to algebra, and back.
//!
//! `clean` rewrites LaTeX and Unicode as plain characters, `lex` resolves names, `parse` builds a
//! tree, and a `Scope` evaluates that tree as an integer, a value in any algebra, or a condition.

mod clean;
mod condition;
mod export;
mod field;
mod foreign;
mod integers;
mod layout;
mod lex;
mod maps;
mod numeral;
mod parse;
mod reader;
mod roots;
mod scope;
mod script;
mod scripted;
mod spelling;
mod statement;
pub mod syntax;
mod table;
mod traces;
mod trailer;
mod unroll;
mod values;
mod verification;
mod wrapping;

pub use condition::{Judge, Predicate};
pub use export::System;
pub use field::{FieldSize, FieldSpec};
pub(crate) use maps::is_readable;
pub use reader::{Notation, Reading};
pub use scope::{Binding, Scope};
pub use spelling::Spelling;
pub use values::Operand;
