//! A polynomial over the rationals as a composition, and the parts that are Dickson polynomials.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::algebra::{Rational, Rationals};

fn number(n: usize) -> BigRational {
    BigInt::from(n).into()
}

/// The monic g and h, where h has the least degree above 1 and h(0) = 0, with f = g(h). f is monic.
pub fn split(f: &Rational) -> (Rational, Rational) {
    let n = f.degree();
    let parts = |degree: usize| {
        let inner = approximate_root(f, degree);
        Some((outer(f, &inner)?, inner))
    };
    let found = (2..n).filter(|&degree| n.is_multiple_of(degree)).find_map(parts);
    found.unwrap_or_else(|| (Rational::x(&Rationals), f.clone()))
}

/// The only h of this degree that can fit: the top of f^(degree/n), as a series in 1/X.
fn approximate_root(f: &Rational, degree: usize) -> Rational {
    let n = f.degree();
    let exponent = number(degree) / number(n);
    let mut root = vec![BigRational::one()];
    for k in 1..degree {
        let term = |j: usize| (&exponent * number(j) - number(k - j)) * f.coefficient(n - j) * &root[k - j];
        root.push((1..=k).map(term).sum::<BigRational>() / number(k));
    }
    Rational::new(&Rationals, root.into_iter().chain([BigRational::zero()]).rev().collect())
}

/// The digits of f in base `inner`, if they are all constant.
fn outer(f: &Rational, inner: &Rational) -> Option<Rational> {
    let mut rest = f.clone();
    let mut digits = Vec::new();
    while !rest.is_zero() {
        let (quotient, digit) = rest.div_rem(inner);
        digits.push(digit.as_constant()?);
        rest = quotient;
    }
    Some(Rational::new(&Rationals, digits))
}

/// The a and b for which the monic h is D_n(X + b, a) plus a constant. With a = 0 that is a power.
pub fn dickson(h: &Rational) -> Option<[BigRational; 2]> {
    let n = h.degree();
    let b = h.coefficient(n - 1) / number(n);
    let second = number(n * (n - 1) / 2) * &b * &b - h.coefficient(n - 2);
    let a = if n > 2 { second / number(n) } else { Zero::zero() };
    let x = &Rational::x(&Rationals) + &Rational::constant(&Rationals, b.clone());
    let mut lower = Rational::integer(2);
    let mut upper = x.clone();
    for _ in 1..n {
        let next = &(&x * &upper) - &(&Rational::constant(&Rationals, a.clone()) * &lower);
        lower = std::mem::replace(&mut upper, next);
    }
    ((h - &upper).degree() == 0).then_some([a, b])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn polynomial(coefficients: &[i64]) -> Rational {
        Rational::new(&Rationals, coefficients.iter().map(|&c| BigInt::from(c).into()).collect())
    }

    fn compose(outer: &Rational, inner: &Rational) -> Rational {
        let step =
            |sum: Rational, c: &BigRational| &(&sum * inner) + &Rational::constant(&Rationals, c.clone());
        outer.coefficients().iter().rfold(Rational::integer(0), step)
    }

    #[test]
    fn a_composition_splits_into_its_parts() {
        let outer = polynomial(&[4, -1, 2, 1]);
        for inner in [&[0, 3, 1][..], &[0, 5, -2, 1], &[0, 7, 1, -3, 2, 1]].map(polynomial) {
            assert_eq!(split(&compose(&outer, &inner)), (outer.clone(), inner));
        }
    }

    #[test]
    fn a_translated_dickson_polynomial_gives_its_parameters() {
        // D_5(X, 3) + 1 and D_3(X, -2), at X + 4.
        for (coefficients, a) in [(&[1, 45, 0, -15, 0, 1][..], 3), (&[0, 6, 0, 1], -2)] {
            let h = compose(&polynomial(coefficients), &polynomial(&[4, 1]));
            assert_eq!(dickson(&h), Some([a, 4].map(|n| BigInt::from(n).into())));
        }
        assert_eq!(dickson(&polynomial(&[0, 44, 0, -15, 0, 1])), None);
    }
}
