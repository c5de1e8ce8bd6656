//! A polynomial over Z/M, and how it is read.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed, Zero};

use super::ResidueRing;
use crate::algebra::integer::modulo;
use crate::error::{Result, brief};
use crate::notation::{Arithmetic, Binding, Expr, Function, Notation, Operation, Scope, Symbol, Syntax};
use crate::run::limits;

/// The most products of terms in one product of polynomials.
const MAX_PRODUCTS: usize = 1 << 22;

/// The most bits in an exponent.
const MAX_EXPONENT_BITS: u64 = 1 << 15;

/// The coefficient of each exponent. None is 0.
pub type Terms = BTreeMap<BigUint, BigUint>;

/// A polynomial over a [`ResidueRing`]. It prints in plain notation.
#[derive(Clone, Debug)]
pub struct RingPolynomial {
    ring: ResidueRing,
    pub(super) terms: Terms,
    warnings: Vec<String>,
}

/// The sum of these terms, modulo `modulus`.
pub fn collected(terms: impl IntoIterator<Item = (BigUint, BigUint)>, modulus: &BigUint) -> Terms {
    let mut sum = Terms::new();
    for (exponent, c) in terms.into_iter().inspect(|_| limits::tick()) {
        let total = sum.entry(exponent).or_default();
        *total = (c + &*total) % modulus;
    }
    sum.retain(|_, c| !c.is_zero());
    sum
}

/// By Horner's rule, across the gaps.
pub fn value(terms: &Terms, x: &BigUint, modulus: &BigUint) -> BigUint {
    let zero = BigUint::ZERO;
    let mut lower = terms.keys().rev().skip(1);
    terms.iter().rev().fold(BigUint::ZERO, |sum, (exponent, c)| {
        limits::tick();
        let gap = exponent - lower.next().unwrap_or(&zero);
        (sum + c) * crate::algebra::power(BigUint::one(), x, &gap, |a, b| a * b % modulus) % modulus
    })
}

impl Notation {
    /// Reads a polynomial with integer coefficients, and multiplies it out modulo M.
    ///
    /// # Errors
    /// If the text cannot be read, divides by anything but a unit, or is past a limit.
    pub fn read_in_ring(&self, ring: &ResidueRing, text: &str) -> Result<RingPolynomial> {
        limits::interruptible(|| {
            let scope = self.with_definitions(self.bare_scope(None)?)?;
            RingPolynomial::new(ring, &scope, &scope.parse_statement(text)?)
                .map_err(|error| error.within(text))
        })
    }

    /// Reads an integer, modulo M.
    ///
    /// # Errors
    /// As for [`Notation::read_in_ring`], and if the text has the variable.
    pub fn residue(&self, ring: &ResidueRing, text: &str) -> Result<BigUint> {
        let mut terms = self.read_in_ring(ring, text)?.terms;
        let constant = terms.remove(&BigUint::ZERO).unwrap_or_default();
        ensure!(terms.is_empty(), invalid!("an element is needed here, without the variable"));
        Ok(constant)
    }
}

impl RingPolynomial {
    pub(crate) fn new(ring: &ResidueRing, scope: &Scope, expr: &Expr) -> Result<Self> {
        let terms = Modulo { ring, scope }.compute(expr)?;
        Ok(Self { ring: ring.clone(), terms, warnings: scope.take_warnings() })
    }

    pub(super) fn of_terms(ring: &ResidueRing, terms: Terms) -> Self {
        Self { ring: ring.clone(), terms, warnings: Vec::new() }
    }

    /// Places where its text is valid but may not mean what its writer meant. Show these to users.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The ring of its coefficients.
    pub fn ring(&self) -> &ResidueRing {
        &self.ring
    }

    /// The value at `x`, from 0 to M - 1.
    pub fn evaluate(&self, x: &BigUint) -> BigUint {
        limits::uninterrupted(|| self.at(x))
    }

    pub(super) fn at(&self, x: &BigUint) -> BigUint {
        value(&self.terms, x, self.ring.modulus())
    }
}

impl fmt::Display for RingPolynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let term = |(exponent, c): (&BigUint, &BigUint)| {
            let factor = if c.is_one() { String::new() } else { format!("{c}*") };
            match exponent.bits() {
                0 => c.to_string(),
                1 => format!("{factor}X"),
                _ => format!("{factor}X^{exponent}"),
            }
        };
        f.pad(&if self.terms.is_empty() { "0".into() } else { self.terms.iter().rev().map(term).join(" + ") })
    }
}

/// Computes expressions as polynomials.
struct Modulo<'a> {
    ring: &'a ResidueRing,
    scope: &'a Scope,
}

impl Modulo<'_> {
    fn product(&self, a: &Terms, b: &Terms) -> Result<Terms> {
        ensure!(
            a.len() * b.len() <= MAX_PRODUCTS,
            limit!("this is too large to multiply out: the limit is {MAX_PRODUCTS} products of terms")
        );
        let products = a.iter().cartesian_product(b).map(|((i, c), (j, d))| (i + j, c * d));
        Ok(collected(products, self.ring.modulus()))
    }

    fn reciprocal(&self, a: &Terms) -> Result<Terms> {
        ensure!(
            a.keys().all(BigUint::is_zero),
            invalid!("over {}, only a constant can be a divisor", brief(self.ring))
        );
        let c = a.values().next().cloned().unwrap_or_default();
        let lack = || undefined!("{} has no inverse in {}", brief(&c), brief(self.ring));
        Ok([(BigUint::ZERO, c.modinv(self.ring.modulus()).ok_or_else(lack)?)].into())
    }

    fn power(&self, base: Terms, exponent: &BigInt) -> Result<Terms> {
        let bits = exponent.bits() + base.keys().next_back().map_or(0, BigUint::bits);
        ensure!(
            bits <= MAX_EXPONENT_BITS,
            limit!("this exponent is too large: the limit is {MAX_EXPONENT_BITS} bits")
        );
        let base = if exponent.is_negative() { self.reciprocal(&base)? } else { base };
        (0..exponent.bits()).rev().try_fold([(BigUint::ZERO, BigUint::one())].into(), |power, bit| {
            let square = self.product(&power, &power)?;
            if exponent.magnitude().bit(bit) { self.product(&square, &base) } else { Ok(square) }
        })
    }
}

impl Arithmetic for Modulo<'_> {
    type Value = Terms;

    fn integer(&mut self, value: BigInt) -> Result<Terms> {
        let modulus = self.ring.modulus();
        Ok(collected([(BigUint::ZERO, modulo(&value, modulus))], modulus))
    }

    fn add(&mut self, mut sum: Terms, is_negative: bool, b: Terms) -> Result<Terms> {
        let modulus = self.ring.modulus();
        for (exponent, c) in b {
            let total = (sum.remove(&exponent).unwrap_or_default()
                + if is_negative { modulus - c } else { c })
                % modulus;
            sum.extend((!total.is_zero()).then_some((exponent, total)));
        }
        Ok(sum)
    }

    fn multiply(&mut self, a: Terms, how: Operation, (b, _): (Terms, &Expr)) -> Result<Terms> {
        match how {
            Operation::Times => self.product(&a, &b),
            Operation::Over => self.product(&a, &self.reciprocal(&b)?),
            Operation::Remainder => {
                Err(invalid!("`%` is for integers; to name the ring, end the text with `mod M`"))
            }
        }
    }

    /// A quotient of integers is exact where it can be, as in (M/2) X, since its divisor need not be a unit.
    fn constant(&mut self, expr: &Expr) -> Option<BigInt> {
        let is_exact = matches!(expr.node, Syntax::Product(_)) && expr.is_integer();
        is_exact.then(|| self.scope.integer(expr).ok()).flatten()
    }

    fn other(&mut self, expr: &Expr) -> Result<Terms> {
        let scope = self.scope;
        match &expr.node {
            Syntax::Symbol(Symbol::Variable) => Ok([(BigUint::one(), BigUint::one())].into()),
            Syntax::Symbol(Symbol::Bound { index, .. }) => match &scope.names[*index].1 {
                Binding::Defined(definition) => {
                    self.compute(&definition.expr).map_err(|error| error.within(&definition.text))
                }
                _ => self.integer(scope.integer(expr)?),
            },
            Syntax::Power(base, exponent) => {
                let base = self.compute(base)?;
                self.power(base, &scope.exponent(exponent)?)
            }
            Syntax::Call(Function::Modulo, parts) => {
                let named = scope.natural(&parts[1])?;
                let other =
                    || invalid!("this is modulo {}, but the ring is {}", brief(&named), brief(self.ring));
                ensure!(named == *self.ring.modulus(), other().at(parts[1].span.clone()));
                self.compute(&parts[0])
            }
            Syntax::Call(function, parts) if function.is_unrolled() => {
                self.compute(&scope.unrolled(*function, parts, expr)?)
            }
            _ if expr.is_integer() => self.integer(scope.integer(expr)?),
            _ => Err(invalid!("this has no meaning over {}, which takes integers and X", brief(self.ring))),
        }
    }
}
