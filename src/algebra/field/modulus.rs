//! Irreducibility, and the default modulus. The default is a promise: it never changes.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use crate::algebra::{Big, BinaryRing, OddRing, Residue, Ring, Screen, Small, conway, integer, ring};
use crate::run::limits;

/// Most reducible polynomials have a small factor, which these first steps find early.
const EARLY_STEPS: usize = 12;

/// The ring for a prime `p` and a monic `modulus` of positive degree, constant first.
pub fn ring_of(p: &BigUint, modulus: &[BigUint]) -> Box<dyn Ring> {
    match p.to_u64() {
        Some(2) => Box::new(BinaryRing::new(modulus)),
        Some(p) if p < Small::BOUND => Box::new(OddRing::new(Small(p), modulus)),
        _ => Box::new(OddRing::new(Big(p.clone()), modulus)),
    }
}

/// Rabin's test for a monic `modulus`.
pub fn is_irreducible(ring: &dyn Ring, p: &BigUint, modulus: &[BigUint]) -> bool {
    let x = ring::generator(ring, modulus);
    let degree = modulus.len() - 1;
    let mut image = x.clone();
    for step in 1..degree {
        limits::look();
        image = ring.frobenius(&image, p);
        let tested = step <= EARLY_STEPS.min(degree / 2) || degree.is_multiple_of(step);
        if tested && !ring.is_unit(&ring.add(&image, &ring.neg(&x))) {
            return false;
        }
    }
    degree == 1 || ring.frobenius(&image, p) == x
}

/// Whether a unit has order `order`, given that its order divides that.
pub fn has_order(ring: &dyn Ring, a: &Residue, order: &BigUint, primes: &[BigUint]) -> bool {
    !a.is_zero() && primes.iter().all(|prime| !ring.pow(a, &(order / prime)).is_one())
}

/// The Conway polynomial, where it is known.
pub fn conway(p: &BigUint, degree: usize) -> Option<Vec<BigUint>> {
    if degree > 1 {
        return conway::lookup(p, degree);
    }
    let units = p - 1u32;
    let primes = integer::prime_divisors(&units)?;
    let is_primitive = |root: &BigUint| {
        primes.iter().inspect(|_| limits::look()).all(|prime| !root.modpow(&(&units / prime), p).is_one())
    };
    let root = (1u64..).map(BigUint::from).find(is_primitive)?;
    Some(vec![p - root, BigUint::one()])
}

/// The modulus where no Conway polynomial is known; `docs/notation.md` states the rule.
pub fn first_in_order(p: &BigUint, degree: usize) -> Vec<BigUint> {
    if degree == 1 {
        return vec![p - 1u32, BigUint::one()];
    }
    let units = p.pow(degree as u32) - 1u32;
    let primes = integer::unit_group_primes(p, degree);
    let accepts = |modulus: &Vec<BigUint>| {
        let ring = ring_of(p, modulus);
        let generates =
            |primes: &Vec<_>| has_order(&*ring, &ring::generator(&*ring, modulus), &units, primes);
        is_irreducible(&*ring, p, modulus) && primes.as_ref().is_none_or(generates)
    };
    let shape = |size: u64| (degree.min(size as usize), p.to_u64().map_or(size + 1, |p| p.min(size + 1)));
    let candidates = (1..).flat_map(|size| {
        let (len, base) = shape(size);
        let (seen_len, seen_base) = shape(size - 1);
        let tails = std::iter::successors(Some(vec![0; len]), move |tail| next_in_base(tail.clone(), base));
        tails.filter(move |tail| {
            tail[0] != 0 && tail.iter().enumerate().any(|(i, &c)| c >= seen_base || (c > 0 && i >= seen_len))
        })
    });
    let monic = |tail: Vec<u64>| {
        (0..=degree).map(|i| tail.get(i).map_or(u64::from(i == degree), |&c| c).into()).collect()
    };
    let screen = Screen::new(p, degree);
    let may_be_irreducible = |tail: &Vec<u64>| screen.as_ref().is_none_or(|screen| !screen.rejects(tail));
    candidates
        .filter(may_be_irreducible)
        .map(monic)
        .find(accepts)
        .expect("every degree has a primitive polynomial")
}

/// Counts up, least significant digit first; `None` after the last.
fn next_in_base(mut digits: Vec<u64>, base: u64) -> Option<Vec<u64>> {
    let place = digits.iter().position(|&digit| digit + 1 < base)?;
    digits[..place].fill(0);
    digits[place] += 1;
    Some(digits)
}
