//! Dense polynomials: ring operations, division and gcds.

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use crate::algebra::{Coefficients, Field, Residue, Style, Terms, Vector};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Dense<K: Coefficients = Field> {
    field: K,
    /// Constant first, with no high zero.
    coefficients: Vec<K::Element>,
}

impl<K: Coefficients> Dense<K> {
    pub fn new(field: &K, mut coefficients: Vec<K::Element>) -> Self {
        while coefficients.last().is_some_and(|c| field.is_zero(c)) {
            coefficients.pop();
        }
        Self { field: field.clone(), coefficients }
    }

    pub fn constant(field: &K, c: K::Element) -> Self {
        Self::new(field, vec![c])
    }

    pub fn zero(field: &K) -> Self {
        Self::new(field, Vec::new())
    }

    pub fn one(field: &K) -> Self {
        Self::constant(field, field.natural(1))
    }

    /// X + c.
    pub fn linear(field: &K, c: K::Element) -> Self {
        Self::new(field, vec![c, field.natural(1)])
    }

    pub fn x(field: &K) -> Self {
        Self::linear(field, field.natural(0))
    }

    fn with(&self, coefficients: impl IntoIterator<Item = K::Element>) -> Self {
        Self::new(&self.field, coefficients.into_iter().collect())
    }

    pub fn field(&self) -> &K {
        &self.field
    }

    pub fn coefficients(&self) -> &[K::Element] {
        &self.coefficients
    }

    pub fn coefficient(&self, i: usize) -> K::Element {
        self.coefficients.get(i).cloned().unwrap_or_else(|| self.field.natural(0))
    }

    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// 0 for zero, as for any constant.
    pub fn degree(&self) -> usize {
        self.coefficients.len().saturating_sub(1)
    }

    pub fn leading(&self) -> K::Element {
        self.coefficient(self.degree())
    }

    pub fn as_constant(&self) -> Option<K::Element> {
        (self.degree() == 0).then(|| self.leading())
    }

    pub fn at(&self, x: &K::Element) -> K::Element {
        let field = &self.field;
        self.coefficients.iter().rfold(self.field.natural(0), |sum, c| field.add(&field.mul(&sum, x), c))
    }

    pub fn scaled(&self, factor: &K::Element) -> Self {
        if *factor == self.field.natural(1) {
            return self.clone();
        }
        self.with(self.coefficients.iter().map(|c| self.field.mul(c, factor)))
    }

    /// The multiple with leading coefficient 1; zero stays zero.
    pub fn monic(&self) -> Self {
        self.scaled(&self.field.inv(&self.leading()))
    }

    /// Times X^places.
    pub fn raised(&self, places: usize) -> Self {
        self.with(std::iter::repeat_n(self.field.natural(0), places).chain(self.coefficients.iter().cloned()))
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
        let fits = self.coefficients.iter().enumerate().all(|(i, c)| i % step == 0 || self.field.is_zero(c));
        fits.then(|| self.with(self.coefficients.iter().step_by(step).cloned()))
    }

    /// f(X + c).
    pub fn translated(&self, c: &K::Element) -> Self {
        let factor = Self::linear(&self.field, c.clone());
        self.coefficients.iter().rfold(Self::zero(&self.field), |sum, c| (&sum * &factor).plus_constant(c))
    }

    pub fn plus_constant(mut self, c: &K::Element) -> Self {
        self.coefficients.resize(self.coefficients.len().max(1), self.field.natural(0));
        self.coefficients[0] = self.field.add(&self.coefficients[0], c);
        Self::new(&self.field, self.coefficients)
    }

    pub fn derivative(&self) -> Self {
        let field = &self.field;
        let terms = self.coefficients.iter().enumerate().skip(1);
        self.with(terms.map(|(i, c)| field.mul(c, &field.natural(i))))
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
        let mut quotient = vec![self.field.natural(0); self.coefficients.len().saturating_sub(degree)];
        for k in (0..quotient.len()).rev() {
            let known = field.dot(quotient[k + 1..].iter().zip(divisor.coefficients[..degree].iter().rev()));
            quotient[k] = field.mul(&field.add(&self.coefficients[k + degree], &field.neg(&known)), &scale);
        }
        Self::new(field, quotient)
    }

    /// The remainder that goes with a quotient.
    pub fn remainder(&self, divisor: &Self, quotient: &Self) -> Self {
        &self.truncated(divisor.degree()) - &quotient.mul_low(divisor, divisor.degree())
    }

    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        let quotient = self.quotient(divisor);
        let remainder = self.remainder(divisor, &quotient);
        (quotient, remainder)
    }

    /// Monic, or zero.
    pub fn gcd(&self, other: &Self) -> Self {
        let mut high = self.clone();
        let mut low = other.clone();
        while !low.is_zero() {
            let rest = high.div_rem(&low).1;
            high = std::mem::replace(&mut low, rest);
        }
        high.monic()
    }

    /// For a monic polynomial, the product of the values of `other` at its roots.
    pub fn resultant(&self, other: &Self) -> K::Element {
        let field = &self.field;
        let (mut high, mut low) = (self.clone(), other.clone());
        let mut product = field.natural(1);
        while high.degree() > 0 {
            low = low.div_rem(&high).1;
            product = field.mul(&product, &field.raise(&low.leading(), high.degree()));
            if high.degree() * low.degree() % 2 == 1 {
                product = field.neg(&product);
            }
            (high, low) = (low.monic(), high);
        }
        product
    }

    /// How often an irreducible `factor` goes into it, and what is left. It is not 0.
    pub fn split_off(&self, factor: &Self) -> (usize, Self) {
        let rest = self.without(factor);
        ((self.degree() - rest.degree()) / factor.degree(), rest)
    }

    /// With each coefficient changed.
    pub fn mapped<L: Coefficients>(&self, field: &L, change: impl Fn(&K::Element) -> L::Element) -> Dense<L> {
        Dense::new(field, self.coefficients.iter().map(change).collect())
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

impl<K: Coefficients> Add for &Dense<K> {
    type Output = Dense<K>;

    fn add(self, other: Self) -> Dense<K> {
        let (long, short) =
            if self.degree() >= other.degree() && !self.is_zero() { (self, other) } else { (other, self) };
        let mut sum = long.coefficients.clone();
        for (slot, c) in sum.iter_mut().zip(&short.coefficients) {
            *slot = self.field.add(slot, c);
        }
        Dense::new(&self.field, sum)
    }
}

impl<K: Coefficients> Neg for &Dense<K> {
    type Output = Dense<K>;

    fn neg(self) -> Dense<K> {
        self.with(self.coefficients.iter().map(|c| self.field.neg(c)))
    }
}

impl<K: Coefficients> Sub for &Dense<K> {
    type Output = Dense<K>;

    fn sub(self, other: Self) -> Dense<K> {
        self + &-other
    }
}

impl<K: Coefficients> Mul for &Dense<K> {
    type Output = Dense<K>;

    fn mul(self, other: Self) -> Dense<K> {
        self.mul_low(other, usize::MAX)
    }
}

impl<K: Coefficients> Vector for Dense<K> {
    type Scalar = K::Element;

    fn pivot(&self) -> Option<(usize, K::Element)> {
        (!self.is_zero()).then(|| (self.degree(), self.leading()))
    }

    fn subtract(mut self, factor: &K::Element, row: &Self) -> Self {
        let field = &row.field;
        let factor = field.neg(factor);
        for (slot, c) in
            self.coefficients.iter_mut().zip(&row.coefficients).filter(|(_, c)| !field.is_zero(c))
        {
            *slot = field.add(slot, &field.mul(&factor, c));
        }
        Self::new(field, self.coefficients)
    }

    fn divide(self, divisor: &K::Element) -> Self {
        self.scaled(&self.field.inv(divisor))
    }
}

impl Dense {
    /// From terms in normal form. `None` if the degree is above `most`.
    pub fn of_terms(field: &Field, terms: &Terms, most: usize) -> Option<Self> {
        let mut coefficients = Vec::new();
        for (exponent, c) in terms {
            coefficients.resize(usize::try_from(exponent).ok().filter(|&i| i <= most)?, Default::default());
            coefficients.push(c.clone());
        }
        Some(Self::new(field, coefficients))
    }

    /// In normal form.
    pub fn terms(&self) -> Terms {
        let terms = self.coefficients.iter().enumerate().filter(|(_, c)| !c.is_zero());
        terms.map(|(exponent, c)| (exponent.into(), c.clone())).collect()
    }

    /// Over F_p, the monic polynomial of which `x` is a root.
    pub fn minimal(field: &Field, x: &Residue) -> Self {
        let next = |y: &Residue| Some(field.pow(y, field.characteristic())).filter(|y| y != x);
        let factors =
            std::iter::successors(Some(x.clone()), next).map(|y| Self::linear(field, field.neg(&y)));
        factors.fold(Self::one(field), |product, factor| &product * &factor)
    }

    /// The same polynomial over another field, if its coefficients lie in F_p.
    pub fn over(&self, field: &Field) -> Self {
        Self::new(field, self.coefficients.clone())
    }

    /// With each coefficient raised to the power q, in F_{q^2}.
    pub fn conjugate(&self) -> Self {
        self.with(self.coefficients.iter().map(|c| self.field.conjugate(c)))
    }
}

/// Plain notation.
impl fmt::Display for Dense {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Style::PLAIN.polynomial(&self.field, &self.terms()))
    }
}
