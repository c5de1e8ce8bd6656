//! The inverse of a permutation of Z/M, as a polynomial.
//!
//! Modulo p^e it is interpolated at 0, 1, 2, ..., in Newton's form. The inverse is a power of f, so it is a polynomial
//! function. Such a function is the sum of its k-th differences at 0, each times binomial(X, k). Those are multiples
//! of k!, so they vanish once p^e divides k!. They also vanish past the degree, where that is known.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};
use serde_json::json;

use super::polynomial::{Terms, collected};
use super::ring::Factor;
use super::verdict::{for_ring, line};
use super::{Local, RingPolynomial, RingVerdict};
use crate::algebra::Random;
use crate::check::Checker;
use crate::error::{Result, brief};
use crate::run::limits;
use crate::study::job::attempt;

/// The most points of an interpolation.
const MAX_POINTS: usize = 1 << 12;

/// Modulo a prime, so many are worth trying the field's closed forms first.
const FEW_POINTS: usize = 64;

/// Points at which the result is tested.
const SAMPLES: usize = 16;

/// What [`Checker::invert_ring`] found.
#[derive(Clone, Debug)]
pub struct RingInversion {
    verdict: RingVerdict,
    /// `None` unless it permutes.
    inverse: Option<Result<RingPolynomial, String>>,
}

impl Checker {
    /// Finds a polynomial that inverts a permutation of Z/M.
    ///
    /// # Errors
    /// As for [`Checker::check_ring`].
    pub fn invert_ring(&self, f: &RingPolynomial) -> Result<RingInversion> {
        let checker = for_ring(self)?;
        let verdict = checker.check_ring(f)?;
        let find = || attempt(&checker, || inverse(f, &checker));
        let inverse = (verdict.is_permutation() == Some(true)).then(find).transpose()?;
        Ok(RingInversion { verdict, inverse })
    }
}

fn inverse(f: &RingPolynomial, checker: &Checker) -> Result<RingPolynomial> {
    let ring = f.ring();
    let mut terms = Vec::new();
    for local in Local::all(f, checker) {
        let unit = ring.idempotent(local.factor);
        terms.extend(local_inverse(&local, checker)?.into_iter().map(|(exponent, c)| (exponent, c * &unit)));
    }
    let inverse = RingPolynomial::of_terms(ring, collected(terms, ring.modulus()));
    let mut random = Random::seeded(0);
    let mut samples = (0..SAMPLES).map(|_| random.below(ring.modulus()));
    ensure!(samples.all(|x| inverse.at(&f.at(&x)) == x), internal!("an inverse in a ring fails"));
    Ok(inverse)
}

fn local_inverse(local: &Local, checker: &Checker) -> Result<Terms> {
    let Factor { p, e, power } = local.factor;
    let points = points(local);
    if *e == 1 && points.is_none_or(|points| points > FEW_POINTS) {
        let inversion = checker.invert(&local.over_field(&local.terms)?)?;
        if let Some(inverse) = inversion.inverse().and_then(|inverse| inverse.polynomial()) {
            return Ok(inverse
                .terms
                .iter()
                .map(|(exponent, c)| (exponent.clone(), inverse.field.encode(c)))
                .collect());
        }
    }
    let too_long = || {
        let advice = "the preimage of a single value can still be found";
        limit!(
            "modulo {}, the inverse may need more than {MAX_POINTS} terms, which is the limit; {advice}",
            brief(power)
        )
    };
    let points = points.ok_or_else(too_long)?;
    let mut values: Vec<BigUint> = Vec::new();
    for y in 0..points {
        let near = match p.to_usize().and_then(|p| y.checked_sub(p)) {
            Some(earlier) => Some(values[earlier].clone()),
            None => local.solutions(&local.terms, &y.into())?.pop(),
        };
        values.push(local.lifted(near.ok_or_else(|| internal!("a permutation misses a value"))?, &y.into()));
    }
    Ok(expanded(&newton_coefficients(values, local.factor)?, power))
}

/// How many differences of the inverse can be other than 0, if that is within the limit.
fn points(local: &Local) -> Option<usize> {
    let Factor { p, e, power } = local.factor;
    let mut factorial = BigUint::one();
    let vanishes = |&k: &usize| {
        factorial = &factorial * k % power;
        factorial.is_zero()
    };
    let by_factorial = (1..=MAX_POINTS).find(vanishes);
    // If f is linear modulo p, each power of p adds deg f - 1 to the degree of the inverse.
    let is_linear = local.terms.iter().all(|(exponent, c)| exponent.bits() < 2 || (c % p).is_zero());
    let degree = local.terms.keys().next_back().filter(|_| is_linear);
    let by_degree = degree.and_then(|degree| ((degree - 1u32) * (e - 1) + 2u32).to_usize());
    by_factorial.into_iter().chain(by_degree).min().filter(|&points| points <= MAX_POINTS)
}

/// The coefficients of 1, X, X(X - 1), ... from the values at 0, 1, 2, ... Each is the least that will do.
fn newton_coefficients(
    mut differences: Vec<BigUint>,
    Factor { p, power, .. }: &Factor,
) -> Result<Vec<BigUint>> {
    // k! is the power `of_p` of p, over `scale`.
    let (mut of_p, mut scale) = (BigUint::one(), BigUint::one());
    let mut coefficients = Vec::new();
    for k in 1..=differences.len() {
        limits::check()?;
        ensure!((&differences[0] % &of_p).is_zero(), internal!("an inverse is no polynomial function"));
        coefficients.push(&differences[0] / &of_p * &scale % (power / &of_p));
        differences = differences.windows(2).map(|pair| (&pair[1] + power - &pair[0]) % power).collect();
        let mut rest = BigUint::from(k);
        while (&rest % p).is_zero() {
            rest /= p;
            of_p *= p;
        }
        scale = scale * rest.modinv(power).unwrap_or_default() % power;
    }
    Ok(coefficients)
}

/// From Newton's form to powers of X.
fn expanded(coefficients: &[BigUint], modulus: &BigUint) -> Terms {
    let mut sum: Vec<BigUint> = Vec::new();
    for (k, c) in coefficients.iter().enumerate().rev() {
        limits::look();
        // The sum becomes (X - k) sum + c.
        sum.insert(0, c.clone());
        for i in 0..sum.len() - 1 {
            sum[i] = (&sum[i] + modulus - &sum[i + 1] * k % modulus) % modulus;
        }
    }
    collected(sum.into_iter().enumerate().map(|(exponent, c)| (exponent.into(), c)), modulus)
}

impl RingInversion {
    /// The check of whether the polynomial permutes.
    pub fn verdict(&self) -> &RingVerdict {
        &self.verdict
    }

    /// The inverse. It is right by its construction, and has been tested at 16 points.
    pub fn inverse(&self) -> Option<&RingPolynomial> {
        self.inverse.as_ref()?.as_ref().ok()
    }

    /// Why there is neither an inverse nor a witness.
    pub fn reason(&self) -> Option<&str> {
        self.inverse.as_ref().map_or(self.verdict.reason(), |found| found.as_ref().err().map(String::as_str))
    }

    /// The line that `permpoly invert --ring --json` prints.
    pub fn to_json(&self) -> String {
        let keys = json!({
            "permutation": self.verdict.is_permutation(),
            "inverse": self.inverse().map(RingPolynomial::to_string),
            "witness": self.verdict.witness_json(),
            "proof": self.inverse().map(|_| crate::InverseProof::Construction.name()),
        });
        line(self.verdict.polynomial(), keys, self.reason())
    }
}
