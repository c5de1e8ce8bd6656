//! Number theory on integers of any size.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_prime::factor::pollard_rho;
use num_prime::nt_funcs::{factorize64, is_prime64, primes};
use num_traits::{One, ToPrimitive, Zero};

use super::power;
use crate::error::{Result, brief};
use crate::run::limits;

/// Trial division stops here.
const TRIAL_BOUND: u64 = 1 << 16;

/// The largest number that the rho method is tried on.
const MAX_RHO_BITS: u64 = 512;

/// The steps of one try of Pollard's rho method, and the tries.
const RHO_STEPS: u64 = 1 << 18;
const RHO_TRIES: u32 = 3;

/// Exact below 2^64, and the Baillie-PSW test above.
pub fn is_prime(n: &BigUint) -> bool {
    limits::tick();
    match n.to_u64() {
        Some(word) => is_prime64(word),
        None => n.is_odd() && is_strong_probable_prime(n) && is_strong_lucas_probable_prime(n),
    }
}

/// Whether `power`, squared fewer than `doublings` times, ever passes `test`.
fn in_squares<T>(power: T, doublings: u64, square: impl Fn(&T) -> T, test: impl Fn(&T) -> bool) -> bool {
    let squares = std::iter::successors(Some(power), |power| Some(square(power)));
    squares.take(doublings as usize).inspect(|_| limits::tick()).any(|power| test(&power))
}

/// Miller's test to base 2. The steps are our own, since a library's cannot be stopped.
fn is_strong_probable_prime(n: &BigUint) -> bool {
    let less_one = n - 1u32;
    let doublings = less_one.trailing_zeros().unwrap_or(0);
    let power = power(BigUint::one(), &2u32.into(), &(&less_one >> doublings), |a, b| a * b % n);
    power.is_one() || in_squares(power, doublings, |a| a * a % n, |a| *a == less_one)
}

/// With Selfridge's D and Q. The power x^k modulo x^2 - x + Q is a + U_k x, and V_k is its trace.
fn is_strong_lucas_probable_prime(n: &BigUint) -> bool {
    // Each D is 1 modulo 4, so its Jacobi symbol is that of n modulo |D|.
    let is_nonresidue = |d: u64| {
        let is_flipped =
            |(&p, &times): (&u64, &usize)| times % 2 == 1 && !n.modpow(&(p / 2).into(), &p.into()).is_one();
        factorize64(d).iter().filter(|&factor| is_flipped(factor)).count() % 2 == 1
    };
    let shares_factor = |d: u64| !coprime(n, &d.into());
    let mut sizes = (5..).step_by(2).take_while(|&d| !shares_factor(d));
    let Some(d) = (n.sqrt().pow(2) != *n).then(|| sizes.find(|&d| is_nonresidue(d))).flatten() else {
        return false;
    };
    let minus_q = if d % 4 == 1 { BigUint::from(d / 4) } else { n - (d + 1) / 4 };
    let mul = |[a, u]: &[BigUint; 2], [b, v]: &[BigUint; 2]| {
        let top = u * v % n;
        [(a * b + &top * &minus_q) % n, (a * v + b * u + top) % n]
    };
    let [one, x] = [[1u32, 0], [0, 1]].map(|pair| pair.map(BigUint::from));
    let doublings = (n + 1u32).trailing_zeros().unwrap_or(0);
    let power = power(one, &x, &((n + 1u32) >> doublings), mul);
    power[1].is_zero() || in_squares(power, doublings, |a| mul(a, a), |[a, u]| ((a + a + u) % n).is_zero())
}

/// The prime p and the n with p^n = `size`.
pub fn prime_power(size: &BigUint) -> Result<(BigUint, usize)> {
    if let Some(word) = size.to_u64().filter(|&word| word > 1) {
        let factors = factorize64(word);
        if let (1, Some((&p, &n))) = (factors.len(), factors.first_key_value()) {
            return Ok((p.into(), n));
        }
        let shown = |(p, &n): (&u64, &usize)| if n > 1 { format!("{p}^{n}") } else { p.to_string() };
        let product = factors.iter().map(shown).collect::<Vec<_>>().join(" * ");
        return Err(undefined!("{size} = {product} is not a prime power"));
    }
    let mut base = size.clone();
    let mut n = 1;
    for k in primes(size.bits()) {
        limits::look();
        while base.bits() > k && base.nth_root(k as u32).pow(k as u32) == base {
            base = base.nth_root(k as u32);
            n *= k as usize;
        }
    }
    if is_prime(&base) { Ok((base, n)) } else { Err(undefined!("{} is not a prime power", brief(size))) }
}

/// The primes that divide `n` > 0, if what trial division leaves is a prime or below 2^64.
pub fn prime_divisors(n: &BigUint) -> Option<Vec<BigUint>> {
    let mut rest = n.clone();
    let mut found = Vec::new();
    if rest.bits() > 64 {
        for prime in primes(TRIAL_BOUND) {
            if (&rest % prime).is_zero() {
                found.push(BigUint::from(prime));
                rest = coprime_part(rest, &prime.into());
            }
        }
    }
    match rest.to_u64() {
        Some(word) => found.extend(factorize64(word).into_keys().map(BigUint::from)),
        None if is_prime(&rest) => found.push(rest),
        None => return None,
    }
    Some(found)
}

/// Like [`prime_divisors`], but takes up to a second to find factors of about 36 bits.
pub fn prime_divisors_by_rho(n: &BigUint) -> Option<Vec<BigUint>> {
    if let Some(primes) = prime_divisors(n) {
        return Some(primes);
    }
    let steps = RHO_STEPS * u64::from(n.bits() <= MAX_RHO_BITS);
    let split = |offset: u32| {
        limits::look();
        pollard_rho(n, 2u32.into(), offset.into(), steps as usize).0
    };
    let factor = (1..=RHO_TRIES).find_map(split)?;
    let mut primes =
        [prime_divisors_by_rho(&factor)?, prime_divisors_by_rho(&coprime_part(n.clone(), &factor))?].concat();
    primes.sort();
    Some(primes)
}

/// The primes that divide p^k - 1, if [`prime_divisors`] can factor each cyclotomic part.
pub fn unit_group_primes(p: &BigUint, k: usize) -> Option<Vec<BigUint>> {
    let mut parts = Vec::<(usize, BigUint)>::new();
    let mut found = Vec::new();
    for d in (1..=k).filter(|&d| k.is_multiple_of(d)) {
        let lower = parts.iter().filter(|(e, _)| d % e == 0);
        let part = lower.fold(p.pow(d as u32) - 1u32, |rest, (_, part)| rest / part);
        found.extend(prime_divisors(&part)?);
        parts.push((d, part));
    }
    found.sort();
    found.dedup();
    Some(found)
}

/// The largest divisor of `n` that is coprime to `other`.
pub fn coprime_part(mut n: BigUint, other: &BigUint) -> BigUint {
    loop {
        let common = gcd(&n, other);
        if common.is_one() {
            return n;
        }
        n /= common;
    }
}

/// Euclid's algorithm, which beats the binary one when the sizes differ or fit a word.
pub fn gcd(a: &BigUint, b: &BigUint) -> BigUint {
    let mut a = a.clone();
    let mut b = b.clone();
    while !b.is_zero() {
        limits::tick();
        if let (Some(x), Some(y)) = (a.to_u64(), b.to_u64()) {
            return x.gcd(&y).into();
        }
        a %= &b;
        std::mem::swap(&mut a, &mut b);
    }
    a
}

/// From the lowest up. There is at least one.
pub fn digits<'a>(n: &BigUint, base: &'a BigUint) -> impl Iterator<Item = BigUint> + use<'a> {
    let higher = move |rest: &BigUint| Some(rest / base).filter(|rest| rest.bits() > 0);
    std::iter::successors(Some(n.clone()), higher).map(move |rest| rest % base)
}

/// Whether `a` and `b` have no common factor.
pub fn coprime(a: &BigUint, b: &BigUint) -> bool {
    gcd(a, b).is_one()
}

/// `a` modulo `n`, in 0..n.
pub fn modulo(a: &BigInt, n: &BigUint) -> BigUint {
    let rest = a.magnitude() % n;
    if a.sign() == num_bigint::Sign::Minus && !rest.is_zero() { n - rest } else { rest }
}

/// The residue in (-n/2, n/2].
pub fn centered(a: &BigInt, n: &BigUint) -> BigInt {
    let residue = modulo(a, n);
    if &residue * 2u32 > *n { -BigInt::from(n - residue) } else { residue.into() }
}

/// The simplest fraction that is `residue` modulo the prime `p`, if it is simpler than that integer and too simple
/// to be chance. Up to p = 7 nearly every residue would be one.
pub fn small_fraction(residue: &BigUint, p: &BigUint) -> Option<(BigInt, u32)> {
    const MAX_SIZE: u32 = 256;
    let over = |below: u32| (centered(&(residue * below).into(), p), below);
    let size = |(above, below): &(BigInt, u32)| above.magnitude() * below;
    let simplest = (1..=32).take_while(|&below| BigUint::from(below) < *p).map(over).min_by_key(size)?;
    let is_telling = size(&simplest) <= MAX_SIZE.into() && size(&simplest).pow(2) < *p && *p > 7u32.into();
    Some(simplest).filter(|&(_, below)| below > 1 && is_telling)
}

/// The divisors of `n` that are at most `limit`, rising.
pub fn small_divisors(n: &BigUint, limit: usize) -> impl Iterator<Item = usize> {
    (1..=n.to_usize().map_or(limit, |n| n.min(limit))).filter(move |&d| (n % d).is_zero())
}

/// Euler's function of a word.
pub fn totient(n: u64) -> u64 {
    factorize64(n).into_keys().fold(n, |count, prime| count / prime * (prime - 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_strong_tests_pass_the_primes_and_their_known_pseudoprimes() {
        let liars = |test: fn(&BigUint) -> bool| -> Vec<u64> {
            (101..20_000).step_by(2).filter(|&n| test(&n.into()) != is_prime64(n)).collect()
        };
        // The first terms of OEIS A001262 and A217255.
        assert_eq!(liars(is_strong_probable_prime), [2047, 3277, 4033, 4681, 8321, 15841]);
        assert_eq!(liars(is_strong_lucas_probable_prime), [5459, 5777, 10877, 16109, 18971]);
    }

    #[test]
    fn large_numbers_agree_with_another_test() {
        let mersenne = (65..130).map(|k| (BigUint::one() << k) - 1u32);
        for n in (0..2000u32).map(|i| (BigUint::one() << 80u32) + i).chain(mersenne) {
            assert_eq!(is_prime(&n), num_prime::nt_funcs::is_prime(&n, None).probably(), "{n}");
        }
    }
}
