//! From text to a tree: `clean` gives plain characters, `lex` tokens, and `parse` the tree.

pub mod clean;
pub mod foreign;
pub mod layout;
pub mod lex;
pub mod numeral;
pub mod parse;
pub mod statement;
pub mod subscripts;
pub mod syntax;
pub mod table;
mod traces;
pub mod trailer;
mod wrapping;

pub use clean::Placed;
pub use foreign::{Constructed, ForeignNames};
pub use lex::{Keyword, Names, Spanned, Token};
pub use numeral::Numeral;
pub use subscripts::Script;
pub use syntax::{Expr, Function, Named, Operation, Relation, Scripts, Set, Symbol, Syntax};
pub use table::Layout;
pub use trailer::Trailer;
