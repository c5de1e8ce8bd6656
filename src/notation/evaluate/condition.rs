//! What a condition means, however its integers and elements are computed.

use num_bigint::BigUint;
use std::cmp::Ordering;

use crate::algebra::integer::gcd;
use crate::error::{Error, Result};
use crate::notation::{Expr, Function, Relation, Scope, Syntax};

/// A condition on integers `I` and elements `V`.
#[derive(Clone, Debug)]
pub enum Predicate<I, V> {
    All(Vec<Self>),
    Any(Vec<Self>),
    Not(Box<Self>),
    Integers(Relation, I, I),
    Equal(V, V),
    /// Whether y is a k-th power, or 0, in the subfield of that size.
    IsPower {
        y: V,
        k: I,
        size: I,
    },
    /// Whether y^k = 1.
    IsRootOfUnity {
        y: V,
        k: I,
    },
}

/// Computes what predicates ask.
pub trait Judge<I, V> {
    type Error;

    fn compare(&mut self, a: &I, b: &I) -> Result<Ordering, Self::Error>;
    fn are_equal(&mut self, a: &V, b: &V) -> Result<bool, Self::Error>;
    fn is_power(&mut self, y: &V, k: &I, size: &I) -> Result<bool, Self::Error>;
    fn is_root_of_unity(&mut self, y: &V, k: &I) -> Result<bool, Self::Error>;
}

impl<I, V> Predicate<I, V> {
    /// Two integers are compared as integers, and anything else in the field.
    pub fn read<'a>(
        expr: &'a Expr,
        integer: &impl Fn(&'a Expr) -> Result<I>,
        element: &impl Fn(&'a Expr) -> Result<V>,
    ) -> Result<Self> {
        let each = |parts: &'a [Expr]| {
            parts.iter().map(|part| Self::read(part, integer, element)).collect::<Result<_>>()
        };
        let equality = |a: &'a Expr, b: &'a Expr| match a.is_integer() && b.is_integer() {
            true => Ok(Self::Integers(Relation::EQUAL, integer(a)?, integer(b)?)),
            false => Ok(Self::Equal(element(a)?, element(b)?)),
        };
        let refusal = |why: &str| invalid!("{why}").at(expr.span.clone());
        Ok(match &expr.node {
            Syntax::All(parts) => Self::All(each(parts)?),
            Syntax::Any(parts) => Self::Any(each(parts)?),
            Syntax::Not(part) => Self::Not(Self::read(part, integer, element)?.into()),
            Syntax::Compare(relation, a, b) if a.is_integer() && b.is_integer() => {
                Self::Integers(*relation, integer(a)?, integer(b)?)
            }
            Syntax::Compare(relation, a, b) if relation.is_equality() => {
                let equal = equality(a, b)?;
                if relation.equal { equal } else { Self::Not(equal.into()) }
            }
            Syntax::Compare(..) => {
                return Err(refusal("elements of a field have no order; compare them with == or !="));
            }
            Syntax::Call(Function::IsPower, parts) => {
                Self::IsPower { y: element(&parts[0])?, k: integer(&parts[1])?, size: integer(&parts[2])? }
            }
            Syntax::Call(Function::IsRootOfUnity, parts) => {
                Self::IsRootOfUnity { y: element(&parts[0])?, k: integer(&parts[1])? }
            }
            Syntax::Call(Function::IsAmong, parts) => {
                Self::Any(parts[1..].iter().map(|item| equality(&parts[0], item)).collect::<Result<_>>()?)
            }
            _ => return Err(refusal("a condition is needed here, such as `n % 3 != 0`")),
        })
    }

    /// `and` and `or` stop at the first part that settles them.
    pub fn holds<J: Judge<I, V>>(&self, judge: &mut J) -> Result<bool, J::Error> {
        match self {
            Self::All(parts) | Self::Any(parts) => {
                let decisive = matches!(self, Self::Any(_));
                for part in parts {
                    if part.holds(judge)? == decisive {
                        return Ok(decisive);
                    }
                }
                Ok(!decisive)
            }
            Self::Not(part) => Ok(!part.holds(judge)?),
            Self::Integers(relation, a, b) => Ok(relation.holds(judge.compare(a, b)?)),
            Self::Equal(a, b) => judge.are_equal(a, b),
            Self::IsPower { y, k, size } => judge.is_power(y, k, size),
            Self::IsRootOfUnity { y, k } => judge.is_root_of_unity(y, k),
        }
    }
}

impl Judge<&Expr, &Expr> for &Scope {
    type Error = Error;

    fn compare(&mut self, a: &&Expr, b: &&Expr) -> Result<Ordering> {
        Ok(self.rational(a)?.cmp(&self.rational(b)?))
    }

    fn are_equal(&mut self, a: &&Expr, b: &&Expr) -> Result<bool> {
        Ok(self.element(a)? == self.element(b)?)
    }

    fn is_power(&mut self, y: &&Expr, k: &&Expr, size: &&Expr) -> Result<bool> {
        let y = self.element(y)?;
        let units = self.subfield_size(Some(size))? - 1u32;
        let powers = &units / gcd(&self.positive(k)?, &units);
        Ok(y.is_zero() || self.need_field()?.pow(&y, &powers).is_one())
    }

    fn is_root_of_unity(&mut self, y: &&Expr, k: &&Expr) -> Result<bool> {
        Ok(self.need_field()?.pow(&self.element(y)?, &self.positive(k)?).is_one())
    }
}

impl Scope {
    pub(crate) fn positive(&self, expr: &Expr) -> Result<BigUint> {
        let value = Some(self.natural(expr)?).filter(|value| value.bits() > 0);
        value.ok_or_else(|| undefined!("this must be positive").at(expr.span.clone()))
    }

    /// The given size, if a subfield has it. Without one, the size that `subfield` and `mu` refer to.
    pub(crate) fn subfield_size(&self, given: Option<&Expr>) -> Result<BigUint> {
        let field = self.need_field()?;
        let Some(given) = given else {
            let size = field.extension().map_or(field.half(), |_| Some(field.q()));
            let lack =
                || undefined!("`subfield` and `mu` need a field F_{{q^2}}; write subfield(SIZE) or mu(K)");
            return size.cloned().ok_or_else(lack);
        };
        let size = self.natural(given)?;
        field.subfield_degree(&size).map_err(|error| error.at(given.span.clone()))?;
        Ok(size)
    }

    /// The condition without the parts that no candidate reaches, since a part without parameters settles it
    /// first. Those may have no meaning in this field, as in `q % 2 == 0 and Tr(a, q, 2) == 0`.
    pub fn reachable(&self, expr: &Expr) -> Expr {
        let until = |parts: &[Expr], decisive: bool| {
            let settles = |part: &Expr| !self.is_open(part) && self.truth(part) == Ok(decisive);
            let mut reached = Vec::new();
            for part in parts {
                reached.push(self.reachable(part));
                if reached.last().is_some_and(settles) {
                    break;
                }
            }
            reached
        };
        match &expr.node {
            Syntax::All(parts) => expr.like(Syntax::All(until(parts, false))),
            Syntax::Any(parts) => expr.like(Syntax::Any(until(parts, true))),
            Syntax::Not(part) => expr.like(Syntax::Not(self.reachable(part).into())),
            _ => expr.clone(),
        }
    }

    /// The truth of a condition, in exact arithmetic.
    pub fn truth(&self, expr: &Expr) -> Result<bool> {
        Predicate::read(expr, &Ok, &Ok)?.holds(&mut { self })
    }
}
