//! Multiplying out sparse polynomials, within a budget.

use std::cell::Cell;

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use crate::algebra::sparse::{constant, normalize, positive_equivalent};
use crate::algebra::{Field, MAX_FIELD_BITS, Residue, Terms};
use crate::error::Result;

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
        let too_large =
            || limit!("too large to multiply out: the limit is {} products of terms", self.budget);
        ensure!(self.spent.get() <= self.budget, too_large());
        Ok(())
    }

    pub fn mul(&self, a: &Terms, b: &Terms) -> Result<Terms> {
        if a.len().max(b.len()) > 1 {
            self.spend(a.len().saturating_mul(b.len()))?;
        }
        let field = self.field;
        let (a, b) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let Some((period, [left, right])) = self.in_words([a, b]).filter(|_| a.len() > 1) else {
            let products =
                a.iter().flat_map(|(i, x)| b.iter().map(move |(j, y)| (self.reduce(i + j), field.mul(x, y))));
            return Ok(normalize(field, products.collect()));
        };
        let term = |pairs: &[Meeting]| {
            let sum = field.sum(pairs.iter().map(|&(_, i, j)| field.mul(&a[i as usize].1, &b[j as usize].1)));
            (!sum.is_zero()).then(|| (pairs[0].0.into(), sum))
        };
        Ok(period.sums(&left, &right).chunk_by(|x, y| x.0 == y.0).filter_map(term).collect())
    }

    /// The wrap and the exponents in machine words, if they fit.
    fn in_words<const N: usize>(&self, factors: [&Terms; N]) -> Option<(Period, [Vec<u128>; N])> {
        let period = match &self.wrap {
            Wrap::Never => return None,
            Wrap::Function => Period { len: self.field.units().to_i128()? as u128, first: 1 },
            Wrap::Cycle(period) => Period { len: period.to_i128()? as u128, first: 0 },
        };
        let exponents = |terms: &Terms| terms.iter().flat_map(|(exponent, _)| exponent.to_u128()).collect();
        Some((period, factors.map(exponents)))
    }

    /// A lower bound on the products of terms that multiplying `factors` in turn takes. It follows
    /// the exponents alone, for as long as no two meet, since until then nothing can cancel.
    fn least_products(&self, factors: &[Terms]) -> usize {
        let mut exponents = vec![0];
        let mut products = 0usize;
        for factor in factors {
            let Some((period, [more])) = self.in_words([factor]) else { break };
            if exponents.len().max(more.len()) > 1 {
                products = products.saturating_add(exponents.len().saturating_mul(more.len()));
            }
            if products > self.budget {
                break;
            }
            let sums = period.sums(&more, &exponents);
            if sums.windows(2).any(|pair| pair[0].0 == pair[1].0) {
                break;
            }
            exponents = sums.into_iter().map(|(sum, ..)| sum).collect();
        }
        products
    }

    /// `a` to the power `step`, a power of p: the Frobenius map acts term by term.
    pub fn frobenius(&self, a: &Terms, step: &BigUint) -> Result<Terms> {
        self.spend(a.len())?;
        let terms = a.iter().map(|(e, c)| (self.reduce(e * step), self.field.pow(c, step)));
        Ok(normalize(self.field, terms.collect()))
    }

    /// A negative power is the inverse where there is one, and 0 at a zero of a polynomial.
    pub fn pow(&self, base: &Terms, exponent: &BigInt) -> Result<Terms> {
        let field = self.field;
        let negative = exponent.sign() == Sign::Minus;
        if negative && base.is_empty() {
            return Err(undefined!("division by zero"));
        }
        // A short power of the inverse is cheaper than the long positive power that equals it.
        let inverse = negative.then(|| exponent.magnitude());
        let exponent = match (&self.wrap, &base[..]) {
            (Wrap::Never, [(e, _)]) if e.is_zero() => positive_equivalent(exponent, field.units()),
            (Wrap::Never, _) if negative => {
                return Err(invalid!("a negative power has no meaning here"));
            }
            (Wrap::Never, _) if exponent.bits() > MAX_FIELD_BITS => {
                return Err(limit!("this exponent is too large: the limit is {MAX_FIELD_BITS} bits"));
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

    /// One factor for each digit of the exponent in base p.
    fn power_of_sum(&self, base: &Terms, mut exponent: BigUint) -> Result<Terms> {
        let p = self.field.characteristic();
        let mut base = base.clone();
        let mut factors = Vec::new();
        loop {
            let (rest, digit) = exponent.div_rem(p);
            if !digit.is_zero() {
                factors.push(self.small_power(&base, &digit)?);
            }
            if rest.is_zero() {
                break;
            }
            base = self.frobenius(&base, p)?;
            exponent = rest;
        }
        let may_be_hopeless = factors.iter().map(Vec::len).fold(1, usize::saturating_mul) > self.budget;
        if may_be_hopeless && self.least_products(&factors) > self.budget {
            self.spend(usize::MAX)?;
        }
        factors.iter().try_fold(constant(Residue::one()), |product, factor| self.mul(&product, factor))
    }

    fn small_power(&self, base: &Terms, digit: &BigUint) -> Result<Terms> {
        // The last squaring alone costs about this much, so a hopeless power is refused at once.
        let half = digit.to_usize().unwrap_or(usize::MAX) / 2;
        if half.saturating_mul(half) > self.budget {
            self.spend(usize::MAX)?;
        }
        let mut power = constant(Residue::one());
        for bit in (0..digit.bits()).rev() {
            power = self.mul(&power, &power)?;
            if digit.bit(bit) {
                power = self.mul(&power, base)?;
            }
        }
        Ok(power)
    }
}

/// A sum of two exponents, and their places.
type Meeting = (u128, u32, u32);

/// Exponents from `first` on repeat after `len`.
#[derive(Clone, Copy)]
struct Period {
    first: u128,
    len: u128,
}

impl Period {
    /// Every sum, rising. Each of `left` gives two runs, so a merge sort has little to do.
    fn sums(self, left: &[u128], right: &[u128]) -> Vec<Meeting> {
        let reduced = |sum: u128| if sum >= self.first + self.len { sum - self.len } else { sum };
        let mut sums = Vec::with_capacity(left.len() * right.len());
        for (&x, i) in left.iter().zip(0..) {
            sums.extend(right.iter().zip(0..).map(|(&y, j)| (reduced(x + y), i, j)));
        }
        sums.sort_by_key(|sum| sum.0);
        sums
    }
}
