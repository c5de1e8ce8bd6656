//! Subgroups of the multiplicative group: generators and roots.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use crate::algebra::integer::{coprime_part, gcd, prime_divisors};
use crate::algebra::{Field, Random, Residue};

/// The largest prime whose discrete logarithms are taken, by trying each power.
const MAX_LOGARITHM_PRIME: u64 = 1 << 16;

/// g, and then a fixed stream of random units.
pub fn candidates(field: &Field) -> impl Iterator<Item = Residue> {
    let mut random = Random::seeded(0);
    let first = Some(field.generator()).filter(|g| !g.is_zero());
    first.into_iter().chain(std::iter::repeat_with(move || random.unit(field)))
}

/// A unit z such that z^(units / order) has exactly that order; it is g whenever g will do.
/// `None` if `order`, a divisor of the number of units, cannot be factored.
pub fn transversal(field: &Field, order: &BigUint) -> Option<Residue> {
    let primes = prime_divisors(order)?;
    let index = field.units() / order;
    candidates(field).find(|z| field.has_order(&field.pow(z, &index), order, &primes))
}

/// [`transversal`] for an order that fits a word, which can always be factored.
pub fn word_transversal(field: &Field, order: u64) -> Residue {
    transversal(field, &order.into()).expect("a word can be factored")
}

/// The roots of unity of this order, which divides the number of units, as the powers of one.
pub fn roots_of_unity(field: &Field, order: u64) -> impl Iterator<Item = Residue> {
    powers(field, primitive_root(field, order)).take(order as usize)
}

/// An element of exactly this order, which divides the number of units.
pub fn primitive_root(field: &Field, order: u64) -> Residue {
    field.pow(&word_transversal(field, order), &(field.units() / order))
}

/// An x != 1 with x^order = 1, for a divisor `order` > 1 of the number of units.
pub fn root_of_unity(field: &Field, order: &BigUint) -> Residue {
    let index = field.units() / order;
    candidates(field).map(|z| field.pow(&z, &index)).find(|x| !x.is_one()).expect("the stream is endless")
}

/// The powers 1, a, a^2, ...
pub fn powers(field: &Field, a: Residue) -> impl Iterator<Item = Residue> {
    std::iter::successors(Some(Residue::one()), move |power| Some(field.mul(power, &a)))
}

/// A z with z^(q-1) = x, for x^(q+1) = 1 in F_{q^2}. This is Hilbert's Theorem 90.
pub fn lift(field: &Field, x: &Residue) -> Residue {
    let inverse = field.inv(x);
    let lifts = [Residue::one(), field.generator()]
        .map(|c| field.add(&c, &field.mul(&field.conjugate(&c), &inverse)));
    lifts.into_iter().find(|z| !z.is_zero()).unwrap_or_default()
}

/// An x with x^order = 1 and x^degree = y, given that there is one and that `degree` divides `order`.
/// `None` if that needs a discrete logarithm modulo a large prime.
pub fn root(field: &Field, y: &Residue, degree: &BigUint, order: &BigUint) -> Option<Residue> {
    // y has order dividing `easy * hard`. On the first part a root is a power.
    let rest = order / degree;
    let easy = coprime_part(rest.clone(), degree);
    let hard = &rest / &easy;
    let guess = field.pow(y, &degree.modinv(&easy)?);
    let error = field.div(y, &field.pow(&guess, degree));
    if error.is_one() {
        return Some(guess);
    }
    let primes = prime_divisors(&gcd(&hard, degree))?;
    let sylow = order / coprime_part(order.clone(), &hard);
    let index = field.units() / &sylow;
    let generator =
        candidates(field).map(|z| field.pow(&z, &index)).find(|z| field.has_order(z, &sylow, &primes))?;
    let exponent = logarithm(field, &error, &field.pow(&generator, degree), &hard, &primes)?;
    Some(field.mul(&guess, &field.pow(&generator, &exponent)))
}

/// Pohlig and Hellman's method, for a `base` of the given order and its primes.
pub fn logarithm(
    field: &Field,
    y: &Residue,
    base: &Residue,
    order: &BigUint,
    primes: &[BigUint],
) -> Option<BigUint> {
    let mut found = BigUint::ZERO;
    let mut known = BigUint::one();
    for prime in primes {
        let count = prime.to_u64().filter(|&prime| prime <= MAX_LOGARITHM_PRIME)? as usize;
        let step = field.pow(base, &(order / prime));
        while (order / &known % prime).is_zero() {
            let target = field.pow(&field.div(y, &field.pow(base, &found)), &(order / &known / prime));
            found += &known * powers(field, step.clone()).take(count).position(|power| power == target)?;
            known *= prime;
        }
    }
    Some(found)
}
