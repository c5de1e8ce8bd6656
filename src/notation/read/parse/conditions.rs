//! The grammar of conditions: connectives, comparisons and membership.

use super::Parser;
use crate::error::Result;
use crate::notation::{Expr, Function, Set, Syntax, Token};

impl Parser<'_> {
    /// `a implies b` is `not a or b`.
    pub(super) fn condition(&mut self) -> Result<Expr> {
        let start = self.span().start;
        let premise = self.any()?;
        if !self.eat(&Token::Implies) {
            return Ok(premise);
        }
        let conclusion = self.any()?;
        ensure!(*self.peek() != Token::Implies, self.error("`implies` does not chain; bracket one of them"));
        let fails = Expr { span: premise.span.clone(), node: Syntax::Not(premise.into()) };
        Ok(self.finish(start, Syntax::Any(vec![fails, conclusion])))
    }

    fn any(&mut self) -> Result<Expr> {
        self.list(&Token::Or, |parser| parser.list(&Token::And, Self::comparison, Syntax::All), Syntax::Any)
    }

    pub(super) fn list(
        &mut self,
        joint: &Token,
        rule: fn(&mut Self) -> Result<Expr>,
        node: fn(Vec<Expr>) -> Syntax,
    ) -> Result<Expr> {
        let start = self.span().start;
        let first = rule(self)?;
        if self.peek() != joint {
            return Ok(first);
        }
        let mut parts = vec![first];
        while self.eat(joint) {
            parts.push(rule(self)?);
        }
        Ok(self.finish(start, node(parts)))
    }

    fn comparison(&mut self) -> Result<Expr> {
        let start = self.span().start;
        if self.eat(&Token::Not) {
            let inner = self.nested(Self::comparison)?;
            return Ok(self.finish(start, Syntax::Not(inner.into())));
        }
        let left = self.shift()?;
        if matches!(self.peek(), Token::In | Token::Not) {
            return self.membership(left);
        }
        let &Token::Relation(relation) = self.peek() else { return Ok(left) };
        self.take();
        let right = self.shift()?;
        if matches!(self.peek(), Token::Relation(_)) {
            return Err(self.error("comparisons do not chain; join them with `and`"));
        }
        Ok(self.finish(start, Syntax::Compare(relation, left.into(), right.into())))
    }

    /// What follows `y` in `y in SET` or `y not in SET`.
    fn membership(&mut self, y: Expr) -> Result<Expr> {
        let start = y.span.start;
        let is_negated = self.eat(&Token::Not);
        ensure!(self.eat(&Token::In), self.error("expected `in` and a set here, such as mu(3) or {1, 2}"));
        let node = match *self.peek() {
            Token::Set(set) => {
                let (set, size) = self.set(set)?;
                match set {
                    Set::Subfield => Syntax::Call(Function::IsPower, vec![y, size.integer(1), size]),
                    Set::RootsOfUnity => Syntax::Call(Function::IsRootOfUnity, vec![y, size]),
                }
            }
            _ => Syntax::Call(Function::IsAmong, [vec![y], self.bracketed()?].concat()),
        };
        let member = self.finish(start, node);
        Ok(if is_negated { self.finish(start, Syntax::Not(member.into())) } else { member })
    }

    /// Reads a named set, and gives it with the number of its elements. A star may come before or after the bracket.
    fn set(&mut self, named: Set) -> Result<(Set, Expr)> {
        let start = self.span().start;
        self.take();
        let mut has_star = self.eat(&Token::Mark('*'));
        let mut given = Vec::new();
        if *self.peek() == Token::Mark('(') {
            given.push(self.enclosed(Self::sum)?);
        }
        has_star |= self.eat(&Token::Mark('*'));
        if named == Set::RootsOfUnity && !given.is_empty() {
            return Ok((named, given.remove(0)));
        }
        let subfield = self.finish(start, Syntax::Call(Function::SubfieldSize, given));
        Ok(match named {
            Set::RootsOfUnity => (named, subfield.plus(1)),
            Set::Subfield if has_star => (Set::RootsOfUnity, subfield.plus(-1)),
            Set::Subfield => (named, subfield),
        })
    }

    /// The arguments of `roots`: a polynomial, and a subfield's size or some roots of unity.
    pub(super) fn roots(&mut self) -> Result<Syntax> {
        self.enclosed(|parser| {
            let polynomial = parser.condition()?;
            ensure!(parser.eat(&Token::Mark(',')), parser.error("this function takes 2 arguments"));
            let (place, size) = match *parser.peek() {
                Token::Set(set) => parser.set(set)?,
                _ => (Set::Subfield, parser.condition()?),
            };
            Ok(Syntax::Call(Function::Roots(place), vec![polynomial, size]))
        })
    }
}
