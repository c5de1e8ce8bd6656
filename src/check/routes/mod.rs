//! The ways to decide.

mod additive;
mod birational;
mod composition;
#[cfg(test)]
mod differential;
mod exceptional;
mod fingerprint;
mod immediate;
mod logarithms;
mod named;
mod orbit_fingerprint;
pub mod orbits;
mod pieces;
mod piecewise;
mod preimage;
mod roots;
mod scan;
mod space;
#[cfg(test)]
mod tests;
mod transform;

use super::{Name, Route};

pub const SCAN: Name = Name("scan");
pub const ROOTS: Name = Name("roots");
const COMPOSITION: Name = Name("composition");
const NAMED: Name = Name("named");
const PREIMAGE: Name = Name("preimage");

/// The cheap routes, then the shortcuts, then the complete routes. The earlier wins a tie.
pub static ROUTES: &[(Name, Route)] = &[
    (Name("orbits"), orbits::without_symmetry),
    (SCAN, immediate::table),
    (Name("constant"), immediate::constant),
    (Name("gcd"), immediate::common_factor),
    (Name("monomial"), immediate::monomial),
    (Name("linearized"), immediate::linearized),
    (SCAN, logarithms::plan),
    (NAMED, named::call),
    (COMPOSITION, composition::plan),
    (Name("structure"), piecewise::plan),
    (Name("root"), piecewise::root_of_h),
    (Name("exceptional"), exceptional::plan),
    (NAMED, named::sparse),
    (Name("pieces"), pieces::plan),
    (Name("birational"), birational::plan),
    (PREIMAGE, preimage::plan),
    (SCAN, scan::plan),
    (Name("orbits"), orbits::plan),
    (Name("fingerprint"), fingerprint::plan),
    (Name("orbit-fingerprint"), orbit_fingerprint::plan),
    (ROOTS, roots::plan),
    (ROOTS, space::plan),
    (ROOTS, transform::plan),
    (Name("additive"), additive::plan),
];
