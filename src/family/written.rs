//! A family's function as it was written, with q and n left open.

use crate::error::Result;
use crate::notation::{Expr, Function, Operation, Symbol, Syntax};

/// Refuses coefficients that mean something else in each field. With `has_root`, [`Symbol::Primitive`] is a fixed root of unity.
pub fn check_coefficients(expr: &Expr, has_root: bool) -> Result<()> {
    let is_foreign = expr.contains(&|node| match node {
        Syntax::Number { is_code, .. } => *is_code,
        Syntax::Symbol(Symbol::Generator(_)) => true,
        Syntax::Symbol(Symbol::Primitive) => !has_root,
        Syntax::Call(function, _) => {
            !function.is_integer() && !matches!(function, Function::Trace | Function::Conjugate)
        }
        Syntax::Compare(..) | Syntax::All(_) | Syntax::Any(_) | Syntax::Not(_) => true,
        _ => false,
    });
    let why = "a classification needs coefficients in the prime field, written as decimal integers; \
               in one characteristic it also takes roots of unity, written as g^((q^2-1)/3) is in F_{q^2}";
    ensure!(!is_foreign, invalid!("{why}"));
    Ok(())
}

/// The function as a chain of maps. It permutes exactly when each of them does.
pub struct Chain {
    /// The innermost, without any constant summand.
    pub core: Expr,
    pub exponents: Vec<Expr>,
    /// The constants that are multiplied in, and those that are added.
    pub factors: Vec<Expr>,
    pub summands: Vec<Expr>,
    /// Whether one of the maps is 1/X.
    pub divides: bool,
}

impl Chain {
    pub fn of(expr: &Expr) -> Self {
        let [exponents, factors, summands] = Default::default();
        let mut chain = Self { core: expr.clone(), exponents, factors, summands, divides: false };
        while let Some(inner) = chain.peel() {
            chain.core = inner;
        }
        chain
    }

    fn peel(&mut self) -> Option<Expr> {
        let like_core = |node: Syntax| Expr { node, span: self.core.span.clone() };
        let varying = self.core.children().filter(|child| child.has_variable()).count();
        match &self.core.node {
            Syntax::Power(base, exponent) if base.has_variable() => {
                self.exponents.push((**exponent).clone());
                Some((**base).clone())
            }
            Syntax::Sum(parts) if varying == 1 || (1..parts.len()).contains(&varying) => {
                let (mut rest, constants): (Vec<_>, Vec<_>) =
                    parts.iter().cloned().partition(|part| part.1.has_variable());
                self.summands.extend(constants.into_iter().map(|part| part.1));
                Some(if varying == 1 { rest.remove(0).1 } else { like_core(Syntax::Sum(rest)) })
            }
            Syntax::Product(parts) if varying == 1 && !self.core.is_integer_operation() => {
                let (mut rest, constants): (Vec<_>, Vec<_>) =
                    parts.iter().cloned().partition(|part| part.1.has_variable());
                let one = like_core(Syntax::Number { value: 1u32.into(), is_code: false });
                let factor = |part| like_core(Syntax::Product(vec![(Operation::Times, one.clone()), part]));
                self.factors.extend(constants.into_iter().map(factor));
                self.divides |= rest[0].0 == Operation::Over;
                Some(rest.remove(0).1)
            }
            _ => None,
        }
    }
}

/// The text of a tree that has passed [`check_coefficients`]. Only the names of n and of a free coefficient are the user's own.
pub fn print(expr: &Expr, variable: char, coefficient: &str) -> String {
    let print = |part: &Expr| print(part, variable, coefficient);
    let enclosed = |part: &Expr, bare: bool| if bare { print(part) } else { format!("({})", print(part)) };
    let is_atom =
        |part: &Expr| matches!(part.node, Syntax::Number { .. } | Syntax::Symbol(_) | Syntax::Call(..));
    match &expr.node {
        Syntax::Number { value, .. } => value.to_string(),
        Syntax::Symbol(Symbol::Q) => "q".into(),
        Syntax::Symbol(Symbol::P) => "p".into(),
        Syntax::Symbol(Symbol::N) => variable.into(),
        Syntax::Symbol(Symbol::Generator(_)) => "g".into(),
        Syntax::Symbol(Symbol::Bound { .. }) => coefficient.into(),
        Syntax::Sum(parts) => {
            let summand = |(i, (negative, part)): (usize, &(bool, Expr))| {
                let sign = [["", "-"], [" + ", " - "]][usize::from(i > 0)][usize::from(*negative)];
                sign.to_string() + &enclosed(part, !matches!(part.node, Syntax::Sum(_)))
            };
            parts.iter().enumerate().map(summand).collect()
        }
        Syntax::Product(parts) => {
            let factor = |(i, (operation, part)): (usize, &(Operation, Expr))| {
                let text = enclosed(part, is_atom(part) || matches!(part.node, Syntax::Power(..)));
                let joint = match operation {
                    _ if i == 0 => "",
                    Operation::Times => "*",
                    Operation::Over => "/",
                    Operation::Remainder => " % ",
                };
                joint.to_string() + &text
            };
            parts.iter().enumerate().map(factor).collect()
        }
        Syntax::Power(base, exponent) => {
            let exponent = enclosed(exponent, is_atom(exponent));
            format!("{}^{exponent}", enclosed(base, is_atom(base)))
        }
        Syntax::Call(function, arguments) => {
            let name = match function {
                Function::Conjugate => return format!("(({})^q)", print(&arguments[0])),
                Function::Inv => "inv",
                Function::Gcd => "gcd",
                Function::Lcm => "lcm",
                Function::Trace => "Tr",
                Function::Floor => "floor",
                Function::Ceiling => "ceil",
                Function::Binomial => "binomial",
                _ => "GF",
            };
            let arguments = arguments.iter().map(print).collect::<Vec<_>>().join(", ");
            format!("{name}({arguments})")
        }
        _ => "X".into(),
    }
}
