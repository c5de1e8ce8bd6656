//! Dense polynomials: ring operations, division and gcds.

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::BigUint;

use crate::algebra::print::Style;
use crate::algebra::{Field, Residue};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Dense {
    field: Field,
    /// Constant first, with no high zero.
    coefficients: Vec<Residue>,
}

impl Dense {
    pub fn new(field: &Field, mut coefficients: Vec<Residue>) -> Self {
        while coefficients.last().is_some_and(Residue::is_zero) {
            coefficients.pop();
        }
        Self { field: field.clone(), coefficients }
    }

    pub fn constant(field: &Field, c: Residue) -> Self {
        Self::new(field, vec![c])
    }

    pub fn zero(field: &Field) -> Self {
        Self::new(field, Vec::new())
    }

    pub fn one(field: &Field) -> Self {
        Self::constant(field, Residue::one())
    }

    /// X + c.
    pub fn linear(field: &Field, c: Residue) -> Self {
        Self::new(field, vec![c, Residue::one()])
    }

    pub fn x(field: &Field) -> Self {
        Self::linear(field, Residue::zero())
    }

    fn with(&self, coefficients: impl IntoIterator<Item = Residue>) -> Self {
        Self::new(&self.field, coefficients.into_iter().collect())
    }

    pub fn field(&self) -> &Field {
        &self.field
    }

    pub fn coefficients(&self) -> &[Residue] {
        &self.coefficients
    }

    pub fn coefficient(&self, i: usize) -> Residue {
        self.coefficients.get(i).cloned().unwrap_or_default()
    }

    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// 0 for zero, as for any constant.
    pub fn degree(&self) -> usize {
        self.coefficients.len().saturating_sub(1)
    }

    pub fn leading(&self) -> Residue {
        self.coefficient(self.degree())
    }

    /// The same polynomial over another field, if its coefficients lie in F_p.
    pub fn over(&self, field: &Field) -> Self {
        Self::new(field, self.coefficients.clone())
    }

    pub fn at(&self, x: &Residue) -> Residue {
        let field = &self.field;
        self.coefficients.iter().rfold(Residue::zero(), |sum, c| field.add(&field.dot([(&sum, x)]), c))
    }

    pub fn scaled(&self, factor: &Residue) -> Self {
        if factor.is_one() {
            return self.clone();
        }
        self.with(self.coefficients.iter().map(|c| self.field.dot([(c, factor)])))
    }

    /// The multiple with leading coefficient 1; zero stays zero.
    pub fn monic(&self) -> Self {
        self.scaled(&self.field.inv(&self.leading()))
    }

    /// With each coefficient raised to the power q, in F_{q^2}.
    pub fn conjugate(&self) -> Self {
        self.with(self.coefficients.iter().map(|c| self.field.conjugate(c)))
    }

    /// Times X^places.
    pub fn raised(&self, places: usize) -> Self {
        self.with(std::iter::repeat_n(Residue::zero(), places).chain(self.coefficients.iter().cloned()))
    }

    /// X^degree f(1/X), for a `degree` that is at least its own.
    pub fn reversed(&self, degree: usize) -> Self {
        self.with((0..=degree).rev().map(|i| self.coefficient(i)))
    }

    /// Modulo X^len.
    pub fn truncated(&self, len: usize) -> Self {
        self.with(self.coefficients.iter().take(len).cloned())
    }

    /// The g with f = g(X^step), if there is one.
    pub fn deflated(&self, step: usize) -> Option<Self> {
        let fits = self.coefficients.iter().enumerate().all(|(i, c)| i % step == 0 || c.is_zero());
        fits.then(|| self.with(self.coefficients.iter().step_by(step).cloned()))
    }

    /// f(X + c).
    pub fn translated(&self, c: &Residue) -> Self {
        let factor = Self::linear(&self.field, c.clone());
        self.coefficients.iter().rfold(Self::zero(&self.field), |sum, c| (&sum * &factor).plus_constant(c))
    }

    pub fn plus_constant(mut self, c: &Residue) -> Self {
        self.coefficients.resize(self.coefficients.len().max(1), Residue::zero());
        self.coefficients[0] = self.field.add(&self.coefficients[0], c);
        Self::new(&self.field, self.coefficients)
    }

    pub fn derivative(&self) -> Self {
        let field = &self.field;
        let terms = self.coefficients.iter().enumerate().skip(1);
        self.with(terms.map(|(i, c)| field.dot([(c, &field.integer(&i.into()))])))
    }

    /// The product modulo X^len.
    pub fn mul_low(&self, other: &Self, len: usize) -> Self {
        Self::new(&self.field, self.field.convolve(&self.coefficients, &other.coefficients, len))
    }

    pub fn pow(&self, exponent: usize) -> Self {
        crate::algebra::power(Self::one(&self.field), self, &exponent.into(), |a, b| a * b)
    }

    /// The quotient by a divisor that is not zero.
    pub fn quotient(&self, divisor: &Self) -> Self {
        let field = &self.field;
        let degree = divisor.degree();
        let scale = field.inv(&divisor.leading());
        let mut quotient = vec![Residue::zero(); self.coefficients.len().saturating_sub(degree)];
        for k in (0..quotient.len()).rev() {
            let known = field.dot(quotient[k + 1..].iter().zip(divisor.coefficients[..degree].iter().rev()));
            quotient[k] = field.dot([(&field.sub(&self.coefficients[k + degree], &known), &scale)]);
        }
        Self::new(field, quotient)
    }

    /// The remainder that goes with a quotient.
    pub fn remainder(&self, divisor: &Self, quotient: &Self) -> Self {
        &self.truncated(divisor.degree()) - &quotient.mul_low(divisor, divisor.degree())
    }

    /// Monic, or zero.
    pub fn gcd(&self, other: &Self) -> Self {
        let mut high = self.clone();
        let mut low = other.clone();
        while !low.is_zero() {
            let rest = high.remainder(&low, &high.quotient(&low));
            high = std::mem::replace(&mut low, rest);
        }
        high.monic()
    }

    /// Without any root of `other`.
    pub fn without(&self, other: &Self) -> Self {
        let mut rest = self.clone();
        loop {
            let common = rest.gcd(other);
            if common.degree() == 0 || rest.is_zero() {
                return rest;
            }
            rest = rest.quotient(&common);
        }
    }
}

impl Add for &Dense {
    type Output = Dense;

    fn add(self, other: Self) -> Dense {
        let (long, short) =
            if self.degree() >= other.degree() && !self.is_zero() { (self, other) } else { (other, self) };
        let mut sum = long.coefficients.clone();
        for (slot, c) in sum.iter_mut().zip(&short.coefficients) {
            *slot = self.field.add(slot, c);
        }
        Dense::new(&self.field, sum)
    }
}

impl Neg for &Dense {
    type Output = Dense;

    fn neg(self) -> Dense {
        self.with(self.coefficients.iter().map(|c| self.field.neg(c)))
    }
}

impl Sub for &Dense {
    type Output = Dense;

    fn sub(self, other: Self) -> Dense {
        self + &-other
    }
}

impl Mul for &Dense {
    type Output = Dense;

    fn mul(self, other: Self) -> Dense {
        self.mul_low(other, usize::MAX)
    }
}

/// Plain notation.
impl fmt::Display for Dense {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let exponents: Vec<BigUint> = (0..self.coefficients.len()).map(BigUint::from).collect();
        let terms = exponents.iter().zip(&self.coefficients).filter(|(_, c)| !c.is_zero());
        f.write_str(&Style::PLAIN.terms(terms.map(|(exponent, c)| (exponent, self.field.coefficients(c)))))
    }
}
