//! Polynomials over the rationals.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::algebra::{Coefficients, Dense};
use crate::run::limits;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rationals;

pub type Rational = Dense<Rationals>;

/// Integers need no gcd, which would be most of the time.
impl Coefficients for Rationals {
    type Element = BigRational;

    fn natural(&self, n: usize) -> BigRational {
        BigInt::from(n).into()
    }

    fn add(&self, a: &BigRational, b: &BigRational) -> BigRational {
        if a.is_integer() && b.is_integer() { (a.numer() + b.numer()).into() } else { a + b }
    }

    fn neg(&self, a: &BigRational) -> BigRational {
        -a
    }

    fn mul(&self, a: &BigRational, b: &BigRational) -> BigRational {
        limits::tick();
        if a.is_integer() && b.is_integer() { (a.numer() * b.numer()).into() } else { a * b }
    }

    fn inv(&self, a: &BigRational) -> BigRational {
        if a.is_zero() { a.clone() } else { a.recip() }
    }

    fn is_zero(&self, a: &BigRational) -> bool {
        a.is_zero()
    }
}

impl Rational {
    pub fn integer(c: impl Into<BigInt>) -> Self {
        Self::constant(&Rationals, c.into().into())
    }

    /// X^degree + c.
    pub fn binomial(degree: usize, c: i32) -> Self {
        &Self::one(&Rationals).raised(degree) + &Self::integer(c)
    }

    /// The least that clears every coefficient.
    pub fn denominator(&self) -> BigInt {
        self.coefficients().iter().fold(BigInt::one(), |multiple, c| multiple.lcm(c.denom()))
    }

    /// The monic gcd, and the u and v for which it is u `self` + v `other`. Not both are zero.
    pub fn bezout(&self, other: &Self) -> (Self, [Self; 2]) {
        let mut high = [self.clone(), Self::integer(1), Self::integer(0)];
        let mut low = [other.clone(), Self::integer(0), Self::integer(1)];
        while !low[0].is_zero() {
            let quotient = high[0].quotient(&low[0]);
            let rest = [0, 1, 2].map(|i| &high[i] - &(&quotient * &low[i]));
            high = std::mem::replace(&mut low, rest);
        }
        let scale = Rationals.inv(&high[0].leading());
        let [common, u, v] = high.map(|part| part.scaled(&scale));
        (common, [u, v])
    }

    /// The most bits in a numerator or a denominator.
    pub fn bits(&self) -> u64 {
        self.coefficients().iter().map(|c| c.numer().bits().max(c.denom().bits())).max().unwrap_or(0)
    }
}
