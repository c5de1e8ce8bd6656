//! The coefficients of Dickson polynomials, modulo a prime or as integers.
//!
//! E_k(X, a) is the sum of C(k-i, i) (-a)^i X^(k-2i), and D_k = E_k - a E_(k-2). By Lucas's theorem such a
//! binomial is the product of those of its digits, so a sparse polynomial of huge degree costs only its terms.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use crate::run::limits;

/// The highest degree without a prime, where the coefficients grow.
const MAX_INTEGER_DEGREE: u32 = 4096;

/// D_k or E_k.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    First,
    Second,
}

/// For each i, the factor of (-a)^i X^(k-2i), if it is not 0.
pub type Coefficients = BTreeMap<BigUint, BigUint>;

/// `None` if that takes more than about `most` terms.
pub fn first_kind(k: &BigUint, p: Option<&BigUint>, most: u64) -> Option<Coefficients> {
    let mut sum = second_kind(k, p, most)?;
    let lower = match k.to_u8() {
        Some(0) => vec![(BigUint::ZERO, BigUint::one())],
        Some(1) => Vec::new(),
        _ => second_kind(&(k - 2u32), p, most)?.into_iter().map(|(i, c)| (i + 1u32, c)).collect(),
    };
    for (i, c) in lower {
        *sum.entry(i).or_default() += c;
    }
    p.into_iter().for_each(|p| sum.values_mut().for_each(|c| *c %= p));
    sum.retain(|_, c| !c.is_zero());
    Some(sum)
}

pub fn second_kind(k: &BigUint, p: Option<&BigUint>, most: u64) -> Option<Coefficients> {
    let Some(p) = p else {
        let k = k.to_u32().filter(|&k| k <= MAX_INTEGER_DEGREE)?;
        return Some(
            (0..=k / 2).map(|i| (i.into(), num_integer::binomial(BigUint::from(k - i), i.into()))).collect(),
        );
    };
    // With k = 2i + j, no digits of i and j may sum to p. The partial i are kept by their carry into k.
    let mut partial = [vec![(BigUint::ZERO, BigUint::one())], Vec::new()];
    let mut place = BigUint::one();
    let mut rest = k.clone();
    let mut steps = 0;
    while !rest.is_zero() {
        let (higher, digit) = rest.div_rem(p);
        // Without a carry, a digit alone gives half as many terms.
        if digit > (8 * most).into() {
            return None;
        }
        let mut next = [Vec::new(), Vec::new()];
        for (carry_in, carry_out) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let total = &digit + p * carry_out;
            if partial[carry_in].is_empty() || total < carry_in.into() || (carry_out == 1 && higher.is_zero())
            {
                continue;
            }
            for (d, binomial) in digit_binomials(total - carry_in, p) {
                steps += partial[carry_in].len() as u64;
                if steps > 4 * most || (next[0].len() + next[1].len()) as u64 > most {
                    return None;
                }
                let lower = partial[carry_in].iter().inspect(|_| limits::tick());
                let extended = lower.map(|(i, c)| (i + &d * &place, c * &binomial % p));
                next[carry_out].extend(extended);
            }
        }
        (partial, rest) = (next, higher);
        place *= p;
    }
    let [whole, _] = partial;
    Some(whole.into_iter().collect())
}

/// Each d with C(total - d, d) modulo p, for which d <= total - d < p.
fn digit_binomials(total: BigUint, p: &BigUint) -> impl Iterator<Item = (BigUint, BigUint)> {
    let least = if total < *p { BigUint::ZERO } else { &total + 1u32 - p };
    // C(p - 1, d) is (-1)^d.
    let first = if least.bit(0) { p - 1u32 } else { BigUint::one() };
    let first = (2u32 * &least <= total).then_some((least, first));
    std::iter::successors(first, move |(d, binomial)| {
        let next = d + 1u32;
        let gap = (2u32 * &next <= total).then(|| &total - 2u32 * d)?;
        let below = (&next * (&total - d)).modinv(p)?;
        Some((next, binomial * &gap * (&gap - 1u32) * below % p))
    })
}

#[test]
fn digits_give_the_binomials_modulo_p() {
    for (p, k) in [2u32, 3, 5, 7, 101]
        .into_iter()
        .flat_map(|p| (0..130u32).map(move |k| (BigUint::from(p), BigUint::from(k))))
    {
        for kind in [first_kind, second_kind] {
            let mut right = kind(&k, None, 100).unwrap();
            right.values_mut().for_each(|c| *c %= &p);
            right.retain(|_, c| !c.is_zero());
            assert_eq!(kind(&k, Some(&p), 1000), Some(right), "degree {k} modulo {p}");
        }
    }
    let integers = first_kind(&5u32.into(), None, 100).unwrap();
    assert!(integers.into_values().eq([1u32, 5, 5].map(BigUint::from)));
}
