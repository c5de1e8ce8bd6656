//! The ways to decide, one to a file.

mod additive;
mod composition;
mod constant;
mod exceptional;
mod fingerprint;
mod gcd;
mod linearized;
mod logarithms;
mod lookup;
mod monomial;
pub mod orbits;
pub mod preimage;
mod root;
mod roots;
pub mod scan;
mod structure;

use super::route::Route;

/// The glances, then the shortcuts, then the complete routes. The earlier wins a tie.
pub static ROUTES: &[&dyn Route] = &[
    &lookup::Lookup,
    &constant::Constant,
    &gcd::Gcd,
    &monomial::SingleTerm,
    &linearized::Linearized,
    &logarithms::Logarithms,
    &composition::Composition,
    &structure::Structure,
    &root::RootOfH,
    &exceptional::Exceptional,
    &preimage::SecondPreimage,
    &scan::Scan,
    &orbits::ByOrbits,
    &fingerprint::Probable,
    &roots::RootsOfUnity,
    &additive::Additive,
];
