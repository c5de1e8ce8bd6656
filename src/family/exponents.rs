//! Exponents as polynomials, within one class of n.
//!
//! Their variable is T = p^v, where n = `root` v + b for one b. So T is q for the sizes p^n, unless an exponent
//! such as 2^((n+1)/2) needs a root. Each choice is made at one T. It holds for every T that is congruent to
//! it modulo `modulus`, if both are past `least`. An error of kind `Limit` means that there is no such polynomial.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::Progression;
use crate::algebra::integer::{coprime_part, modulo, prime_divisors};
use crate::algebra::{Rational, Rationals};
use crate::error::{Error, ErrorKind, Result};
use crate::notation::Arithmetic;
use crate::notation::{Expr, Function, Operation, Symbol, Syntax};

/// The highest power of q in an exponent, and the most bits in one of its coefficients.
const MAX_DEGREE: usize = 64;
const MAX_BITS: u64 = 1 << 14;

/// The longest period in n, and the highest root of q.
pub const MAX_PERIOD: u64 = 1 << 16;
const MAX_ROOT: u64 = 12;

pub fn too_long() -> Error {
    limit!("the period is past the limit of {MAX_PERIOD}")
}

#[derive(Clone)]
pub struct Exponents {
    /// Without one, nothing that needs a choice is allowed.
    at: Option<Place>,
    pub modulus: BigInt,
    pub least: BigInt,
    /// The class must also fix v modulo this.
    pub period: u64,
    /// What the root must be a multiple of.
    pub root: u64,
}

/// The field at which choices are made.
#[derive(Clone)]
struct Place {
    p: BigInt,
    v: u64,
    /// T.
    power: BigInt,
    /// As a + bv: n, and the degree of q.
    n: [u64; 2],
    degree: [u64; 2],
}

fn no_polynomial() -> Error {
    limit!("an exponent is no polynomial in q of moderate size")
}

/// Whether it changes with n.
fn is_open(node: &Syntax) -> bool {
    matches!(node, Syntax::Symbol(Symbol::Q | Symbol::N))
}

pub fn bounded(polynomial: Rational) -> Result<Rational> {
    (polynomial.degree() <= MAX_DEGREE && polynomial.bits() <= MAX_BITS)
        .then_some(polynomial)
        .ok_or_else(no_polynomial)
}

impl Exponents {
    /// For q = p^n, perhaps at one p and n.
    pub fn new(at: Option<(&BigUint, u64)>) -> Self {
        match at {
            Some((p, n)) => Self::in_class(p, &Progression::EVERY, n, 1),
            None => Self { at: None, modulus: BigInt::one(), least: BigInt::zero(), period: 1, root: 1 },
        }
    }

    /// For a positive n.
    pub fn in_class(p: &BigUint, sizes: &Progression, n: u64, root: u64) -> Self {
        // With a negative offset, b is kept positive so that q is a whole multiple of a power of T.
        let first = if sizes.offset < 0 { (n - 1) % root + 1 } else { n % root };
        let v = (n - first) / root;
        let degree = [sizes.degree(first), sizes.slope * root];
        let place = Place { p: p.clone().into(), v, power: p.pow(v as u32).into(), n: [first, root], degree };
        Self { at: Some(place), root, ..Self::new(None) }
    }

    /// T, where the choices are made.
    pub fn power_of_p(&self) -> BigInt {
        self.at.as_ref().map_or_else(BigInt::one, |place| place.power.clone())
    }

    /// That of q over F_p, where the choices are made.
    pub fn degree(&self) -> u64 {
        self.at.as_ref().map_or(1, |place| place.degree[0] + place.degree[1] * place.v)
    }

    pub fn q(&self) -> Rational {
        self.root_of_size(1, 0, 1).map_or_else(|| Rational::x(&Rationals), |(q, _)| q)
    }

    /// q^extension - 1.
    pub fn units(&self, extension: usize) -> Rational {
        &self.q().pow(extension) - &Rational::integer(1)
    }

    /// The root of p^excess q^extension that has this index, if it is a polynomial; and its degree over F_p.
    pub fn root_of_size(&self, extension: usize, excess: u64, index: u64) -> Option<(Rational, u64)> {
        let place = self.at.as_ref()?;
        let whole = [place.degree[0] * extension as u64 + excess, place.degree[1] * extension as u64];
        let [offset, slope] =
            whole.iter().all(|part| part.is_multiple_of(&index)).then(|| whole.map(|part| part / index))?;
        Some((Rational::integer(place.p.pow(offset as u32)).raised(slope as usize), offset + slope * place.v))
    }

    pub fn fixes_residue(&mut self, period: u64) -> Result<()> {
        self.period =
            Some(self.period.lcm(&period)).filter(|&period| period <= MAX_PERIOD).ok_or_else(too_long)?;
        Ok(())
    }

    pub fn needs_root(&mut self, root: u64) {
        self.root = self.root.lcm(&root);
    }

    /// For two polynomials with integer values, the second of which p does not divide. The class fixes the answer.
    pub fn are_coprime(&mut self, a: &Rational, b: &Rational) -> Result<bool> {
        let (common, factors) = a.bezout(b);
        if common.degree() > 0 {
            self.settle(&(&common - &Rational::integer(a.denominator() * b.denominator())));
            return Ok(false);
        }
        let multiple = (factors[0].denominator() * factors[1].denominator()).magnitude().clone();
        let multiple = coprime_part(multiple, self.p()?.magnitude());
        let primes =
            BigInt::from(prime_divisors(&multiple).map_or(multiple, |primes| primes.into_iter().product()));
        let [a, b] = [self.value(a, &primes)?, self.value(b, &primes)?];
        Ok(a.zip(b).is_some_and(|(a, b)| a.gcd(&primes).gcd(&b).is_one()))
    }

    /// As it is written, whether or not its values are integers.
    pub fn in_q(&mut self, expr: &Expr) -> Result<Rational> {
        In(Symbol::Q, self).compute(expr)
    }

    /// As a polynomial in v, for the exponent of a power of p.
    pub fn in_n(&mut self, expr: &Expr) -> Result<Rational> {
        In(Symbol::N, self).compute(expr)
    }

    pub fn depends_modulo(&mut self, modulus: &BigInt) {
        self.modulus = self.modulus.lcm(modulus);
    }

    pub fn holds_past(&mut self, least: BigInt) {
        self.least = least.max(self.least.clone());
    }

    /// Stays past every root, by Cauchy's bound.
    fn settle(&mut self, polynomial: &Rational) {
        for c in &polynomial.coefficients()[..polynomial.degree()] {
            self.holds_past((c / polynomial.leading()).abs().ceil().to_integer() + 1);
        }
    }

    /// The value, if it is an integer. The class fixes that, and the value modulo `modulus`.
    pub fn value(&mut self, polynomial: &Rational, modulus: &BigInt) -> Result<Option<BigInt>> {
        let value = match polynomial.as_constant() {
            Some(value) => value,
            None => {
                self.depends_modulo(&(polynomial.denominator() * modulus));
                polynomial.at(&self.at.as_ref().ok_or_else(no_polynomial)?.power.clone().into())
            }
        };
        Ok(value.is_integer().then(|| value.to_integer()))
    }

    pub fn is_integer(&mut self, polynomial: &Rational) -> Result<bool> {
        Ok(polynomial.denominator().is_one() || self.value(polynomial, &BigInt::one())?.is_some())
    }

    /// `None` unless the quotient is a polynomial, and an integer in this class.
    pub fn whole_quotient(&mut self, a: &Rational, divisor: &Rational) -> Result<Option<Rational>> {
        let (quotient, rest) = a.div_rem(divisor);
        Ok((rest.is_zero() && self.is_integer(&quotient)?).then_some(quotient))
    }

    /// One whose values are integers of one sign.
    pub fn read(&mut self, expr: &Expr) -> Result<Rational> {
        let polynomial = In(Symbol::Q, self).compute(expr)?;
        self.settle(&polynomial);
        // The power 1 is dropped as it is read, which can leave a divisor without terms.
        self.settle(&(&polynomial - &Rational::integer(1)));
        self.is_integer(&polynomial)?
            .then_some(polynomial)
            .ok_or_else(|| undefined!("an exponent is no integer"))
    }

    /// The tree with a number in the place of each coefficient that is computed from q or n.
    pub fn with_fixed_coefficients(&mut self, expr: &Expr) -> Result<Expr> {
        match &expr.node {
            Syntax::Power(base, exponent) => {
                Ok(expr.like(Syntax::Power(self.with_fixed_coefficients(base)?.into(), exponent.clone())))
            }
            Syntax::Call(Function::Trace, arguments) if arguments.len() > 1 => {
                Err(limit!("the length of a trace depends on n"))
            }
            node if is_open(node) || (expr.is_integer_operation() && expr.contains(&is_open)) => {
                Ok(expr.like(Syntax::Integer(self.coefficient(expr)?)))
            }
            _ => expr.try_map(&mut |part| self.with_fixed_coefficients(part)),
        }
    }

    /// An integer that the class fixes modulo p.
    fn coefficient(&mut self, expr: &Expr) -> Result<BigInt> {
        let varies = || limit!("a coefficient depends on n, and is no integer polynomial in q");
        let polynomial = match In(Symbol::Q, self).compute(expr) {
            Err(error) if error.kind() == ErrorKind::Limit => return Err(varies()),
            other => other?,
        };
        self.value(&polynomial, &self.p()?)?.ok_or_else(varies)
    }

    fn p(&self) -> Result<BigInt> {
        Ok(self.at.as_ref().ok_or_else(no_polynomial)?.p.clone())
    }

    fn ratio(&mut self, a: &Rational, divisor: &Rational) -> Result<Rational> {
        self.settle(divisor);
        let (quotient, rest) = a.div_rem(divisor);
        rest.is_zero().then_some(quotient).ok_or_else(no_polynomial)
    }

    /// A function of `a` modulo a constant.
    fn by_residue(
        &mut self,
        a: &Rational,
        modulus: &Rational,
        function: impl Fn(&BigInt, &BigInt) -> Option<BigInt>,
    ) -> Result<Rational> {
        let undefined = || undefined!("an exponent has no value");
        let modulus = modulus.as_constant().filter(|modulus| !modulus.is_zero()).ok_or_else(no_polynomial)?;
        let modulus = modulus.is_integer().then(|| modulus.to_integer()).ok_or_else(undefined)?;
        let value = self.value(a, &modulus.abs())?.ok_or_else(undefined)?;
        function(&value, &modulus).map(Rational::integer).ok_or_else(undefined)
    }

    /// For a constant a it is (1 + j m) / a, where j depends only on m modulo a.
    fn inverse(&mut self, a: &Rational, m: &Rational) -> Result<Rational> {
        let inverse = |a: &BigInt, m: &BigInt| {
            m.is_positive().then(|| modulo(a, m.magnitude()).modinv(m.magnitude()))?.map(BigInt::from)
        };
        if m.degree() == 0 {
            return self.by_residue(a, m, inverse);
        }
        let (quotient, rest) = a.div_rem(m);
        let is_constant = rest.degree() == 0 && !rest.is_zero();
        let is_small = m.leading().is_positive() && is_constant && self.is_integer(&quotient)?;
        let a = is_small.then(|| rest.leading().to_integer()).ok_or_else(no_polynomial)?;
        self.settle(&(m - &Rational::integer(a.abs() + 1)));
        let j = self.by_residue(&-m, &Rational::integer(a.abs()), inverse)?;
        let j = if a.is_negative() { &j - &Rational::integer(a.abs()) } else { j };
        Ok((&(&j * m) + &Rational::integer(1)).scaled(&BigRational::from(a).recip()))
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Result<Rational> {
        let base = In(Symbol::Q, self).compute(base)?;
        let exponent = In(Symbol::N, self).compute(exponent)?;
        if exponent.degree() == 1 && !exponent.denominator().is_one() {
            let lacking = exponent.leading().denom().to_u64().filter(|&lacking| lacking > 1);
            let root = self.at.as_ref().ok_or_else(no_polynomial)?.n[1];
            let root = root.saturating_mul(lacking.ok_or_else(|| undefined!("an exponent is no integer"))?);
            self.needs_root(Some(root).filter(|&root| root <= MAX_ROOT).ok_or_else(no_polynomial)?);
        }
        ensure!(exponent.degree() <= 1 && exponent.denominator().is_one(), no_polynomial());
        let [offset, slope] = [0, 1].map(|i| exponent.coefficient(i).to_integer());
        let size = base.bits().max(MAX_BITS / MAX_DEGREE as u64 * base.degree() as u64).max(1);
        let count = offset.magnitude().to_u64().ok_or_else(no_polynomial)?;
        ensure!(count <= MAX_BITS / size, no_polynomial());
        let mut power = base.pow(count as usize);
        if offset.is_negative() {
            let divisor = power.as_constant().filter(|c| !c.is_zero()).ok_or_else(no_polynomial)?;
            power = Rational::constant(&Rationals, divisor.recip());
        }
        if slope.is_zero() {
            return Ok(power);
        }
        let degree = logarithm(&base, self.p()?.magnitude()).and_then(|j| (slope * j).to_usize());
        let degree = degree.filter(|&degree| degree <= MAX_DEGREE).ok_or_else(no_polynomial)?;
        Ok(power.raised(degree))
    }
}

/// Polynomials in q, or in n for the exponent of a power of p. No class of q fixes a residue of n.
struct In<'a>(Symbol, &'a mut Exponents);

impl Arithmetic for In<'_> {
    type Value = Rational;

    fn integer(&mut self, value: BigInt) -> Result<Rational> {
        bounded(Rational::integer(value))
    }

    fn add(&mut self, a: Rational, is_negative: bool, b: Rational) -> Result<Rational> {
        bounded(if is_negative { &a - &b } else { &a + &b })
    }

    fn multiply(&mut self, a: Rational, how: Operation, (b, _): (Rational, &Expr)) -> Result<Rational> {
        bounded(match how {
            Operation::Times => &a * &b,
            _ if b.is_zero() => return Err(undefined!("division by zero")),
            Operation::Over => self.1.ratio(&a, &b)?,
            Operation::Remainder if self.0 == Symbol::N && a.degree() > 0 => return Err(no_polynomial()),
            Operation::Remainder => self.1.by_residue(&a, &b, |a, m| Some(a.mod_floor(m)))?,
        })
    }

    fn other(&mut self, expr: &Expr) -> Result<Rational> {
        let Self(variable, exponents) = self;
        bounded(match &expr.node {
            Syntax::Symbol(Symbol::P) => Rational::integer(exponents.p()?),
            Syntax::Symbol(Symbol::Q) if *variable == Symbol::Q => exponents.q(),
            Syntax::Symbol(Symbol::N) if *variable == Symbol::N => {
                let [first, root] =
                    exponents.at.as_ref().map_or([0, 1], |place| place.n).map(Rational::integer);
                &first + &root.raised(1)
            }
            _ if *variable == Symbol::N && expr.contains(&is_open) => return Err(no_polynomial()),
            Syntax::Power(base, exponent) => exponents.power(base, exponent)?,
            Syntax::Call(function, arguments) if arguments.len() == 2 => {
                let [a, b] = [exponents.read(&arguments[0])?, exponents.read(&arguments[1])?];
                match function {
                    Function::Inv => exponents.inverse(&a, &b)?,
                    Function::Gcd if b.degree() == 0 => {
                        exponents.by_residue(&a, &b, |a, m| Some(a.gcd(m)))?
                    }
                    Function::Gcd => exponents.by_residue(&b, &a, |a, m| Some(a.gcd(m)))?,
                    _ => return Err(no_polynomial()),
                }
            }
            _ => return Err(no_polynomial()),
        })
    }
}

/// The j for which `base` is the constant p^j.
fn logarithm(base: &Rational, p: &BigUint) -> Option<u32> {
    let base = base.as_constant().filter(|c| c.is_integer() && c.is_positive())?.to_integer().to_biguint()?;
    coprime_part(base.clone(), p).is_one().then(|| (0..).find(|&j| p.pow(j) == base))?
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Notation;

    #[test]
    fn a_choice_made_at_one_q_holds_in_its_whole_class() {
        let scope = Notation::new().bare_scope(None).unwrap();
        for text in [
            "q - 64",
            "(33 - q)/3",
            "(q^2 - 256)/(q - 16)",
            "q - 31",
            "gcd(q - 1, 35)",
            "inv(-7, q - 5)",
            "inv(q + 10, q - 1)",
            "(q + 2)/6 + q % 5",
        ] {
            let exactly = |q: &BigInt| {
                let scope = Notation::new().define("q", q.to_string()).early_scope().unwrap();
                scope.read_integer(text).ok()
            };
            let mut exponents = Exponents::new(Some((&2u32.into(), 20)));
            let polynomial = exponents.read(&scope.parse(text).unwrap()).ok();
            let first: BigInt = &exponents.least
                + 1u32
                + ((BigInt::one() << 20u32) - &exponents.least - 1u32).mod_floor(&exponents.modulus);
            for q in (0..100u32).map(|i| &first + &exponents.modulus * i) {
                assert_eq!(
                    polynomial.as_ref().map(|e| e.at(&q.clone().into())),
                    exactly(&q).map(Into::into),
                    "{text} at {q}"
                );
                if let Some(e) = polynomial.as_ref().filter(|e| e.degree() > 0) {
                    let value = e.at(&q.clone().into());
                    assert!(value.signum() == e.leading().signum() && !value.is_one(), "{text} at {q}");
                }
            }
        }
    }
}
