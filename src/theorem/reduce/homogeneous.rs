//! A function as X^w times a function of y, where y^k is X^s.
//!
//! On the whole field s is 1. On the roots of unity it is q - 1, and for the norm it is (q^K - 1)/(q - 1).

use num_bigint::BigInt;
use num_traits::One;

use super::builder::{Builder, Leaf, Part};
use super::{Chart, Circuit};
use crate::algebra::Rational;
use crate::classify::Obstacle;
use crate::classify::symbolic::{constant_modulo, no_map};
use crate::error::{Error, Result};
use crate::family::Exponents;
use crate::family::exponents::bounded;
use crate::map::{Algebra, Trace};
use crate::notation::Expr;
use crate::theorem::Function;
use crate::theorem::family::Family;
use crate::theorem::special::Specials;

#[derive(Clone)]
struct Value {
    /// w, if there is a power of X. That power is 0 at 0, even if w is 0.
    weight: Option<Rational>,
    rest: Part,
}

struct Homogeneous<'a> {
    builder: Builder<'a>,
    chart: Chart,
    s: Rational,
    /// The order of the group of the X^s.
    cycle: Rational,
    k: BigInt,
    /// What k must be multiplied by, if that is why an evaluation failed.
    lack: Option<BigInt>,
}

pub fn circuit(
    chart: Chart,
    family: &Family,
    expr: &Expr,
    exponents: &mut Exponents,
    specials: &mut Specials,
) -> Result<Option<Circuit>> {
    let mut k = BigInt::one();
    loop {
        let mut algebra =
            Homogeneous::new(chart, Builder::new(chart, family, exponents, specials), k.clone());
        let output = family.scope.value(&mut algebra, expr).and_then(|value| algebra.output(value));
        let Some(lack) = algebra.lack else {
            let output = output?;
            ensure!(
                algebra.builder.exponents.are_coprime(&Rational::integer(k.clone()), &algebra.cycle)?,
                no_map()
            );
            return Ok(output.map(|output| algebra.builder.finish(&output, k)));
        };
        k *= lack;
    }
}

/// The value of an expression without X.
pub fn constant(
    family: &Family,
    expr: &Expr,
    exponents: &mut Exponents,
    specials: &mut Specials,
) -> Result<Function> {
    let builder = Builder::new(Chart::Whole, family, exponents, specials);
    match family.scope.value(&mut Homogeneous::new(Chart::Whole, builder, BigInt::one()), expr)?.rest {
        Part::Constant(c) => Ok(c),
        Part::Gates(_) => Err(internal!("a constant has the variable")),
    }
}

impl<'a> Homogeneous<'a> {
    fn new(chart: Chart, builder: Builder<'a>, k: BigInt) -> Self {
        let [units, subfield] =
            [builder.family.extension(), 1].map(|extension| builder.exponents.units(extension));
        let s = match chart {
            Chart::Circle => subfield,
            Chart::Norm => units.quotient(&subfield),
            _ => Rational::integer(1),
        };
        Self { builder, chart, cycle: units.quotient(&s), s, k, lack: None }
    }

    /// The power `exponent` of X^s.
    fn monomial(&mut self, exponent: &Rational) -> Result<Part> {
        let twisted = exponent.scaled(&self.k.clone().into());
        match constant_modulo(self.builder.exponents, &twisted, &self.cycle)? {
            Ok(0) if self.chart != Chart::Whole => Ok(self.builder.natural(1)),
            Ok(power) => self.builder.power(&self.builder.variable.clone(), [power, 0]),
            Err(obstacle) => {
                self.lack = if let Obstacle::Lacks(factor) = obstacle { Some(factor) } else { None };
                Err(no_map())
            }
        }
    }

    /// `value` divided by X^`weight`.
    fn aligned(&mut self, value: &Value, weight: &Option<Rational>) -> Result<Part> {
        if value.rest.is_zero() || value.weight == *weight {
            return Ok(value.rest.clone());
        }
        let [own, other] =
            [&value.weight, weight].map(|weight| weight.clone().unwrap_or(Rational::integer(0)));
        let steps = self.builder.exponents.whole_quotient(&(&own - &other), &self.s)?.ok_or_else(no_map)?;
        let monomial = self.monomial(&steps)?;
        self.builder.mul(&value.rest, &monomial)
    }

    /// What the function does to the X^s. `None` if it is not one-to-one on the s-th roots of unity.
    fn output(&mut self, value: Value) -> Result<Option<Part>> {
        if self.chart == Chart::Whole {
            return self.aligned(&value, &None).map(Some);
        }
        let Some(weight) = value.weight else { return Ok(None) };
        self.builder.exponents.holds_past(2.into());
        if !self.builder.exponents.are_coprime(&weight, &self.s)? {
            return Ok(None);
        }
        let monomial = self.monomial(&weight)?;
        let power = self.builder.raise(&value.rest, &self.s)?;
        let output = self.builder.mul(&monomial, &power)?;
        if self.chart == Chart::Circle {
            return Ok(Some(output));
        }
        // The norms are the line without 0, so the circuit fixes that point.
        let unless_zero = self.builder.power(&self.builder.variable.clone(), [0, 0])?;
        self.builder.mul(&output, &unless_zero).map(Some)
    }

    fn raise(&mut self, base: Value, exponent: &Rational) -> Result<Value> {
        if exponent.is_zero() {
            return Ok(Value { weight: None, rest: self.builder.natural(1) });
        }
        let weight = base.weight.map(|weight| bounded(&weight * exponent)).transpose()?;
        Ok(Value { weight, rest: self.builder.raise(&base.rest, exponent)? })
    }
}

impl Algebra for Homogeneous<'_> {
    type Leaf = Leaf;
    type Exponent = Expr;
    type Value = Value;
    type Error = Error;

    fn leaf(&mut self, leaf: &Leaf) -> Result<Value> {
        Ok(match self.builder.constant(leaf) {
            Some(c) => Value { weight: None, rest: Part::Constant(c) },
            None => Value { weight: Some(Rational::integer(1)), rest: self.builder.natural(1) },
        })
    }

    fn sum(&mut self, parts: impl Iterator<Item = Value>) -> Result<Value> {
        let parts: Vec<Value> = parts.filter(|part| !part.rest.is_zero()).collect();
        let first = parts.first().and_then(|part| part.weight.clone());
        // On the whole field the circuit must be right at X = 0 too, so no power of X can be taken out.
        let is_shared = self.chart != Chart::Whole || parts.iter().all(|part| part.weight == first);
        let weight = first.filter(|_| is_shared);
        let mut rest = self.builder.natural(0);
        for part in &parts {
            let aligned = self.aligned(part, &weight)?;
            rest = self.builder.add(&rest, &aligned)?;
        }
        Ok(Value { weight, rest })
    }

    fn negation(&mut self, a: Value) -> Result<Value> {
        Ok(Value { rest: self.builder.neg(&a.rest)?, ..a })
    }

    fn product(&mut self, a: Value, b: Value) -> Result<Value> {
        let weight = a.weight.into_iter().chain(b.weight).reduce(|a, b| &a + &b);
        Ok(Value { weight, rest: self.builder.mul(&a.rest, &b.rest)? })
    }

    fn power(&mut self, a: Value, exponent: &Expr) -> Result<Value> {
        let exponent = self.builder.exponents.read(exponent)?;
        self.raise(a, &exponent)
    }

    fn reciprocal(&mut self, a: Value) -> Result<Value> {
        self.raise(a, &Rational::integer(-1))
    }

    fn trace(&mut self, a: Value, trace: &Trace) -> Result<Value> {
        let conjugates = self.builder.steps(trace)?.into_iter().map(|step| self.raise(a.clone(), &step));
        let conjugates: Vec<Value> = conjugates.collect::<Result<_>>()?;
        self.sum(conjugates.into_iter())
    }
}
