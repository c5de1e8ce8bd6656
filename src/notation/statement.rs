//! From a text to its tree or its value, under a scope.

use num_bigint::{BigInt, BigUint};

use super::clean::{self, Placed};
use super::foreign::ForeignNames;
use super::lex;
use super::scope::Scope;
use super::syntax::Expr;
use crate::algebra::Residue;
use crate::algebra::expander::Wrap;
use crate::algebra::sparse::Terms;
use crate::error::Result;

impl Scope {
    /// Adds a parameter that stands for `text`.
    pub fn define(&mut self, name: &str, text: &str) -> Result<()> {
        let expr =
            self.parse(text).map_err(|error| error.about(format_args!("in the definition of {name}")))?;
        self.bind_expression(name, text, expr)
    }

    pub fn parse(&self, text: &str) -> Result<Expr> {
        let chars = clean::clean(text).map_err(|error| error.within(text))?;
        self.parse_chars(text, &chars, &mut ForeignNames::new(self, text))
    }

    /// Like `parse`, but drops a heading such as `f(x) =` and closing punctuation.
    pub fn parse_statement(&self, text: &str) -> Result<Expr> {
        let chars = clean::clean(text).map_err(|error| error.within(text))?;
        let (variable, body) = statement(&chars);
        let mut names = ForeignNames::new(self, text);
        names.heading_variable =
            variable.filter(|name| self.variable.is_none() && self.declared(name).is_none());
        self.parse_chars(text, body, &mut names)
    }

    pub fn read_integer(&self, text: &str) -> Result<BigInt> {
        self.integer(&self.parse(text)?).map_err(|error| error.within(text))
    }

    /// An integer that must not be negative.
    pub fn read_natural(&self, text: &str) -> Result<BigUint> {
        self.natural(&self.parse(text)?).map_err(|error| error.within(text))
    }

    pub fn read_element(&self, text: &str) -> Result<Residue> {
        self.element(&self.parse(text)?).map_err(|error| error.within(text))
    }

    pub fn read_terms(&self, text: &str, wrap: Wrap) -> Result<Terms> {
        self.polynomial(&self.parse_statement(text)?, wrap).map_err(|error| error.within(text))
    }
}

/// Splits off `f =`, `f :=`, `f(t) =` or `t ->`, giving the variable that it names, and the body.
pub(super) fn statement(chars: &[Placed]) -> (Option<String>, &[Placed]) {
    fn spaced(chars: &[Placed]) -> &[Placed] {
        &chars[chars.iter().take_while(|placed| placed.0.is_whitespace()).count()..]
    }
    fn after<'a>(chars: &'a [Placed], mark: &str) -> Option<&'a [Placed]> {
        let (head, rest) = spaced(chars).split_at_checked(mark.len())?;
        head.iter().map(|placed| placed.0).eq(mark.chars()).then_some(rest)
    }
    fn name(chars: &[Placed]) -> Option<(String, &[Placed])> {
        let (name, rest) = spaced(chars).split_at(lex::name_len(spaced(chars)));
        (!name.is_empty()).then(|| (name.iter().map(|placed| placed.0).collect(), rest))
    }
    let heading = |chars| {
        let (first, rest) = name(chars)?;
        if let Some(body) = after(rest, "->") {
            return Some((Some(first), body));
        }
        let (variable, rest) = match after(rest, "(").and_then(name) {
            Some((variable, rest)) => (Some(variable), after(rest, ")")?),
            None => (None, rest),
        };
        let body = after(rest, ":=").or_else(|| after(rest, "="))?;
        (!["x", "X"].contains(&&*first)).then_some((variable, body))
    };
    let closing =
        chars.iter().rev().take_while(|placed| placed.0.is_whitespace() || ";.,".contains(placed.0)).count();
    // Two dots are an ellipsis, and the text is incomplete.
    let ellipsis = chars[chars.len() - closing..].iter().filter(|placed| placed.0 == '.').count() > 1;
    let chars = &chars[..chars.len() - if ellipsis { 0 } else { closing }];
    heading(chars).unwrap_or((None, chars))
}
