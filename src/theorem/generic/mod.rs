//! Whether a circuit permutes its line, for all but finitely many values of the coefficient.
//!
//! Its rational map has a `curve`, whose absolute factors are the `components`. They are guessed from a `sample` and
//! verified exactly, and `rank` finds the values at which they split further. The `points` at which the circuit differs
//! from the map give more conditions. `fixed` turns each of those into a test.

mod components;
mod curve;
mod fixed;
mod points;
mod rank;
mod sample;

use num_bigint::BigInt;

pub use components::Component;
pub use curve::{Curve, cleared, value};
pub use fixed::Mirror;

use super::Poly;
use super::reduce::Circuit;
use super::special::Specials;
use super::statement::Test;
use crate::algebra::{Fraction, Functions};
use crate::classify::curves::weil_bound;
use crate::error::Result;
use crate::run::limits;

/// The highest degree of a separable map.
pub const MAX_DEGREE: usize = 17;

/// A rational map of the line over F_p(a).
type Map = Fraction<Functions>;

#[derive(Clone, Debug)]
pub struct Generic {
    /// It permutes exactly when all of these hold. `None` if it never does.
    pub tests: Option<Vec<Test>>,
    pub specials: Specials,
    /// That is so on a line over a field with at least so many elements.
    pub bound: BigInt,
    /// The rational map is this separable one, after the power p^`depth`.
    pub map: Map,
    pub depth: u32,
    pub components: Vec<Component>,
    /// The precision at which the rank shows that the factors are absolutely irreducible.
    pub precision: usize,
}

pub fn analyse(functions: &Functions, circuit: &Circuit, mirror: Mirror) -> Result<Generic> {
    let mut specials = Specials::default();
    let (whole, divisors) = points::rational_map(functions, circuit, &mut specials)?;
    let (map, depth) = whole.clone().separable_in(functions.0.order());
    let degree = map.degree();
    ensure!(
        degree <= MAX_DEGREE,
        limit!("its rational map has degree {degree}, and the limit with a free coefficient is {MAX_DEGREE}")
    );
    let bound = weil_bound(degree, 2 + divisors.iter().map(Poly::degree).sum::<usize>());
    let mut generic =
        Generic { tests: None, specials, bound, map, depth, components: Vec::new(), precision: 0 };
    if degree == 0 {
        return Ok(generic);
    }
    let specials = &mut generic.specials;
    let curve = Curve::new(&generic.map, specials);
    if degree > 1 {
        generic.components = limits::stage("factoring a curve", || components::find(&curve))?;
        let count = generic.components.iter().map(|component| component.minimal.degree()).sum();
        generic.precision =
            limits::stage("finding the special values", || rank::add_drops(&curve, count, specials))?;
    }
    let mut tests = Vec::new();
    for component in &generic.components {
        component.add_poles(specials);
        let Some(image) = component.image(mirror) else { continue };
        tests.push(mirror.no_fixed_root(&component.minimal, &image, specials)?);
    }
    if let Some(tests) = tests.into_iter().collect::<Option<Vec<_>>>() {
        let more = points::tests(circuit, &whole, &divisors, mirror, specials)?;
        generic.tests = more.map(|more| [tests, more].concat());
    }
    Ok(generic)
}
