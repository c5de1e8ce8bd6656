//! Expressions as polynomials over the field, and as conditions.

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::scope::{Binding, Scope};
use super::syntax::{Expr, Function, Node, Operation, Symbol};
use crate::algebra::integer::modulo;
use crate::algebra::sparse::{self, Expander, Terms, Wrap, as_constant, constant};
use crate::algebra::{Field, Residue};
use crate::error::{Error, Result, brief};

impl Scope {
    pub fn polynomial(&self, expr: &Expr, wrap: Wrap) -> Result<Terms> {
        self.terms(&Expander::new(self.need_field()?, wrap), expr)
    }

    pub fn element(&self, expr: &Expr) -> Result<Residue> {
        as_constant(&self.polynomial(expr, Wrap::Function)?).ok_or_else(|| {
            Error::invalid("an element is needed here, without the variable").at(expr.span.clone())
        })
    }

    pub(super) fn terms(&self, ring: &Expander, expr: &Expr) -> Result<Terms> {
        self.node_terms(ring, expr).map_err(|error| error.at(expr.span.clone()))
    }

    fn node_terms(&self, ring: &Expander, expr: &Expr) -> Result<Terms> {
        let field = ring.field;
        let exact = || self.rational(expr).and_then(|value| in_field(field, &value)).map(constant);
        match &expr.node {
            Node::Number { value, hexadecimal } => self.literal(field, value, *hexadecimal).map(constant),
            Node::Symbol(symbol) => self.symbol_terms(ring, *symbol),
            Node::Call(function, _) if function.is_integer() => exact(),
            Node::Product(parts) if parts.iter().any(|part| part.0 == Operation::Remainder) => exact(),
            Node::Sum(parts) => {
                let mut sum = Vec::with_capacity(parts.len());
                for (negative, part) in parts {
                    let terms = self.terms(ring, part)?;
                    sum.extend(terms.into_iter().map(|(e, c)| (e, if *negative { field.neg(&c) } else { c })));
                }
                Ok(sparse::normalize(field, sum))
            }
            Node::Product(parts) => parts[1..].iter().try_fold(self.terms(ring, &parts[0].1)?, |product, (operation, part)| {
                let factor = self.terms(ring, part)?;
                let factor = match factor.len() {
                    _ if *operation == Operation::Times => Ok(factor),
                    0 => Err(Error::undefined(format!("division by zero: the divisor is 0 in {field}"))),
                    1 => ring.pow(&factor, &-BigInt::one()),
                    _ => Err(Error::invalid("a quotient by a sum in X is not a polynomial; write (...)^(-1) for the inverse that maps 0 to 0")),
                };
                ring.mul(&product, &factor.map_err(|error| error.at(part.span.clone()))?)
            }),
            Node::Power(base, exponent) => ring.pow(&self.terms(ring, base)?, &self.integer(exponent)?),
            Node::Call(Function::Trace, arguments) => {
                let (step, count) = self.trace_shape(field, arguments)?;
                let mut image = self.terms(ring, &arguments[0])?;
                let mut sum = image.clone();
                for _ in 1..count {
                    image = ring.frobenius(&image, &step)?;
                    sum.extend_from_slice(&image);
                }
                Ok(sparse::normalize(field, sum))
            }
            Node::Call(Function::Conjugate, arguments) if field.is_quadratic() => ring.frobenius(&self.terms(ring, &arguments[0])?, field.q()),
            Node::Call(Function::Conjugate, _) => Err(Error::invalid("a bar means the power q in F_{q^2}, so it needs --q")),
            Node::Call(function, arguments) if *function != Function::IsSquare => self.foreign_call(ring, *function, arguments),
            _ => Err(Error::invalid("a value is needed here, not a condition")),
        }
    }

    fn literal(&self, field: &Field, value: &BigUint, hexadecimal: bool) -> Result<Residue> {
        if hexadecimal || self.notes().codes {
            let outside = || Error::invalid(format!("the code {} is no element of {field}", brief(value)));
            return (value < field.order()).then(|| field.decode(value)).ok_or_else(outside);
        }
        if field.degree() > 1 && value >= field.characteristic() {
            let p = brief(field.characteristic());
            self.warn(format!("an integer coefficient of {p} or more is read modulo {p}; if it is a base-{p} code, pass --integer-codes"));
        }
        Ok(field.integer(value))
    }

    fn symbol_terms(&self, ring: &Expander, symbol: Symbol) -> Result<Terms> {
        let field = ring.field;
        Ok(constant(match symbol {
            Symbol::Variable => return Ok(vec![(BigUint::one(), Residue::one())]),
            Symbol::Generator(1) => field.generator(),
            Symbol::Generator(power) => field.pow(&field.generator(), &power.into()),
            Symbol::Primitive => super::foreign::galois_primitive(field)?,
            Symbol::Bound { index, .. } => match &self.names[index].1 {
                Binding::Integer(value) => field.integer(&modulo(value, field.characteristic())),
                Binding::Element(value) => value.clone(),
                Binding::Defined(definition) => {
                    return self
                        .terms(ring, &definition.expr)
                        .map_err(|error| error.within(&definition.text));
                }
            },
            Symbol::N => in_field(field, &self.size_symbol(symbol)?)?,
            Symbol::Q | Symbol::P => {
                self.warn("q and p are 0 as coefficients; is a bracket missing around an exponent?".into());
                Residue::zero()
            }
        }))
    }

    /// The size of the field that a trace maps to, and its number of summands.
    pub(crate) fn trace_shape(&self, field: &Field, arguments: &[Expr]) -> Result<(BigUint, usize)> {
        let (from, to) = match arguments {
            [_, from, to] => (self.natural(from)?, self.natural(to)?),
            _ if field.is_quadratic() => return Ok((field.q().clone(), 2)),
            _ => return Ok((field.characteristic().clone(), field.degree())),
        };
        match (field.subfield_degree(&from)?, field.subfield_degree(&to)?) {
            (above, below) if above % below == 0 => Ok((to, above / below)),
            _ => Err(Error::undefined(format!(
                "a field of {} elements has no subfield of {}",
                brief(from),
                brief(to)
            ))),
        }
    }

    /// The truth of a condition. `and` and `or` stop at the first part that settles them.
    pub fn truth(&self, expr: &Expr) -> Result<bool> {
        let settle = |parts: &[Expr], decisive: bool| {
            let mut values = parts.iter().map(|part| self.truth(part));
            values.find(|value| *value != Ok(!decisive)).unwrap_or(Ok(!decisive))
        };
        match &expr.node {
            Node::All(parts) => settle(parts, false),
            Node::Any(parts) => settle(parts, true),
            Node::Not(part) => Ok(!self.truth(part)?),
            Node::Compare(relation, a, b) if a.is_integer() && b.is_integer() => {
                Ok(relation.holds(self.rational(a)?.cmp(&self.rational(b)?)))
            }
            Node::Compare(relation, a, b) if relation.is_equality() => {
                Ok((self.element(a)? == self.element(b)?) == relation.equal)
            }
            Node::Compare(..) => {
                Err(Error::invalid("elements of a field have no order; compare them with == or !="))
            }
            Node::Call(Function::IsSquare, arguments) => {
                let (field, y, size) =
                    (self.need_field()?, self.element(&arguments[0])?, self.natural(&arguments[1])?);
                field.subfield_degree(&size)?;
                Ok(y.is_zero() || field.pow(&y, &((&size - 1u32) >> u8::from(size.bit(0)))).is_one())
            }
            _ => Err(Error::invalid("a condition is needed here, such as `n % 3 != 0`")),
        }
        .map_err(|error| error.at(expr.span.clone()))
    }
}

fn in_field(field: &Field, value: &BigRational) -> Result<Residue> {
    let p = field.characteristic();
    let denominator = modulo(value.denom(), p);
    if denominator.is_zero() {
        return Err(Error::undefined(format!("division by zero: the divisor is 0 in {field}")));
    }
    Ok(field.div(&field.integer(&modulo(value.numer(), p)), &field.integer(&denominator)))
}
