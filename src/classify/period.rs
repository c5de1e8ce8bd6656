//! What the verdict depends on, within one class of n. docs/mathematics.md has the argument.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::symbolic::no_map;
use super::{Domain, Obstacle, Problem, SpecialPoints, Symbolic, Value};
use crate::algebra::integer::{coprime_part, is_prime, prime_divisors};
use crate::algebra::{Field, Fraction, Random, Rational, Residue, roots};
use crate::cost::MAX_PROVED_DEGREE;
use crate::curve::Constants;
use crate::error::{Error, ErrorKind, Result};
use crate::family::{Chain, Exponents};
use crate::notation::{Expr, Scope};

/// The longest period.
pub const MAX_PERIOD: u64 = 1 << 16;

/// The order of p modulo the part of `modulus` that is prime to it.
pub fn order(p: &BigUint, modulus: &BigUint) -> Result<u64, Error> {
    let modulus = coprime_part(modulus.clone(), p);
    let one = BigUint::one() % &modulus;
    let powers = std::iter::successors(Some(p % &modulus), |power| Some(power * p % &modulus));
    let order = (1..=MAX_PERIOD).zip(powers).find(|(_, power)| *power == one);
    order.map(|(order, _)| order).ok_or_else(too_long)
}

pub fn joined(a: u64, b: u64) -> Result<u64, Error> {
    Some(a.lcm(&b)).filter(|&period| period <= MAX_PERIOD).ok_or_else(too_long)
}

/// Over a field of at least this size, a factor of the curve has a point that is neither special nor diagonal.
fn weil_bound(degree: usize, special_points: usize) -> BigInt {
    let d = degree.saturating_sub(1).max(1);
    BigInt::from(2 * (d - 1).pow(2) + (2 * d * (special_points + 1)).isqrt() + 1).pow(2)
}

fn too_long() -> Error {
    limit!("the period is past the limit of {MAX_PERIOD}")
}

/// Within the class that `exponents` describes, the verdict depends only on gcd(n, period).
pub struct PeriodFinder<'a> {
    pub problem: &'a Problem<'a>,
    pub p: &'a BigUint,
    /// At n = 1.
    pub scope: &'a Scope,
    pub exponents: Exponents,
    pub period: u64,
    /// The periods of the curves that have been seen.
    pub curves: &'a mut Vec<(Fraction, u64)>,
}

/// An expression on one domain.
struct Reduced {
    value: Value,
    /// The power of the variable that X^weight comes to. It is left at 1 for a monomial or for 0.
    monomial: Fraction,
    special: SpecialPoints,
}

impl<'a> PeriodFinder<'a> {
    pub fn analyse(&mut self) -> Result<()> {
        let chain = Chain::of(&self.exponents.with_fixed_coefficients(self.problem.expr)?);
        let whole = Domain::Field(self.problem.extension.unwrap_or(1));
        for constant in chain.factors.iter().chain(&chain.summands) {
            self.reduce(constant, whole)?.ok_or_else(no_map)?;
        }
        for exponent in &chain.exponents {
            let exponent = self.exponents.read(exponent)?;
            // If the core is constant, this fixes whether a later step divides by zero.
            self.exponents.value(&exponent, &(self.p - 1u32).into())?;
            self.power(&exponent, whole)?;
        }
        let domains = if whole == Domain::Field(2) { &[Domain::Circle, whole][..] } else { &[whole] };
        let mut first_limit = None;
        for &domain in domains {
            let reduced = self.reduce(&chain.core, domain);
            match reduced.and_then(|found| found.map(|found| self.core(found, domain)).transpose()) {
                Ok(Some(())) => return Ok(()),
                Ok(None) => {}
                Err(error) if error.kind() == ErrorKind::Limit => {
                    first_limit.get_or_insert(error);
                }
                Err(error) => return Err(error),
            }
        }
        Err(first_limit.unwrap_or_else(no_map))
    }

    fn field(&self) -> Result<&'a Field, Error> {
        self.scope.need_field()
    }

    fn repeats_after(&mut self, period: u64) -> Result<(), Error> {
        self.period = joined(self.period, period)?;
        Ok(())
    }

    /// `None` if `expr` is not a power of X times a rational map on `domain`.
    fn reduce(&mut self, expr: &Expr, domain: Domain) -> Result<Option<Reduced>, Error> {
        let field = self.field()?;
        let mut k = BigInt::one();
        loop {
            let mut symbolic = Symbolic::new(field, domain, k.clone(), &mut self.exponents);
            let found = self.scope.value(&mut symbolic, expr).and_then(|value| {
                let is_monomial = value.rest.degree() == 0 && symbolic.special.divisors.is_empty();
                if is_monomial || value.rest.is_zero() {
                    return Ok((value, Fraction::constant(field, Residue::one())));
                }
                symbolic.monomial(&value.weight).map(|monomial| (value, monomial))
            });
            let Symbolic { special, obstacle, .. } = symbolic;
            match obstacle {
                Some(Obstacle::Lacks(factor)) => k *= factor,
                Some(Obstacle::NoMap) => return Ok(None),
                None => {
                    let (value, monomial) = found?;
                    let cycle = self.exponents.value(&domain.cycle(), &k)?;
                    let is_unit = cycle.is_some_and(|cycle| cycle.gcd(&k).is_one());
                    return Ok(is_unit.then_some(Reduced { value, monomial, special }));
                }
            }
        }
    }

    /// Covers whether `exponent` is prime to `cycle`, which is q + 1 or q^K - 1. False if it never is.
    fn may_be_coprime(&mut self, exponent: &Rational, cycle: &Rational) -> Result<bool, Error> {
        let denominator = exponent.denominator();
        let varies = || limit!("an exponent is not constant modulo the order of the group");
        let rest = exponent.div_rem(cycle).1.as_constant().ok_or_else(varies)?;
        let multiple = (rest * &denominator).to_integer();
        if multiple.is_zero() {
            self.exponents.holds_past(denominator + 1);
            return Ok(false);
        }
        let is_always_shared = |factor: BigInt| denominator.is_one() && !multiple.gcd(&factor).is_one();
        if *cycle != Domain::Circle.cycle() && is_always_shared(BigInt::from(self.p - 1u32)) {
            return Ok(false);
        }
        self.exponents.depends_modulo(&(&denominator * &denominator));
        for factor in
            prime_divisors(multiple.magnitude()).unwrap_or_else(|| vec![multiple.magnitude().clone()])
        {
            self.repeats_after(order(self.p, &factor)?)?;
        }
        Ok(true)
    }

    fn power(&mut self, exponent: &Rational, domain: Domain) -> Result<(), Error> {
        let cycles = match domain.extension() {
            2 => vec![Rational::binomial(1, -1), Domain::Circle.cycle()],
            _ => vec![domain.cycle()],
        };
        for cycle in cycles {
            if !self.may_be_coprime(exponent, &cycle)? {
                break;
            }
        }
        Ok(())
    }

    fn core(&mut self, reduced: Reduced, domain: Domain) -> Result<()> {
        let Reduced { value: Value { weight, rest, .. }, monomial, mut special } = reduced;
        if rest.is_zero() {
            // It collides once two points are not special.
            self.exponents.holds_past((special.count() + 1).into());
            return Ok(());
        }
        let map = if domain == Domain::Circle {
            if !self.may_be_coprime(&weight, &Rational::binomial(1, -1))? {
                self.exponents.holds_past(2.into());
                return Ok(());
            }
            special.divisors.push(rest.above().clone());
            monomial.times(&rest.mirrored()).times(&rest.pow(-1))
        } else {
            monomial.times(&rest)
        };
        if rest.degree() == 0 {
            self.power(&weight, domain)?;
        }
        let (map, _) = map.separable();
        let period = self.curve(&map)?;
        self.repeats_after(period)?;
        self.special_points(&special, domain)?;
        let extension = if let Domain::Field(extension) = domain { extension as u32 } else { 1 };
        self.exponents.holds_past(weil_bound(map.degree(), special.count()).nth_root(extension) + 1);
        Ok(())
    }

    /// Covers which zeros of the divisors lie in the domain, and the values there.
    fn special_points(&mut self, special: &SpecialPoints, domain: Domain) -> Result<()> {
        let prime_field = self.extension(1)?;
        for divisor in &special.divisors {
            let mut divisor = divisor.over(&prime_field);
            if domain == Domain::Circle {
                divisor = divisor.gcd(&divisor.reversed(divisor.degree()));
            }
            for degree in roots::factor_degrees(&divisor) {
                self.repeats_after(degree as u64)?;
                let units = BigInt::from(self.p.pow(degree as u32)) - 1;
                for exponent in &special.exponents {
                    self.exponents.value(exponent, &units)?;
                }
            }
        }
        Ok(())
    }

    fn extension(&self, degree: usize) -> Result<Field, Error> {
        Field::of_size(&self.p.pow(degree as u32), None)
    }

    /// The order of Frobenius on the absolute factors. It is the same over an extension whose degree is
    /// a prime above their number, and a large one has unramified points.
    fn curve(&mut self, map: &Fraction) -> Result<u64> {
        let degree = map.degree();
        if degree > MAX_PROVED_DEGREE {
            let why = format!(
                "its rational map has degree {degree}, and the limit for a proof is {MAX_PROVED_DEGREE}"
            );
            return Err(limit!("{why}"));
        }
        let known = self.curves.iter().find(|(other, _)| other == map).map(|(_, period)| *period);
        if let Some(period) = known.or((degree < 3).then_some(1)) {
            return Ok(period);
        }
        let is_large =
            |m: usize| self.p.pow(m as u32).to_usize().is_none_or(|size| size > 8 * degree * degree);
        let m = (1..).find(|&m| (m == 1 || m >= degree && is_prime(&m.into())) && is_large(m)).unwrap_or(1);
        let field = self.extension(m)?;
        let mut random = Random::seeded(0);
        let constants = Constants::of(&map.over(&field), || random.element(&field))?;
        let constants = constants.ok_or_else(|| limit!("no unramified point was found"))?;
        let lengths = constants.cycle_lengths(field.order());
        let period = lengths.into_iter().try_fold(1, |period, length| joined(period, length as u64))?;
        self.curves.push((map.clone(), period));
        Ok(period)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_order_leaves_out_the_powers_of_p() {
        for (p, modulus, expected) in [(2u32, 88u32, 10), (7, 6, 1), (3, 81, 1), (5, 13, 4)] {
            assert_eq!(order(&p.into(), &modulus.into()), Ok(expected));
        }
    }

    #[test]
    fn zero_and_infinity_are_always_special() {
        let mut special = SpecialPoints::default();
        assert_eq!(special.count(), 2);
        special.divisors.push(crate::algebra::Dense::x(&Field::with_order("5").unwrap()).pow(3));
        assert_eq!(special.count(), 5);
    }

    #[test]
    fn from_weils_bound_on_a_factor_has_more_points_than_can_be_discarded() {
        for (degree, special) in (2..=64).flat_map(|degree| [2, 3, 40, 900].map(|special| (degree, special)))
        {
            let size = weil_bound(degree, special).to_f64().unwrap();
            let d = degree as f64 - 1.0;
            let points = size + 1.0 - 2.0 * (d - 1.0).powi(2) * size.sqrt();
            // The diagonal has 2d of them, and each special value of either coordinate has d.
            assert!(points > 2.0 * d * (special as f64 + 1.0), "degree {degree}, {special} special points");
        }
    }
}
