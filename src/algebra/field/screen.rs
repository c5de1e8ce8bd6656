//! Quick proofs that x^n + tail(x) is reducible over a small prime field, where the tail is short.
//!
//! The search for a default modulus tries about n such polynomials, so it needs Rabin's test only for the last.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::algebra::ring::power;
use crate::run::limits;

/// Below this degree, Rabin's test is as quick.
const MIN_DEGREE: usize = 48;

/// Sums of a few products of digits must fit 16 bits.
const MAX_PRIME: u16 = 256;

/// The sieve lists the monic polynomials of each degree that has at most n times this many.
const FACTORS_PER_DEGREE: usize = 8;

pub struct Screen {
    p: u16,
    degree: usize,
    /// The irreducible polynomials of low degree, other than x.
    factors: Vec<Factor>,
}

struct Factor {
    /// Without the leading 1.
    lower: Vec<u32>,
    /// x^n modulo it.
    leading_power: Vec<u32>,
}

/// Replaces `digits` with their remainder modulo the monic polynomial with these `lower` coefficients.
fn reduce(digits: &mut Vec<u32>, lower: &[u32], p: u32) {
    while digits.len() > lower.len() {
        let minus_top = p - digits.pop().unwrap_or(0) % p;
        let start = digits.len() - lower.len();
        digits[start..].iter_mut().zip(lower).for_each(|(digit, c)| *digit += minus_top * c);
    }
    digits.iter_mut().for_each(|digit| *digit %= p);
}

impl Factor {
    fn new(lower: Vec<u32>, p: u32, degree: usize) -> Self {
        let product = |a: &Vec<u32>, b: &Vec<u32>| {
            let mut sums = vec![0; a.len() + b.len()];
            for (i, x) in a.iter().enumerate() {
                sums[i..].iter_mut().zip(b).for_each(|(sum, y)| *sum += x * y);
            }
            reduce(&mut sums, &lower, p);
            sums
        };
        let leading_power = power(vec![1], &vec![0, 1], &degree.into(), product);
        Self { lower, leading_power }
    }

    /// Whether it divides the polynomial with these digits, which are used up.
    fn divides(&self, digits: &mut Vec<u32>, p: u32) -> bool {
        reduce(digits, &self.lower, p);
        digits.iter().all(|&digit| digit == 0)
    }
}

impl Screen {
    /// `None` where it would not help. Characteristic 2 has a quick test of its own.
    pub fn new(p: &BigUint, degree: usize) -> Option<Self> {
        let p = p.to_u16().filter(|p| (3..MAX_PRIME).contains(p) && degree >= MIN_DEGREE)?;
        let base = u32::from(p);
        let mut factors: Vec<Factor> = Vec::new();
        let mut digits = Vec::new();
        for len in 1..=(FACTORS_PER_DEGREE * degree).ilog(p.into()) {
            limits::look();
            for code in (0..base.pow(len)).filter(|code| code % base != 0) {
                let lower: Vec<u32> = (0..len).map(|place| code / base.pow(place) % base).collect();
                let divides = |factor: &Factor| {
                    digits.clone_from(&lower);
                    digits.push(1);
                    factor.divides(&mut digits, base)
                };
                if !factors.iter().take_while(|factor| 2 * factor.lower.len() <= lower.len()).any(divides) {
                    factors.push(Factor::new(lower, base, degree));
                }
            }
        }
        Some(Self { p, degree, factors })
    }

    /// True proves that x^n + `tail` is reducible. The tail's digits are below p.
    pub fn rejects(&self, tail: &[u64]) -> bool {
        self.has_small_factor(tail) || self.moves_x(tail)
    }

    fn has_small_factor(&self, tail: &[u64]) -> bool {
        let mut digits = Vec::new();
        self.factors.iter().any(|factor| {
            digits.clone_from(&factor.leading_power);
            digits.resize(digits.len().max(tail.len()), 0);
            digits.iter_mut().zip(tail).for_each(|(digit, &c)| *digit += c as u32);
            factor.divides(&mut digits, self.p.into())
        })
    }

    /// Whether x^(p^n) is known not to be x. Digits stay below 2p, and a p-th power puts x^p for x.
    fn moves_x(&self, tail: &[u64]) -> bool {
        let Self { p, degree, .. } = *self;
        let largest_sum = (1 + tail.iter().sum::<u64>()) * 2 * u64::from(p);
        if largest_sum > u16::MAX.into() || tail.len() > degree / 2 {
            return false;
        }
        let mut image = vec![0; degree];
        image[1] = 1;
        let mut sums = vec![0; usize::from(p) * degree];
        for _ in 0..degree {
            limits::tick();
            sums.fill(0);
            sums.chunks_exact_mut(p.into()).zip(&image).for_each(|(run, &digit)| run[0] = digit);
            self.fold(&mut sums, tail);
            image.iter_mut().zip(&sums).for_each(|(digit, &sum)| *digit = shrunk(sum, p));
        }
        image.iter().enumerate().any(|(place, digit)| digit % p != u16::from(place == 1))
    }

    /// Folds the places from n on into the lower ones, in blocks that are too short to reach themselves.
    fn fold(&self, mut sums: &mut [u16], tail: &[u64]) {
        let Self { p, degree, .. } = *self;
        while sums.len() > degree {
            let start = degree.max(sums.len() - (degree - tail.len()));
            let (lower, block) = sums.split_at_mut(start);
            block.iter_mut().for_each(|sum| *sum = 2 * p - shrunk(*sum, p));
            for (place, &c) in tail.iter().enumerate().filter(|(_, c)| **c != 0) {
                let targets = lower[start - degree + place..].iter_mut();
                targets.zip(&*block).for_each(|(sum, negated)| *sum += c as u16 * negated);
            }
            sums = lower;
        }
    }
}

/// A number below 2p that is congruent to `sum`. Unlike a remainder, this vectorises.
#[inline(always)]
fn shrunk(sum: u16, p: u16) -> u16 {
    let quotient = (u32::from(sum) * u32::from(u16::MAX / p)) >> 16;
    sum - quotient as u16 * p
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::{Random, modulus};

    #[test]
    fn it_rejects_the_reducible_polynomials_and_no_others() {
        let mut random = Random::seeded(23);
        for (p, degree) in [(3u64, 49), (3, 64), (5, 53), (13, 48), (251, 50)] {
            let prime = BigUint::from(p);
            let screen = Screen::new(&prime, degree).unwrap();
            let [mut irreducible, mut missed] = [0, 0];
            while irreducible < 3 {
                let tail: Vec<u64> = (0..9).map(|_| random.word_below(p.min(12))).collect();
                let digit = |place| tail.get(place).map_or(u64::from(place == degree), |&c| c).into();
                let digits: Vec<BigUint> = (0..=degree).map(digit).collect();
                if modulus::is_irreducible(&*modulus::ring_of(&prime, &digits), &prime, &digits) {
                    assert!(!screen.rejects(&tail), "{tail:?} over F_{p}");
                    irreducible += 1;
                } else {
                    missed += u32::from(!screen.rejects(&tail));
                }
            }
            assert_eq!(missed, 0, "degree {degree} over F_{p}");
        }
    }
}
