//! What a condition means, however its integers and elements are computed.

use std::cmp::Ordering;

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
    /// Whether the element is a square, or 0, in the subfield of that size.
    IsSquare(V, I),
}

/// Computes what predicates ask.
pub trait Judge<I, V> {
    type Error;

    fn compare(&mut self, a: &I, b: &I) -> Result<Ordering, Self::Error>;
    fn are_equal(&mut self, a: &V, b: &V) -> Result<bool, Self::Error>;
    fn is_square(&mut self, y: &V, size: &I) -> Result<bool, Self::Error>;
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
        let refusal = |why: &str| invalid!("{why}").at(expr.span.clone());
        Ok(match &expr.node {
            Syntax::All(parts) => Self::All(each(parts)?),
            Syntax::Any(parts) => Self::Any(each(parts)?),
            Syntax::Not(part) => Self::Not(Self::read(part, integer, element)?.into()),
            Syntax::Compare(relation, a, b) if a.is_integer() && b.is_integer() => {
                Self::Integers(*relation, integer(a)?, integer(b)?)
            }
            Syntax::Compare(relation, a, b) if relation.is_equality() => {
                let equal = Self::Equal(element(a)?, element(b)?);
                if relation.equal { equal } else { Self::Not(equal.into()) }
            }
            Syntax::Compare(..) => {
                return Err(refusal("elements of a field have no order; compare them with == or !="));
            }
            Syntax::Call(Function::IsSquare, arguments) => {
                Self::IsSquare(element(&arguments[0])?, integer(&arguments[1])?)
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
            Self::IsSquare(y, size) => judge.is_square(y, size),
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

    fn is_square(&mut self, y: &&Expr, size: &&Expr) -> Result<bool> {
        let field = self.need_field()?;
        let y = self.element(y)?;
        let order = self.natural(size)?;
        field.subfield_degree(&order).map_err(|error| error.at(size.span.clone()))?;
        let squares = (&order - 1u32) >> u8::from(order.bit(0));
        Ok(y.is_zero() || field.pow(&y, &squares).is_one())
    }
}

impl Scope {
    /// The truth of a condition, in exact arithmetic.
    pub fn truth(&self, expr: &Expr) -> Result<bool> {
        Predicate::read(expr, &Ok, &Ok)?.holds(&mut { self })
    }
}
