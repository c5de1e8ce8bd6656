//! A value in F_{q^k} as the list of its k conjugates, each a rational function of one variable.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::{Ring, Split, no_map};
use crate::algebra::integer::centered;
use crate::algebra::{Dense, Field, Fraction, Mobius, Residue};
use crate::error::Result;

pub type Tuple = Vec<Fraction>;

/// A power needs a root of this index, of a Möbius map that takes the line to the roots of unity.
pub struct Lack {
    pub ratio: Mobius,
    pub index: usize,
}

pub struct Tuples {
    field: Field,
    /// The power of p by which a constant is conjugated.
    step: BigUint,
    /// That of X.
    variable: Tuple,
    /// The highest degree.
    limit: usize,
    /// A function with values in the roots of unity, and the index of the root that it stands for.
    pub root: Option<(Fraction, usize)>,
    /// q + 1, if q is one number.
    pub cycle: Option<BigUint>,
    /// Why an evaluation failed, if another variable would help.
    pub lack: Option<Lack>,
    /// Where none of these is 0, the tuples have the expression's values.
    pub divisors: Vec<Dense>,
}

impl Tuples {
    pub fn new(step: &BigUint, variable: Tuple, limit: usize) -> Self {
        let field = variable[0].field().clone();
        Self {
            field,
            step: step.clone(),
            variable,
            limit,
            root: None,
            cycle: None,
            lack: None,
            divisors: Vec::new(),
        }
    }

    fn bounded(&self, entries: impl Iterator<Item = Fraction>) -> Result<Tuple> {
        entries.map(|entry| (entry.degree() <= self.limit).then_some(entry).ok_or_else(no_map)).collect()
    }

    /// `ratio` to the power j, where it is a constant times the root's own power, or the inverse of that.
    fn on_circle(&mut self, ratio: &Fraction, exponent: &Split) -> Result<Fraction> {
        let j = exponent.j.as_ref().ok_or_else(no_map)?;
        let raised = |c: &Fraction| {
            Fraction::constant(&self.field, self.field.pow(&c.above().leading(), &j.on_constants))
        };
        if ratio.degree() == 0 {
            return Ok(raised(ratio));
        }
        let (numerator, denominator) = j.fraction.ok_or_else(no_map)?;
        let Some((root, index)) = &self.root else {
            self.lack = Mobius::of_fraction(ratio).map(|ratio| Lack { ratio, index: denominator });
            return Err(no_map());
        };
        ensure!(index.is_multiple_of(denominator), no_map());
        let power = numerator * (index / denominator) as i64;
        ensure!(power.unsigned_abs() <= self.limit as u64, no_map());
        let with_sign = |sign: i64| {
            let factor = ratio.times(&root.pow(-sign * *index as i64));
            let least =
                self.cycle.as_ref().and_then(|cycle| centered(&(sign * power).into(), cycle).to_i64());
            (factor.degree() == 0).then(|| raised(&factor).times(&root.pow(least.unwrap_or(sign * power))))
        };
        with_sign(1).or_else(|| with_sign(-1)).ok_or_else(no_map)
    }
}

impl Ring for Tuples {
    type Element = Tuple;

    fn constant(&self, c: &Residue) -> Tuple {
        let conjugates = std::iter::successors(Some(c.clone()), |c| Some(self.field.pow(c, &self.step)));
        conjugates.take(self.variable.len()).map(|c| Fraction::constant(&self.field, c)).collect()
    }

    fn variable(&self) -> Tuple {
        self.variable.clone()
    }

    fn is_zero(&self, a: &Tuple) -> bool {
        a.iter().any(Fraction::is_zero)
    }

    fn add(&self, a: &Tuple, b: &Tuple) -> Result<Tuple> {
        self.bounded(a.iter().zip(b).map(|(a, b)| a.plus(b)))
    }

    fn mul(&self, a: &Tuple, b: &Tuple) -> Result<Tuple> {
        self.bounded(a.iter().zip(b).map(|(a, b)| a.times(b)))
    }

    fn conjugate(&self, a: &Tuple) -> Tuple {
        [&a[1..], &a[..1]].concat()
    }

    fn inv(&self, a: &Tuple) -> Tuple {
        if self.is_zero(a) { a.clone() } else { a.iter().map(|entry| entry.pow(-1)).collect() }
    }

    /// On the line, the conjugates of a value vanish together.
    fn divides_by(&mut self, a: &Tuple) {
        let above = a[0].above();
        if above.degree() > 0 && !self.divisors.contains(above) {
            self.divisors.push(above.clone());
        }
    }

    /// y^(r + (q-1)j) is y^r times the power j of the ratio of y^q to y.
    fn split_power(&mut self, base: &Tuple, exponent: &Split) -> Result<Tuple> {
        if self.is_zero(base) {
            return Ok(base.clone());
        }
        let power = self.power(base, &[exponent.r])?;
        if base.iter().all(|entry| *entry == base[0]) {
            return Ok(power);
        }
        let factor = self.on_circle(&base[1].times(&base[0].pow(-1)), exponent)?;
        let inverse = factor.pow(-1);
        self.mul(&power, &vec![factor, inverse])
    }
}
