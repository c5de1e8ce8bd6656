//! Multiplies out an expression in X and some parameters, but for one power of a sum that would be too long.

use std::marker::PhantomData;

use indexmap::IndexMap;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, ToPrimitive, Zero};

use super::outline::{Monomial, Outline, Part};
use crate::algebra::sparse::positive_equivalent;
use crate::algebra::{Field, Residue, Terms, integer};
use crate::error::{Error, Result};
use crate::map::{Algebra, Formula, Trace};
use crate::notation::{Expr, Operand, Scope, Symbol, Syntax};

/// A power is multiplied out if it cannot have more terms than this.
const MAX_POWER_TERMS: f64 = 512.0;

/// The most products of terms in all.
const MAX_PRODUCTS: usize = 1 << 18;

/// By the exponents of X and of each parameter.
type Sum = IndexMap<Vec<BigUint>, Residue>;

#[derive(Clone, Default)]
pub struct Value {
    plain: Sum,
    power: Option<Power>,
}

/// `cofactor` times `base` to the `exponent`.
#[derive(Clone)]
struct Power {
    cofactor: Sum,
    base: Sum,
    exponent: BigUint,
}

pub enum Leaf {
    Terms(Terms),
    /// By its place in the scope.
    Parameter(usize),
}

impl From<Terms> for Leaf {
    fn from(terms: Terms) -> Self {
        Self::Terms(terms)
    }
}

impl Operand for Leaf {
    fn read(_: &Scope, expr: &Expr) -> Result<Self> {
        match expr.node {
            Syntax::Symbol(Symbol::Bound { index, .. }) => Ok(Self::Parameter(index)),
            _ => Err(invalid!("an integer is needed here, and not an element")),
        }
    }
}

/// Its leaves are of type `L`.
pub struct Expansion<'a, L = Leaf> {
    field: &'a Field,
    /// The places in the scope of the parameters.
    slots: &'a [usize],
    products: usize,
    leaves: PhantomData<L>,
}

fn too_many_powers() -> Error {
    limit!("it has more than one power of a sum that cannot be multiplied out")
}

impl Expansion<'_> {
    pub fn of_expression(scope: &Scope, expr: &Expr, slots: &[usize]) -> Result<Outline> {
        let mut algebra =
            Expansion::<Leaf> { field: scope.need_field()?, slots, products: 0, leaves: PhantomData };
        scope.renew_budget();
        scope.value(&mut algebra, expr).map(outline)
    }

    pub fn of_formula(formula: &Formula) -> Result<Outline> {
        let mut algebra =
            Expansion::<Terms> { field: &formula.field, slots: &[], products: 0, leaves: PhantomData };
        formula.graph.evaluate(&mut algebra).map(outline)
    }
}

fn outline(Value { plain, power }: Value) -> Outline {
    let exponent = power.as_ref().map(|power| power.exponent.clone());
    let others =
        power.into_iter().flat_map(|power| [(Part::Cofactor, power.cofactor), (Part::Base, power.base)]);
    let mut terms = IndexMap::new();
    for (part, sum) in [(Part::Plain, plain)].into_iter().chain(others) {
        for (mut powers, c) in sum {
            let place = (part, powers.remove(0));
            terms
                .entry(place)
                .and_modify(|monomial| *monomial = None)
                .or_insert(Some(Monomial { c, powers }));
        }
    }
    Outline { terms, exponent }
}

impl<L> Expansion<'_, L> {
    fn wrapped(&self, exponent: BigUint) -> BigUint {
        positive_equivalent(&exponent.into(), self.field.units())
    }

    /// c times the power of X or of a parameter that has this place.
    fn term(&self, place: usize, exponent: &BigUint, c: Residue) -> (Vec<BigUint>, Residue) {
        let mut powers = vec![BigUint::ZERO; 1 + self.slots.len()];
        powers[place] = self.wrapped(exponent.clone());
        (powers, c)
    }

    fn constant(&self, c: Residue) -> Sum {
        self.collected([self.term(0, &BigUint::ZERO, c)])
    }

    fn collected(&self, terms: impl IntoIterator<Item = (Vec<BigUint>, Residue)>) -> Sum {
        let mut sum = Sum::new();
        for (powers, c) in terms {
            let slot = sum.entry(powers).or_default();
            *slot = self.field.add(slot, &c);
        }
        sum.retain(|_, c| !c.is_zero());
        sum
    }

    fn times(&mut self, a: &Sum, b: &Sum) -> Result<Sum> {
        self.products += a.len() * b.len();
        ensure!(self.products <= MAX_PRODUCTS, limit!("it is too large to multiply out"));
        let product = |(e, c): (&Vec<BigUint>, &Residue), (f, d): (&Vec<BigUint>, &Residue)| {
            (e.iter().zip(f).map(|(e, f)| self.wrapped(e + f)).collect(), self.field.mul(c, d))
        };
        Ok(self.collected(a.iter().flat_map(|first| b.iter().map(move |second| product(first, second)))))
    }

    /// Term by term, which is right for one term and for a power of p.
    fn termwise(&self, sum: &Sum, exponent: &BigUint) -> Sum {
        let raised = |(powers, c): (&Vec<BigUint>, &Residue)| {
            let c = if c.is_one() { c.clone() } else { self.field.pow(c, exponent) };
            (powers.iter().map(|power| self.wrapped(power * exponent)).collect(), c)
        };
        sum.iter().map(raised).collect()
    }

    /// By the digits of the exponent in base p. `None` if that may be too long.
    fn multiplied_out(&mut self, sum: &Sum, exponent: &BigUint) -> Result<Option<Sum>> {
        let p = self.field.characteristic();
        let digits: Vec<f64> =
            integer::digits(exponent, p).map(|digit| digit.to_f64().unwrap_or(f64::MAX)).collect();
        let choices = |digit: &f64| (1..sum.len()).map(|i| (digit + i as f64) / i as f64).product::<f64>();
        // A quotient stays one, since its expansion would merge the terms of its parameters.
        let is_inverse = exponent + 1u32 == *self.field.units();
        if is_inverse || digits.iter().map(choices).product::<f64>() > MAX_POWER_TERMS {
            return Ok(None);
        }
        let mut product = self.constant(Residue::one());
        for (place, digit) in (0..).zip(digits).filter(|(_, digit)| *digit > 0.0) {
            let factor = self.termwise(sum, &p.pow(place));
            for _ in 0..digit as usize {
                product = self.times(&product, &factor)?;
            }
        }
        Ok(Some(product))
    }

    fn raised(&mut self, Value { plain, power }: Value, exponent: &BigInt) -> Result<Value> {
        if exponent.is_zero() {
            return Ok(Value { plain: self.constant(Residue::one()), power: None });
        }
        let exponent = &positive_equivalent(exponent, self.field.units());
        let terms = plain.len() + power.as_ref().map_or(0, |power| power.cofactor.len());
        if terms <= 1 || self.field.frobenius_index(exponent).is_some() {
            let power = power.map(|power| Power {
                cofactor: self.termwise(&power.cofactor, exponent),
                exponent: self.wrapped(power.exponent * exponent),
                ..power
            });
            return Ok(Value { plain: self.termwise(&plain, exponent), power });
        }
        ensure!(power.is_none(), too_many_powers());
        Ok(match self.multiplied_out(&plain, exponent)? {
            Some(plain) => Value { plain, power: None },
            None => {
                let power = Power {
                    cofactor: self.constant(Residue::one()),
                    base: plain,
                    exponent: exponent.clone(),
                };
                Value { plain: Sum::new(), power: Some(power) }
            }
        })
    }
}

/// A leaf, as its terms in X or as a parameter.
pub trait Source {
    fn read(&self) -> Result<&Terms, usize>;
}

impl Source for Terms {
    fn read(&self) -> Result<&Terms, usize> {
        Ok(self)
    }
}

impl Source for Leaf {
    fn read(&self) -> Result<&Terms, usize> {
        match self {
            Self::Terms(terms) => Ok(terms),
            Self::Parameter(slot) => Err(*slot),
        }
    }
}

impl<L: Source> Algebra for Expansion<'_, L> {
    type Leaf = L;
    type Exponent = BigInt;
    type Value = Value;
    type Error = Error;

    fn leaf(&mut self, leaf: &L) -> Result<Value> {
        let plain = match leaf.read() {
            Ok(terms) => self.collected(terms.iter().map(|(exponent, c)| self.term(0, exponent, c.clone()))),
            Err(slot) => {
                let place = self
                    .slots
                    .iter()
                    .position(|&other| other == slot)
                    .ok_or_else(|| internal!("a parameter has no value"))?;
                self.collected([self.term(1 + place, &BigUint::one(), Residue::one())])
            }
        };
        Ok(Value { plain, power: None })
    }

    fn sum(&mut self, parts: impl Iterator<Item = Value>) -> Result<Value> {
        let (sums, powers): (Vec<_>, Vec<_>) = parts.map(|part| (part.plain, part.power)).unzip();
        let mut powers = powers.into_iter().flatten();
        let power = powers.next();
        ensure!(powers.next().is_none(), too_many_powers());
        Ok(Value { plain: self.collected(sums.into_iter().flatten()), power })
    }

    fn negation(&mut self, a: Value) -> Result<Value> {
        let plain = self.constant(self.field.neg(&Residue::one()));
        self.product(a, Value { plain, power: None })
    }

    fn product(&mut self, a: Value, b: Value) -> Result<Value> {
        let plain = self.times(&a.plain, &b.plain)?;
        let power = match (a.power, b.power) {
            (None, None) => None,
            (Some(power), None) => Some(Power { cofactor: self.times(&power.cofactor, &b.plain)?, ..power }),
            (None, Some(power)) => Some(Power { cofactor: self.times(&a.plain, &power.cofactor)?, ..power }),
            (Some(_), Some(_)) => return Err(too_many_powers()),
        };
        Ok(Value { plain, power: power.filter(|power| !power.cofactor.is_empty()) })
    }

    fn power(&mut self, a: Value, exponent: &BigInt) -> Result<Value> {
        self.raised(a, exponent)
    }

    fn reciprocal(&mut self, a: Value) -> Result<Value> {
        self.raised(a, &BigInt::from(-1))
    }

    fn trace(&mut self, a: Value, trace: &Trace) -> Result<Value> {
        trace.by_powers(self, a)
    }
}
