//! A function as X^w(q) times a rational function over the field of the coefficients that is the same for a whole class of n.
//!
//! The variable of that function is X^(1/k) on the whole field, and X^((q-1)/k) on the circle.
//!
//! The two may differ at the special points, which are X = 0 and the zeros of the divisors. There the
//! expression is X^w times an element of the point's own field, and each operation makes sure that the
//! class of n fixes that element.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive};

use super::coefficients::CoefficientField;
use crate::algebra::integer::modulo;
use crate::algebra::{Dense, Field, Fraction, Rational, Residue, Terms};
use crate::error::{Error, Result};
use crate::family::Exponents;
use crate::family::exponents::bounded;
use crate::map::{Algebra, Trace};
use crate::notation::{Expr, Operand, Scope};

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
    pub fn cycle(self, exponents: &Exponents) -> Rational {
        match self {
            Self::Field(extension) => exponents.units(extension),
            Self::Circle => &exponents.q() + &Rational::integer(1),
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
    /// Whether it may differ from X^weight rest at a point other than X = 0.
    has_special_values: bool,
}

/// What an evaluation met on its way.
#[derive(Default)]
pub struct SpecialPoints {
    /// Where none of these is 0, the rational function has the expression's value.
    pub divisors: Vec<Dense>,
    /// The values at the zeros of the divisors depend on these modulo the orders of the zeros' fields.
    pub exponents: Vec<Rational>,
}

impl SpecialPoints {
    /// The most that there are, with 0 and infinity.
    pub fn count(&self) -> usize {
        2 + self.divisors.iter().map(Dense::degree).sum::<usize>()
    }
}

/// Why an evaluation failed, where the caller has something else to try.
pub enum Obstacle {
    /// The expression is not of this form on this domain.
    NoMap,
    /// k must be a multiple of this.
    Lacks(BigInt),
}

pub struct Symbolic<'a> {
    /// Only its elements in the field of the coefficients are used.
    field: &'a Field,
    coefficients: &'a CoefficientField,
    domain: Domain,
    k: BigInt,
    exponents: &'a mut Exponents,
    highest_degree: usize,
    pub special: SpecialPoints,
    pub obstacle: Option<Obstacle>,
}

impl Operand for Expr {
    fn read(_: &Scope, expr: &Expr) -> Result<Self> {
        Ok(expr.clone())
    }
}

pub fn no_map() -> Error {
    limit!(
        "no rational map of bounded degree was found, on the field, on the roots of unity, or by the trace or the norm"
    )
}

fn too_high() -> Error {
    limit!("before common factors cancel, its degree is past the limit of {MAX_DEGREE}")
}

fn small(number: &BigRational) -> Result<i64> {
    let whole = number.to_integer().to_i64();
    whole.filter(|whole| whole.unsigned_abs() <= MAX_DEGREE as u64).ok_or_else(too_high)
}

/// The constant that `exponent` is congruent to.
pub fn constant_modulo(
    exponents: &mut Exponents,
    exponent: &Rational,
    cycle: &Rational,
) -> Result<Result<i64, Obstacle>> {
    let (quotient, rest) = exponent.div_rem(cycle);
    Ok(match rest.as_constant() {
        Some(rest) if !rest.is_integer() => Err(Obstacle::Lacks(rest.denom().clone())),
        Some(rest) if exponents.is_integer(&quotient)? => Ok(small(&rest)?),
        _ => Err(Obstacle::NoMap),
    })
}

/// The constants for which `exponent` acts as a + bq on the units of F_{q^K}. Without `may_conjugate`, b is 0.
pub fn two_digits(
    exponents: &mut Exponents,
    exponent: &Rational,
    extension: usize,
    may_conjugate: bool,
) -> Result<Option<[i64; 2]>> {
    let (quotient, rest) = exponent.div_rem(&exponents.units(extension));
    let (b, a) = rest.div_rem(&exponents.q());
    let are_constants = [&a, &b].iter().all(|digit| digit.degree() == 0 && digit.denominator().is_one())
        && (b.is_zero() || may_conjugate)
        && exponents.is_integer(&quotient)?;
    are_constants.then(|| Ok([small(&a.leading())?, small(&b.leading())?])).transpose()
}

impl<'a> Symbolic<'a> {
    pub fn new(
        field: &'a Field,
        coefficients: &'a CoefficientField,
        domain: Domain,
        k: BigInt,
        exponents: &'a mut Exponents,
    ) -> Self {
        let special = SpecialPoints::default();
        Self { field, coefficients, domain, k, exponents, highest_degree: 0, special, obstacle: None }
    }

    fn fail<T>(&mut self, obstacle: Obstacle) -> Result<T> {
        self.obstacle = Some(obstacle);
        Err(no_map())
    }

    /// The constant that k times `exponent` is congruent to, as a power of the variable.
    pub fn monomial(&mut self, exponent: &Rational) -> Result<Fraction> {
        let twisted = exponent.scaled(&self.k.clone().into());
        let cycle = self.domain.cycle(self.exponents);
        match constant_modulo(self.exponents, &twisted, &cycle)? {
            Ok(power) => Ok(Fraction::from(Dense::x(self.field)).pow(power)),
            Err(obstacle) => self.fail(obstacle),
        }
    }

    /// X^gap in the variable.
    fn step(&mut self, gap: &Rational) -> Result<Fraction> {
        if self.domain != Domain::Circle {
            return self.monomial(gap);
        }
        let units = self.exponents.units(1);
        match self.exponents.whole_quotient(gap, &units)? {
            Some(quotient) => self.monomial(&quotient),
            None => self.fail(Obstacle::NoMap),
        }
    }

    fn value(&mut self, weight: Rational, rest: Fraction, has_special_values: bool) -> Result<Value> {
        ensure!(rest.degree() <= MAX_DEGREE, too_high());
        self.highest_degree = self.highest_degree.max(rest.degree());
        Ok(Value { weight: bounded(weight)?, rest, has_special_values })
    }

    fn add(&mut self, sum: Value, part: Value) -> Result<Value> {
        let gap = &part.weight - &sum.weight;
        let has_special_values = sum.has_special_values || part.has_special_values;
        // On the circle a special point is a whole line, so even this part must have the right weight.
        if part.rest.is_zero() && self.domain != Domain::Circle {
            self.special.exponents.push(gap);
            return self.value(sum.weight, sum.rest, has_special_values);
        }
        let aligned = part.rest.times(&self.step(&gap)?);
        self.value(sum.weight, sum.rest.plus(&aligned), has_special_values)
    }

    fn raise(&mut self, base: Value, exponent: &Rational) -> Result<Value> {
        if exponent.is_zero() {
            return self.value(Rational::integer(0), Fraction::constant(self.field, Residue::one()), false);
        }
        if exponent.leading().is_negative() {
            // In a smaller field terms can merge and cancel, and a divisor without terms is an error.
            self.exponents.holds_past((self.highest_degree + 1).into());
        }
        if base.rest.degree() == 0 {
            self.raise_constant(base, exponent)
        } else {
            self.raise_fraction(base, exponent)
        }
    }

    /// For a constant rest, which may be 0.
    fn raise_constant(&mut self, base: Value, exponent: &Rational) -> Result<Value> {
        // This also fixes the value at X = 0, which lies in the field of the coefficients.
        let units = self.coefficients.field.units();
        let Some(residue) = self.exponents.value(exponent, &units.clone().into())? else {
            return self.fail(Obstacle::NoMap);
        };
        if base.has_special_values {
            self.special.exponents.push(exponent.clone());
        }
        let mut c = base.rest.above().leading();
        if !c.is_zero() {
            c = self.field.pow(&c, &modulo(&residue, units));
        }
        self.value(&base.weight * exponent, Fraction::constant(self.field, c), base.has_special_values)
    }

    /// The exponent must act on units as a constant a does, or on the circle as a + bq.
    fn raise_fraction(&mut self, base: Value, exponent: &Rational) -> Result<Value> {
        let digits =
            two_digits(self.exponents, exponent, self.domain.extension(), self.domain == Domain::Circle)?;
        let Some([a, b]) = digits else { return self.fail(Obstacle::NoMap) };
        ensure!((a.abs() + b.abs()) as usize * base.rest.degree() <= MAX_DEGREE, too_high());
        let divides = a.min(b) < 0 || a + b == 0;
        if divides {
            self.special.divisors.push(base.rest.above().clone());
        }
        let conjugate =
            base.rest.mirrored().conjugated(&self.coefficients.frobenius(self.exponents.degree()));
        let power = base.rest.pow(a).times(&conjugate.pow(b));
        self.value(&base.weight * exponent, power, base.has_special_values || divides)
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
        self.value(Rational::integer(exponent), Fraction::constant(self.field, c), false)
    }

    fn sum(&mut self, parts: impl Iterator<Item = Value>) -> Result<Value> {
        let (zeros, others): (Vec<_>, Vec<_>) = parts.partition(|part| part.rest.is_zero());
        let mut parts = others.into_iter().chain(zeros.into_iter().filter(|part| part.has_special_values));
        let Some(first) = parts.next() else { return self.leaf(&Terms::new()) };
        parts.try_fold(first, |sum, part| self.add(sum, part))
    }

    fn negation(&mut self, a: Value) -> Result<Value> {
        self.value(a.weight, a.rest.negated(), a.has_special_values)
    }

    fn product(&mut self, a: Value, b: Value) -> Result<Value> {
        self.value(&a.weight + &b.weight, a.rest.times(&b.rest), a.has_special_values || b.has_special_values)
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
        ensure!(self.field.extension().is_some(), limit!("the length of a trace depends on n"));
        let q = self.exponents.q();
        let conjugates = (0..trace.summands).map(|i| self.raise(a.clone(), &q.pow(i)));
        let conjugates: Vec<Value> = conjugates.collect::<Result<_>>()?;
        self.sum(conjugates.into_iter())
    }
}
