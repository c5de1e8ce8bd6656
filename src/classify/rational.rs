//! Polynomials over the rationals.

use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

/// Constant first, with no high zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rational(Vec<BigRational>);

impl Rational {
    pub fn new(mut coefficients: Vec<BigRational>) -> Self {
        while coefficients.last().is_some_and(Zero::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    pub fn constant(c: impl Into<BigRational>) -> Self {
        Self::new(vec![c.into()])
    }

    pub fn integer(c: impl Into<BigInt>) -> Self {
        Self::constant(c.into())
    }

    /// X^degree + c.
    pub fn binomial(degree: usize, c: i32) -> Self {
        let power = std::iter::repeat_n(BigRational::zero(), degree).chain([BigRational::one()]);
        &Self(power.collect()) + &Self::integer(c)
    }

    pub fn x() -> Self {
        Self::binomial(1, 0)
    }

    pub fn coefficients(&self) -> &[BigRational] {
        &self.0
    }

    pub fn coefficient(&self, i: usize) -> BigRational {
        self.0.get(i).cloned().unwrap_or_default()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn leading(&self) -> BigRational {
        self.coefficient(self.degree())
    }

    pub fn as_constant(&self) -> Option<BigRational> {
        (self.degree() == 0).then(|| self.leading())
    }

    /// The least that clears every coefficient.
    pub fn denominator(&self) -> BigInt {
        self.0.iter().fold(BigInt::one(), |multiple, c| multiple.lcm(c.denom()))
    }

    /// The most bits in a numerator or a denominator.
    pub fn bits(&self) -> u64 {
        self.0.iter().map(|c| c.numer().bits().max(c.denom().bits())).max().unwrap_or(0)
    }

    pub fn scaled(&self, factor: &BigRational) -> Self {
        Self::new(self.0.iter().map(|c| c * factor).collect())
    }

    pub fn at(&self, x: &BigInt) -> BigRational {
        self.0.iter().rfold(BigRational::zero(), |sum, c| sum * x + c)
    }

    pub fn pow(&self, exponent: usize) -> Self {
        crate::algebra::power(Self::integer(1), self, &exponent.into(), |a, b| a * b)
    }

    /// By a divisor that is not zero.
    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let degree = divisor.degree();
        let mut rest = self.0.clone();
        for k in (degree..rest.len()).rev() {
            rest[k] /= divisor.leading();
            let factor = -&rest[k];
            add_multiple(&mut rest[k - degree..], &factor, &divisor.0[..degree]);
        }
        let quotient = rest.split_off(degree.min(rest.len()));
        (Self::new(quotient), Self::new(rest))
    }
}

fn add_multiple(sums: &mut [BigRational], factor: &BigRational, part: &[BigRational]) {
    for (sum, c) in sums.iter_mut().zip(part).filter(|(_, c)| !c.is_zero() && !factor.is_zero()) {
        // Integers need no gcd, which would be most of the time.
        *sum = match [&*sum, factor, c].iter().all(|number| number.is_integer()) {
            true => (sum.numer() + factor.numer() * c.numer()).into(),
            false => &*sum + factor * c,
        };
    }
}

impl Add for &Rational {
    type Output = Rational;

    fn add(self, other: Self) -> Rational {
        let mut sum = self.0.clone();
        sum.resize(sum.len().max(other.0.len()), BigRational::zero());
        add_multiple(&mut sum, &BigRational::one(), &other.0);
        Rational::new(sum)
    }
}

impl Neg for &Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        Rational(self.0.iter().map(|c| -c).collect())
    }
}

impl Sub for &Rational {
    type Output = Rational;

    fn sub(self, other: Self) -> Rational {
        self + &-other
    }
}

impl Mul for &Rational {
    type Output = Rational;

    fn mul(self, other: Self) -> Rational {
        let mut product = vec![BigRational::zero(); self.degree() + other.degree() + 1];
        for (i, factor) in self.0.iter().enumerate() {
            add_multiple(&mut product[i..], factor, &other.0);
        }
        Rational::new(product)
    }
}
