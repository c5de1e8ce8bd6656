//! A rational map as G(H) over its own field.
//!
//! A Möbius map can give H a zero and a pole at two chosen points. Its numerator and its denominator then divide the fibres
//! of the whole map through those points, so they are products of some of their factors.

use crate::algebra::{Dense, Fraction, Point, Random, Residue, Subfield, first_dependency, roots};
use crate::error::Result;
use crate::run::limits;

/// The fibres that are factored, of which the two with the fewest factors are used.
const FIBRES: usize = 6;

/// Random points that are tried for them.
const POINTS: usize = 64;

/// The most pairs of a numerator and a denominator for one degree.
const MAX_PAIRS: usize = 1 << 16;

struct Fibre {
    /// Y - x, for the point x that it goes through, and its other irreducible factors.
    own: Dense,
    others: Vec<Dense>,
}

impl Fibre {
    /// The products of this degree that have the point as a root.
    fn divisors(&self, degree: usize) -> Result<Vec<Dense>> {
        let mut products = vec![self.own.clone()];
        for factor in &self.others {
            let longer = products
                .iter()
                .filter(|product| product.degree() + factor.degree() <= degree)
                .map(|product| product * factor);
            products.extend(longer.collect::<Vec<_>>());
            ensure!(products.len() <= MAX_PAIRS, too_many());
        }
        products.retain(|product| product.degree() == degree);
        Ok(products)
    }
}

fn too_many() -> crate::Error {
    limit!("its fibres have too many factors to tell whether it is a composition")
}

/// H and G, where H has the least degree above 1 that there is. `None` if that is the map's own.
pub fn split(line: &Subfield, map: &Fraction) -> Result<Option<[Fraction; 2]>> {
    let degrees: Vec<usize> =
        (2..map.degree()).filter(|&degree| map.degree().is_multiple_of(degree)).collect();
    if degrees.is_empty() {
        return Ok(None);
    }
    let mut fibres = fibres(line, map);
    fibres.sort_by_key(|fibre| fibre.others.len());
    let [first, second, ..] = &fibres[..] else {
        return Err(limit!("the field is too small to tell whether it is a composition"));
    };
    let x = line.random(&mut Random::seeded(1));
    let third = map.fibre(&map.at(&Point::Finite(x.clone())));
    for degree in degrees {
        let [numerators, denominators] = [first.divisors(degree)?, second.divisors(degree)?];
        ensure!(numerators.len() * denominators.len() <= MAX_PAIRS, too_many());
        for (above, below) in
            numerators.iter().flat_map(|above| denominators.iter().map(move |below| (above, below)))
        {
            limits::check()?;
            let own = &above.scaled(&below.at(&x)) - &below.scaled(&above.at(&x));
            if let Some(outer) = third.div_rem(&own).1.is_zero().then(|| outer(map, above, below)).flatten() {
                return Ok(Some([Fraction::new(above.clone(), below.clone()), outer]));
            }
        }
    }
    Ok(None)
}

/// Some that are finite and unramified, over different values.
fn fibres(line: &Subfield, map: &Fraction) -> Vec<Fibre> {
    let field = &line.field;
    let mut random = Random::seeded(0);
    let mut values = Vec::new();
    let through = |x: Residue| {
        let value = map.at(&Point::Finite(x.clone()));
        let fibre = map.fibre(&value);
        if fibre.degree() < map.degree()
            || fibre.gcd(&fibre.derivative()).degree() > 0
            || values.contains(&value)
        {
            return None;
        }
        values.push(value);
        let own = Dense::linear(field, field.neg(&x));
        Some(Fibre { others: roots::factors_over(&fibre.quotient(&own), line), own })
    };
    (0..POINTS).map(|_| line.random(&mut random)).filter_map(through).take(FIBRES).collect()
}

/// The G with `map` = G(`above` / `below`), if there is one.
fn outer(map: &Fraction, above: &Dense, below: &Dense) -> Option<Fraction> {
    let field = map.field();
    let degree = map.degree() / above.degree();
    let forms: Vec<Dense> = (0..=degree).map(|i| &above.pow(i) * &below.pow(degree - i)).collect();
    let coordinates = |part: &Dense| {
        let vectors = forms.iter().chain([part]).map(|form| form.coefficients().to_vec());
        let relation = first_dependency(field, vectors, degree + 2, map.degree() + 1)?;
        Some(Dense::new(field, relation).truncated(degree + 1))
    };
    Some(Fraction::new(coordinates(map.above())?, coordinates(map.below())?))
}
