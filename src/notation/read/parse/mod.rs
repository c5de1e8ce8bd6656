//! Tokens to a tree. Where a text has two plausible readings, this refuses it.

mod calls;
mod conditions;
mod doubts;

use std::ops::Range;

use crate::error::{Error, Result, brief};
use crate::notation::clean::{BINOMIAL, FRACTION, XOR};
use crate::notation::subscripts::nesting;
use crate::notation::{Expr, Function, Operation, Spanned, Syntax, Token};

/// The deepest nesting of brackets, powers and signs.
pub const MAX_DEPTH: usize = 256;

struct Parser<'a> {
    text: &'a str,
    /// In reverse, so that the next is the last. `End` is never taken.
    tokens: Vec<Spanned>,
    /// Where the latest token ended.
    end: usize,
    depth: usize,
    /// The start of the power, and of its exponent, if the latest token ended a bare exponent.
    bare_exponent: Option<(usize, usize)>,
    /// Whether the base of that power is an integer.
    has_integer_base: bool,
    /// Whether a brace is open.
    is_in_braces: bool,
    /// Whether the text writes a power as Python does, where `^` is XOR.
    has_double_star: bool,
    warnings: &'a mut Vec<String>,
}

pub fn parse(text: &str, mut tokens: Vec<Spanned>, warnings: &mut Vec<String>) -> Result<Expr> {
    ensure!(tokens.len() != 1, invalid!("the text is empty"));
    tokens.reverse();
    let mut parser = Parser {
        text,
        tokens,
        end: 0,
        depth: 0,
        bare_exponent: None,
        has_integer_base: false,
        is_in_braces: false,
        has_double_star: text.contains("**"),
        warnings,
    };
    let expr = parser.condition()?;
    match parser.peek() {
        Token::End => {
            parser.doubt_sums(&expr);
            Ok(expr)
        }
        Token::Mark(c @ (')' | ']' | '}')) => Err(parser.error(format!("this `{c}` closes nothing"))),
        _ => Err(parser.error("expected an operator here")),
    }
}

fn closer(open: char) -> Option<char> {
    Some([')', ']', '}']["([{".find(open)?])
}

/// Whether one pair of brackets encloses all of `text`.
fn is_bracketed(text: &str) -> bool {
    let mut depths = text.chars().scan(0, |depth, c| {
        *depth += nesting(c);
        Some(*depth)
    });
    text.starts_with('(') && depths.position(|depth| depth == 0) == Some(text.chars().count() - 1)
}

impl Parser<'_> {
    fn peek(&self) -> &Token {
        &self.tokens[self.tokens.len() - 1].0
    }

    fn span(&self) -> Range<usize> {
        self.tokens[self.tokens.len() - 1].1.clone()
    }

    fn error(&self, message: impl std::fmt::Display) -> Error {
        invalid!("{message}").at(self.span())
    }

    fn take(&mut self) -> Token {
        self.end = self.span().end;
        self.bare_exponent = None;
        self.tokens.pop_if(|next| next.0 != Token::End).map_or(Token::End, |next| next.0)
    }

    fn eat(&mut self, token: &Token) -> bool {
        self.peek() == token && self.take() == *token
    }

    fn finish(&self, start: usize, node: Syntax) -> Expr {
        Expr { node, span: start..self.end.max(start) }
    }

    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let too_deep = || limit!("nesting is too deep: the limit is {MAX_DEPTH} levels");
        ensure!(self.depth < MAX_DEPTH, too_deep().at(self.span()));
        self.depth += 1;
        let result = rule(self);
        self.depth -= 1;
        result
    }

    /// Languages differ on whether `1 << 61 - 1` subtracts first, so a sum beside a shift needs brackets.
    fn shift(&mut self) -> Result<Expr> {
        let start = self.span().start;
        let left = self.sum()?;
        if !self.eat(&Token::Shift) {
            return Ok(left);
        }
        let right = self.sum()?;
        let is_bare = |side: &Expr| !is_bracketed(self.source(side.span.clone()));
        let is_loose =
            |side: &Expr| matches!(side.node, Syntax::Sum(_) | Syntax::Product(_)) && is_bare(side);
        if is_loose(&left) || is_loose(&right) {
            return Err(
                invalid!("what does `<<` apply to? Bracket it, as in (1 << 61) - 1").at(start..self.end)
            );
        }
        Ok(self.finish(start, Syntax::Call(Function::Shift, vec![left, right])))
    }

    fn sum(&mut self) -> Result<Expr> {
        let start = self.span().start;
        let first = self.xor()?;
        if !matches!(self.peek(), Token::Mark('+' | '-')) {
            return Ok(first);
        }
        let mut parts = vec![(false, first)];
        while matches!(self.peek(), Token::Mark('+' | '-')) {
            parts.push((self.take() == Token::Mark('-'), self.xor()?));
        }
        Ok(self.finish(start, Syntax::Sum(parts)))
    }

    fn xor(&mut self) -> Result<Expr> {
        self.list(&Token::Mark(XOR), Self::product, |parts| Syntax::Call(Function::Xor, parts))
    }

    fn starts_factor(&self) -> bool {
        let opens = matches!(self.peek(), Token::Mark('(' | '[' | '{' | FRACTION | BINOMIAL));
        opens || matches!(self.peek(), Token::Number { .. } | Token::Symbol(_) | Token::Function(_))
    }

    fn product(&mut self) -> Result<Expr> {
        let start = self.span().start;
        let first = self.signed()?;
        if !self.starts_factor() && !matches!(self.peek(), Token::Mark('*' | '/' | '%')) {
            return Ok(first);
        }
        let mut parts = vec![(Operation::Times, first)];
        loop {
            let (last_operation, last) = &parts[parts.len() - 1];
            let operation = match self.peek() {
                Token::Mark('*') => Operation::Times,
                Token::Mark('/') => Operation::Over,
                Token::Mark('%') => Operation::Remainder,
                _ if self.starts_factor() => {
                    let factor = self.juxtaposed(*last_operation)?;
                    parts.push((Operation::Times, factor));
                    continue;
                }
                _ => return Ok(self.finish(start, Syntax::Product(parts))),
            };
            let divides_power =
                operation == Operation::Over && matches!(last.node, Syntax::Power(..)) && last.has_variable();
            let from = last.span.start;
            self.take();
            let factor = self.signed()?;
            if divides_power && factor.is_integer() {
                let shown = brief(self.source(from..self.end));
                self.warnings.push(format!("`{shown}` divides the term, not the exponent; bracket the whole exponent if that was meant"));
            }
            parts.push((operation, factor));
        }
    }

    fn source(&self, span: Range<usize>) -> &str {
        self.text.get(span).unwrap_or_default().trim()
    }

    /// A factor that follows another with no operator.
    fn juxtaposed(&mut self, previous: Operation) -> Result<Expr> {
        if previous != Operation::Times {
            return Err(self.error("is this factor part of the divisor? Bracket the divisor, or write `*`"));
        }
        self.doubt_product()?;
        let bare = self.bare_exponent.filter(|&(_, exponent)| !self.has_one_reading(exponent));
        let factor = self.power()?;
        let Some((power, exponent)) = bare.filter(|_| factor.is_integer()) else { return Ok(factor) };
        // The likely exponent runs on for as long as the terms are integers.
        let mut end = self.end;
        while matches!(self.peek(), Token::Mark('+' | '-')) {
            self.take();
            match self.nested(Self::product) {
                Ok(term) if term.is_integer() => end = term.span.end,
                _ => break,
            }
        }
        let base = brief(self.source(power..exponent));
        let meant = brief(self.source(exponent..end));
        let message = format!("where does this exponent end? Write {base}({meant}), or `*` after the power");
        Err(invalid!("{message}").at(power..end))
    }

    /// Whether a bare exponent ends after its one character, as in LaTeX's `X^{q^2(q-1)}` and `X^{2^mk}`.
    /// `X^{2^2k}` would too, but is a common slip.
    fn has_one_reading(&self, exponent: usize) -> bool {
        let written = self.source(exponent..self.end);
        let is_slip =
            written.starts_with(|c: char| c.is_ascii_digit()) && !matches!(self.peek(), Token::Mark(_));
        self.is_in_braces && self.has_integer_base && written.chars().count() == 1 && !is_slip
    }

    fn signed(&mut self) -> Result<Expr> {
        if !matches!(self.peek(), Token::Mark('+' | '-')) {
            return self.power();
        }
        let start = self.span().start;
        let negative = self.take() == Token::Mark('-');
        let inner = self.nested(Self::signed)?;
        Ok(self.finish(start, Syntax::Sum(vec![(negative, inner)])))
    }

    fn power(&mut self) -> Result<Expr> {
        let start = self.span().start;
        let base = self.atom()?;
        let caret = self.span();
        if !self.eat(&Token::Mark('^')) {
            return Ok(base);
        }
        self.doubt_power(caret)?;
        let from = self.span().start;
        let first = self.tokens.iter().rev().find(|next| !matches!(next.0, Token::Mark('+' | '-')));
        let bare = first.is_some_and(|first| matches!(first.0, Token::Number { .. } | Token::Symbol(_)));
        let exponent = self.nested(Self::signed)?;
        self.bare_exponent = bare.then_some((start, from));
        self.has_integer_base = self.is_in_braces && base.is_integer();
        Ok(self.finish(start, Syntax::Power(base.into(), exponent.into())))
    }

    fn atom(&mut self) -> Result<Expr> {
        if !self.starts_factor() {
            let ended = *self.peek() == Token::End;
            ensure!(!ended, self.error("the text ends too early"));
            return Err(self.error("expected a number, a name or a bracket here"));
        }
        let start = self.span().start;
        if matches!(self.peek(), Token::Mark(c) if ![FRACTION, BINOMIAL].contains(c)) {
            let mut inner = self.bracketed()?;
            return match inner.pop() {
                Some(only) if inner.is_empty() => Ok(self.finish(start, only.node)),
                _ => Err(invalid!("a comma belongs between a function's arguments").at(start..self.end)),
            };
        }
        let node = match self.take() {
            Token::Number { value, is_code } => {
                self.doubt_number(start, is_code);
                Syntax::Number { value, is_code }
            }
            Token::Symbol(symbol) => Syntax::Symbol(symbol),
            Token::Function(function) => self.nested(|parser| parser.call(function, start))?,
            mark => {
                let above = self.nested(Self::latex_argument)?;
                let below = self.nested(Self::latex_argument)?;
                match mark {
                    Token::Mark(BINOMIAL) => Syntax::Call(Function::Binomial, vec![above, below]),
                    _ => Syntax::Product(vec![(Operation::Times, above), (Operation::Over, below)]),
                }
            }
        };
        Ok(self.finish(start, node))
    }

    /// One token or a group, as in `\frac12`, where each digit is an argument.
    fn latex_argument(&mut self) -> Result<Expr> {
        let span = self.span();
        let digits = self.source(span.clone());
        let rest = digits.get(1..).and_then(|rest| rest.parse().ok());
        match (self.peek(), digits.get(..1).and_then(|first| first.parse().ok()), rest) {
            (Token::Number { is_code: false, .. }, Some(value), Some(rest)) => {
                self.take();
                self.tokens.push((Token::Number { value: rest, is_code: false }, span.start + 1..span.end));
                Ok(Expr { node: Syntax::Number { value, is_code: false }, span: span.start..span.start + 1 })
            }
            _ => self.atom(),
        }
    }

    fn bracketed(&mut self) -> Result<Vec<Expr>> {
        self.enclosed(|parser| {
            let mut parts = vec![parser.condition()?];
            while parser.eat(&Token::Mark(',')) {
                parts.push(parser.condition()?);
            }
            Ok(parts)
        })
    }

    /// What `rule` reads between two brackets.
    fn enclosed<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let opened = self.span();
        let (open, close) = match *self.peek() {
            Token::Mark(open) => closer(open).map(|close| (open, close)),
            _ => None,
        }
        .ok_or_else(|| self.error("expected `(` here"))?;
        self.take();
        // A round bracket within braces is still LaTeX.
        let outer = self.is_in_braces;
        self.is_in_braces |= open == '{';
        let inner = self.nested(rule)?;
        self.is_in_braces = outer;
        let closed = self.eat(&Token::Mark(close));
        match self.peek() {
            _ if closed => Ok(inner),
            Token::End => Err(invalid!("this `{open}` is never closed").at(opened)),
            _ => Err(self.error(format!("expected `{close}` here, to close the `{open}`"))),
        }
    }
}
