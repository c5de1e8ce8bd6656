//! Exact counts.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Pow, ToPrimitive, Zero};

use super::Code;
use super::code::cheapest_route;
use crate::algebra::integer::{coprime, totient};
use crate::algebra::{Field, Residue, cyclic};
use crate::error::{Error, Result, brief};
use crate::run::limits;

/// The most bits in a count.
const MAX_BITS: f64 = (1 << 20) as f64;

/// The most estimated seconds that l(t, tau) may take.
const MAX_SECONDS: f64 = 60.0;

/// The largest m for which l(t, tau) is attempted when tau > 0.
const MAX_LENGTH: usize = 1 << 16;

/// m = (q + 1) / d.
fn coset_size(q: &BigUint, d: &BigUint) -> Result<BigUint> {
    limits::interruptible(|| Field::shape(q, Some(2)))?;
    if d.is_zero() || !((q + 1u32) % d).is_zero() {
        return Err(invalid!("d = {} does not divide q + 1 = {}", brief(d), brief(q + 1u32)));
    }
    Ok((q + 1u32) / d)
}

fn too_large() -> Error {
    limit!("the count is too large: the limit is {MAX_BITS} bits")
}

/// The number of outputs of the construction: d! (m phi(m) (q-1)^m)^d, where m = (q + 1) / d, or 0
/// if r is not coprime to q - 1.
///
/// # Errors
/// Unless q is a prime power, d divides q + 1, r is positive, and the count has under 2^20 bits.
pub fn count_outputs(q: &BigUint, d: &BigUint, r: &BigUint) -> Result<BigUint> {
    let m = coset_size(q, d)?;
    ensure!(!r.is_zero(), invalid!("r must be positive"));
    if !coprime(r, &(q - 1u32)) {
        return Ok(BigUint::ZERO);
    }
    let (m, d) = m.to_u64().zip(d.to_u64()).ok_or_else(too_large)?;
    if (m as f64 + 2.0) * d as f64 * q.bits() as f64 > MAX_BITS {
        return Err(too_large());
    }
    let each: BigUint = Pow::pow(q - 1u32, m) * m * totient(m);
    Ok((1..=d).map(BigUint::from).product::<BigUint>() * Pow::pow(each, d))
}

/// l(t, tau): how many L of degree t, with no root on a coset, have L~/L = lambda x^tau there.
///
/// # Errors
/// Unless t < m, and tau is 0 or from m - t to t; or if the count would take over about a minute.
pub fn count_polynomials(q: &BigUint, d: &BigUint, t: &BigUint, tau: &BigUint) -> Result<BigUint> {
    let m = coset_size(q, d)?;
    let fits = *t < m && (tau.is_zero() || (tau <= t && t + tau >= m));
    ensure!(fits, invalid!("t must be below m = {}, and tau must be 0 or lie from m - t to t", brief(&m)));
    let is_small = |&t: &usize| (t as f64 + 2.0) * q.bits() as f64 <= MAX_BITS / 4.0;
    let t = t.to_usize().filter(is_small).ok_or_else(too_large)?;
    if tau.is_zero() {
        return Ok(self_dual_count(q, &m, t));
    }
    let m = m.to_usize().filter(|&m| m <= MAX_LENGTH).ok_or_else(too_large)?;
    limits::interruptible(|| two_part_count(&Field::of_size(q, Some(2))?, m, t, tau.to_usize().unwrap_or(t)))
}

/// Lemma 2.5, with its sum by Horner's rule.
fn self_dual_count(q: &BigUint, m: &BigUint, t: usize) -> BigUint {
    let q = BigInt::from(q.clone());
    let m = BigInt::from(m.clone());
    let mut sum = BigInt::ZERO;
    let mut signed_binomial = BigInt::one();
    for i in 0..t {
        sum = sum * &q + &signed_binomial;
        signed_binomial = -signed_binomial * (&m - i) / (i + 1);
    }
    ((sum * (&q + 1u32) + signed_binomial) * (&q - 1u32)).into_parts().1
}

/// The values of P + X^(m-tau) Q on the coset form a code. Its words of full weight are counted,
/// with inclusion and exclusion for a P or a Q that falls short of its degree.
fn two_part_count(field: &Field, m: usize, t: usize, tau: usize) -> Result<BigUint> {
    let dimension = 2 * t + 2 - m;
    let seconds = 2.0 * cheapest_route(field, m, dimension).0 / 1e9;
    if seconds > MAX_SECONDS {
        let code = format!("a code of length {m} and dimension {dimension}");
        return Err(limit!(
            "l(t, tau) is too large to count: {code} would take over the limit of {MAX_SECONDS} s"
        ));
    }
    let points: Vec<Residue> = cyclic::roots_of_unity(field, m as u64).collect();
    let [low, high] = [(0, t - tau), (m - tau, tau + t - m)]
        .map(|(shift, degree)| self_dual_basis(field, &points, shift, degree));
    let mut total = BigInt::ZERO;
    for (short_low, short_high) in [(false, false), (false, true), (true, false), (true, true)] {
        let rows = [(&low, short_low), (&high, short_high)]
            .map(|(rows, short)| &rows[if short { rows.len().min(2) } else { 0 }..]);
        let count = Code::new(field, m, rows.concat()).full_weight_words();
        total += if short_low == short_high { count } else { -count };
    }
    Ok(total.into_parts().1)
}

/// The values at `points` of X^shift times a basis, over F_q, of the polynomials with P~ = P. The
/// first two rows, or the only one, are those with a constant term.
fn self_dual_basis(field: &Field, points: &[Residue], shift: usize, degree: usize) -> Vec<Vec<Residue>> {
    let power = |j: usize, i: usize| &points[j * (shift + i) % points.len()];
    let mut rows = Vec::new();
    for i in 0..degree.div_ceil(2) {
        for c in [Residue::one(), field.generator()] {
            let conjugate = field.conjugate(&c);
            let value = |j| field.dot([(&c, power(j, i)), (&conjugate, power(j, degree - i))]);
            rows.push((0..points.len()).map(value).collect());
        }
    }
    if degree.is_multiple_of(2) {
        rows.push((0..points.len()).map(|j| power(j, degree / 2).clone()).collect());
    }
    rows
}
