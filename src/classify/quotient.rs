//! A function as one rational map over the rationals, on the field or on the roots of unity, for every q.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::Domain;
use crate::algebra::{Rational, Rationals};
use crate::error::{Error, Result};
use crate::family::Exponents;
use crate::notation::{Arithmetic, Expr, Function, Operation, Symbol, Syntax};

/// The highest degree on the way, and the most bits in a coefficient.
pub const MAX_DEGREE: usize = 256;
const MAX_BITS: u64 = 1 << 11;

/// X^weight above / below, and 0 where either of those is 0. On the field the weight is 0, and the variable is X.
/// On the roots of unity the variable is X^(q-1).
#[derive(Clone)]
pub struct Quotient {
    pub weight: i64,
    pub above: Rational,
    pub below: Rational,
}

pub struct Quotients {
    pub domain: Domain,
    pub exponents: Exponents,
    /// The function has this form in each characteristic that divides none of these.
    pub units: Vec<BigRational>,
}

fn no_quotient() -> Error {
    limit!("it is no quotient of two polynomials of degree {MAX_DEGREE} or less")
}

fn is_monomial(polynomial: &Rational) -> bool {
    polynomial.coefficients().iter().filter(|c| !c.is_zero()).count() == 1
}

impl Quotient {
    fn constant(c: BigInt) -> Self {
        Self { weight: 0, above: Rational::integer(c), below: Rational::integer(1) }
    }

    /// On the roots of unity.
    pub fn conjugate(&self) -> Self {
        let degree = self.above.degree().max(self.below.degree());
        let [more, fewer] = [self.weight, -self.weight].map(|places| places.max(0) as usize);
        let (above, below) =
            (self.above.reversed(degree).raised(more), self.below.reversed(degree).raised(fewer));
        Self { weight: self.weight, above, below }
    }
}

impl Quotients {
    fn is_on_circle(&self) -> bool {
        self.domain == Domain::Circle
    }

    fn value(&self, weight: i64, above: Rational, below: Rational) -> Result<Quotient> {
        // The variable is never 0 on the roots of unity.
        let zeros = |part: &Rational| part.coefficients().iter().take_while(|c| c.is_zero()).count();
        let common =
            if self.is_on_circle() && !above.is_zero() { zeros(&above).min(zeros(&below)) } else { 0 };
        let [above, below] =
            [above, below].map(|part| Rational::new(&Rationals, part.coefficients()[common..].to_vec()));
        let fits = |part: &Rational| part.degree() <= MAX_DEGREE && part.bits() <= MAX_BITS;
        ensure!(fits(&above) && fits(&below) && weight.unsigned_abs() <= MAX_DEGREE as u64, no_quotient());
        Ok(Quotient { weight, above, below })
    }

    fn product(&self, a: &Quotient, b: &Quotient) -> Result<Quotient> {
        self.value(a.weight + b.weight, &a.above * &b.above, &a.below * &b.below)
    }

    fn power(&mut self, base: &Quotient, exponent: i64) -> Result<Quotient> {
        let mut base = base.clone();
        if exponent < 0 {
            ensure!(!base.above.is_zero(), no_quotient());
            self.units.push(base.above.leading());
            base = Quotient { weight: -base.weight, above: base.below, below: base.above };
        }
        (0..exponent.abs())
            .try_fold(Quotient::constant(BigInt::one()), |power, _| self.product(&power, &base))
    }

    /// The exponent must act on units as a constant a does, or on the roots of unity as a + bq, and not as 0.
    fn raise(&mut self, base: &Quotient, exponent: &Expr) -> Result<Quotient> {
        let exponent = self.exponents.read(exponent)?;
        let rest = exponent.div_rem(&self.exponents.units(self.domain.extension())).1;
        let digit =
            |i| rest.coefficient(i).to_integer().to_i64().filter(|a| a.unsigned_abs() <= MAX_DEGREE as u64);
        let (a, b) = digit(0).zip(digit(1)).ok_or_else(no_quotient)?;
        ensure!(
            rest.degree() <= usize::from(self.is_on_circle()) && rest.is_zero() == exponent.is_zero(),
            no_quotient()
        );
        let [first, second] = [
            self.power(base, a)?,
            if b == 0 { Quotient::constant(BigInt::one()) } else { self.power(&base.conjugate(), b)? },
        ];
        self.product(&first, &second)
    }
}

impl Arithmetic for Quotients {
    type Value = Quotient;

    fn integer(&mut self, value: BigInt) -> Result<Quotient> {
        Ok(Quotient::constant(value))
    }

    /// After a true division, a sum would have values of its own at the poles.
    fn add(&mut self, a: Quotient, is_negative: bool, mut b: Quotient) -> Result<Quotient> {
        b.above = if is_negative { -&b.above } else { b.above };
        if a.above.is_zero() || b.above.is_zero() {
            return Ok(if a.above.is_zero() { b } else { a });
        }
        let has_no_pole =
            |part: &Quotient| part.below.degree() == 0 || (self.is_on_circle() && is_monomial(&part.below));
        ensure!(a.weight == b.weight && has_no_pole(&a) && has_no_pole(&b), no_quotient());
        self.value(a.weight, &(&a.above * &b.below) + &(&b.above * &a.below), &a.below * &b.below)
    }

    fn multiply(&mut self, a: Quotient, how: Operation, (b, _): (Quotient, &Expr)) -> Result<Quotient> {
        ensure!(how != Operation::Remainder, no_quotient());
        let factor = self.power(&b, if how == Operation::Over { -1 } else { 1 })?;
        self.product(&a, &factor)
    }

    fn other(&mut self, expr: &Expr) -> Result<Quotient> {
        let one = Quotient::constant(BigInt::one());
        match &expr.node {
            Syntax::Symbol(Symbol::Variable) if self.is_on_circle() => Ok(Quotient { weight: 1, ..one }),
            Syntax::Symbol(Symbol::Variable) => Ok(Quotient { above: Rational::x(&Rationals), ..one }),
            Syntax::Power(base, exponent) => self.compute(base).and_then(|base| self.raise(&base, exponent)),
            Syntax::Call(function @ (Function::Trace | Function::Conjugate), parts)
                if self.is_on_circle() && parts.len() == 1 =>
            {
                let value = self.compute(&parts[0])?;
                let conjugate = value.conjugate();
                if *function == Function::Trace { self.add(value, false, conjugate) } else { Ok(conjugate) }
            }
            _ => Err(no_quotient()),
        }
    }
}
