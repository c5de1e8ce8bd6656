//! A function as X^w(q) times a rational function over F_p that is the same for a whole class of n.
//!
//! The variable of that function is X^(1/k) on the whole field, and X^((q-1)/k) on the circle.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive};

use super::exponents::{Exponents, bounded};
use super::rational::Rational;
use crate::algebra::integer::modulo;
use crate::algebra::sparse::Terms;
use crate::algebra::{Field, Residue};
use crate::dense::{Dense, Fraction};
use crate::error::{Error, Result};
use crate::map::graph::{Algebra, Trace};
use crate::notation::syntax::Expr;
use crate::notation::{Operand, Scope};

/// The highest degree on the way, before common factors cancel.
const MAX_DEGREE: usize = 512;

#[derive(Clone, Copy, PartialEq)]
pub enum Domain {
    /// F_{q^K}.
    Field(usize),
    Circle,
}

impl Domain {
    /// The order of the group that the variable runs through.
    pub fn cycle(self) -> Rational {
        match self {
            Self::Field(extension) => Rational::binomial(extension, -1),
            Self::Circle => Rational::binomial(1, 1),
        }
    }

    pub fn extension(self) -> usize {
        match self {
            Self::Field(extension) => extension,
            Self::Circle => 2,
        }
    }
}

#[derive(Clone)]
pub struct Value {
    pub weight: Rational,
    pub rest: Fraction,
}

pub struct Symbolic<'a> {
    /// Only its elements in F_p are used.
    pub field: &'a Field,
    pub domain: Domain,
    pub k: BigInt,
    pub exponents: &'a mut Exponents,
    /// Where none of these is 0, the rational function has the expression's value.
    pub divisors: Vec<Dense>,
    /// After an error, the factor that k lacked, if that was the cause.
    pub lacking: Option<BigInt>,
}

impl Operand for Expr {
    fn read(_: &Scope, expr: &Expr) -> Result<Self> {
        Ok(expr.clone())
    }
}

pub fn no_map() -> Error {
    Error::limit("it is no rational map of bounded degree, on the field or on the roots of unity")
}

impl Symbolic<'_> {
    /// The constant that k times `exponent` is congruent to, as a power of the variable.
    pub fn monomial(&mut self, exponent: &Rational) -> Result<Fraction> {
        let twisted = exponent.scaled(&self.k.clone().into());
        let (quotient, rest) = twisted.div_rem(&self.domain.cycle());
        let rest = rest.as_constant().ok_or_else(no_map)?;
        if !rest.is_integer() {
            self.lacking = Some(rest.denom().clone());
            return Err(no_map());
        }
        let small = self.small(&rest)?;
        self.exponents
            .is_integer(&quotient)?
            .then(|| Fraction::from(Dense::x(self.field)).pow(small))
            .ok_or_else(no_map)
    }

    fn small(&self, number: &BigRational) -> Result<i64> {
        let whole = number.is_integer().then(|| number.to_integer().to_i64()).flatten();
        whole.filter(|whole| whole.unsigned_abs() <= MAX_DEGREE as u64).ok_or_else(no_map)
    }

    /// X^gap in the variable.
    fn step(&mut self, gap: &Rational) -> Result<Fraction> {
        if self.domain != Domain::Circle {
            return self.monomial(gap);
        }
        let (quotient, rest) = gap.div_rem(&Rational::binomial(1, -1));
        if !rest.is_zero() || !self.exponents.is_integer(&quotient)? {
            return Err(no_map());
        }
        self.monomial(&quotient)
    }

    fn value(&self, weight: Rational, rest: Fraction) -> Result<Value> {
        (rest.degree() <= MAX_DEGREE).then_some(Value { weight: bounded(weight)?, rest }).ok_or_else(no_map)
    }

    fn raise(&mut self, base: Value, exponent: &Rational) -> Result<Value> {
        let field = self.field;
        let weight = &base.weight * exponent;
        if exponent.is_zero() {
            return self.value(weight, Fraction::constant(field, Residue::one()));
        }
        if base.rest.is_zero() {
            return Ok(base);
        }
        if base.rest.degree() == 0 {
            let units = field.characteristic() - 1u32;
            let exponent = self.exponents.value(exponent, &units.clone().into())?.ok_or_else(no_map)?;
            let c = field.pow(&base.rest.above().leading(), &modulo(&exponent, &units));
            return self.value(weight, Fraction::constant(field, c));
        }
        let (quotient, rest) = exponent.div_rem(&Rational::binomial(self.domain.extension(), -1));
        let [a, b] = [self.small(&rest.coefficient(0))?, self.small(&rest.coefficient(1))?];
        let is_rational = rest.degree() <= usize::from(self.domain == Domain::Circle)
            && self.exponents.is_integer(&quotient)?;
        if !is_rational || (a.abs() + b.abs()) as usize * base.rest.degree() > MAX_DEGREE {
            return Err(no_map());
        }
        if a.min(b).is_negative() || a + b == 0 {
            self.divisors.push(base.rest.above().clone());
        }
        self.value(weight, base.rest.pow(a).times(&base.rest.mirrored().pow(b)))
    }
}

impl Algebra for Symbolic<'_> {
    type Leaf = Terms;
    type Exponent = Expr;
    type Value = Value;
    type Error = Error;

    /// A tree's leaf is X or a constant.
    fn leaf(&mut self, terms: &Terms) -> Result<Value> {
        let (exponent, c) = terms.first().cloned().unwrap_or_default();
        self.value(Rational::integer(exponent), Fraction::constant(self.field, c))
    }

    fn sum(&mut self, parts: impl Iterator<Item = Value>) -> Result<Value> {
        let mut parts = parts.filter(|part| !part.rest.is_zero());
        let Some(first) = parts.next() else { return self.leaf(&Terms::new()) };
        parts.try_fold(first, |sum, part| {
            let aligned = part.rest.times(&self.step(&(&part.weight - &sum.weight))?);
            self.value(sum.weight, sum.rest.plus(&aligned))
        })
    }

    fn negation(&mut self, a: Value) -> Result<Value> {
        self.value(a.weight, a.rest.negated())
    }

    fn product(&mut self, a: Value, b: Value) -> Result<Value> {
        self.value(&a.weight + &b.weight, a.rest.times(&b.rest))
    }

    fn power(&mut self, a: Value, exponent: &Expr) -> Result<Value> {
        let exponent = self.exponents.read(exponent)?;
        self.raise(a, &exponent)
    }

    fn reciprocal(&mut self, a: Value) -> Result<Value> {
        self.raise(a, &Rational::integer(-BigInt::one()))
    }

    /// Only the trace to F_q has a fixed number of summands.
    fn trace(&mut self, a: Value, trace: &Trace) -> Result<Value> {
        self.field.extension().ok_or_else(no_map)?;
        let conjugates = (0..trace.summands).map(|i| self.raise(a.clone(), &Rational::binomial(i, 0)));
        let conjugates: Vec<Value> = conjugates.collect::<Result<_>>()?;
        self.sum(conjugates.into_iter())
    }
}
