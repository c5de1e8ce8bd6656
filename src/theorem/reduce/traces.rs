//! A function as a linear form in the conjugates of X, plus a function of y = X + εX^q + ε^2 X^(q^2) + ...
//!
//! Here ε is 1, or it is -1 in F_{q^2}.

use super::builder::{Builder, Leaf, Part};
use super::{Chart, Circuit};
use crate::algebra::{Coefficients, Functions, Rational};
use crate::classify::symbolic::no_map;
use crate::error::{Error, Result};
use crate::family::Exponents;
use crate::map::{Algebra, Trace};
use crate::notation::Expr;
use crate::theorem::family::{Family, Range, conjugate};
use crate::theorem::special::Specials;
use crate::theorem::{Function, Poly};

#[derive(Clone)]
struct Value {
    /// The coefficient of T^i is that of X^(q^i).
    linear: Poly,
    rest: Part,
}

struct Traces<'a> {
    builder: Builder<'a>,
    functions: &'a Functions,
    /// That of y.
    form: Poly,
}

pub fn circuit(
    chart: Chart,
    family: &Family,
    expr: &Expr,
    exponents: &mut Exponents,
    specials: &mut Specials,
) -> Result<Option<Circuit>> {
    let functions = family.functions;
    let sign = if chart == Chart::Trace { functions.natural(1) } else { functions.natural(1).negated() };
    let form = Poly::new(functions, (0..family.extension()).map(|i| sign.pow(i as i64)).collect());
    let mut algebra = Traces { builder: Builder::new(chart, family, exponents, specials), functions, form };
    let value = family.scope.value(&mut algebra, expr)?;
    // Only a linear part over F_q keeps the kernel of the form.
    ensure!(algebra.conjugate_coefficients(&value.linear, 1) == value.linear, no_map());
    // The kernel of the form is the module F_q[T] / (form), and the linear part must be a unit on it.
    let determinant = algebra.form.monic().resultant(&value.linear);
    if determinant.is_zero() {
        return Ok(None);
    }
    algebra.builder.specials.add_zeros_and_poles(&determinant);
    let mut output = algebra.builder.natural(0);
    let mut total = Poly::zero(functions);
    for (i, factor) in algebra.form.clone().coefficients().iter().enumerate() {
        let conjugate = algebra.conjugate(&value, i)?;
        let term = algebra.scaled(conjugate, factor)?;
        output = algebra.builder.add(&output, &term.rest)?;
        total = &total + &term.linear;
    }
    let output = algebra.of_y(&Value { linear: total, rest: output })?;
    Ok(Some(algebra.builder.finish(&output, 1.into())))
}

impl Traces<'_> {
    fn count(&self) -> usize {
        self.builder.family.extension()
    }

    fn plain(&self, rest: Part) -> Value {
        Value { linear: Poly::zero(self.functions), rest }
    }

    /// For a value that depends on y alone.
    fn of_y(&mut self, value: &Value) -> Result<Part> {
        let factor = value.linear.coefficient(0);
        ensure!(value.linear == self.form.scaled(&factor), no_map());
        let multiple = self.builder.mul(&Part::Constant(factor), &self.builder.variable.clone())?;
        self.builder.add(&multiple, &value.rest)
    }

    fn scaled(&mut self, value: Value, factor: &Function) -> Result<Value> {
        let rest = self.builder.mul(&value.rest, &Part::Constant(factor.clone()))?;
        Ok(Value { linear: value.linear.scaled(factor), rest })
    }

    fn conjugate_coefficients(&self, linear: &Poly, times: usize) -> Poly {
        let is_moved = self.builder.family.range == Range::Circle && times % 2 == 1;
        if is_moved { linear.mapped(self.functions, conjugate) } else { linear.clone() }
    }

    /// The power q^`times`.
    fn conjugate(&mut self, value: &Value, times: usize) -> Result<Value> {
        let cycle = Poly::one(self.functions)
            .raised(self.count())
            .plus_constant(&self.functions.natural(1).negated());
        let step = self.builder.exponents.q().pow(times);
        Ok(Value {
            linear: self.conjugate_coefficients(&value.linear, times).raised(times).div_rem(&cycle).1,
            rest: self.builder.raise(&value.rest, &step)?,
        })
    }

    fn raise(&mut self, base: Value, exponent: &Rational) -> Result<Value> {
        if exponent.is_zero() {
            return Ok(self.plain(self.builder.natural(1)));
        }
        let (q, units) = (self.builder.exponents.q(), self.builder.exponents.units(self.count()));
        for times in (0..self.count()).filter(|_| !base.linear.is_zero()) {
            if self.builder.exponents.whole_quotient(&(exponent - &q.pow(times)), &units)?.is_some() {
                return self.conjugate(&base, times);
            }
        }
        let base = self.of_y(&base)?;
        let power = self.builder.raise(&base, exponent)?;
        Ok(self.plain(power))
    }
}

impl Algebra for Traces<'_> {
    type Leaf = Leaf;
    type Exponent = Expr;
    type Value = Value;
    type Error = Error;

    fn leaf(&mut self, leaf: &Leaf) -> Result<Value> {
        Ok(match self.builder.constant(leaf) {
            Some(c) => self.plain(Part::Constant(c)),
            None => Value { linear: Poly::one(self.functions), rest: self.builder.natural(0) },
        })
    }

    fn sum(&mut self, mut parts: impl Iterator<Item = Value>) -> Result<Value> {
        parts.try_fold(self.plain(self.builder.natural(0)), |sum, part| {
            Ok(Value { linear: &sum.linear + &part.linear, rest: self.builder.add(&sum.rest, &part.rest)? })
        })
    }

    fn negation(&mut self, a: Value) -> Result<Value> {
        self.scaled(a, &self.functions.natural(1).negated())
    }

    fn product(&mut self, a: Value, b: Value) -> Result<Value> {
        for (factor, other) in [(&a, &b), (&b, &a)] {
            if let (Part::Constant(c), true) = (&factor.rest, factor.linear.is_zero()) {
                return self.scaled(other.clone(), c);
            }
        }
        let [a, b] = [self.of_y(&a)?, self.of_y(&b)?];
        let product = self.builder.mul(&a, &b)?;
        Ok(self.plain(product))
    }

    fn power(&mut self, a: Value, exponent: &Expr) -> Result<Value> {
        let exponent = self.builder.exponents.read(exponent)?;
        self.raise(a, &exponent)
    }

    fn reciprocal(&mut self, a: Value) -> Result<Value> {
        self.raise(a, &Rational::integer(-1))
    }

    fn trace(&mut self, a: Value, trace: &Trace) -> Result<Value> {
        let conjugates = (0..self.builder.steps(trace)?.len()).map(|times| self.conjugate(&a, times));
        let conjugates: Vec<Value> = conjugates.collect::<Result<_>>()?;
        self.sum(conjugates.into_iter())
    }
}
