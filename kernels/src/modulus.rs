//! The search for a sparse modulus.
//!
//! Keys are codes in this basis and checkpoints store them, so the order of the search is part of
//! the checkpoint format.

use crate::scalar::WordField;

/// Coefficients are tried up to this bound; a larger p has plenty of moduli below it.
const MAX_COEFFICIENT: u64 = 64;

impl WordField {
    /// The field of p^n elements for a prime `p`, or `None` unless 2 <= p^n < 2^62.
    pub fn new(p: u64, n: usize) -> Option<Self> {
        sparsest(p, n, 1)
    }

    /// The same on a modulus that is a polynomial in x^2, if a sparse one is irreducible.
    pub(crate) fn on_even_modulus(p: u64, n: usize) -> Option<Self> {
        n.is_multiple_of(2).then(|| sparsest(p, n, 2))?
    }
}

/// On the first irreducible modulus with the fewest terms, whose exponents are multiples of `step`.
fn sparsest(p: u64, n: usize, step: usize) -> Option<WordField> {
    let order = p.checked_pow(n.try_into().ok()?).filter(|q| (2..1 << 62).contains(q))?;
    let mut ring = WordField { p, degree: n, order, tail: Vec::new() };
    if ring.degree == 1 {
        return Some(ring);
    }
    // Over F_2 an even number of terms makes 1 a root.
    let weights: &[usize] = if ring.p == 2 { &[2, 4] } else { &[1, 2, 3, 4] };
    weights.iter().any(|&weight| extend(&mut ring, weight, step)).then_some(ring)
}

/// Tries every way of adding `missing` higher terms to the tail.
fn extend(ring: &mut WordField, missing: usize, step: usize) -> bool {
    if missing == 0 {
        return is_field(ring);
    }
    let exponents = ring.tail.last().map_or(0..=0, |&(last, _)| last + step..=ring.degree / 2);
    for exponent in exponents.step_by(step) {
        for coefficient in 1..ring.p.min(MAX_COEFFICIENT) {
            ring.tail.push((exponent, coefficient));
            if extend(ring, missing - 1, step) {
                return true;
            }
            ring.tail.pop();
        }
    }
    false
}

/// Rabin's test. Once x^q = x the ring is a product of subfields of F_q, so being a unit is
/// y^(q-1) = 1 and no gcd is needed.
fn is_field(ring: &WordField) -> bool {
    let x = ring.p;
    let n = ring.degree;
    ring.pow(x, ring.order) == x
        && (1..n).filter(|&k| n.is_multiple_of(k)).all(|k| {
            let moved = ring.sub(ring.pow(x, ring.p.pow(k as u32)), x);
            ring.pow(moved, ring.order - 1) == 1
        })
}
