//! Sparse polynomials whose exponents have any size.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, Zero};

use crate::algebra::integer::modulo;
use crate::algebra::{Field, Residue};

/// Exponents with their coefficients. In normal form the exponents rise and no coefficient is zero.
pub type Terms = Vec<(BigUint, Residue)>;

/// Sorts terms, and merges equal exponents.
pub fn normalize(field: &Field, mut terms: Terms) -> Terms {
    terms.sort_by(|a, b| a.0.cmp(&b.0));
    terms.dedup_by(|later, kept| {
        let same = later.0 == kept.0;
        if same {
            kept.1 = field.add(&kept.1, &later.1);
        }
        same
    });
    terms.retain(|(_, c)| !c.is_zero());
    terms
}

/// The value at `x`. Horner's rule over the gaps makes a dense polynomial cheap.
pub fn evaluate(field: &Field, terms: &[(BigUint, Residue)], x: &Residue) -> Residue {
    let mut sum = Residue::zero();
    let mut last = (BigUint::ZERO, Residue::one());
    for (i, (exponent, c)) in terms.iter().enumerate().rev() {
        let gap = if i > 0 { exponent - &terms[i - 1].0 } else { exponent.clone() };
        if gap != last.0 {
            last.1 = field.pow(x, &gap);
            last.0 = gap;
        }
        sum = field.mul(&field.add(&sum, c), &last.1);
    }
    sum
}

/// The values at 1, z, z^2, ..., at one product a term.
pub fn values_at_powers<'a>(
    field: &'a Field,
    terms: &[(BigUint, Residue)],
    z: &Residue,
) -> impl Iterator<Item = Residue> + use<'a> {
    let mut terms: Vec<(Residue, Residue)> =
        terms.iter().map(|(e, c)| (c.clone(), field.pow(z, e))).collect();
    std::iter::repeat_with(move || {
        field.sum(terms.iter_mut().map(|(value, ratio)| {
            let next = field.mul(value, ratio);
            std::mem::replace(value, next)
        }))
    })
}

/// The terms that have X, and the constant term.
pub fn split_constant(terms: &[(BigUint, Residue)]) -> (&[(BigUint, Residue)], Residue) {
    match terms {
        [(exponent, c), rest @ ..] if exponent.is_zero() => (rest, c.clone()),
        _ => (terms, Residue::zero()),
    }
}

/// Whether every exponent is a power of p.
pub fn is_linearized(field: &Field, terms: &[(BigUint, Residue)]) -> bool {
    let mut power = BigUint::one();
    terms.iter().all(|(exponent, _)| {
        while power < *exponent {
            power *= field.characteristic();
        }
        power == *exponent
    })
}

/// The polynomial X.
pub fn x() -> Terms {
    vec![(BigUint::one(), Residue::one())]
}

pub fn constant(c: Residue) -> Terms {
    if c.is_zero() { Vec::new() } else { vec![(BigUint::ZERO, c)] }
}

/// The value of a polynomial without X.
pub fn as_constant(terms: &Terms) -> Option<Residue> {
    match &terms[..] {
        [] => Some(Residue::zero()),
        [(exponent, c)] if exponent.is_zero() => Some(c.clone()),
        _ => None,
    }
}

/// The exponent in 1..=`units` with the same effect on units; 0 stays 0.
pub fn positive_equivalent(exponent: &BigInt, units: &BigUint) -> BigUint {
    if exponent.sign() != Sign::Minus && exponent.magnitude() <= units {
        return exponent.magnitude().clone();
    }
    modulo(&(exponent - BigInt::one()), units) + 1u32
}
