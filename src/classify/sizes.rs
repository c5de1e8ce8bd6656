//! The verdict for every prime power q, for compositions of powers and Dickson polynomials.
//!
//! X^e permutes F_N exactly when gcd(e, N - 1) = 1, and D_e(X, a) with a != 0 exactly when
//! gcd(e, N^2 - 1) = 1. A prime at which the composition degenerates is classified by itself.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::{BigInt, BigUint};
use num_integer::{Integer, Roots};
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{Answer, BySize, Claim, Demand, Problem, Rule, congruence, decompose, degrees, guard, quotient};
use crate::algebra::integer::{coprime, gcd, is_prime, prime_divisors};
use crate::algebra::{Field, Rational, Rationals, cyclic};
use crate::error::{Error, ErrorKind, Result};
use crate::family::{Chain, Exponents};
use crate::notation::Arithmetic;
use crate::notation::{Expr, Operation, Symbol, Syntax};
use crate::run::limits;

/// The highest degree that is multiplied out, and the most bits in a coefficient.
const MAX_DEGREE: usize = 1024;
const MAX_BITS: u64 = 1 << 13;

/// The guard tries every prime power up to this.
const SMALL_SIZES: u64 = 128;

pub fn classify(problem: &Problem) -> Result<BySize> {
    let mut conditions = Conditions {
        problem,
        excluded: BTreeMap::new(),
        is_never: false,
        special: BTreeSet::new(),
        modulus: None,
    };
    if let Err(error) = limits::interruptible(|| conditions.gather()) {
        return Ok(BySize { rule: Rule::Always(Answer::of_error(error)?), characteristics: Vec::new() });
    }
    let Conditions { excluded, is_never, mut special, modulus, .. } = conditions;
    // A prime whose units are all excluded leaves only its own powers.
    let only = excluded.keys().find(|&prime| prime - 1u32 == excluded[prime].len().into());
    let is_never = is_never || only.is_some();
    special.extend(only.cloned());
    let rule = match modulus {
        _ if is_never => Rule::Always(Answer::Collides),
        None => Rule::Unless(excluded),
        Some(modulus) => {
            special.extend(excluded.keys().cloned());
            congruence::rule(
                problem,
                &excluded.keys().fold(modulus, |modulus, prime| modulus.lcm(prime)),
                &special,
            )?
        }
    };
    if matches!(rule, Rule::Always(Answer::Undecided(_))) {
        return Ok(BySize { rule, characteristics: Vec::new() });
    }
    let mut characteristics =
        special.iter().map(|p| degrees::classify(problem, p)).collect::<Result<Vec<_>>>()?;
    characteristics.retain(|classes| !rule.covers(classes));
    let unused = sizes_to_try(&rule).filter(|(p, _)| !special.contains(p));
    guard::try_claims(problem, unused.map(|(p, n)| Claim { answer: rule.at(&p, n), p, n }))?;
    Ok(BySize { rule, characteristics })
}

/// The p and n of every prime power up to `most`.
fn prime_powers(most: u64) -> impl Iterator<Item = (BigUint, u64)> {
    let primes = (2..=most).filter(|&p| is_prime(&p.into()));
    primes.flat_map(move |p| (1..=most.ilog(p)).map(move |n| (p.into(), n.into())))
}

/// Every small q, and then a prime in each class that the rule excludes, and in the first others.
fn sizes_to_try(rule: &Rule) -> impl Iterator<Item = (BigUint, u64)> {
    let excluded = if let Rule::Unless(excluded) = rule { excluded.clone() } else { BTreeMap::new() };
    let in_classes = excluded.into_iter().flat_map(|(modulus, residues)| {
        let first = (1..=SMALL_SIZES).map(BigUint::from).take_while(|residue| *residue < modulus);
        let residues: BTreeSet<BigUint> =
            first.chain(residues).filter(|residue| coprime(residue, &modulus)).collect();
        residues.into_iter().filter_map(move |residue| {
            let mut class = std::iter::successors(Some(residue), |q| Some(q + &modulus));
            class.find(|q| *q > SMALL_SIZES.into() && is_prime(q))
        })
    });
    prime_powers(SMALL_SIZES).chain(in_classes.map(|p| (p, 1)))
}

pub(super) struct Conditions<'a> {
    problem: &'a Problem<'a>,
    /// The residues of q, modulo each prime, for which a part does not permute.
    excluded: BTreeMap<BigUint, BTreeSet<BigUint>>,
    is_never: bool,
    /// The characteristics that are classified by themselves.
    pub special: BTreeSet<BigUint>,
    /// Present if the verdict depends on q modulo this, in a way that `excluded` does not say.
    pub modulus: Option<BigUint>,
}

pub(super) fn primes(n: &BigInt) -> Result<Vec<BigUint>> {
    prime_divisors(n.magnitude()).ok_or_else(|| limit!("a coefficient or an exponent is too large to factor"))
}

pub(super) fn unknown() -> Error {
    limit!(
        "it is no composition of powers and Dickson polynomials that multiplies out to degree {MAX_DEGREE} or less, \
         and no named map of degree {} or less; name a characteristic, as in 2^n",
        quotient::MAX_DEGREE
    )
}

impl Conditions<'_> {
    fn gather(&mut self) -> Result<()> {
        self.problem.demands(self.problem.expr.clone()).iter().try_for_each(|demand| match demand {
            Demand::Permutes(expr) => self.permutes(expr),
            Demand::Vanishes(expr) => self.vanishes(expr),
        })
    }

    /// A polynomial that is not 0 vanishes only on fields of at most its degree.
    fn vanishes(&mut self, expr: &Expr) -> Result<()> {
        let polynomial = self.compute(expr)?;
        self.is_never = !polynomial.is_zero();
        self.must_be_unit(&polynomial.leading())?;
        self.are_special(polynomial.degree().nth_root(self.extension() as u32))
    }

    /// The characteristics up to `most`.
    pub(super) fn are_special(&mut self, most: usize) -> Result<()> {
        ensure!(most <= MAX_DEGREE, unknown());
        self.special.extend((2..=most).map(BigUint::from).filter(is_prime));
        Ok(())
    }

    fn permutes(&mut self, expr: &Expr) -> Result<()> {
        // Multiplying out the constants finds the primes at which the function is undefined.
        let chain = Chain::of(expr);
        for summand in &chain.summands {
            self.compute(summand)?;
        }
        let mut is_constant = false;
        let mut may_divide = chain.divides;
        for factor in &chain.factors {
            let factor = self.compute(factor)?.leading();
            is_constant |= factor.is_zero();
            self.must_be_unit(&factor)?;
        }
        for exponent in &chain.exponents {
            let exponent = Exponents::new(None).read(exponent)?;
            is_constant |= exponent.is_zero();
            may_divide |= exponent.coefficients().iter().any(Signed::is_negative);
            self.power(&exponent)?;
        }
        let core = match self.compute(&chain.core) {
            Err(error) if error.kind() == ErrorKind::Limit && !is_constant => {
                return self.named_quotient(&chain.core);
            }
            other => other?,
        };
        is_constant |= core.degree() == 0;
        self.is_never |= is_constant;
        if may_divide && is_constant {
            return Err(limit!("it is constant, and a divisor may be 0; name a characteristic, as in 2^n"));
        }
        if may_divide {
            self.find_undefined(core.degree())?;
        }
        for (degree, is_power) in self.dickson_parts(&core)? {
            self.exclude_roots(&degree.into(), self.extension() * if is_power { 1 } else { 2 })?;
        }
        Ok(())
    }

    /// The degree of each part of a composition, and whether it is a power.
    pub(super) fn dickson_parts(&mut self, polynomial: &Rational) -> Result<Vec<(usize, bool)>> {
        self.must_be_unit(&polynomial.leading())?;
        let mut parts = Vec::new();
        let mut rest = polynomial.monic();
        while rest.degree() > 1 {
            limits::check()?;
            let (outer, inner) = decompose::split(&rest);
            let [a, b] = decompose::dickson(&inner).ok_or_else(unknown)?;
            self.must_be_unit(&a)?;
            self.special.extend(primes(&(inner.denominator() * outer.denominator() * b.denom()))?);
            parts.push((inner.degree(), a.is_zero()));
            rest = outer;
        }
        Ok(parts)
    }

    /// In a field of at most `degree` elements, the terms of a divisor can all cancel.
    fn find_undefined(&mut self, degree: usize) -> Result<()> {
        for (p, n) in prime_powers(degree.nth_root(self.extension() as u32) as u64) {
            if self.problem.at(&p, n)? == Answer::Undefined {
                self.special.insert(p);
            }
        }
        Ok(())
    }

    pub(super) fn extension(&self) -> usize {
        self.problem.extension.unwrap_or(1)
    }

    pub(super) fn must_be_unit(&mut self, number: &BigRational) -> Result<()> {
        if !number.is_zero() {
            self.special.extend(primes(number.numer())?.into_iter().chain(primes(number.denom())?));
        }
        Ok(())
    }

    /// For gcd(`number`, q^exponent - 1) = 1.
    fn exclude_roots(&mut self, number: &BigInt, exponent: usize) -> Result<()> {
        for prime in primes(number)? {
            let count = gcd(&exponent.into(), &(&prime - 1u32));
            let field = Field::new((prime.clone(), 1), None, None, None)?;
            let unit = cyclic::transversal(&field, &count).ok_or_else(unknown)?;
            let roots = cyclic::powers(&field, field.pow(&unit, &(field.units() / &count))).take(exponent);
            self.excluded.entry(prime).or_default().extend(roots.map(|root| field.encode(&root)));
        }
        Ok(())
    }

    /// For X^e, where e is a polynomial in q with integer coefficients.
    fn power(&mut self, exponent: &Rational) -> Result<()> {
        // X^0 is no permutation of F_2, although 0 is prime to 1.
        let lowest =
            exponent.coefficients().iter().find(|c| !c.is_zero()).cloned().unwrap_or_else(BigRational::one);
        for prime in primes(lowest.numer())? {
            let powers = (1..).map(|n| BigInt::from(prime.pow(n))).take_while(|q| *q <= lowest.numer().abs());
            let has_root = powers.into_iter().any(|q| exponent.at(&q.into()).is_zero());
            self.special.extend(has_root.then_some(prime));
        }
        let residue = |cycle: Rational| Some(exponent.div_rem(&cycle).1.as_constant()?.to_integer());
        let (below, above) = match self.extension() {
            2 => (residue(Rational::binomial(1, -1)), residue(Rational::binomial(1, 1))),
            extension => (residue(Rational::binomial(extension, -1)), Some(BigInt::one())),
        };
        let (below, above) = below.zip(above).ok_or_else(unknown)?;
        if below.is_zero() || above.is_zero() {
            self.is_never = true;
            self.special.insert(2u32.into());
            return Ok(());
        }
        self.exclude_roots(&below, if self.extension() == 2 { 1 } else { self.extension() })?;
        for prime in primes(&above)? {
            self.excluded.entry(prime.clone()).or_default().insert(prime - 1u32);
        }
        Ok(())
    }

    fn inverse(&mut self, divisor: &Rational, written: &Expr) -> Result<Rational> {
        let divisor = divisor.as_constant().ok_or_else(unknown)?;
        if divisor.is_zero() {
            // An expression in X that vanishes may follow the rule 1/0 = 0, and be no error.
            return Err(if written.has_variable() { unknown() } else { undefined!("division by zero") });
        }
        self.must_be_unit(&divisor)?;
        Ok(Rational::constant(&Rationals, divisor.recip()))
    }
}

fn bounded(value: Rational) -> Result<Rational> {
    (value.bits() <= MAX_BITS).then_some(value).ok_or_else(unknown)
}

/// Multiplies out over the rationals, and notes the primes that a divisor has.
impl Arithmetic for Conditions<'_> {
    type Value = Rational;

    fn integer(&mut self, value: BigInt) -> Result<Rational> {
        bounded(Rational::integer(value))
    }

    fn add(&mut self, a: Rational, is_negative: bool, b: Rational) -> Result<Rational> {
        bounded(if is_negative { &a - &b } else { &a + &b })
    }

    fn multiply(&mut self, a: Rational, how: Operation, (b, written): (Rational, &Expr)) -> Result<Rational> {
        match how {
            Operation::Times if a.degree() + b.degree() <= MAX_DEGREE => bounded(&a * &b),
            Operation::Over => bounded(&a * &self.inverse(&b, written)?),
            _ => Err(unknown()),
        }
    }

    fn other(&mut self, expr: &Expr) -> Result<Rational> {
        let (written, exponent) = match &expr.node {
            Syntax::Symbol(Symbol::Variable) => return Ok(Rational::x(&Rationals)),
            Syntax::Power(base, exponent) => (base, exponent),
            _ => return Err(unknown()),
        };
        let base = self.compute(written)?;
        let exponent = Exponents::new(None).read(exponent)?.as_constant().ok_or_else(unknown)?.to_integer();
        let base = if exponent.is_negative() { self.inverse(&base, written)? } else { base };
        let count = usize::from(exponent.magnitude().to_u16().ok_or_else(unknown)?);
        ensure!(count * base.degree() <= MAX_DEGREE && count as u64 * base.bits() <= MAX_BITS, unknown());
        bounded(base.pow(count))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_guard_tries_every_small_size_and_a_larger_prime_in_each_class() {
        let rule = Rule::Unless([(5u32.into(), [1u32.into(), 4u32.into()].into())].into());
        let sizes: Vec<u64> = sizes_to_try(&rule).map(|(p, n)| p.pow(n as u32).to_u64().unwrap()).collect();
        let (small, large): (Vec<u64>, Vec<u64>) = sizes.iter().partition(|&&q| q <= SMALL_SIZES);
        // There are 31 primes up to 128, and 13 higher powers.
        assert_eq!(small.len(), 44);
        assert_eq!(large, [131, 137, 163, 139]);
    }
}
