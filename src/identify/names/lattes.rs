//! Whether a rational map is what an isogeny of elliptic curves does to their quotients by a group of automorphisms.
//!
//! docs/mathematics.md has the criteria. The map has no other name.

use crate::algebra::{Algebraic, Coefficients, Dense, Fraction, Mobius, Point, Random, Subfield, roots};
use crate::curve::Constants;
use crate::error::Result;

/// Pairs of points that are tried as the new infinities.
const TRIES: usize = 64;

/// The order of the group, or `None` if it is no such map or its characteristic divides that order.
/// The order 2 is found in characteristic 2 too, for an odd degree.
pub fn order(line: &Subfield, map: &Fraction) -> Result<Option<usize>> {
    let mut random = Random::seeded(0);
    let tame = (0..TRIES)
        .find_map(|_| away_from_infinity(line, map, &mut random))
        .and_then(|moved| tame_order(&moved));
    if tame.is_some() || !line.field.is_binary() || map.degree().is_multiple_of(2) {
        return Ok(tame);
    }
    Ok(Constants::of(map, || line.random(&mut random))?.filter(Constants::are_pairs).map(|_| 2))
}

/// The map between Möbius maps, so that infinity is no critical point and no critical value.
fn away_from_infinity(line: &Subfield, map: &Fraction, random: &mut Random) -> Option<Fraction> {
    let field = &line.field;
    let mut to_infinity =
        || Mobius::separating(field, &Point::Infinity, &Point::Finite(random.element(field)));
    let [above, below] = to_infinity()?.inverse().forms();
    let moved = to_infinity()?.of(&map.after(&Fraction::new(above, below)));
    let wronskian = moved.wronskian();
    (wronskian.degree() == 2 * map.degree() - 2 && wronskian.gcd(moved.below()).degree() == 0)
        .then_some(moved)
}

/// The multiplicities of the roots, in order.
fn multiplicities(polynomial: &Dense) -> Vec<usize> {
    let factors = roots::irreducible_factors(polynomial);
    let multiplicity = |factor: &Dense| polynomial.split_off(factor).0;
    let mut all: Vec<usize> =
        factors.iter().flat_map(|factor| vec![multiplicity(factor); factor.degree()]).collect();
    all.sort_unstable();
    all
}

/// The m for which the map pulls dv^m / P(v) back to a form of the same kind, where P has the critical values as roots.
fn tame_order(map: &Fraction) -> Option<usize> {
    let field = map.field();
    let wronskian = map.wronskian();
    let critical = Algebraic::new(&wronskian);
    let at = |part: &Dense| part.div_rem(&wronskian).1;
    let values = critical.minimal(&critical.mul(&at(map.above()), &critical.inv(&at(map.below()))));
    let mut candidates = Vec::new();
    match values.degree() {
        4 => candidates.push((2, values.clone())),
        // Doubling on a curve has only three critical values, and any fourth will do.
        3 if map.degree() == 4 && !field.is_binary() && multiplicities(&wronskian) == [1; 6] => {
            return Some(2);
        }
        3 => {
            let linear: Vec<Dense> = roots::all(&values, field.order())
                .iter()
                .map(|v| Dense::linear(field, field.neg(v)))
                .collect();
            candidates.push((3, values.pow(2)));
            for first in &linear {
                candidates.push((4, values.pow(3).quotient(first)));
                let others = linear.iter().filter(|second| *second != first);
                candidates
                    .extend(others.map(|second| (6, values.pow(5).quotient(&(&first.pow(2) * second)))));
            }
        }
        _ => {}
    }
    let is_pulled_back = |(order, poles): &(usize, Dense)| {
        let (own, rest) = Fraction::from(poles.clone()).after(map).above().div_rem(&wronskian.pow(*order));
        // The pull-back may have its pole at infinity, which lowers the degree.
        let mut pattern = multiplicities(&own);
        pattern.extend(Some(2 * order - own.degree()).filter(|&lost| lost > 0));
        pattern.sort_unstable();
        rest.is_zero() && pattern == multiplicities(poles)
    };
    let is_tame = |(order, _): &(usize, Dense)| !field.natural(*order).is_zero();
    let is_squarefree = values.gcd(&values.derivative()).degree() == 0;
    candidates
        .into_iter()
        .filter(|_| is_squarefree)
        .filter(is_tame)
        .find(is_pulled_back)
        .map(|(order, _)| order)
}
