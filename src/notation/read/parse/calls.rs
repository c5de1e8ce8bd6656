//! The arguments of functions, which some take as scripts.

use super::Parser;
use crate::error::Result;
use crate::notation::lex::SUM_FORMS;
use crate::notation::{Expr, Function, Keyword, Operation, Relation, Scripts, Symbol, Syntax, Token};

/// An index, and its first and last values.
type Bounds = [Expr; 3];

impl Parser<'_> {
    pub(super) fn call(&mut self, function: Function, start: usize) -> Result<Syntax> {
        let has_scripts = self.eat(&Token::Mark('_'));
        let (function, arguments) = match function {
            Function::Roots(_) => return self.roots(),
            Function::Conjugate => (function, vec![self.latex_argument()?]),
            Function::Sum | Function::Product if has_scripts => (function, self.scripted_series()?),
            Function::Sum | Function::Product => (function, self.enclosed(Self::series)?),
            Function::Trace if has_scripts => self.scripted_trace()?,
            Function::Dickson(_) if has_scripts => {
                (function, [self.bracketed()?, self.bracketed()?].concat())
            }
            Function::MagmaDickson(kind) => {
                let mut arguments = self.bracketed()?;
                arguments.insert(1, arguments[0].like(Syntax::Symbol(Symbol::Variable)));
                (Function::Dickson(kind), arguments)
            }
            _ => (function, self.bracketed()?),
        };
        if !function.arities().contains(&arguments.len()) {
            let counts = function.arities().iter().map(usize::to_string).collect::<Vec<_>>().join(" or ");
            let noun = if counts == "1" { "argument" } else { "arguments" };
            return Err(invalid!("this function takes {counts} {noun}").at(start..self.end));
        }
        Ok(match (function, &arguments[..]) {
            (Function::IsSquare, [y, size]) => {
                Syntax::Call(Function::IsPower, vec![y.clone(), y.integer(2), size.clone()])
            }
            _ => Syntax::Call(function, arguments),
        })
    }

    /// The argument, and then the upper and the lower field.
    fn scripted_trace(&mut self) -> Result<(Function, Vec<Expr>)> {
        let subscript = self.enclosed(Self::sum)?;
        let (fields, scripts) = match subscript.node {
            _ if self.eat(&Token::Mark('^')) => (vec![self.enclosed(Self::sum)?, subscript], Scripts::Names),
            Syntax::Product(parts) if parts.len() == 2 && parts[1].0 == Operation::Over => {
                (parts.into_iter().map(|(_, field)| field).collect(), Scripts::Quotient)
            }
            _ => (vec![subscript.clone(), subscript], Scripts::Single),
        };
        let names_size = |node: &Syntax| {
            matches!(
                node,
                Syntax::Power(..) | Syntax::Symbol(Symbol::P) | Syntax::Call(Function::FieldOfSize, _)
            )
        };
        let has_q = |field: &Expr| self.source(field.span.clone()).contains(['q', 'Q']);
        let is_size = |field: &Expr| has_q(field) || field.contains(&names_size);
        let is_number = |field: &Expr| matches!(field.node, Syntax::Number { .. });
        let function = match scripts {
            Scripts::Single => Function::TraceBy(scripts),
            _ if fields.iter().any(is_size) => Function::Trace,
            Scripts::Names if fields.iter().all(is_number) => Function::TraceBy(Scripts::Numbers),
            scripts => Function::TraceBy(scripts),
        };
        Ok((function, [self.bracketed()?, fields].concat()))
    }

    fn expect(&mut self, token: &Token) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.error(SUM_FORMS)) }
    }

    fn index(&mut self) -> Result<Expr> {
        match self.peek() {
            Token::Symbol(Symbol::Index(_)) => self.atom(),
            _ => Err(self.error(SUM_FORMS)),
        }
    }

    fn equals(&mut self) -> bool {
        self.eat(&Token::Relation(Relation::EQUAL))
    }

    /// 1 after `<`, and 0 after `<=`.
    fn gap(&mut self) -> Result<i32> {
        match *self.peek() {
            Token::Relation(Relation { less: true, equal, greater: false }) => {
                self.take();
                Ok((!equal).into())
            }
            _ => Err(self.error(SUM_FORMS)),
        }
    }

    /// `_{i=A}^{B}` or `_{A <= i < B}`, and then a summand that runs to the next + or -.
    fn scripted_series(&mut self) -> Result<Vec<Expr>> {
        let (index, first, last) = self.enclosed(|parser| {
            let left = parser.sum()?;
            if matches!(left.node, Syntax::Symbol(Symbol::Index(_))) && parser.equals() {
                return Ok((left, parser.sum()?, None));
            }
            let first = left.plus(parser.gap()?);
            let index = parser.index()?;
            let gap = parser.gap()?;
            Ok((index, first, Some(parser.sum()?.plus(-gap))))
        })?;
        let last = match last {
            Some(last) => last,
            None => self.expect(&Token::Mark('^')).and_then(|()| self.enclosed(Self::sum))?,
        };
        Ok(vec![index, first, last, self.product()?])
    }

    /// Between the brackets, as PARI, Sage, Maple or Python has it.
    fn series(&mut self) -> Result<Vec<Expr>> {
        let comma = &Token::Mark(',');
        let head = self.sum()?;
        if matches!(head.node, Syntax::Symbol(Symbol::Index(_))) && self.equals() {
            let first = self.sum()?;
            let last = self.expect(comma).and_then(|()| self.sum())?;
            return Ok(vec![head, first, last, self.expect(comma).and_then(|()| self.sum())?]);
        }
        if self.eat(&Token::Keyword(Keyword::For)) {
            return Ok(self.python_bounds()?.into_iter().chain([head]).collect());
        }
        let index = self.expect(comma).and_then(|()| self.index())?;
        let dots = &Token::Keyword(Keyword::Dots);
        let joint = if self.equals() { dots } else { self.expect(comma).map(|()| comma)? };
        let first = self.sum()?;
        Ok(vec![index, first, self.expect(joint).and_then(|()| self.sum())?, head])
    }

    /// `i in range(B)`, `i in range(A, B)`, or Sage's `i in [A..B]`.
    fn python_bounds(&mut self) -> Result<Bounds> {
        let index = self.index()?;
        self.expect(&Token::Keyword(Keyword::In))?;
        if !self.eat(&Token::Keyword(Keyword::Range)) {
            return self.enclosed(|parser| {
                let first = parser.sum()?;
                Ok([index, first, parser.expect(&Token::Keyword(Keyword::Dots)).and_then(|()| parser.sum())?])
            });
        }
        match &self.bracketed()?[..] {
            [end] => Ok([index, end.integer(0), end.clone().plus(-1)]),
            [first, end] => Ok([index, first.clone(), end.clone().plus(-1)]),
            _ => Err(self.error("a range in a sum takes no step")),
        }
    }
}
