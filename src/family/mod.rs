//! A map with open parameters: their domains, and the map over every field of a family.

mod condition;
mod dickson;
mod domain;
pub mod exponents;
mod generic;
mod monomial;
pub mod parameters;
mod progression;
mod sample;
pub mod template;
pub mod written;

pub use condition::{ConditionSpace, Number, WordPredicate, count_roots};
pub use dickson::Dickson;
pub use domain::{Domain, Recipe, Size, Text};
pub use exponents::Exponents;
pub use generic::Generic;
pub use monomial::Monomial;
pub use parameters::{Frame, Int, NeedsExact, WordGraph, WordLeaf};
pub use progression::Progression;
pub use template::{Atom, Compiler, OpenTerm, Power, Template};
pub use written::Chain;
