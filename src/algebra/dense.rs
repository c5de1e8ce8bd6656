//! Dense polynomials of low degree over a field: remainders, gcds and roots.

use num_bigint::BigUint;

use super::random::Random;
use super::ring::power;
use super::{Field, Residue};

/// Coefficients, constant first, with no high zero.
pub type Dense = Vec<Residue>;

fn trimmed(mut a: Dense) -> Dense {
    while a.last().is_some_and(Residue::is_zero) {
        a.pop();
    }
    a
}

/// The polynomial X.
pub fn x() -> Dense {
    vec![Residue::zero(), Residue::one()]
}

/// Adds `factor * X^shift * part` to `sum`, which is long enough.
fn add_multiple(field: &Field, sum: &mut [Residue], factor: &Residue, part: &[Residue]) {
    if !factor.is_zero() {
        for (slot, c) in sum.iter_mut().zip(part).filter(|(_, c)| !c.is_zero()) {
            *slot = field.add(slot, &field.mul(factor, c));
        }
    }
}

/// `a + factor * b`.
pub fn add_scaled(field: &Field, mut a: Dense, factor: &Residue, b: &[Residue]) -> Dense {
    a.resize(a.len().max(b.len()), Residue::zero());
    add_multiple(field, &mut a, factor, b);
    trimmed(a)
}

/// `a - c`.
pub fn minus_constant(field: &Field, a: Dense, c: &Residue) -> Dense {
    add_scaled(field, a, &field.neg(c), &[Residue::one()])
}

pub fn mul(field: &Field, a: &[Residue], b: &[Residue]) -> Dense {
    let mut product = vec![Residue::zero(); a.len() + b.len()];
    for (i, factor) in a.iter().enumerate() {
        add_multiple(field, &mut product[i..], factor, b);
    }
    trimmed(product)
}

/// The multiple with leading coefficient 1; zero stays zero.
pub fn monic(field: &Field, a: &[Residue]) -> Dense {
    a.last().map_or(Vec::new(), |leading| add_scaled(field, Vec::new(), &field.inv(leading), a))
}

/// The quotient and the remainder by a monic divisor.
pub fn div_rem(field: &Field, mut a: Dense, divisor: &[Residue]) -> (Dense, Dense) {
    let degree = divisor.len() - 1;
    for k in (degree..a.len()).rev() {
        let factor = field.neg(&a[k]);
        add_multiple(field, &mut a[k - degree..], &factor, &divisor[..degree]);
    }
    let quotient = a.split_off(degree.min(a.len()));
    (quotient, trimmed(a))
}

/// The monic gcd of a monic `a` and any `b`.
pub fn gcd(field: &Field, mut a: Dense, mut b: Dense) -> Dense {
    while !b.is_empty() {
        let divisor = monic(field, &b);
        (b, a) = (div_rem(field, a, &divisor).1, divisor);
    }
    a
}

/// `base` to a power, modulo a monic polynomial.
pub fn pow_mod(field: &Field, base: &[Residue], exponent: &BigUint, modulus: &[Residue]) -> Dense {
    let reduced = |a: Dense| div_rem(field, a, modulus).1;
    power(reduced(vec![Residue::one()]), &reduced(base.to_vec()), exponent, |a, b| reduced(mul(field, a, b)))
}

/// A root with x^order = value, of a polynomial that is not zero. `order` divides the number of
/// units, and `value` is such a power, so all those x lie in the field.
pub fn root_in_coset(field: &Field, a: &[Residue], order: &BigUint, value: &Residue) -> Option<Residue> {
    let a = monic(field, a);
    let common = gcd(field, a.clone(), minus_constant(field, pow_mod(field, &x(), order, &a), value));
    (common.len() > 1).then(|| root_of_split(field, common))
}

/// A root of a monic product of distinct linear factors, always the same one.
///
/// Tr(aX) + b takes values in F_p at the roots, and separates any two of them for about half of
/// all a and b. Its powers of X are found once.
pub fn root_of_split(field: &Field, mut a: Dense) -> Residue {
    let p = field.characteristic();
    let mut random = Random::seeded(0);
    let count = if a.len() > 2 { field.degree() } else { 0 };
    let powers: Vec<Dense> =
        std::iter::successors(Some(x()), |power| Some(pow_mod(field, power, p, &a))).take(count).collect();
    while a.len() > 2 {
        let mut trace = trimmed(vec![field.integer(&random.below(p))]);
        let mut scale = random.element(field);
        for power in &powers {
            trace = add_scaled(field, trace, &scale, power);
            scale = field.pow(&scale, p);
        }
        let character = pow_mod(field, &div_rem(field, trace, &a).1, &(p >> 1), &a);
        let factor = gcd(field, a.clone(), minus_constant(field, character, &Residue::one()));
        if (2..a.len()).contains(&factor.len()) {
            let cofactor = div_rem(field, a, &factor).0;
            a = if factor.len() <= cofactor.len() { factor } else { cofactor };
        }
    }
    field.neg(&a[0])
}
