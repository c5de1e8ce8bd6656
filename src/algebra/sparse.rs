//! Sparse polynomials whose exponents have any size.

use std::cell::Cell;
use std::collections::HashMap;

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::integer::modulo;
use super::{Field, MAX_FIELD_BITS, Residue};
use crate::error::{Error, Result};

/// Exponents with their coefficients. In normal form the exponents rise and no coefficient is zero.
pub type Terms = Vec<(BigUint, Residue)>;

/// The most products of terms that multiplying out one text may take.
pub const MAX_EXPANSION: usize = 1 << 20;

/// Which exponents are the same.
#[derive(Clone, Debug)]
pub enum Wrap {
    /// None: the polynomial is formal.
    Never,
    /// Those that give the same function on the field. A positive exponent stays positive.
    Function,
    /// Those that are congruent modulo this.
    Cycle(BigUint),
}

impl Wrap {
    /// That of the h in X^r h(X^(q-1)).
    pub fn cofactor(field: &Field) -> Self {
        Self::Cycle(field.units() / (field.q() - 1u32))
    }
}

/// Sorts terms, and merges equal exponents.
pub fn normalize(field: &Field, mut terms: Terms) -> Terms {
    terms.sort_by(|a, b| a.0.cmp(&b.0));
    terms.dedup_by(|later, kept| {
        let same = later.0 == kept.0;
        if same {
            kept.1 = field.add(&kept.1, &later.1);
        }
        same
    });
    terms.retain(|(_, c)| !c.is_zero());
    terms
}

/// The value at `x`. Horner's rule over the gaps makes a dense polynomial cheap.
pub fn evaluate(field: &Field, terms: &[(BigUint, Residue)], x: &Residue) -> Residue {
    let mut sum = Residue::zero();
    let mut last = (BigUint::ZERO, Residue::one());
    for (i, (exponent, c)) in terms.iter().enumerate().rev() {
        let gap = if i > 0 { exponent - &terms[i - 1].0 } else { exponent.clone() };
        if gap != last.0 {
            last.1 = field.pow(x, &gap);
            last.0 = gap;
        }
        sum = field.mul(&field.add(&sum, c), &last.1);
    }
    sum
}

/// The values at 1, z, z^2, ..., at one product a term.
pub fn values_at_powers<'a>(
    field: &'a Field,
    terms: &[(BigUint, Residue)],
    z: &Residue,
) -> impl Iterator<Item = Residue> + use<'a> {
    let mut terms: Vec<(Residue, Residue)> =
        terms.iter().map(|(e, c)| (c.clone(), field.pow(z, e))).collect();
    std::iter::repeat_with(move || {
        field.sum(terms.iter_mut().map(|(value, ratio)| {
            let next = field.mul(value, ratio);
            std::mem::replace(value, next)
        }))
    })
}

/// The terms that have X, and the constant term.
pub fn split_constant(terms: &[(BigUint, Residue)]) -> (&[(BigUint, Residue)], Residue) {
    match terms {
        [(exponent, c), rest @ ..] if exponent.is_zero() => (rest, c.clone()),
        _ => (terms, Residue::zero()),
    }
}

/// Whether every exponent is a power of p.
pub fn is_linearized(field: &Field, terms: &[(BigUint, Residue)]) -> bool {
    let mut power = BigUint::one();
    terms.iter().all(|(exponent, _)| {
        while power < *exponent {
            power *= field.characteristic();
        }
        power == *exponent
    })
}

/// The polynomial X.
pub fn x() -> Terms {
    vec![(BigUint::one(), Residue::one())]
}

pub fn constant(c: Residue) -> Terms {
    if c.is_zero() { Vec::new() } else { vec![(BigUint::ZERO, c)] }
}

/// The value of a polynomial without X.
pub fn as_constant(terms: &Terms) -> Option<Residue> {
    match &terms[..] {
        [] => Some(Residue::zero()),
        [(exponent, c)] if exponent.is_zero() => Some(c.clone()),
        _ => None,
    }
}

/// Products and powers of polynomials in normal form, within one budget.
pub struct Expander<'a> {
    pub field: &'a Field,
    pub wrap: Wrap,
    budget: usize,
    spent: Cell<usize>,
}

impl<'a> Expander<'a> {
    pub fn new(field: &'a Field, wrap: Wrap) -> Self {
        Self::within(field, wrap, MAX_EXPANSION)
    }

    /// One that refuses to take more than `budget` products of terms.
    pub fn within(field: &'a Field, wrap: Wrap, budget: usize) -> Self {
        Self { field, wrap, budget, spent: Cell::new(0) }
    }

    pub fn reduce(&self, exponent: BigUint) -> BigUint {
        match &self.wrap {
            Wrap::Function if exponent > *self.field.units() => (exponent - 1u32) % self.field.units() + 1u32,
            Wrap::Cycle(period) if exponent >= *period => exponent % period,
            _ => exponent,
        }
    }

    /// Products in a large field count for more, so that the budget bounds the time.
    fn spend(&self, products: usize) -> Result<()> {
        let weight = 1 + (self.field.order().bits() as usize / 64).pow(2) / 4;
        self.spent.set(self.spent.get().saturating_add(products.saturating_mul(weight)));
        if self.spent.get() > self.budget {
            return Err(Error::limit(format!(
                "too large to multiply out: the limit is {} products of terms",
                self.budget
            )));
        }
        Ok(())
    }

    pub fn mul(&self, a: &Terms, b: &Terms) -> Result<Terms> {
        let products = a
            .iter()
            .flat_map(|(i, x)| b.iter().map(move |(j, y)| (self.reduce(i + j), self.field.mul(x, y))));
        if a.len().max(b.len()) > 1 {
            self.spend(a.len().saturating_mul(b.len()))?;
        }
        if a.len().min(b.len()) <= 1 {
            return Ok(normalize(self.field, products.collect()));
        }
        let mut sums = HashMap::<BigUint, Residue>::new();
        for (exponent, product) in products {
            let sum = sums.entry(exponent).or_default();
            *sum = self.field.add(sum, &product);
        }
        Ok(normalize(self.field, sums.into_iter().collect()))
    }

    /// `a` to the power `step`, a power of p: the Frobenius map acts term by term.
    pub fn frobenius(&self, a: &Terms, step: &BigUint) -> Result<Terms> {
        self.spend(a.len())?;
        Ok(normalize(
            self.field,
            a.iter().map(|(e, c)| (self.reduce(e * step), self.field.pow(c, step))).collect(),
        ))
    }

    /// A negative power is the inverse where there is one, and 0 at a zero of a polynomial.
    pub fn pow(&self, base: &Terms, exponent: &BigInt) -> Result<Terms> {
        let field = self.field;
        let negative = exponent.sign() == Sign::Minus;
        if negative && base.is_empty() {
            return Err(Error::undefined("division by zero"));
        }
        // A short power of the inverse is cheaper than the long positive power that equals it.
        let inverse = negative.then(|| exponent.magnitude());
        let exponent = match (&self.wrap, &base[..]) {
            (Wrap::Never, [(e, _)]) if e.is_zero() => positive_equivalent(exponent, field.units()),
            (Wrap::Never, _) if negative => {
                return Err(Error::invalid("a negative power has no meaning here"));
            }
            (Wrap::Never, _) if exponent.bits() > MAX_FIELD_BITS => {
                return Err(Error::limit(format!(
                    "this exponent is too large: the limit is {MAX_FIELD_BITS} bits"
                )));
            }
            (Wrap::Never, _) => exponent.magnitude().clone(),
            _ => positive_equivalent(exponent, field.units()),
        };
        match &base[..] {
            _ if exponent.is_zero() => Ok(constant(Residue::one())),
            [] => Ok(Vec::new()),
            [(e, c)] => Ok(vec![(
                self.reduce(e * &exponent),
                inverse.map_or_else(|| field.pow(c, &exponent), |power| field.pow(&field.inv(c), power)),
            )]),
            _ => self.power_of_sum(base, exponent),
        }
    }

    fn power_of_sum(&self, base: &Terms, mut exponent: BigUint) -> Result<Terms> {
        let p = self.field.characteristic();
        let mut result = constant(Residue::one());
        let mut base = base.clone();
        loop {
            let (rest, digit) = exponent.div_rem(p);
            // The last squaring alone costs about this much, so a hopeless power is refused at once.
            let half = digit.to_usize().unwrap_or(usize::MAX) / 2;
            if half.saturating_mul(half) > self.budget {
                self.spend(usize::MAX)?;
            }
            let mut power = constant(Residue::one());
            for bit in (0..digit.bits()).rev() {
                power = self.mul(&power, &power)?;
                if digit.bit(bit) {
                    power = self.mul(&power, &base)?;
                }
            }
            if !digit.is_zero() {
                result = self.mul(&result, &power)?;
            }
            if rest.is_zero() {
                return Ok(result);
            }
            (base, exponent) = (self.frobenius(&base, p)?, rest);
        }
    }
}

/// The exponent in 1..=`units` with the same effect on units; 0 stays 0.
pub fn positive_equivalent(exponent: &BigInt, units: &BigUint) -> BigUint {
    if exponent.sign() != Sign::Minus && exponent.magnitude() <= units {
        return exponent.magnitude().clone();
    }
    modulo(&(exponent - BigInt::one()), units) + 1u32
}
