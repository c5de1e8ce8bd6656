//! What the verdict depends on, within one class of n. docs/mathematics.md has the argument.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::coefficients::{CoefficientField, absent};
use super::curves::{self, Period, weil_bound};
use super::symbolic::no_map;
use super::{Demand, Domain, Obstacle, Problem, SpecialPoints, Symbolic, Value};
use crate::algebra::integer::{coprime_part, prime_divisors};
use crate::algebra::{Dense, Fraction, Rational, Residue, roots};
use crate::curve::plane::Model;
use crate::error::{Error, ErrorKind, Result};
use crate::family::exponents::{MAX_PERIOD, too_long};
use crate::family::{Chain, Exponents};
use crate::notation::{Expr, Scope};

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

/// What the classes before this one have found.
#[derive(Default)]
pub struct Known {
    pub curves: Vec<(Fraction, Period)>,
    pub planes: Vec<(Model, Result<u64>)>,
}

/// Within the class that `exponents` describes, the verdict depends only on the gcd of `period` with the degree of q.
pub struct PeriodFinder<'a> {
    pub problem: &'a Problem<'a>,
    pub p: &'a BigUint,
    /// That of the least field that holds the coefficients.
    pub scope: &'a Scope,
    pub coefficients: &'a CoefficientField,
    pub exponents: Exponents,
    pub period: u64,
    pub known: &'a mut Known,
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
        self.exponents.fixes_residue(self.coefficients.degree())?;
        if let Some(root) = self.problem.root {
            let units = self.exponents.units(if root.is_in_subfield { 1 } else { self.extension() });
            let share = units.quotient(&Rational::integer(root.order.clone()));
            ensure!(self.exponents.is_integer(&share)?, absent());
        }
        let f = self.exponents.with_fixed_coefficients(&self.problem.over(self.scope.need_field()?)?)?;
        self.problem.demands(f).iter().try_for_each(|demand| match demand {
            Demand::Permutes(expr) => self.permutes(expr),
            Demand::Vanishes(expr) => self.vanishes(expr),
        })
    }

    pub(super) fn extension(&self) -> usize {
        self.problem.extension.unwrap_or(1)
    }

    fn domains(&self) -> Vec<Domain> {
        let circle = (self.extension() == 2).then_some(Domain::Circle);
        circle.into_iter().chain([Domain::Field(self.extension())]).collect()
    }

    fn permutes(&mut self, expr: &Expr) -> Result<()> {
        let chain = Chain::of(expr);
        let whole = Domain::Field(self.extension());
        for constant in chain.factors.iter().chain(&chain.summands) {
            self.reduce(constant, whole)?.ok_or_else(no_map)?;
        }
        for exponent in &chain.exponents {
            let exponent = self.exponents.read(exponent)?;
            // If the core is constant, this fixes whether a later step divides by zero.
            self.exponents.value(&exponent, &self.coefficients.field.units().clone().into())?;
            self.power(&exponent, whole)?;
        }
        let mut first_limit = None;
        let mut is_done = |outcome: Result<bool>| match outcome {
            Err(error) if error.kind() == ErrorKind::Limit => {
                first_limit.get_or_insert(error);
                Ok(false)
            }
            other => other,
        };
        for domain in self.domains() {
            let reduced = self.reduce(&chain.core, domain);
            if is_done(
                reduced.and_then(|found| {
                    found.map_or(Ok(false), |found| self.core(found, domain).map(|()| true))
                }),
            )? {
                return Ok(());
            }
        }
        let descents = [Self::by_trace, Self::by_norm].into_iter().filter(|_| whole != Domain::Field(1));
        for method in descents.chain([Self::by_inverse as fn(&mut Self, &Expr) -> Result<bool>]) {
            if is_done(method(self, &chain.core))? {
                return Ok(());
            }
        }
        Err(first_limit.unwrap_or_else(no_map))
    }

    /// A rational map that is not 0 has few zeros. If it is 0, the special points decide.
    fn vanishes(&mut self, expr: &Expr) -> Result<()> {
        for domain in self.domains() {
            if let Some(Reduced { value, special, .. }) = self.reduce(expr, domain)? {
                self.exponents.holds_past((value.rest.degree() + special.count() + 1).into());
                return self.special_points(&special.divisors, &special.exponents, false);
            }
        }
        Err(no_map())
    }

    fn repeats_after(&mut self, period: u64) -> Result<(), Error> {
        self.period = joined(self.period, period)?;
        Ok(())
    }

    /// `None` if `expr` is not a power of X times a rational map on `domain`.
    fn reduce(&mut self, expr: &Expr, domain: Domain) -> Result<Option<Reduced>, Error> {
        let field = self.scope.need_field()?;
        let mut k = BigInt::one();
        loop {
            let mut symbolic =
                Symbolic::new(field, self.coefficients, domain, k.clone(), &mut self.exponents);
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
                    let cycle = self.exponents.value(&domain.cycle(&self.exponents), &k)?;
                    let is_unit = cycle.is_some_and(|cycle| cycle.gcd(&k).is_one());
                    return Ok(is_unit.then_some(Reduced { value, monomial, special }));
                }
            }
        }
    }

    /// Covers whether `exponent` is prime to `cycle`, which is q + 1 or q^K - 1. False if it never is.
    fn may_be_coprime(&mut self, exponent: &Rational, cycle: &Rational) -> Result<bool, Error> {
        let denominator = exponent.denominator();
        let rest = exponent.div_rem(cycle).1.as_constant().filter(|_| cycle.leading().is_one());
        let Some(rest) = rest else { return self.exponents.are_coprime(exponent, cycle) };
        let multiple = (rest * &denominator).to_integer();
        if multiple.is_zero() {
            self.exponents.holds_past(denominator + 1);
            return Ok(false);
        }
        let is_always_shared = |factor: BigInt| denominator.is_one() && !multiple.gcd(&factor).is_one();
        if *cycle != Domain::Circle.cycle(&self.exponents) && is_always_shared(BigInt::from(self.p - 1u32)) {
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
            2 => vec![self.exponents.units(1), Domain::Circle.cycle(&self.exponents)],
            _ => vec![domain.cycle(&self.exponents)],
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
            if !self.may_be_coprime(&weight, &self.exponents.units(1))? {
                self.exponents.holds_past(2.into());
                return Ok(());
            }
            special.divisors.push(rest.above().clone());
            let conjugate = rest.mirrored().conjugated(&self.coefficients.frobenius(self.exponents.degree()));
            monomial.times(&conjugate).times(&rest.pow(-1))
        } else {
            monomial.times(&rest)
        };
        if rest.degree() == 0 {
            self.power(&weight, domain)?;
        }
        let (map, _) = map.separable();
        self.curve(&map, false)?;
        if domain == Domain::Circle {
            let step = self.coefficients.frobenius(self.exponents.degree());
            // A zero on the circle is one of the conjugate too.
            for divisor in &mut special.divisors {
                *divisor =
                    divisor.gcd(Fraction::from(divisor.reversed(divisor.degree())).conjugated(&step).above());
            }
        }
        self.special_points(&special.divisors, &special.exponents, false)?;
        let extension = if let Domain::Field(extension) = domain { extension as u32 } else { 1 };
        self.exponents.holds_past(weil_bound(map.degree(), special.count()).nth_root(extension) + 1);
        Ok(())
    }

    /// Covers an action of Frobenius that repeats after so many degrees over the field of the coefficients.
    /// Over F_p and on a line that is not twisted, only the gcd with that matters.
    fn follows(&mut self, period: u64, is_twisted: bool) -> Result<()> {
        match self.coefficients.degree() {
            1 if !is_twisted => self.repeats_after(period),
            degree => self.exponents.fixes_residue(period * degree),
        }
    }

    /// Covers which zeros of the divisors lie on the line, and the values there.
    pub(super) fn special_points(
        &mut self,
        divisors: &[Dense],
        exponents: &[Rational],
        is_twisted: bool,
    ) -> Result<()> {
        let field = &self.coefficients.field;
        for (degree, _) in
            divisors.iter().flat_map(|divisor| roots::by_degree(&divisor.over(field), field.order()))
        {
            self.follows(degree as u64, is_twisted)?;
            let units = BigInt::from(field.order().pow(degree as u32)) - 1;
            for exponent in exponents {
                self.exponents.value(exponent, &units)?;
            }
        }
        Ok(())
    }

    /// Covers whether a separable map is exceptional.
    pub(super) fn curve(&mut self, map: &Fraction, is_twisted: bool) -> Result<()> {
        let known = self.known.curves.iter().find(|(other, _)| other == map).map(|(_, period)| *period);
        let period = known.map_or_else(|| curves::period(self.coefficients, map), Ok)?;
        self.known.curves.extend(known.is_none().then(|| (map.clone(), period)));
        self.follows(period.by_residue, true)?;
        self.follows(period.by_gcd, is_twisted)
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
        special.divisors.push(Dense::x(&crate::Field::with_order("5").unwrap()).pow(3));
        assert_eq!(special.count(), 5);
    }
}
