//! A polynomial modulo one prime power p^e.
//!
//! f(x + t p^k) = f(x) + t p^k f'(x) modulo p^(k+1), for k > 0. So where f' is a unit, a solution modulo p lifts in
//! exactly one way, and elsewhere f takes one value at x and at x + p^(e-1).

use std::cell::OnceCell;

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use super::RingPolynomial;
use super::polynomial::{Terms, collected, value};
use super::ring::Factor;
use crate::algebra::sparse::{normalize, positive_equivalent};
use crate::algebra::{Field, Polynomial};
use crate::check::Checker;
use crate::error::Result;
use crate::map::Map;

/// Up to this p, a polynomial is evaluated at every residue, and no field is built.
const SMALL_PRIME: usize = 64;

pub struct Local<'a> {
    pub factor: &'a Factor,
    checker: &'a Checker,
    pub terms: Terms,
    derivative: Terms,
    field: OnceCell<Result<Field>>,
}

impl<'a> Local<'a> {
    /// One for each factor. The checker asks whether maps permute.
    pub fn all(f: &'a RingPolynomial, checker: &'a Checker) -> impl Iterator<Item = Self> {
        f.ring().factors().iter().map(move |factor| {
            let terms = collected(f.terms.clone(), &factor.power);
            let varying = terms.iter().filter(|(exponent, _)| !exponent.is_zero());
            let derivative =
                collected(varying.map(|(exponent, c)| (exponent - 1u32, exponent * c)), &factor.power);
            Self { factor, checker, terms, derivative, field: OnceCell::new() }
        })
    }

    pub fn at(&self, x: &BigUint) -> BigUint {
        value(&self.terms, x, &self.factor.power)
    }

    /// Whether p divides f'(x).
    pub fn is_critical(&self, x: &BigUint) -> bool {
        value(&self.derivative, x, &self.factor.p).is_zero()
    }

    /// Every residue modulo p, if there are few.
    fn few_residues(&self) -> Option<impl Iterator<Item = BigUint>> {
        self.factor.p.to_usize().filter(|&p| p <= SMALL_PRIME).map(|p| (0..p).map(BigUint::from))
    }

    /// As a function on F_p.
    pub fn over_field(&self, terms: &Terms) -> Result<Map> {
        let build =
            || Field::new((self.factor.p.clone(), 1), None, Some(vec![BigUint::ZERO, BigUint::one()]), None);
        let field = self.field.get_or_init(build).clone()?;
        let term = |(exponent, c): (&BigUint, &BigUint)| {
            (positive_equivalent(&exponent.clone().into(), field.units()), field.integer(c))
        };
        let terms = normalize(&field, terms.iter().map(term).collect());
        Ok(Polynomial { field, terms }.into())
    }

    /// The x below p at which a polynomial is `target` modulo p.
    pub fn solutions(&self, terms: &Terms, target: &BigUint) -> Result<Vec<BigUint>> {
        let p = &self.factor.p;
        let target = target % p;
        if let Some(residues) = self.few_residues() {
            return Ok(residues.filter(|x| value(terms, x, p) == target).collect());
        }
        let map = self.over_field(terms)?;
        let found = self.checker.preimages(&map, &map.field().element(&[target]))?;
        crate::run::limits::check()?;
        let elements = found.elements().ok_or_else(|| limit!("{}", found.reason().unwrap_or_default()))?;
        Ok(elements.iter().map(|x| map.field().encode(&x.value)).collect())
    }

    /// The one solution of f = `target` that is `x` modulo p, by Newton's method. x is not critical.
    pub fn lifted(&self, mut x: BigUint, target: &BigUint) -> BigUint {
        let modulus = &self.factor.power;
        let slope = |x: &BigUint| value(&self.derivative, x, modulus);
        let mut reciprocal = (slope(&x) % &self.factor.p).modinv(&self.factor.p).unwrap_or_default();
        // Each round doubles the correct digits of x, and of 1 / f'(x).
        for _ in 0..self.factor.e.next_power_of_two().ilog2() {
            x = (&x + (target + modulus - self.at(&x)) * &reciprocal) % modulus;
            reciprocal = (modulus + 2u32 - slope(&x) * &reciprocal % modulus) * reciprocal % modulus;
        }
        x
    }

    fn critical_point(&self) -> Result<Option<BigUint>> {
        // There may be too many to list, and then one is found at once.
        let early = (0..SMALL_PRIME)
            .map(BigUint::from)
            .take_while(|x| *x < self.factor.p)
            .find(|x| self.is_critical(x));
        if early.is_some() || self.few_residues().is_some() {
            return Ok(early);
        }
        Ok(self.solutions(&self.derivative, &BigUint::ZERO)?.into_iter().next())
    }

    fn collision_modulo_p(&self) -> Result<Option<[BigUint; 2]>> {
        if let Some(residues) = self.few_residues() {
            let values: Vec<BigUint> = residues.map(|x| value(&self.terms, &x, &self.factor.p)).collect();
            let earlier = |y: usize| values[..y].iter().position(|other| *other == values[y]).map(|x| [x, y]);
            return Ok((0..values.len()).find_map(earlier).map(|pair| pair.map(BigUint::from)));
        }
        let map = self.over_field(&self.terms)?;
        let verdict = self.checker.check_map(&map)?;
        verdict.decided()?;
        Ok(verdict.witness().map(|witness| [witness.x(), witness.y()].map(|x| map.field().encode(&x.value))))
    }

    /// Two residues modulo p^e with one value, or `None` if f permutes them.
    pub fn collision(&self) -> Result<Option<[BigUint; 2]>> {
        let Factor { p, e, power } = self.factor;
        if *e == 1 {
            return self.collision_modulo_p();
        }
        let beside = |x: BigUint| Some([x.clone(), x + power / p]);
        let critical = self.critical_point();
        if let Ok(Some(x)) = critical {
            return Ok(beside(x));
        }
        // Even if the roots of f' are out of reach, a collision modulo p settles it.
        Ok(match self.collision_modulo_p()? {
            Some([_, y]) if self.is_critical(&y) => beside(y),
            Some([x, y]) => Some([self.lifted(y, &self.at(&x)), x]),
            None => critical.map(|_| None)?,
        })
    }
}
