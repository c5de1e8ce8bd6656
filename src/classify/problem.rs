//! One function over many fields.

use num_bigint::BigUint;

use super::Answer;
use super::coefficients::Root;
use crate::algebra::{Field, MAX_FIELD_BITS};
use crate::check::{Checker, Property};
use crate::error::Result;
use crate::family::Progression;
use crate::notation::{Expr, Notation, Scope, Symbol, Syntax};
use crate::run::limits;

#[derive(Clone, Copy)]
pub struct Problem<'a> {
    /// With its definitions written out.
    pub expr: &'a Expr,
    pub extension: Option<usize>,
    pub progression: &'a Progression,
    /// What [`Symbol::Primitive`] stands for.
    pub root: Option<&'a Root>,
    /// It says which property is asked for.
    pub checker: &'a Checker,
    /// Whether it is one step of a larger proof, which has a guard of its own.
    pub is_part: bool,
}

/// What a property asks of a function.
pub enum Demand {
    Permutes(Expr),
    Vanishes(Expr),
}

impl<'a> Problem<'a> {
    /// For q = p^n, and integer coefficients.
    pub fn new(expr: &'a Expr, extension: Option<usize>, checker: &'a Checker) -> Self {
        Self { expr, extension, progression: &Progression::EVERY, root: None, checker, is_part: false }
    }

    /// For q = p^degree.
    pub fn scope(&self, p: &BigUint, degree: u64) -> Result<Scope> {
        let size = p.pow(degree.min(MAX_FIELD_BITS + 1) as u32);
        Notation::new().scope(&Field::of_size(&size, self.extension)?)
    }

    /// The function, with its root of unity taken from `field`.
    pub fn over(&self, field: &Field) -> Result<Expr> {
        let Some(root) = self.root else { return Ok(self.expr.clone()) };
        let code = Syntax::Number { value: field.encode(&root.in_field(field)?), is_code: true };
        Ok(self.expr.with(Symbol::Primitive, &code))
    }

    pub fn demands(&self, f: Expr) -> Vec<Demand> {
        let with_x = |f: &Expr, is_subtracted| {
            f.like(Syntax::Sum(vec![
                (false, f.clone()),
                (is_subtracted, f.like(Syntax::Symbol(Symbol::Variable))),
            ]))
        };
        match self.checker.options.property {
            Property::Permutation => vec![Demand::Permutes(f)],
            Property::Complete => vec![Demand::Permutes(with_x(&f, false)), Demand::Permutes(f)],
            Property::Orthomorphism => vec![Demand::Permutes(with_x(&f, true)), Demand::Permutes(f)],
            Property::Involution => {
                vec![Demand::Vanishes(with_x(&f.with(Symbol::Variable, &f.node), true))]
            }
            other => unreachable!("a classification has refused the property {other}"),
        }
    }

    /// The verdict for one n.
    pub fn at(&self, p: &BigUint, n: u64) -> Result<Answer> {
        let degree = self.progression.degree(n);
        let lacks = |root: &Root| {
            let extension = if root.is_in_subfield { 1 } else { self.extension.unwrap_or(1) };
            !(degree * extension as u64).is_multiple_of(root.degree() as u64)
        };
        if self.root.is_some_and(lacks) {
            return Ok(Answer::Undefined);
        }
        let read = || {
            let scope = self.scope(p, degree)?;
            let expr = self.over(scope.need_field()?)?;
            scope.map(&expr.with(Symbol::N, &Syntax::Integer(n.into())), None)
        };
        let map = match limits::check().and_then(|()| limits::interruptible(read)) {
            Ok(map) => map,
            Err(error) => return Answer::of_error(error),
        };
        let verdict = self.checker.nested(limits::current()).check_map(&map)?;
        let variable = self.progression.variable;
        Ok(match verdict.holds().filter(|_| verdict.is_proved()) {
            Some(true) => Answer::Permutes,
            Some(false) => Answer::Collides,
            None => {
                Answer::Undecided(format!("at {variable} = {n}, {}", verdict.reason().unwrap_or("no proof")))
            }
        })
    }
}
