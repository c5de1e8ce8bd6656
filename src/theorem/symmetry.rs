//! A change of X that brings a coefficient in F_{q^2} into F_q, or onto the (q+1)-th roots of unity.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::family::{Family, Range};
use super::reduce::Leaf;
use crate::algebra::{Dense, Field, Rational, Residue};
use crate::classify::Demand;
use crate::error::{Error, Result};
use crate::family::exponents::bounded;
use crate::family::{Chain, Exponents};
use crate::map::{Algebra, Trace};
use crate::notation::Expr;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Symmetry {
    /// For even q, X -> bX takes a to any multiple with the same norm. One of those is a root of the norm.
    Norm,
    /// For even q, X -> bX takes a to any multiple by F_q. One of those is a root of 1 / a^(q-1).
    Direction,
    /// For odd q, X -> X + c takes a to any element with the same trace. One of those is half the trace.
    Trace,
}

fn absent() -> Error {
    limit!("no change of X brings the coefficient into F_q or onto the roots of unity")
}

impl Symmetry {
    /// Those that may fit.
    pub fn all(family: &Family) -> &'static [Self] {
        match (family.range, family.extension(), family.prime_field().is_binary()) {
            (Range::Whole, 2, true) => &[Self::Norm, Self::Direction],
            (Range::Whole, 2, false) => &[Self::Trace],
            _ => &[],
        }
    }

    /// The family on the smaller range.
    pub fn reduced<'a>(self, family: &Family<'a>) -> Family<'a> {
        match self {
            Self::Norm => Family { range: Range::Subfield, ..*family },
            Self::Direction => Family { range: Range::Circle, ..*family },
            Self::Trace => Family { range: Range::Subfield, has_zero: true, ..*family },
        }
    }

    /// An error unless the family has it in this class of n.
    pub fn verify(self, family: &Family, exponents: &mut Exponents) -> Result<()> {
        let f = exponents.with_fixed_coefficients(family.problem.expr)?;
        for demand in family.problem.demands(f) {
            let Demand::Permutes(expr) = demand else { return Err(absent()) };
            let chain = Chain::of(&expr);
            // A constant that is added changes nothing, unless it has no value.
            let parts: Vec<&Expr> = chain.factors.iter().chain([&chain.core]).collect();
            match self {
                Self::Trace => shifts(family, &parts, exponents)?,
                Self::Norm => scales(family, &parts, &(&exponents.q() + &Rational::integer(1)), exponents)?,
                Self::Direction => scales(family, &parts, &exponents.units(1), exponents)?,
            }
        }
        Ok(())
    }
}

/// The degrees in X and in a of an expression, which is homogeneous if each of the `gaps` acts as 0.
struct Weights<'a> {
    exponents: &'a mut Exponents,
    gaps: Vec<[Rational; 2]>,
}

/// Whether, for each z of order dividing `cycle`, X -> z^β X and a -> za multiply each part by a constant.
fn scales(family: &Family, parts: &[&Expr], cycle: &Rational, exponents: &mut Exponents) -> Result<()> {
    let mut weights = Weights { exponents, gaps: Vec::new() };
    parts.iter().try_for_each(|part| family.scope.value(&mut weights, part).map(drop))?;
    let Weights { exponents, gaps } = weights;
    let residue = |gap: &Rational| gap.div_rem(cycle).1.as_constant().ok_or_else(absent);
    let mut beta = BigRational::zero();
    for [in_x, in_a] in &gaps {
        let in_x = residue(in_x)?;
        if !in_x.is_zero() {
            beta = -residue(in_a)? / in_x;
        }
    }
    let mut units = beta.denom().clone();
    for [in_x, in_a] in &gaps {
        let total = &in_x.scaled(&beta.numer().clone().into()) + &in_a.scaled(&beta.denom().clone().into());
        let (quotient, rest) = total.div_rem(cycle);
        ensure!(rest.is_zero(), absent());
        units *= if exponents.is_integer(&quotient)? { BigInt::one() } else { quotient.denominator() };
    }
    ensure!(exponents.are_coprime(&Rational::integer(units), cycle)?, absent());
    Ok(())
}

impl Algebra for Weights<'_> {
    type Leaf = Leaf;
    type Exponent = Expr;
    type Value = [Rational; 2];
    type Error = Error;

    fn leaf(&mut self, leaf: &Leaf) -> Result<Self::Value> {
        Ok(leaf.degrees().map(Rational::integer))
    }

    fn sum(&mut self, mut parts: impl Iterator<Item = Self::Value>) -> Result<Self::Value> {
        let first = parts.next().unwrap_or([0, 0].map(Rational::integer));
        self.gaps.extend(parts.map(|part| [0, 1].map(|i| &part[i] - &first[i])));
        Ok(first)
    }

    fn negation(&mut self, a: Self::Value) -> Result<Self::Value> {
        Ok(a)
    }

    fn product(&mut self, a: Self::Value, b: Self::Value) -> Result<Self::Value> {
        Ok([0, 1].map(|i| &a[i] + &b[i]))
    }

    fn power(&mut self, [in_x, in_a]: Self::Value, exponent: &Expr) -> Result<Self::Value> {
        let exponent = self.exponents.read(exponent)?;
        Ok([bounded(&in_x * &exponent)?, bounded(&in_a * &exponent)?])
    }

    fn reciprocal(&mut self, a: Self::Value) -> Result<Self::Value> {
        Ok(a.map(|weight| -&weight))
    }

    fn trace(&mut self, a: Self::Value, _: &Trace) -> Result<Self::Value> {
        let conjugate = a.each_ref().map(|weight| weight * &self.exponents.q());
        self.sum([a, conjugate].into_iter())
    }
}

/// What an expression gains under X -> X + βc and a -> a + c, where c^q = -c. It is linear in β.
#[derive(Clone)]
struct Gain {
    /// The multiple of c, as a polynomial in β over F_p.
    multiple: Dense,
    /// Its value, if the expression is an element of F_p.
    constant: Option<Residue>,
}

struct Gains<'a> {
    field: &'a Field,
    exponents: &'a mut Exponents,
    /// These multiples must be 0.
    needed: Vec<Dense>,
}

/// Whether that change adds a constant to the last part, and leaves the others as they are.
fn shifts(family: &Family, parts: &[&Expr], exponents: &mut Exponents) -> Result<()> {
    let mut gains = Gains { field: family.prime_field(), exponents, needed: Vec::new() };
    for (i, part) in parts.iter().enumerate() {
        let gain = family.scope.value(&mut gains, part)?;
        gains.needed.extend((i + 1 < parts.len()).then_some(gain.multiple));
    }
    let common = gains.needed.iter().fold(Dense::zero(gains.field), |common, other| common.gcd(other));
    ensure!(common.is_zero() || common.degree() == 1, absent());
    Ok(())
}

impl Gains<'_> {
    fn unchanged(&mut self, operands: impl IntoIterator<Item = Gain>) -> Gain {
        self.needed.extend(operands.into_iter().map(|operand| operand.multiple));
        Gain { multiple: Dense::zero(self.field), constant: None }
    }
}

impl Algebra for Gains<'_> {
    type Leaf = Leaf;
    type Exponent = Expr;
    type Value = Gain;
    type Error = Error;

    fn leaf(&mut self, leaf: &Leaf) -> Result<Gain> {
        let [in_x, in_a] = leaf.degrees().map(|degree| self.field.integer(&degree.into()));
        Ok(Gain { multiple: Dense::new(self.field, vec![in_a, in_x]), constant: leaf.as_number() })
    }

    fn sum(&mut self, parts: impl Iterator<Item = Gain>) -> Result<Gain> {
        let zero = Dense::zero(self.field);
        Ok(Gain { multiple: parts.fold(zero, |sum, part| &sum + &part.multiple), constant: None })
    }

    fn negation(&mut self, a: Gain) -> Result<Gain> {
        Ok(Gain { multiple: -&a.multiple, constant: a.constant.map(|c| self.field.neg(&c)) })
    }

    fn product(&mut self, a: Gain, b: Gain) -> Result<Gain> {
        Ok(match (&a.constant, &b.constant) {
            (Some(c), other) => Gain {
                multiple: b.multiple.scaled(c),
                constant: other.as_ref().map(|d| self.field.mul(c, d)),
            },
            (None, Some(c)) => Gain { multiple: a.multiple.scaled(c), constant: None },
            (None, None) => self.unchanged([a, b]),
        })
    }

    fn power(&mut self, a: Gain, exponent: &Expr) -> Result<Gain> {
        let exponent = self.exponents.read(exponent)?;
        Ok(match exponent == self.exponents.q() {
            true => Gain { multiple: -&a.multiple, ..a },
            false if exponent == Rational::integer(1) => a,
            false => self.unchanged([a]),
        })
    }

    fn reciprocal(&mut self, a: Gain) -> Result<Gain> {
        let constant = a.constant.as_ref().map(|c| self.field.inv(c));
        Ok(Gain { constant, ..self.unchanged([a]) })
    }

    fn trace(&mut self, _: Gain, _: &Trace) -> Result<Gain> {
        Ok(self.unchanged([]))
    }
}
