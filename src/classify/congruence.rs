//! The verdict for every q, for a named map between two Möbius maps.
//!
//! Outside some characteristics it depends only on q modulo a number, which this finds. One prime then decides each class.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::quotient::{Quotient, Quotients};
use super::sizes::{Conditions, primes, unknown};
use super::{Answer, Domain, Problem, Rule};
use crate::algebra::integer::is_prime;
use crate::algebra::{Fraction, Rational, Rationals};
use crate::error::{ErrorKind, Result};
use crate::family::Exponents;
use crate::notation::{Arithmetic, Expr};

const MAX_MODULUS: u64 = 1 << 14;

/// From this characteristic on, a map that does not permute has a collision away from infinity.
const LEAST_PRIME: usize = 17;

/// The highest order of a root of unity at which a function may vanish.
const MAX_ORDER: usize = 128;

/// The primes that decide the classes are above this, and so above those that the guard tries.
const LEAST_EXAMPLE: u64 = 1 << 12;

impl Conditions<'_> {
    pub(super) fn named_quotient(&mut self, core: &Expr) -> Result<()> {
        let whole = Domain::Field(self.extension());
        for domain in [whole].into_iter().chain((whole == Domain::Field(2)).then_some(Domain::Circle)) {
            let mut quotients = Quotients { domain, exponents: Exponents::new(None), units: Vec::new() };
            let value = match quotients.compute(core) {
                Err(error) if error.kind() == ErrorKind::Limit => continue,
                other => other?,
            };
            ensure!(!value.above.is_zero(), unknown());
            quotients.units.iter().try_for_each(|unit| self.must_be_unit(unit))?;
            self.are_special(quotients.exponents.least.to_usize().unwrap_or(usize::MAX))?;
            self.are_special((value.above.degree() + value.below.degree()).max(LEAST_PRIME - 1))?;
            return if domain == whole {
                self.named(&value.above, &value.below)
            } else {
                self.on_circle(&value)
            };
        }
        Err(unknown())
    }

    fn depends_modulo(&mut self, number: &BigInt) -> Result<()> {
        self.special.extend(primes(number)?);
        self.modulus = Some(number.magnitude().lcm(self.modulus.as_ref().unwrap_or(number.magnitude())));
        Ok(())
    }

    fn depends_on_primes(&mut self, number: &BigInt) -> Result<()> {
        self.depends_modulo(&primes(number)?.into_iter().product::<BigUint>().into())
    }

    /// By quadratic reciprocity.
    fn depends_on_roots(&mut self, quadratic: &Rational) -> Result<()> {
        let [c, b, a] = [0, 1, 2].map(|i| quadratic.coefficient(i));
        let discriminant = &b * &b - a * c * BigRational::from(BigInt::from(4));
        self.keeps_degree(quadratic)?;
        self.depends_on_primes(&(discriminant.numer() * discriminant.denom()))?;
        self.depends_modulo(&8.into())
    }

    fn keeps_degree(&mut self, polynomial: &Rational) -> Result<()> {
        self.must_be_unit(&polynomial.leading())?;
        self.must_be_unit(&polynomial.denominator().into())
    }

    /// For two polynomials that must have no common root in any characteristic that is not special.
    fn stay_coprime(&mut self, a: &Rational, b: &Rational) -> Result<()> {
        let (common, factors) = a.bezout(b);
        ensure!(common.degree() == 0, unknown());
        [a, b].into_iter().try_for_each(|part| self.keeps_degree(part))?;
        factors.iter().try_for_each(|factor| self.must_be_unit(&factor.denominator().into()))
    }

    fn on_circle(&mut self, value: &Quotient) -> Result<()> {
        ensure!(value.weight != 0, unknown());
        self.depends_on_primes(&value.weight.into())?;
        // A zero on the roots of unity is also one of the reversed polynomial.
        let zeros = (&value.above * &value.below).without(&Rational::x(&Rationals));
        let reversed = zeros.reversed(zeros.degree());
        let mut common = zeros.gcd(&reversed);
        self.keeps_degree(&common)?;
        self.stay_coprime(&zeros.quotient(&common), &reversed.quotient(&common))?;
        for order in 1..=MAX_ORDER {
            let rest = common.without(&Rational::binomial(order, -1));
            if rest.degree() < common.degree() {
                self.depends_modulo(&order.into())?;
            }
            common = rest;
        }
        match common.quotient(&common.gcd(&common.derivative())) {
            rest if rest.degree() == 0 => {}
            rest if rest.degree() == 2 => self.depends_on_roots(&rest)?,
            _ => return Err(unknown()),
        }
        let conjugate = value.conjugate();
        let map = Fraction::new(&conjugate.above * &value.below, &conjugate.below * &value.above);
        self.named(map.above(), map.below())
    }

    /// A point is totally ramified if it is a root of A'B - AB' of multiplicity d - 1.
    fn named(&mut self, above: &Rational, below: &Rational) -> Result<()> {
        let degree = above.degree().max(below.degree());
        self.stay_coprime(above, below)?;
        self.are_special(degree)?;
        self.depends_on_primes(&degree.max(1).into())?;
        if degree < 2 {
            return Ok(());
        }
        let wronskian = &(&above.derivative() * below) - &(above * &below.derivative());
        let points = (2..degree).fold(wronskian.monic(), |rest, _| rest.gcd(&rest.derivative()));
        self.keeps_degree(&wronskian)?;
        self.keeps_degree(&points)?;
        let moved = |part: &Rational| part.translated(&-points.coefficient(0)).reversed(degree);
        let pair = match (points.degree(), wronskian.degree() == degree - 1) {
            (2, _) => return self.depends_on_roots(&points),
            (1, true) => return Ok(()),
            (1, false) => [moved(above), moved(below)],
            (0, true) => [above.clone(), below.clone()],
            _ => return Err(unknown()),
        };
        // With that point at infinity, it is a Möbius map of a polynomial.
        let polynomial = pair.into_iter().max_by_key(Rational::degree).ok_or_else(unknown)?;
        self.keeps_degree(&polynomial)?;
        self.dickson_parts(&polynomial).map(drop)
    }
}

/// The rule with the least modulus that one prime from each class gives.
pub fn rule(problem: &Problem, modulus: &BigUint, special: &BTreeSet<BigUint>) -> Result<Rule> {
    let Some(modulus) = modulus.to_u64().filter(|&modulus| modulus <= MAX_MODULUS) else {
        return Ok(Rule::Always(Answer::Undecided(format!(
            "the modulus of the rule is past the limit of {MAX_MODULUS}"
        ))));
    };
    let mut permutes = BTreeMap::new();
    for residue in (0..modulus).filter(|residue| residue.gcd(&modulus).is_one()) {
        let mut class = (LEAST_EXAMPLE.div_ceil(modulus)..).map(|i| BigUint::from(residue + i * modulus));
        let prime = class.find(|q| is_prime(q) && !special.contains(q)).unwrap_or_else(BigUint::zero);
        match problem.at(&prime, 1)? {
            answer @ (Answer::Permutes | Answer::Collides) => {
                permutes.insert(residue, answer == Answer::Permutes)
            }
            other => return Ok(Rule::Always(other)),
        };
    }
    let allowed = |period: u64| -> BTreeSet<u64> {
        permutes.iter().filter(|entry| *entry.1).map(|entry| entry.0 % period).collect()
    };
    let fits = |period: u64| {
        let allowed = allowed(period);
        permutes.iter().all(|(residue, &holds)| allowed.contains(&(residue % period)) == holds)
    };
    let period =
        (1..modulus).find(|&period| modulus.is_multiple_of(period) && fits(period)).unwrap_or(modulus);
    let allowed = allowed(period);
    let excluded: BTreeSet<BigUint> =
        (0..period).filter(|residue| !allowed.contains(residue)).map(BigUint::from).collect();
    Ok(match allowed.is_empty() {
        true => Rule::Always(Answer::Collides),
        false => Rule::Unless((period > 1).then(|| (period.into(), excluded)).into_iter().collect()),
    })
}
