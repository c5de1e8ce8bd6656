//! Dickson polynomials in any algebra, in a few products for each bit of the degree.

use num_bigint::BigUint;

use super::Algebra;
use crate::algebra::dickson::Kind;

/// The arguments of D_k(x, a) or E_k(x, a), with the algebra's 1.
pub struct Arguments<V> {
    pub x: V,
    pub a: V,
    pub one: V,
}

/// The bits of a degree, from the highest.
pub fn bits(degree: &BigUint) -> impl Iterator<Item = bool> {
    (0..degree.bits()).rev().map(|place| degree.bit(place))
}

/// The value for the degree with these `bits`.
///
/// It doubles the index of the Lucas sequence U_0 = 0, U_1 = 1, U_(n+2) = x U_(n+1) - a U_n. Then
/// E_k = U_(k+1) and D_k = 2 U_(k+1) - x U_k.
pub fn value<A: Algebra>(
    algebra: &mut A,
    kind: Kind,
    bits: impl Iterator<Item = bool>,
    Arguments { x, a, one }: Arguments<A::Value>,
) -> Result<A::Value, A::Error> {
    let minus_x = algebra.negation(x.clone())?;
    let minus_a = algebra.negation(a)?;
    let first_kind = |algebra: &mut A, [this, next]: &[A::Value; 2]| {
        let less = algebra.product(minus_x.clone(), this.clone())?;
        algebra.sum([next.clone(), next.clone(), less].into_iter())
    };
    // The sum of `factor` times `newer` and -a times `older`.
    let step = |algebra: &mut A, factor: &A::Value, newer: &A::Value, older: A::Value| {
        let products =
            [algebra.product(factor.clone(), newer.clone())?, algebra.product(minus_a.clone(), older)?];
        algebra.sum(products.into_iter())
    };
    let mut pair = [algebra.sum(std::iter::empty())?, one];
    for bit in bits {
        let trace = first_kind(algebra, &pair)?;
        let [this, next] = pair;
        let even = algebra.product(this.clone(), trace)?;
        let square = algebra.product(this.clone(), this)?;
        let odd = step(algebra, &next, &next, square)?;
        pair = if bit { [odd.clone(), step(algebra, &x, &odd, even)?] } else { [even, odd] };
    }
    match kind {
        Kind::First => first_kind(algebra, &pair),
        Kind::Second => Ok(pair[1].clone()),
    }
}
