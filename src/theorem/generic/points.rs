//! The points at which a circuit differs from its rational map R: infinity, and the zeros of its divisors.
//!
//! If R permutes the line, the circuit does exactly when both take those points to the same set.

use super::curve::specialised;
use super::sample::{self, Sample};
use super::{Map, Mirror};
use crate::algebra::{Algebraic, Coefficients, Functions, Random, roots};
use crate::error::Result;
use crate::run::limits;
use crate::theorem::Poly;
use crate::theorem::reduce::{Circuit, Input, Line, MAX_HEIGHT, Watch, too_high};
use crate::theorem::special::Specials;
use crate::theorem::statement::Test;

/// The highest degree in y on the way, before common factors cancel.
const MAX_WORKING_DEGREE: usize = 64;

/// The samples that are tried in one field, for each unit of a divisor's degree.
const TRIES_PER_DEGREE: usize = 6;

fn admit(polynomial: &Poly, exponent: usize) -> Result<()> {
    ensure!(polynomial.coefficients().iter().all(|c| c.degree() * exponent <= 4 * MAX_HEIGHT), too_high());
    Ok(())
}

/// Evaluates in F_p(a)(y).
struct Anywhere<'a> {
    field: Functions<Functions>,
    divisors: Vec<Poly>,
    specials: &'a mut Specials,
}

impl Watch for Anywhere<'_> {
    type Field = Functions<Functions>;

    fn field(&self) -> &Self::Field {
        &self.field
    }

    fn input(&self, input: &Input) -> Map {
        match input {
            Input::Variable => self.field.variable(),
            Input::Constant(c) => Map::constant(&self.field.0, c.clone()),
        }
    }

    fn divisor(&mut self, value: &Map) -> Result<()> {
        ensure!(!value.is_zero(), limit!("it divides by an expression that is always 0"));
        let monic = value.above().monic();
        self.specials.add_zeros_and_poles(&value.above().leading());
        self.specials.add_poles(&monic);
        if monic.degree() > 0 && !self.divisors.contains(&monic) {
            self.divisors.push(monic);
        }
        Ok(())
    }

    fn admit(&self, value: &Map, exponent: usize) -> Result<()> {
        let past =
            || limit!("before common factors cancel, its degree is past the limit of {MAX_WORKING_DEGREE}");
        ensure!(value.degree() * exponent <= MAX_WORKING_DEGREE, past());
        admit(value.above(), exponent).and(admit(value.below(), exponent))
    }
}

/// The circuit has the map's value wherever none of the monic divisors is 0.
pub fn rational_map(
    functions: &Functions,
    circuit: &Circuit,
    specials: &mut Specials,
) -> Result<(Map, Vec<Poly>)> {
    let mut watch = Anywhere { field: Functions(functions.clone()), divisors: Vec::new(), specials };
    let map = circuit.value(&mut watch)?;
    Ok((map, watch.divisors))
}

/// Evaluates at a root of an irreducible polynomial.
struct AtRoot<'a> {
    field: Algebraic<Functions>,
    specials: &'a mut Specials,
}

impl Watch for AtRoot<'_> {
    type Field = Algebraic<Functions>;

    fn field(&self) -> &Self::Field {
        &self.field
    }

    fn input(&self, input: &Input) -> Poly {
        match input {
            Input::Variable => self.field.root(),
            Input::Constant(c) => Poly::constant(self.field.base(), c.clone()),
        }
    }

    fn divisor(&mut self, value: &Poly) -> Result<()> {
        if !value.is_zero() {
            self.specials.add_zeros_and_poles(&self.field.norm(value));
        }
        Ok(())
    }

    fn admit(&self, value: &Poly, exponent: usize) -> Result<()> {
        admit(value, exponent)
    }
}

/// A value up to its conjugates: its minimal polynomial, or `None` for infinity.
type Place = Option<Poly>;

/// The roots of one irreducible polynomial, or infinity.
struct Points {
    /// That none lies on the line. `None` if there is just one, which always does.
    absence: Option<Test>,
    by_circuit: Place,
    by_map: Place,
}

/// What else the circuit needs in order to permute, where the map does. `None` if it never does.
pub fn tests(
    circuit: &Circuit,
    map: &Map,
    divisors: &[Poly],
    mirror: Mirror,
    specials: &mut Specials,
) -> Result<Option<Vec<Test>>> {
    let mut all = differing(circuit, map, divisors, mirror, specials)?;
    let at_infinity = (map.above().degree() <= map.below().degree())
        .then(|| Poly::linear(map.field(), map.above().coefficient(map.below().degree()).negated()));
    if mirror.line != Line::Circle {
        // A permutation has exactly one pole on the line.
        let is_harmless = |pole: &Points| at_infinity.is_none() || pole.by_circuit == at_infinity;
        if all.iter().filter(|points| points.by_map.is_none()).all(is_harmless) {
            all.retain(|points| points.by_map.is_some());
        } else {
            all.push(Points { absence: None, by_circuit: None, by_map: at_infinity });
        }
    }
    for first in all.iter().filter_map(|points| points.by_circuit.as_ref()) {
        let others = all.iter().filter_map(|points| points.by_map.as_ref()).filter(|second| *second != first);
        others.for_each(|second| specials.add_meetings(first, second));
    }
    let (present, optional): (Vec<&Points>, Vec<&Points>) =
        all.iter().partition(|points| points.absence.is_none());
    let may_trade = |points: &&Points| all.iter().any(|other| other.by_map == points.by_circuit);
    ensure!(
        !optional.iter().any(may_trade),
        limit!("at the zeros of a divisor, its values may trade places")
    );
    // The map is one-to-one, so its values differ.
    let is_taken = |points: &&Points| present.iter().any(|other| other.by_circuit == points.by_map);
    Ok(present
        .iter()
        .all(is_taken)
        .then(|| optional.iter().filter_map(|points| points.absence.clone()).collect()))
}

/// The zeros of the divisors that may lie on the line, and at which the circuit differs from the map.
fn differing(
    circuit: &Circuit,
    map: &Map,
    divisors: &[Poly],
    mirror: Mirror,
    specials: &mut Specials,
) -> Result<Vec<Points>> {
    let mut all = Vec::new();
    for factor in irreducible_factors(divisors)? {
        specials.add_poles(&factor);
        let field = Algebraic::new(&factor);
        if mirror.line == Line::Circle && field.root().is_zero() {
            continue;
        }
        let mut watch = AtRoot { field: field.clone(), specials };
        let at_image = field.value(&mirror.of_polynomial(&factor), &mirror.of_point(&field));
        if !at_image.is_zero() {
            watch.divisor(&field.root())?;
            watch.divisor(&at_image)?;
            continue;
        }
        let by_circuit = circuit.value(&mut watch)?;
        let [above, below] = [map.above(), map.below()].map(|part| field.value(part, &field.root()));
        watch.divisor(if below.is_zero() { &above } else { &below })?;
        let by_map = (!below.is_zero()).then(|| field.mul(&above, &field.inv(&below)));
        if by_map.as_ref() == Some(&by_circuit) {
            continue;
        }
        // The power p permutes the line.
        let separable = Map::from(factor).separable_in(map.field().0.order()).0.above().clone();
        let absence =
            mirror.no_fixed_root(&separable, &mirror.of_point(&Algebraic::new(&separable)), specials)?;
        let [by_circuit, by_map] =
            [Some(by_circuit), by_map].map(|value| value.map(|value| field.minimal(&value)));
        all.push(Points { absence, by_circuit, by_map });
    }
    Ok(all)
}

/// Each once, and monic.
fn irreducible_factors(polynomials: &[Poly]) -> Result<Vec<Poly>> {
    let mut factors: Vec<Poly> = Vec::new();
    for polynomial in polynomials {
        let mut rest = factors.iter().fold(polynomial.clone(), |rest, factor| rest.without(factor));
        while rest.degree() > 0 {
            let factor = irreducible_factor(&rest)?;
            rest = rest.without(&factor);
            factors.push(factor);
        }
    }
    Ok(factors)
}

fn irreducible_factor(polynomial: &Poly) -> Result<Poly> {
    let functions = polynomial.field();
    if polynomial.degree() == 1 {
        return Ok(polynomial.monic());
    }
    let mut random = Random::seeded(0);
    for field in sample::fields(&functions.0) {
        let field = field?;
        for _ in 0..TRIES_PER_DEGREE * polynomial.degree() {
            limits::check()?;
            let sample = Sample::new(functions, &field, &mut random);
            let Some(specialised) = specialised(polynomial, &field, &sample.a) else { continue };
            let Some(root) = roots::all(&specialised, field.order()).pop() else { continue };
            match sample.minimal(&root, polynomial.degree()) {
                Some(factor) if polynomial.div_rem(&factor).1.is_zero() => return Ok(factor),
                _ => break,
            }
        }
    }
    Err(limit!("the factors of a divisor were not found, since its degrees are too high"))
}
