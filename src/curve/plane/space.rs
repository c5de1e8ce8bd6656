//! Rational functions in the conjugates x0, x1 = x0^s, and perhaps x2 = x1^s.

use num_bigint::BigUint;

use crate::algebra::multi::Powers;
use crate::algebra::{Field, Multi, Residue};
use crate::curve::conjugates::{Ring, no_map};
use crate::error::Result;

/// The most terms of a numerator or a denominator, and the most products of terms that make one.
const MAX_TERMS: usize = 256;
const MAX_PRODUCTS: usize = 1 << 14;

/// How the conjugation acts.
#[derive(Clone, Debug)]
pub struct Space {
    pub field: Field,
    /// The power of p by which a constant is conjugated.
    pub step: BigUint,
    /// 2; or 3, and then every function is homogeneous.
    pub count: usize,
    /// The conjugate of the last variable is x0 to this power: 1 or p.
    pub wrap: i64,
}

impl Space {
    pub fn is_projective(&self) -> bool {
        self.count == 3
    }

    /// The two variables that are left once a homogeneous polynomial has x0 = 1. The first names a point.
    pub fn coordinates(&self) -> [usize; 2] {
        [self.count - 2, self.count - 1]
    }

    pub fn conjugate(&self, a: &Multi) -> Multi {
        a.map(|powers, c| {
            let mut moved = Powers::default();
            moved[0] = self.wrap * powers[self.count - 1];
            moved[1..self.count].copy_from_slice(&powers[..self.count - 1]);
            (moved, self.field.pow(c, &self.step))
        })
    }

    /// Of an element of the field.
    pub fn conjugates(&self, x: &Residue) -> Vec<Residue> {
        std::iter::successors(Some(x.clone()), |x| Some(self.field.pow(x, &self.step)))
            .take(self.count)
            .collect()
    }
}

/// It need not be in lowest terms.
#[derive(Clone, Debug)]
pub struct Ratio {
    pub above: Multi,
    /// It is 1 if it could be one term.
    pub below: Multi,
    /// That of a homogeneous one.
    pub degree: i64,
}

pub struct Plane<'a> {
    pub space: &'a Space,
    /// Where none of these is 0, and X is not, the ratios have the expression's values.
    pub divisors: Vec<Multi>,
}

fn product(a: &Multi, b: &Multi) -> Result<Multi> {
    ensure!(a.terms().len() * b.terms().len() <= MAX_PRODUCTS, no_map());
    Some(a.times(b)).filter(|product| product.terms().len() <= MAX_TERMS).ok_or_else(no_map)
}

impl Ring for Plane<'_> {
    type Element = Ratio;

    fn constant(&self, c: &Residue) -> Ratio {
        let field = &self.space.field;
        Ratio { above: Multi::constant(field, c.clone()), below: Multi::one(field), degree: 0 }
    }

    fn variable(&self) -> Ratio {
        let one = Multi::one(&self.space.field);
        Ratio { above: one.scaled([1, 0, 0], &Residue::one()), below: one, degree: 1 }
    }

    fn is_zero(&self, a: &Ratio) -> bool {
        a.above.is_zero()
    }

    fn add(&self, a: &Ratio, b: &Ratio) -> Result<Ratio> {
        ensure!(a.degree == b.degree || !self.space.is_projective(), no_map());
        let (above, below) = match a.below == b.below {
            true => (a.above.plus(&b.above), a.below.clone()),
            false => (
                product(&a.above, &b.below)?.plus(&product(&b.above, &a.below)?),
                product(&a.below, &b.below)?,
            ),
        };
        ensure!(above.terms().len() <= MAX_TERMS, no_map());
        Ok(Ratio { above, below, degree: a.degree })
    }

    fn mul(&self, a: &Ratio, b: &Ratio) -> Result<Ratio> {
        let ratio = Ratio {
            above: product(&a.above, &b.above)?,
            below: product(&a.below, &b.below)?,
            degree: a.degree + b.degree,
        };
        // Powers of one term are never too long, so their exponents need a bound of their own.
        let powers = ratio.above.terms().chain(ratio.below.terms()).flat_map(|(powers, _)| powers);
        let highest = powers.map(i64::abs).max().unwrap_or(0);
        ensure!(highest <= MAX_TERMS as i64 && ratio.degree.abs() <= MAX_PRODUCTS as i64, no_map());
        Ok(ratio)
    }

    fn conjugate(&self, a: &Ratio) -> Ratio {
        Ratio {
            above: self.space.conjugate(&a.above),
            below: self.space.conjugate(&a.below),
            degree: a.degree,
        }
    }

    fn inv(&self, a: &Ratio) -> Ratio {
        let field = &self.space.field;
        let (above, below) = match a.above.terms().next() {
            None => (a.above.clone(), a.below.clone()),
            Some((powers, c)) if a.above.is_unit() => {
                (a.below.scaled(powers.map(|power| -power), &field.inv(c)), Multi::one(field))
            }
            Some(_) => (a.below.clone(), a.above.clone()),
        };
        Ratio { above, below, degree: -a.degree }
    }

    fn divides_by(&mut self, a: &Ratio) {
        let divisor = a.above.normalized();
        if divisor.terms().len() > 1 && !self.divisors.contains(&divisor) {
            self.divisors.push(divisor);
        }
    }
}
