//! Coefficients that are roots of unity of a fixed order, written as g^((q^K - 1)/m).

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::period::order;
use crate::algebra::{Dense, Field, Fraction, Residue, cyclic, roots};
use crate::error::{Error, Result};
use crate::family::Exponents;
use crate::notation::{Expr, Symbol, Syntax};

/// The highest order of a root.
const MAX_ORDER: u64 = 64;

/// A root of unity, up to its conjugates. Those give the same verdicts.
#[derive(Clone, Debug)]
pub struct Root {
    /// Its order, or a multiple that the same fields have.
    pub order: BigUint,
    /// Over F_p.
    minimal: Dense,
    /// Whether it must lie in F_q, and not just in the whole field.
    pub is_in_subfield: bool,
}

pub fn absent() -> Error {
    undefined!("the field has no such root of unity")
}

impl Root {
    /// Of a polynomial that is irreducible over F_p.
    pub fn of(minimal: &Dense, is_in_subfield: bool) -> Self {
        let order = minimal.field().characteristic().pow(minimal.degree() as u32) - 1u32;
        Self { order, minimal: minimal.clone(), is_in_subfield }
    }

    /// One from each set of conjugates. For a generator g, g^((q^K - 1)/order) may be any of them.
    pub fn all(p: &BigUint, m: u64) -> Result<Vec<Self>> {
        ensure!(BigUint::from(m).gcd(p) == 1u32.into(), absent());
        let degree = order(p, &m.into())? as usize;
        let field = Field::of_size(&p.pow(degree as u32), None)?;
        let first = field.pow(&cyclic::word_transversal(&field, m), &(field.units() / m));
        let mut found: Vec<Self> = Vec::new();
        for j in (1..=m).filter(|j| j.gcd(&m) == 1) {
            let minimal = Dense::minimal(&field, &field.pow(&first, &j.into()));
            if found.iter().all(|root| root.minimal != minimal) {
                found.push(Self { order: m.into(), minimal, is_in_subfield: false });
            }
        }
        Ok(found)
    }

    /// That of its field over F_p.
    pub fn degree(&self) -> usize {
        self.minimal.degree()
    }

    pub fn in_field(&self, field: &Field) -> Result<Residue> {
        roots::all(&self.minimal.over(field), field.order()).pop().ok_or_else(absent)
    }
}

/// The tree with each such coefficient as a power of [`Symbol::Primitive`], and the order of that.
pub fn with_one_root(
    expr: &Expr,
    exponents: &mut Exponents,
    extension: usize,
) -> Result<(Expr, Option<u64>)> {
    let mut common = None::<u64>;
    replaced(expr, exponents, extension, &mut |power, share| {
        let lcm = share.denom().lcm(&common.unwrap_or(1).into()).to_u64().filter(|&lcm| lcm <= MAX_ORDER);
        common =
            Some(lcm.ok_or_else(|| limit!("the limit for the order of a root of unity is {MAX_ORDER}"))?);
        Ok(power.clone())
    })?;
    let m = BigInt::from(common.unwrap_or(1));
    let rewritten = replaced(expr, exponents, extension, &mut |power, share| {
        let exponent = power.like(Syntax::Integer((share * &m).to_integer().mod_floor(&m)));
        Ok(power.like(Syntax::Power(power.like(Syntax::Symbol(Symbol::Primitive)).into(), exponent.into())))
    })?;
    Ok((rewritten, common))
}

/// `change` gets each power of g whose exponent is a fixed share of q^K - 1, and that share.
fn replaced(
    expr: &Expr,
    exponents: &mut Exponents,
    extension: usize,
    change: &mut dyn FnMut(&Expr, BigRational) -> Result<Expr>,
) -> Result<Expr> {
    if let Syntax::Power(base, exponent) = &expr.node
        && matches!(base.node, Syntax::Symbol(Symbol::Generator(1)))
        && let Ok(exponent) = exponents.in_q(exponent)
        && let (share, rest) = exponent.div_rem(&exponents.units(extension))
        && let Some(share) = share.as_constant().filter(|_| rest.is_zero())
    {
        return change(expr, share);
    }
    expr.try_map(&mut |part| replaced(part, exponents, extension, change))
}

/// The field that the coefficients lie in.
pub struct CoefficientField {
    /// F_p, or else the field in which the function is read.
    pub field: Field,
}

impl CoefficientField {
    pub fn degree(&self) -> u64 {
        self.field.degree() as u64
    }

    /// The power of p that acts on it as p^`times` does.
    pub fn frobenius(&self, times: u64) -> BigUint {
        self.field.characteristic().pow((times % self.degree()) as u32)
    }

    pub fn extension(&self, degree: usize) -> Result<Embedding> {
        let field = Field::of_size(&self.field.order().pow(degree as u32), None)?;
        let modulus = self.field.modulus_coefficients().iter().map(|c| field.integer(c)).collect();
        let root = roots::all(&Dense::new(&field, modulus), field.order()).pop();
        Ok(Embedding {
            small: self.field.clone(),
            generator: root.ok_or_else(|| internal!("a modulus has no root"))?,
            field,
        })
    }
}

/// Takes the coefficients to a larger field.
pub struct Embedding {
    small: Field,
    pub field: Field,
    generator: Residue,
}

impl Embedding {
    pub fn element(&self, c: &Residue) -> Residue {
        let digits = self.small.coefficients(c).iter().map(|digit| self.field.integer(digit)).collect();
        Dense::new(&self.field, digits).at(&self.generator)
    }

    pub fn fraction(&self, map: &Fraction) -> Fraction {
        let carried = |part: &Dense| {
            Dense::new(&self.field, part.coefficients().iter().map(|c| self.element(c)).collect())
        };
        Fraction::new(carried(map.above()), carried(map.below()))
    }
}
