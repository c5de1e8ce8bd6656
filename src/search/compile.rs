//! From trees to word programs. Whatever does not depend on an inner parameter is evaluated once,
//! by the exact layer. `None` means that the exact path must do the whole row.

use std::cell::Cell;

use num_traits::ToPrimitive;

use super::program::{Elem, Exponent, Int, Test};
use super::request::uses;
use crate::algebra::logs::Logs;
use crate::algebra::sparse::Wrap;
use crate::notation::syntax::{Expr, Function, Node, Operation, Symbol};
use crate::notation::{Binding, Scope};

/// The most terms that a family is multiplied out to.
const MAX_TERMS: usize = 64;

/// The most nodes visited, since definitions can make a short text into a huge tree.
const MAX_STEPS: usize = 2000;

#[derive(Clone, Debug)]
pub struct Term {
    pub coefficient: Elem,
    pub exponent: Exponent,
    /// Whether the coefficient, and whether the exponent, depends on the innermost parameter.
    pub varies: [bool; 2],
}

pub struct Compiler<'a> {
    pub scope: &'a Scope,
    pub logs: &'a Logs,
    /// The scope's slots of the inner parameters, outermost first. X comes after them in a frame.
    pub slots: &'a [usize],
    pub steps: Cell<usize>,
}

impl Compiler<'_> {
    /// Whether `expr` has no inner parameter; `None` once the budget is spent.
    fn is_fixed(&self, expr: &Expr) -> Option<bool> {
        self.steps.set(self.steps.get() + 1);
        (self.steps.get() <= MAX_STEPS).then(|| !uses(self.scope, expr, &|slot| self.slots.contains(&slot)))
    }

    fn varies(&self, expr: &Expr) -> bool {
        uses(self.scope, expr, &|slot| self.slots.last() == Some(&slot))
    }

    fn has_variable(&self, expr: &Expr) -> bool {
        let defines_it = |slot: usize| matches!(&self.scope.names[slot].1, Binding::Defined(definition) if definition.expr.has_variable());
        expr.has_variable() || uses(self.scope, expr, &defines_it)
    }

    /// The place of a parameter in a frame, or the expression of a definition.
    fn resolve(&self, index: usize) -> Option<Result<usize, &Expr>> {
        match &self.scope.names[index].1 {
            Binding::Defined(definition) => Some(Err(&definition.expr)),
            _ => self.slots.iter().position(|&slot| slot == index).map(Ok),
        }
    }

    fn integer(&self, expr: &Expr) -> Option<Int> {
        if self.is_fixed(expr)? {
            return self.scope.integer(expr).ok()?.to_i64().map(Int::Constant);
        }
        let pair = |a, b| Some(Box::new([self.integer(a)?, self.integer(b)?]));
        Some(match &expr.node {
            Node::Symbol(Symbol::Bound { index, integer: true }) => self
                .resolve(*index)?
                .map_or_else(|expr| self.integer(expr), |slot| Some(Int::Parameter(slot)))?,
            Node::Sum(parts) => Int::Sum(
                parts.iter().map(|(sign, part)| Some((*sign, self.integer(part)?))).collect::<Option<_>>()?,
            ),
            Node::Product(parts) => Int::Product(
                parts
                    .iter()
                    .map(|(operation, part)| Some((*operation, self.integer(part)?)))
                    .collect::<Option<_>>()?,
            ),
            Node::Power(base, exponent) => Int::Power(pair(base, exponent)?),
            Node::Call(function @ (Function::Gcd | Function::Inv), arguments) => {
                Int::Call(*function, pair(&arguments[0], &arguments[1])?)
            }
            _ => return None,
        })
    }

    fn negated(&self, element: Elem) -> Elem {
        product(Elem::Constant(self.logs.minus_one), element)
    }

    /// The powers that a trace or a bar sums.
    fn frobenius_powers(&self, function: Function, arguments: &[Expr]) -> Option<Vec<i64>> {
        // The tables may be those of an equal field that was named the other way.
        let field = self.scope.field.as_ref()?;
        match function {
            Function::Conjugate if field.is_quadratic() => Some(vec![field.q().to_i64()?]),
            Function::Trace if arguments[1..].iter().all(|size| self.is_fixed(size) == Some(true)) => {
                let (step, count) = self.scope.trace_shape(field, arguments).ok()?;
                self.steps.set(self.steps.get() * count);
                (0..count as u32).map(|i| step.pow(i).to_i64()).collect()
            }
            _ => None,
        }
    }

    /// An element, or the value of a polynomial at the frame's X.
    pub fn element(&self, expr: &Expr) -> Option<Elem> {
        if self.is_fixed(expr)? && !self.has_variable(expr) {
            return Some(Elem::Constant(self.logs.log(&self.scope.element(expr).ok()?)));
        }
        Some(match &expr.node {
            Node::Symbol(Symbol::Variable) => Elem::Parameter(self.slots.len()),
            Node::Symbol(Symbol::Bound { index, integer }) => match self.resolve(*index)? {
                Ok(slot) if *integer => Elem::Integer(Int::Parameter(slot)),
                Ok(slot) => Elem::Parameter(slot),
                Err(definition) => self.element(definition)?,
            },
            Node::Sum(parts) => {
                let signed = |(negative, part): &(bool, Expr)| {
                    self.element(part).map(|part| if *negative { self.negated(part) } else { part })
                };
                Elem::Sum(parts.iter().map(signed).collect::<Option<_>>()?)
            }
            Node::Product(parts) if parts.iter().any(|part| part.0 == Operation::Remainder) => {
                Elem::Integer(self.integer(expr)?)
            }
            Node::Product(parts) => {
                parts.iter().try_fold(Elem::Constant(0), |so_far, (operation, part)| match operation {
                    Operation::Times => Some(product(so_far, self.element(part)?)),
                    _ if self.has_variable(part) => None,
                    _ => Some(product(so_far, Elem::Power(self.element(part)?.into(), Int::Constant(-1)))),
                })?
            }
            Node::Power(base, exponent) => Elem::Power(self.element(base)?.into(), self.integer(exponent)?),
            Node::Call(function, _) if function.is_integer() => Elem::Integer(self.integer(expr)?),
            Node::Call(function, arguments) => {
                let (inner, powers) =
                    (self.element(&arguments[0])?, self.frobenius_powers(*function, arguments)?);
                Elem::Sum(
                    powers
                        .into_iter()
                        .map(|power| Elem::Power(inner.clone().into(), Int::Constant(power)))
                        .collect(),
                )
            }
            _ => return None,
        })
    }

    /// A polynomial as a sum of terms, unless it has a power of a sum that depends on a parameter.
    pub fn terms(&self, expr: &Expr) -> Option<Vec<Term>> {
        let terms = if self.is_fixed(expr)? {
            let term = |(exponent, c): (num_bigint::BigUint, _)| {
                Some(Term {
                    coefficient: Elem::Constant(self.logs.log(&c)),
                    exponent: Exponent::Constant(exponent.to_u64()?),
                    varies: [false; 2],
                })
            };
            self.scope
                .polynomial(expr, Wrap::Function)
                .ok()?
                .into_iter()
                .take(MAX_TERMS + 1)
                .map(term)
                .collect::<Option<_>>()?
        } else if self.has_variable(expr) {
            self.compound_terms(expr)?
        } else {
            vec![Term {
                coefficient: self.element(expr)?,
                exponent: Exponent::Constant(0),
                varies: [self.varies(expr), false],
            }]
        };
        self.steps.set(self.steps.get() + terms.len());
        (terms.len() <= MAX_TERMS).then_some(terms)
    }

    fn compound_terms(&self, expr: &Expr) -> Option<Vec<Term>> {
        let only = |expr: &Expr| <[Term; 1]>::try_from(self.terms(expr)?).ok().map(|[term]| term);
        match &expr.node {
            Node::Symbol(Symbol::Bound { index, .. }) => self.terms(self.resolve(*index)?.err()?),
            Node::Sum(parts) => parts.iter().try_fold(Vec::new(), |mut sum, (negative, part)| {
                let signed = |term: Term| {
                    if *negative {
                        Term { coefficient: self.negated(term.coefficient), ..term }
                    } else {
                        term
                    }
                };
                sum.extend(self.terms(part)?.into_iter().map(signed));
                Some(sum)
            }),
            Node::Product(parts) => {
                parts[1..].iter().try_fold(self.terms(&parts[0].1)?, |so_far, (operation, part)| {
                    let factor = match operation {
                        Operation::Times => self.terms(part)?,
                        Operation::Over => vec![raised(only(part)?, Int::Constant(-1), false)],
                        Operation::Remainder => return None,
                    };
                    // A product with no terms would hide a division by zero in the other factor.
                    (1..=MAX_TERMS).contains(&(so_far.len() * factor.len())).then(|| {
                        so_far.iter().flat_map(|a| factor.iter().map(|b| self.times(a, b))).collect()
                    })
                })
            }
            Node::Power(base, exponent) => {
                Some(vec![raised(only(base)?, self.integer(exponent)?, self.varies(exponent))])
            }
            Node::Call(function, arguments) => {
                let (inner, powers) =
                    (self.terms(&arguments[0])?, self.frobenius_powers(*function, arguments)?);
                Some(
                    powers
                        .into_iter()
                        .flat_map(|power| {
                            inner.iter().map(move |term| raised(term.clone(), Int::Constant(power), false))
                        })
                        .collect(),
                )
            }
            _ => None,
        }
    }

    fn times(&self, a: &Term, b: &Term) -> Term {
        let exponent = match (&a.exponent, &b.exponent) {
            (Exponent::Constant(0), other) | (other, Exponent::Constant(0)) => other.clone(),
            (Exponent::Constant(a), Exponent::Constant(b)) => {
                Exponent::Constant((a + b - 1) % self.logs.units + 1)
            }
            (a, b) => Exponent::Sum(Box::new([a.clone(), b.clone()])),
        };
        Term {
            coefficient: product(a.coefficient.clone(), b.coefficient.clone()),
            exponent,
            varies: [0, 1].map(|i| a.varies[i] || b.varies[i]),
        }
    }

    pub fn test(&self, expr: &Expr) -> Option<Test> {
        if self.has_variable(expr) {
            return None;
        }
        if self.is_fixed(expr)? {
            return self.scope.truth(expr).ok().map(Test::Constant);
        }
        let all = |parts: &[Expr]| parts.iter().map(|part| self.test(part)).collect::<Option<_>>();
        Some(match &expr.node {
            Node::All(parts) => Test::Until(false, all(parts)?),
            Node::Any(parts) => Test::Until(true, all(parts)?),
            Node::Not(part) => Test::Not(self.test(part)?.into()),
            Node::Compare(relation, a, b) if a.is_integer() && b.is_integer() => {
                Test::Integers(*relation, self.integer(a)?, self.integer(b)?)
            }
            Node::Compare(relation, a, b) if relation.is_equality() => {
                let equal = Test::Equal(self.element(a)?, self.element(b)?);
                if relation.equal { equal } else { Test::Not(equal.into()) }
            }
            Node::Call(Function::IsSquare, arguments) if self.is_fixed(&arguments[1])? => {
                let size = self.scope.natural(&arguments[1]).ok()?;
                self.logs.field.subfield_degree(&size).ok()?;
                let squares = (size.to_u64()? - 1) >> u8::from(size.bit(0));
                Test::InSubgroup(self.element(&arguments[0])?, self.logs.units / squares)
            }
            _ => return None,
        })
    }
}

fn product(a: Elem, b: Elem) -> Elem {
    match (a, b) {
        (Elem::Constant(0), other) | (other, Elem::Constant(0)) => other,
        (a, b) => Elem::Product(vec![a, b]),
    }
}

fn raised(term: Term, power: Int, varies: bool) -> Term {
    let is_one = matches!(term.coefficient, Elem::Constant(0));
    Term {
        coefficient: if is_one {
            term.coefficient
        } else {
            Elem::Power(term.coefficient.into(), power.clone())
        },
        exponent: Exponent::Times(term.exponent.into(), power),
        varies: [term.varies[0] || (varies && !is_one), term.varies[1] || varies],
    }
}
