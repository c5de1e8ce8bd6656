//! Theorems for a whole family of fields.
//!
//! For q = p^n, `period` finds a period in n, and `degrees` checks one n in each residue class.
//! For every q, `sizes` splits the function into powers and Dickson polynomials. Then
//! `guard` tries the statement in fields that its derivation did not use.

pub mod decompose;
pub mod degrees;
pub mod guard;
pub mod period;
mod problem;
mod request;
mod result;
pub mod sizes;
pub mod symbolic;
mod theorem;

pub use guard::Claim;
pub use period::PeriodFinder;
pub use problem::Problem;
pub use result::{Answer, ByDegree, BySize, Classification, Rule, Statement};
pub use symbolic::{Domain, Obstacle, SpecialPoints, Symbolic, Value};
