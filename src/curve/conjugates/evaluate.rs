//! An expression as an element of a ring that a conjugation acts on.

use num_bigint::BigUint;
use num_traits::Zero;

use crate::algebra::{Field, Rational, Residue, Terms};
use crate::error::{Error, Result};
use crate::map::{Algebra, Trace};

pub fn no_map() -> Error {
    limit!("no rational map of bounded degree was found")
}

/// An exponent r + (q - 1)j, with a small r.
pub struct Split {
    pub r: i64,
    /// `None` unless the field is F_{q^2}.
    pub j: Option<OnCircle>,
}

/// An exponent modulo q + 1.
pub struct OnCircle {
    /// For a constant of norm 1.
    pub on_constants: BigUint,
    /// A small numerator, and a small denominator that is prime to q + 1.
    pub fraction: Option<(i64, usize)>,
}

/// How exponents act, in one field or in a class of fields. An exponent is a polynomial in whatever the
/// class leaves open, so for one field it is a constant.
pub trait Conjugation: Clone {
    /// As an expression has it.
    type Exponent;

    /// That of the constants.
    fn field(&self) -> &Field;
    fn read(&mut self, exponent: &Self::Exponent) -> Result<Rational>;
    /// The exponent from one summand to the next.
    fn step_of(&self, trace: &Trace) -> Result<Rational>;
    /// The small a(i) for which the exponent acts on units as the sum of the a(i) s^i, if there are any.
    fn digits(&mut self, exponent: &Rational) -> Result<Option<Vec<i64>>>;
    /// A positive integer that acts on constants as the exponent does, which is not 0.
    fn on_constants(&mut self, exponent: &Rational) -> Result<BigUint>;
    /// For a conjugation x -> x^q.
    fn split(&mut self, exponent: &Rational) -> Result<Option<Split>>;
    /// Units k for which k times `exponent` acts as these digits do. There may be more.
    fn twists(&mut self, exponent: &Rational, digits: &[i64]) -> Result<Vec<Rational>>;
}

/// Rational functions, on which the conjugation acts. An operation fails if its result is too large.
pub trait Ring {
    type Element: Clone;

    fn constant(&self, c: &Residue) -> Self::Element;
    fn variable(&self) -> Self::Element;
    fn is_zero(&self, a: &Self::Element) -> bool;
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Result<Self::Element>;
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Result<Self::Element>;
    fn conjugate(&self, a: &Self::Element) -> Self::Element;
    /// With 0 for 0.
    fn inv(&self, a: &Self::Element) -> Self::Element;
    /// Notes that the expression may differ from its rational function where `a` is 0.
    fn divides_by(&mut self, a: &Self::Element);

    /// The power of an element by an exponent that has no small digits.
    fn split_power(&mut self, _base: &Self::Element, _exponent: &Split) -> Result<Self::Element> {
        Err(no_map())
    }

    /// The product of the conjugates, each to the power of its digit.
    fn power(&self, base: &Self::Element, digits: &[i64]) -> Result<Self::Element> {
        let mut product = self.constant(&Residue::one());
        let mut conjugate = base.clone();
        for (i, &digit) in digits.iter().enumerate() {
            if i > 0 {
                conjugate = self.conjugate(&conjugate);
            }
            let mut square = if digit < 0 { self.inv(&conjugate) } else { conjugate.clone() };
            let mut rest = digit.unsigned_abs();
            while rest > 0 {
                if rest % 2 == 1 {
                    product = self.mul(&product, &square)?;
                }
                rest /= 2;
                if rest > 0 {
                    square = self.mul(&square, &square)?;
                }
            }
        }
        Ok(product)
    }
}

#[derive(Clone)]
pub enum Value<E> {
    Constant(Residue),
    /// cX^e, where c is not 0, and X^e is 0 at 0. Its exponent may still change before it gets its digits.
    Monomial(Residue, Rational),
    /// Plus a constant, which is kept apart so that a homogeneous map may have one.
    Element(E, Residue),
}

pub struct Conjugates<'a, C, R> {
    pub conjugation: &'a mut C,
    pub ring: R,
    /// X is the variable to this power.
    twist: Rational,
    /// The exponents of X that have been met.
    pub exponents: Vec<Rational>,
}

impl<'a, C: Conjugation, R: Ring> Conjugates<'a, C, R> {
    pub fn new(conjugation: &'a mut C, ring: R, twist: Rational) -> Self {
        Self { conjugation, ring, twist, exponents: Vec::new() }
    }

    /// A value as an element and a constant.
    pub fn parts(&mut self, value: Value<R::Element>) -> Result<(Option<R::Element>, Residue)> {
        match value {
            Value::Constant(c) => Ok((None, c)),
            Value::Element(element, c) => Ok((Some(element), c)),
            Value::Monomial(c, exponent) => {
                let digits = self.conjugation.digits(&(&exponent * &self.twist))?.ok_or_else(no_map)?;
                self.exponents.push(exponent);
                let power = self.ring.power(&self.ring.variable(), &digits)?;
                Ok((Some(self.ring.mul(&power, &self.ring.constant(&c))?), Residue::zero()))
            }
        }
    }

    pub fn element(&mut self, value: Value<R::Element>) -> Result<R::Element> {
        match self.parts(value)? {
            (None, c) => Ok(self.ring.constant(&c)),
            (Some(element), c) if c.is_zero() => Ok(element),
            (Some(element), c) => self.ring.add(&element, &self.ring.constant(&c)),
        }
    }

    fn raise(&mut self, base: Value<R::Element>, exponent: &Rational) -> Result<Value<R::Element>> {
        let field = self.conjugation.field().clone();
        match base {
            _ if exponent.is_zero() => Ok(Value::Constant(Residue::one())),
            Value::Constant(c) => {
                Ok(Value::Constant(field.pow(&c, &self.conjugation.on_constants(exponent)?)))
            }
            Value::Monomial(c, e) => {
                Ok(Value::Monomial(field.pow(&c, &self.conjugation.on_constants(exponent)?), &e * exponent))
            }
            base => {
                let base = self.element(base)?;
                let digits = self.conjugation.digits(exponent)?;
                let keeps_zeros = digits
                    .as_ref()
                    .is_some_and(|digits| digits.iter().all(|&a| a >= 0) && digits.iter().any(|&a| a > 0));
                if !keeps_zeros {
                    self.ring.divides_by(&base);
                }
                let power = match digits {
                    // The product with the base keeps a power of 0 at 0, whatever its digits.
                    Some(digits) if self.ring.is_zero(&base) && !keeps_zeros => {
                        let lowered = [&[digits[0] - 1], &digits[1..]].concat();
                        self.ring.mul(&base, &self.ring.power(&base, &lowered)?)?
                    }
                    Some(digits) => self.ring.power(&base, &digits)?,
                    None => self
                        .ring
                        .split_power(&base, &self.conjugation.split(exponent)?.ok_or_else(no_map)?)?,
                };
                Ok(Value::Element(power, Residue::zero()))
            }
        }
    }

    fn scaled(&mut self, value: Value<R::Element>, factor: &Residue) -> Result<Value<R::Element>> {
        let field = self.conjugation.field().clone();
        Ok(match value {
            _ if factor.is_zero() => Value::Constant(Residue::zero()),
            Value::Constant(c) => Value::Constant(field.mul(&c, factor)),
            Value::Monomial(c, exponent) => Value::Monomial(field.mul(&c, factor), exponent),
            Value::Element(element, c) => {
                Value::Element(self.ring.mul(&element, &self.ring.constant(factor))?, field.mul(&c, factor))
            }
        })
    }
}

impl<C: Conjugation, R: Ring> Algebra for Conjugates<'_, C, R> {
    type Leaf = Terms;
    type Exponent = C::Exponent;
    type Value = Value<R::Element>;
    type Error = Error;

    fn leaf(&mut self, terms: &Terms) -> Result<Self::Value> {
        self.sum(terms.iter().map(|(exponent, c)| match exponent.is_zero() {
            true => Value::Constant(c.clone()),
            false => Value::Monomial(c.clone(), Rational::integer(exponent.clone())),
        }))
    }

    fn sum(&mut self, parts: impl Iterator<Item = Self::Value>) -> Result<Self::Value> {
        let mut parts: Vec<_> =
            parts.filter(|part| !matches!(part, Value::Constant(c) if c.is_zero())).collect();
        if parts.len() == 1 {
            return Ok(parts.remove(0));
        }
        let mut sum: Option<R::Element> = None;
        let mut constant = Residue::zero();
        for part in parts {
            let (element, c) = self.parts(part)?;
            constant = self.conjugation.field().add(&constant, &c);
            sum = match (sum, element) {
                (Some(sum), Some(element)) => Some(self.ring.add(&sum, &element)?),
                (sum, element) => sum.or(element),
            };
        }
        Ok(match sum {
            Some(sum) => Value::Element(sum, constant),
            None => Value::Constant(constant),
        })
    }

    fn negation(&mut self, a: Self::Value) -> Result<Self::Value> {
        let minus_one = self.conjugation.field().neg(&Residue::one());
        self.scaled(a, &minus_one)
    }

    fn product(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value> {
        match (a, b) {
            (Value::Constant(c), other) | (other, Value::Constant(c)) => self.scaled(other, &c),
            (Value::Monomial(c, e), Value::Monomial(d, f)) => {
                Ok(Value::Monomial(self.conjugation.field().mul(&c, &d), &e + &f))
            }
            (a, b) => {
                let (a, b) = (self.element(a)?, self.element(b)?);
                Ok(Value::Element(self.ring.mul(&a, &b)?, Residue::zero()))
            }
        }
    }

    fn power(&mut self, a: Self::Value, exponent: &C::Exponent) -> Result<Self::Value> {
        let exponent = self.conjugation.read(exponent)?;
        self.raise(a, &exponent)
    }

    fn reciprocal(&mut self, a: Self::Value) -> Result<Self::Value> {
        self.raise(a, &Rational::integer(-1))
    }

    fn trace(&mut self, a: Self::Value, trace: &Trace) -> Result<Self::Value> {
        let step = self.conjugation.step_of(trace)?;
        let mut summands = vec![a];
        for i in 1..trace.summands {
            summands.push(self.raise(summands[i - 1].clone(), &step)?);
        }
        self.sum(summands.into_iter())
    }
}
