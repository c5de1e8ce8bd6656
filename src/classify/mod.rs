//! Theorems for a whole family of fields.
//!
//! For q = p^n, `period` finds a period in n, and `degrees` checks one n in each residue class. The period is that
//! of a fixed rational map (`symbolic`, `descent`, `curves`), or of a rational inverse (`plane`).
//! For every q, `sizes` splits the function into powers and Dickson polynomials, or `congruence` finds its name.
//! Then `guard` tries the statement in fields that its derivation did not use.

mod classes;
pub mod coefficients;
mod congruence;
mod conjugation;
pub mod curves;
pub mod decompose;
pub mod degrees;
mod descent;
pub mod fields;
pub mod guard;
pub mod period;
mod plane;
mod problem;
mod quotient;
mod request;
mod result;
pub mod sizes;
pub mod symbolic;
mod theorem;

pub use classes::Classes;
pub use guard::Claim;
pub use period::PeriodFinder;
pub use problem::{Demand, Problem};
pub use result::{Answer, ByDegree, BySize, Classification, Rule, Statement};
pub use symbolic::{Domain, Obstacle, SpecialPoints, Symbolic, Value};
