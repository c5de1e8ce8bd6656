//! Expressions as exact numbers: exponents, sizes and the integers in conditions.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::algebra::integer::{gcd, modulo};
use crate::error::{Error, Result, brief};
use crate::notation::Arithmetic;
use crate::notation::{Binding, Expr, Function, Operation, Scope, Symbol, Syntax};
use crate::run::limits;

/// The most bits in an integer.
const MAX_BITS: u64 = 1 << 19;

/// The most bits in a fraction or in an argument of `gcd` or `inv`, whose cost is quadratic.
const MAX_GCD_BITS: u64 = 1 << 15;

fn too_large(limit: u64) -> Error {
    limit!("this number is too large: the limit is {limit} bits")
}

fn bits(a: &BigRational) -> u64 {
    a.numer().bits().max(a.denom().bits())
}

/// Applies `whole` to two integers, which needs no gcd, and `general` to anything else.
fn combine(
    a: BigRational,
    b: BigRational,
    whole: impl FnOnce(&BigInt, &BigInt) -> Option<BigInt>,
    general: impl FnOnce(BigRational, BigRational) -> BigRational,
) -> Result<BigRational> {
    match (a.is_integer() && b.is_integer()).then(|| whole(a.numer(), b.numer())).flatten() {
        Some(result) if result.bits() > MAX_BITS => Err(too_large(MAX_BITS)),
        Some(result) => Ok(result.into()),
        None if bits(&a).max(bits(&b)) > MAX_GCD_BITS => Err(too_large(MAX_GCD_BITS)),
        None => Ok(general(a, b)),
    }
}

fn times(a: BigRational, b: BigRational) -> Result<BigRational> {
    combine(a, b, |a, b| Some(a * b), |a, b| a * b)
}

fn whole(value: BigRational) -> Result<BigInt> {
    if value.is_integer() {
        Ok(value.into_raw().0)
    } else {
        Err(undefined!("{} is not an integer", brief(value)))
    }
}

fn power(base: BigRational, exponent: &BigInt) -> Result<BigRational> {
    if base.is_zero() && exponent.is_negative() {
        return Err(undefined!("division by zero"));
    }
    let count = match bits(&base) {
        // 0, 1 and -1 have powers of any order.
        1 => u32::from(!exponent.is_zero()) * (2 - u32::from(exponent.is_odd())),
        size => exponent
            .magnitude()
            .to_u32()
            .filter(|&count| u64::from(count) * (size - 1) <= MAX_BITS)
            .ok_or_else(|| too_large(MAX_BITS))?,
    };
    let result = BigRational::new_raw(base.numer().pow(count), base.denom().pow(count));
    Ok(if exponent.is_negative() { result.recip() } else { result })
}

fn binomial(n: &BigInt, k: &BigInt) -> Result<BigInt> {
    ensure!(!n.is_negative(), undefined!("a binomial coefficient needs a top that is not negative"));
    if k.is_negative() || k > n {
        return Ok(BigInt::zero());
    }
    let factors =
        k.clone().min(n - k).to_u64().filter(|&count| count.saturating_mul(n.bits()) <= MAX_GCD_BITS);
    Ok((1..=factors.ok_or_else(|| too_large(MAX_GCD_BITS))?)
        .inspect(|_| limits::tick())
        .fold(BigInt::one(), |c, i| c * (n + 1u32 - i) / i))
}

struct Exactly<'a>(&'a Scope);

impl Arithmetic for Exactly<'_> {
    type Value = BigRational;

    fn integer(&mut self, value: BigInt) -> Result<BigRational> {
        Ok(value.into())
    }

    fn add(&mut self, a: BigRational, is_negative: bool, b: BigRational) -> Result<BigRational> {
        combine(a, if is_negative { -b } else { b }, |a, b| Some(a + b), |a, b| a + b)
    }

    fn multiply(&mut self, a: BigRational, how: Operation, b: (BigRational, &Expr)) -> Result<BigRational> {
        match how {
            Operation::Times => times(a, b.0),
            _ if b.0.is_zero() => Err(undefined!("division by zero").at(b.1.span.clone())),
            Operation::Over => combine(a, b.0, |a, b| (a % b).is_zero().then(|| a / b), |a, b| a / b),
            Operation::Remainder => Ok(whole(a)?.mod_floor(&whole(b.0)?).into()),
        }
    }

    fn other(&mut self, expr: &Expr) -> Result<BigRational> {
        self.0.rational_node(expr)
    }
}

impl Scope {
    pub fn integer(&self, expr: &Expr) -> Result<BigInt> {
        whole(self.rational(expr)?).map_err(|error| error.at(expr.span.clone()))
    }

    pub fn natural(&self, expr: &Expr) -> Result<BigUint> {
        let negative = |_| undefined!("this must not be negative").at(expr.span.clone());
        self.integer(expr)?.try_into().map_err(negative)
    }

    pub(crate) fn rational(&self, expr: &Expr) -> Result<BigRational> {
        Exactly(self).compute(expr)
    }

    /// An exponent, which must be an integer.
    pub fn exponent(&self, expr: &Expr) -> Result<BigInt> {
        if expr.has_variable() && !expr.is_integer() {
            return Err(
                invalid!("the variable is in an exponent, so this is no polynomial").at(expr.span.clone())
            );
        }
        whole(self.rational(expr)?).map_err(|error| {
            let advice = "an exponent must be one; inv(k, m) is 1/k modulo m, as in inv(3, q+1)";
            undefined!("{}, and {advice}", error.message()).at(expr.span.clone())
        })
    }

    /// The value of a name, a power or a call.
    fn rational_node(&self, expr: &Expr) -> Result<BigRational> {
        let number = |natural: BigUint| BigInt::from(natural).into();
        let not_integer = |what: &str| invalid!("an integer is needed here, but {what}");
        match &expr.node {
            Syntax::Symbol(Symbol::Index(_)) => Err(invalid!(
                "this index is outside its sum, which ends at the next + or -; bracket the summand"
            )),
            Syntax::Symbol(Symbol::Variable) => Err(not_integer("this is the variable")),
            Syntax::Call(function @ (Function::Sum | Function::Product), parts) => {
                self.rational(&self.unrolled(*function, parts, expr)?)
            }
            Syntax::Call(Function::Floor, parts) => Ok(self.rational(&parts[0])?.floor()),
            Syntax::Call(Function::Ceiling, parts) => Ok(self.rational(&parts[0])?.ceil()),
            Syntax::Call(Function::Roots(set), parts) => {
                self.count_roots(&parts[0], *set, &parts[1]).map(number)
            }
            Syntax::Call(Function::Order, parts) => self.order(&parts[0]).map(number),
            Syntax::Call(Function::SubfieldSize, parts) => self.subfield_size(parts.first()).map(number),
            Syntax::Symbol(Symbol::Bound { index, .. }) => match &self.names[*index].1 {
                Binding::Integer(value) => Ok(value.clone().into()),
                Binding::Defined(definition) if definition.integer => {
                    self.rational(&definition.expr).map_err(|error| error.within(&definition.text))
                }
                Binding::Open { integer: true } => Err(invalid!("this has no value yet")),
                _ => Err(not_integer(&format!("`{}` is an element of the field", self.names[*index].0))),
            },
            Syntax::Symbol(symbol) if symbol.is_integer() => self.size_symbol(*symbol),
            Syntax::Power(base, exponent) => power(self.rational(base)?, &self.integer(exponent)?),
            Syntax::Call(function, arguments) if function.is_integer() => {
                self.integer_call(*function, arguments).map(Into::into)
            }
            Syntax::Call(Function::Xor, _) => Err(not_integer("`⊕` adds elements of the field")),
            Syntax::Call(function, _) if function.is_condition() => Err(not_integer("this is a condition")),
            Syntax::Symbol(_) | Syntax::Call(..) => Err(not_integer("this is an element of the field")),
            _ => Err(not_integer("this is a condition")),
        }
    }

    fn integer_call(&self, function: Function, arguments: &[Expr]) -> Result<BigInt> {
        let a = self.integer(&arguments[0])?;
        let b = arguments.get(1).map_or(Ok(BigInt::one()), |b| self.integer(b))?;
        if function == Function::FieldOfSize {
            return whole(power(a.into(), &b)?);
        }
        if function == Function::Shift {
            return whole(times(a.into(), power(BigInt::from(2).into(), &b)?)?);
        }
        ensure!(a.bits().max(b.bits()) <= MAX_GCD_BITS, too_large(MAX_GCD_BITS));
        match function {
            Function::Gcd => Ok(gcd(a.magnitude(), b.magnitude()).into()),
            Function::Binomial => binomial(&a, &b),
            Function::Lcm => Ok(a.lcm(&b)),
            _ => {
                let inverse =
                    b.is_positive().then(|| modulo(&a, b.magnitude()).modinv(b.magnitude())).flatten();
                let missing = || undefined!("{} has no inverse modulo {}", brief(&a), brief(&b));
                inverse.map(BigInt::from).ok_or_else(missing)
            }
        }
    }
}
