//! The values of a at which a curve may have more absolute factors than it has over F_p(a).
//!
//! The conditions at a base point have rank at most d less the number of factors. So there are no more factors wherever
//! one minor is not 0. That minor is a polynomial in a, and is interpolated.

use super::Curve;
use super::curve::height;
use super::sample::plentiful;
use crate::algebra::{Dense, Echelon, Field, Random, Residue, Vector};
use crate::curve::exceptional::{conditions, fibre};
use crate::error::Result;
use crate::run::{limits, parallel};
use crate::theorem::special::Specials;

/// The most values that are interpolated, and how many more check the bound on the degree.
const MAX_POINTS: usize = 1 << 14;
const SPARE_POINTS: usize = 4;

/// Random choices that are tried.
const TRIES: usize = 8;

struct Minor<'a> {
    curve: &'a Curve,
    field: Field,
    base: Residue,
    precision: usize,
    /// Each row of the matrix is a combination of the conditions with these factors, or is one of the `constant_rows`.
    combinations: Vec<Vec<Residue>>,
    constant_rows: Vec<Dense>,
}

/// Elsewhere the curve is squarefree, has degree d in Y, and has at most `count` absolute factors. Gives the precision that shows it.
pub fn add_drops(curve: &Curve, count: usize, specials: &mut Specials) -> Result<usize> {
    let mut random = Random::seeded(0);
    // A smaller field is quicker, and the precision is seldom above d + 4.
    let field = plentiful(curve.prime_field(), degree_bound(curve, 2 * curve.degree() + 4).min(MAX_POINTS))?;
    for _ in 0..TRIES {
        let Some(minor) = Minor::new(curve, count, &field, &mut random)? else { continue };
        let polynomial = minor.polynomial()?;
        if !polynomial.is_zero() {
            specials.add_roots(&part_over_prime_field(&polynomial, curve.prime_field()));
            return Ok(minor.precision);
        }
    }
    Err(limit!("the factors of its curve were not shown to be absolutely irreducible"))
}

/// N: this power of F_Y clears the denominators of the conditions.
fn clearing_power(precision: usize) -> usize {
    2 * precision - 3
}

/// On the degree in a of what [`Minor::at`] gives.
fn degree_bound(curve: &Curve, precision: usize) -> usize {
    let (d, power) = (curve.degree(), clearing_power(precision));
    height(&curve.coefficients) * (d * (power + 1) + power * (d - 1) + 2 * d)
}

/// Conjugate values of a behave alike, so one is special only if all are roots.
fn part_over_prime_field(polynomial: &Dense, prime_field: &Field) -> Dense {
    let field = polynomial.field();
    let digits: Vec<_> = polynomial.coefficients().iter().map(|c| field.coefficients(c)).collect();
    let coordinate = |i: usize| {
        let column = digits
            .iter()
            .map(|digits| digits.get(i).map_or(Residue::zero(), |digit| prime_field.integer(digit)));
        Dense::new(prime_field, column.collect())
    };
    (0..field.degree()).fold(Dense::zero(prime_field), |common, i| common.gcd(&coordinate(i)))
}

impl<'a> Minor<'a> {
    /// One more than the least precision that gives the rank at a random a. That one spares special values.
    fn new(curve: &'a Curve, count: usize, field: &Field, random: &mut Random) -> Result<Option<Self>> {
        let d = curve.degree();
        let (base, a) = (random.element(field), random.element(field));
        let mut vector = |len: usize| (0..len).map(|_| random.element(field)).collect::<Vec<_>>();
        let constant_rows = (0..count).map(|_| Dense::new(field, vector(d))).collect();
        let mut minor =
            Self { curve, field: field.clone(), base, precision: 1, combinations: Vec::new(), constant_rows };
        while minor.precision <= 2 * d * d {
            let Some(rows) = minor.conditions(&a)? else { break };
            let mut echelon = Echelon::new(d);
            let rank = rows.into_iter().filter(|row| echelon.insert(row.clone()).is_ok()).count();
            ensure!(rank <= d - count, internal!("a curve has fewer factors than were found"));
            minor.precision += 1;
            if rank == d - count {
                let len = minor.conditions(&a)?.map_or(0, |rows| rows.len());
                minor.combinations = (0..rank).map(|_| vector(len)).collect();
                return Ok(Some(minor));
            }
        }
        Ok(None)
    }

    fn conditions(&self, a: &Residue) -> Result<Option<Vec<Dense>>> {
        let is_polynomial = self.curve.map.below().degree() == 0;
        conditions(&self.curve.at(&self.field, a), &self.base, is_polynomial, self.precision)
    }

    /// The determinant, times the leading coefficient of F(x0, Z), times the power N + 1 of its resultant with F_Y.
    fn at(&self, a: &Residue) -> Result<Option<Residue>> {
        let (field, d) = (&self.field, self.curve.degree());
        let Some(conditions) = self.conditions(a)? else { return Ok(None) };
        let combined = |factors: &Vec<Residue>| {
            let entry = |i: usize| {
                field.dot(
                    factors
                        .iter()
                        .zip(&conditions)
                        .filter_map(|(c, row)| Some((c, row.coefficients().get(i)?))),
                )
            };
            Dense::new(field, (0..d).map(entry).collect())
        };
        let rows = self.combinations.iter().map(combined).chain(self.constant_rows.iter().cloned());
        let fibre = fibre(&self.curve.at(field, a), &self.base);
        let norm = fibre.monic().resultant(&fibre.derivative());
        let resultant = field.mul(&norm, &field.pow(&fibre.leading(), &(d - 1).into()));
        let factor =
            field.mul(&field.pow(&resultant, &(clearing_power(self.precision) + 1).into()), &fibre.leading());
        Ok(Some(field.mul(&factor, &determinant(field, rows, d))))
    }

    fn polynomial(&self) -> Result<Dense> {
        let (field, degree) = (&self.field, degree_bound(self.curve, self.precision));
        ensure!(
            degree < MAX_POINTS,
            limit!("its special values need a polynomial of degree {degree}, and the limit is {MAX_POINTS}")
        );
        let wanted = degree + 1 + SPARE_POINTS;
        let mut codes = 0usize..;
        let mut values = Vec::new();
        while values.len() < wanted {
            let end = codes.start + wanted - values.len();
            ensure!(
                end <= 2 * MAX_POINTS && *field.order() >= end.into(),
                limit!("too few unramified points were found")
            );
            let points = codes.by_ref().take(wanted - values.len()).map(|code| field.decode(&code.into()));
            let found = parallel::map(points, |a| {
                limits::check().and_then(|()| Ok(self.at(&a)?.map(|value| (a, value))))
            });
            values.extend(found.collect::<Result<Vec<_>>>()?.into_iter().flatten());
        }
        let polynomial = interpolated(field, &values);
        ensure!(polynomial.degree() <= degree, internal!("a minor is past the bound on its degree"));
        Ok(polynomial)
    }
}

fn determinant(field: &Field, rows: impl Iterator<Item = Dense>, size: usize) -> Residue {
    let mut echelon = Echelon::new(size);
    let mut places = Vec::new();
    let mut product = Residue::one();
    for row in rows {
        let row = echelon.reduce(row);
        let Some((place, pivot)) = row.pivot() else { return Residue::zero() };
        let is_odd = places.iter().filter(|&&earlier| earlier > place).count() % 2 == 1;
        product = field.mul(&product, &if is_odd { field.neg(&pivot) } else { pivot });
        places.extend(echelon.insert(row));
    }
    product
}

/// By Newton's method, from points with their values.
fn interpolated(field: &Field, values: &[(Residue, Residue)]) -> Dense {
    let mut polynomial = Dense::zero(field);
    let mut vanishing = Dense::one(field);
    for (x, y) in values {
        let factor = field.div(&field.sub(y, &polynomial.at(x)), &vanishing.at(x));
        polynomial = &polynomial + &vanishing.scaled(&factor);
        vanishing = &vanishing.raised(1) - &vanishing.scaled(x);
    }
    polynomial
}
