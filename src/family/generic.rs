//! A function in a form that means the same in every field of a family.

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use super::{Exponents, Progression};
use crate::algebra::Rational;
use crate::error::Result;
use crate::notation::{Binding, Expr, Function, Named, Operation, Scope, Symbol, Syntax};

pub struct Generic<'a> {
    /// It has no field.
    pub scope: &'a Scope,
    pub p: Option<&'a BigUint>,
    pub progression: &'a Progression,
    pub extension: usize,
}

/// What a part of a tree stands for.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Element,
    Integer,
}

impl Generic<'_> {
    /// With definitions, sums and Dickson polynomials written out.
    pub fn read(&self, text: &str) -> Result<Expr> {
        self.rewrite(&self.scope.parse_statement(text)?, Role::Element).map_err(|error| error.within(text))
    }

    /// At n = 1.
    pub fn exponents(&self) -> Exponents {
        self.p.map_or(Exponents::new(None), |p| Exponents::in_class(p, self.progression, 1, 1))
    }

    fn rewrite(&self, expr: &Expr, role: Role) -> Result<Expr> {
        let refusal = |why: &str| Err(invalid!("{why}").at(expr.span.clone()));
        match &expr.node {
            Syntax::Symbol(Symbol::Bound { index, .. }) => match &self.scope.names[*index].1 {
                Binding::Defined(definition) => {
                    let value = self.rewrite(&definition.expr, role);
                    Ok(expr.like(value.map_err(|error| error.within(&definition.text))?.node))
                }
                _ => Ok(expr.clone()),
            },
            Syntax::Call(Function::Over(named), parts) => {
                self.check_named_field(*named, &parts[1])?;
                self.rewrite(&parts[0], role)
            }
            Syntax::Call(Function::Xor, parts) if role == Role::Element && self.p == Some(&2u32.into()) => {
                let summands = parts.iter().map(|part| (false, part.clone()));
                self.rewrite(&expr.like(Syntax::Sum(summands.collect())), role)
            }
            Syntax::Call(Function::Xor, _) => {
                refusal("`⊕` is the sum of two elements in characteristic 2; write `+`")
            }
            Syntax::Call(Function::Modulo, parts) => match (self.scope.written_out(&parts[1]).node, self.p) {
                (Syntax::Symbol(Symbol::P), _) => self.rewrite(&parts[0], role),
                (Syntax::Number { value, .. }, Some(p)) if value == *p => self.rewrite(&parts[0], role),
                _ => refusal("this modulus is not the characteristic of every field of the family"),
            },
            Syntax::Call(function, parts) if function.is_unrolled() || *function == Function::Redei => {
                let varies = |length: &Expr| self.scope.written_out(length).contains(&is_size);
                if function.lengths(parts).iter().any(varies) {
                    return refusal(
                        "a classification needs a sum, a Dickson polynomial or a Rédei function whose length does not depend on the field",
                    );
                }
                let unrolled = self.scope.unrolled(*function, parts, expr)?;
                self.rewrite(
                    &if *function == Function::Redei { self.without_division(unrolled) } else { unrolled },
                    role,
                )
            }
            Syntax::Call(Function::Norm, parts) if parts.len() == 1 && self.extension > 1 => {
                let q = expr.like(Syntax::Symbol(Symbol::Q));
                let power =
                    |i: usize| expr.like(Syntax::Power(q.clone().into(), number(&i.into(), expr).into()));
                let exponent =
                    expr.like(Syntax::Sum((0..self.extension).map(|i| (false, power(i))).collect()));
                Ok(expr.like(Syntax::Power(self.rewrite(&parts[0], role)?.into(), exponent.into())))
            }
            Syntax::Call(Function::Norm, _) => {
                refusal("a classification takes a norm only to F_q; write this one as a power")
            }
            Syntax::Call(
                Function::Roots(_) | Function::Order | Function::Shift | Function::TraceBy(_),
                _,
            ) => refusal(
                "a classification takes no `roots`, `order` or `<<`, and a trace only with the sizes of its fields",
            ),
            Syntax::Integer(value) => Ok(number(value, expr)),
            Syntax::Power(base, exponent) => {
                let exponent = match exponent.literal_fraction() {
                    Some(_) if role == Role::Element => self.root(exponent),
                    _ => self.exponent(exponent)?,
                };
                Ok(expr.like(Syntax::Power(self.rewrite(base, role)?.into(), exponent.into())))
            }
            _ if expr.is_integer_operation() && expr.has_variable() => {
                refusal("an integer is needed here, without the variable")
            }
            _ if expr.is_integer_operation() => expr.try_map(&mut |part| self.rewrite(part, Role::Integer)),
            _ => expr.try_map(&mut |part| self.rewrite(part, role)),
        }
    }

    /// A / B as A B^(2N - 3). A Rédei function is 0 where B is, even if that is everywhere.
    fn without_division(&self, mut quotient: Expr) -> Expr {
        let order = self.order(&quotient);
        if let Syntax::Product(parts) = &mut quotient.node
            && let Some((operation, below)) = parts.last_mut().filter(|(_, below)| below.has_variable())
        {
            let twice =
                Syntax::Product([below.integer(2), order].map(|factor| (Operation::Times, factor)).into());
            let exponent = Syntax::Sum(vec![(false, below.like(twice)), (true, below.integer(3))]);
            *below = below.like(Syntax::Power(below.clone().into(), below.like(exponent).into()));
            *operation = Operation::Times;
        }
        quotient
    }

    /// N, the order of the field.
    fn order(&self, place: &Expr) -> Expr {
        let q = place.like(Syntax::Symbol(Symbol::Q));
        let power = Syntax::Power(q.clone().into(), number(&self.extension.into(), place).into());
        if self.extension == 1 { q } else { place.like(power) }
    }

    /// Warns unless a field that ends the text is the family's own, or has the family's characteristic and is
    /// only said to hold the coefficients.
    fn check_named_field(&self, named: Named, size: &Expr) -> Result<()> {
        let size = match &size.node {
            Syntax::Call(Function::FieldOfSize, parts) if parts.len() == 1 => &parts[0],
            _ => size,
        };
        let mut exponents = self.exponents();
        let size =
            exponents.read(&self.rewrite(size, Role::Integer)?).unwrap_or_else(|_| Rational::integer(0));
        let is_subfield = || match size.as_constant() {
            Some(order) => self
                .p
                .is_some_and(|p| !size.is_zero() && (order.to_integer() % BigInt::from(p.clone())).is_zero()),
            None => (self.extension * exponents.q().degree()).is_multiple_of(size.degree()),
        };
        if size != exponents.q().pow(self.extension) && !(named == Named::Coefficients && is_subfield()) {
            self.scope.warn("the field at the end of the text is not the one that is classified".into());
        }
        Ok(())
    }

    /// Only a fraction that was written with literals is a root. One that an index or a name has
    /// become is refused here as in any one field, since it would now be taken for such a root.
    fn exponent(&self, exponent: &Expr) -> Result<Expr> {
        let written_out = self.rewrite(exponent, Role::Integer)?;
        if written_out.literal_fraction().is_some() || written_out.has_variable() {
            self.scope.exponent(&written_out)?;
        }
        Ok(written_out)
    }

    /// a/b as a inv(b, N - 1) + (N - 1), or less that if it is negative, so that it is never 0.
    fn root(&self, exponent: &Expr) -> Expr {
        let fraction = exponent.literal_fraction().unwrap_or_default();
        let node = |node| exponent.like(node);
        let integer = |value: BigInt| number(&value, exponent);
        let units = node(Syntax::Sum(vec![(false, self.order(exponent)), (true, integer(1.into()))]));
        let inverse =
            node(Syntax::Call(Function::Inv, vec![integer(fraction.denom().clone()), units.clone()]));
        let factors = [integer(fraction.numer().abs()), inverse].map(|factor| (Operation::Times, factor));
        let product = node(Syntax::Product(factors.into()));
        node(Syntax::Sum(vec![(fraction.is_negative(), product), (fraction.is_negative(), units)]))
    }
}

fn is_size(node: &Syntax) -> bool {
    matches!(node, Syntax::Symbol(Symbol::Q | Symbol::P | Symbol::N))
}

fn number(value: &BigInt, place: &Expr) -> Expr {
    let magnitude = place.like(Syntax::Number { value: value.magnitude().clone(), is_code: false });
    if value.is_negative() { place.like(Syntax::Sum(vec![(true, magnitude)])) } else { magnitude }
}
