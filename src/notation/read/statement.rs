//! From a text to its tree or its value, under a scope.

use num_bigint::{BigInt, BigUint};

use crate::algebra::{Residue, Terms, Wrap};
use crate::error::{Result, Setting};
use crate::notation::{
    Expr, ForeignNames, Placed, Scope, Symbol, Syntax, Token, Trailer, clean, lex, trailer,
};

impl Scope {
    /// Adds a parameter that stands for `text`.
    pub fn define(&mut self, name: &str, text: &str) -> Result<()> {
        let expr =
            self.parse(text).map_err(|error| error.about(format_args!("in the definition of {name}")))?;
        self.bind_expression(name, text, expr)
    }

    pub fn parse(&self, text: &str) -> Result<Expr> {
        let chars = clean::clean(text).map_err(|error| error.within(text))?;
        self.parse_tokens(text, ForeignNames::new(self, text).tokens(&chars))
    }

    /// Like `parse`, but takes a heading such as `f(x) =`, a trailer such as `mod p`, and closing punctuation.
    pub fn parse_statement(&self, text: &str) -> Result<Expr> {
        let chars = clean::clean(text).map_err(|error| error.within(text))?;
        let (variable, body) = statement(&chars);
        let (body, trailer) = trailer::split(body, &|name| self.declared(name).is_some());
        let of_ring = trailer.iter().map(|trailer| trailer.variable.iter().map(|placed| placed.0).collect());
        variable.iter().cloned().chain(of_ring).try_for_each(|name| self.check_variable(&name))?;
        let mut names = ForeignNames::new(self, text);
        names.heading_variable =
            variable.filter(|name| self.variable.is_none() && self.declared(name).is_none());
        let tokens = names.tokens(body);
        let first_variable =
            tokens.iter().flatten().find(|(token, _)| *token == Token::Symbol(Symbol::Variable));
        let is_lowercase = first_variable
            .and_then(|(_, span)| text.get(span.clone()))
            .is_some_and(|name| name.contains('x'));
        self.notes().variable = names.heading_variable.clone().or(is_lowercase.then(|| "x".into()));
        self.notes().generator = names.sage_generator();
        let function = self.parse_tokens(text, tokens)?;
        names.check_unnamed(&function)?;
        let Some(Trailer { function: kind, subject, .. }) = trailer else { return Ok(function) };
        let subject = self.parse_tokens(text, lex::tokens(subject, text.len(), &mut names, true))?;
        Ok(Expr { span: function.span.clone(), node: Syntax::Call(kind, vec![function, subject]) })
    }

    /// Fails if the text calls its variable by a name that stands for a value, as `f(g) = g^3` does.
    fn check_variable(&self, name: &str) -> Result<()> {
        if self.declared(name).is_none_or(|symbol| symbol == Symbol::Variable) {
            return Ok(());
        }
        let advice = format!("rename it, or make it the variable with {}", Setting::Var);
        Err(invalid!("the text is a function of `{name}`, but that name has a value here; {advice}"))
    }

    /// The size of a field, also as `F_q` or `Z/p`.
    pub fn read_size(&self, text: &str) -> Result<BigUint> {
        let chars = clean::clean(text).map_err(|error| error.within(text))?;
        let ring = trailer::residue_ring(&chars);
        let tokens =
            lex::tokens(ring.unwrap_or(&chars), text.len(), &mut ForeignNames::new(self, text), true);
        let size = self.natural(&self.parse_tokens(text, tokens)?).map_err(|error| error.within(text))?;
        ring.map_or(Ok(()), |_| trailer::need_prime(&size))?;
        Ok(size)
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
        let expr = self.parse_statement(text)?;
        self.warn_of_wrapping(&expr);
        self.polynomial(&expr, wrap).map_err(|error| error.within(text))
    }
}

/// Splits off `f =`, `f :=`, `f(t) =` or `t ->`, giving the variable that it names, and the body.
pub(crate) fn statement(chars: &[Placed]) -> (Option<String>, &[Placed]) {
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
