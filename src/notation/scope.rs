//! The names in force, and the reading of a text under them.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;

use super::clean::{self, Placed};
use super::foreign::ForeignNames;
use super::lex::{self, Names};
use super::parse::{MAX_DEPTH, parse};
use super::syntax::{Expr, Node, Symbol};
use crate::algebra::sparse::Wrap;
use crate::algebra::{Field, Residue};
use crate::error::{Error, Result};

/// The most warnings that one reading keeps.
const MAX_WARNINGS: usize = 4;

/// The value of a parameter.
#[derive(Clone, Debug)]
pub enum Binding {
    /// An exact number. As a coefficient it is read modulo p.
    Integer(BigInt),
    Element(Residue),
    /// An expression that is evaluated where it is used, since `2` is an integer in an exponent and
    /// may be a code in a coefficient.
    Defined(Arc<Definition>),
}

#[derive(Debug)]
pub struct Definition {
    pub expr: Expr,
    pub(super) text: String,
    pub(super) integer: bool,
    extent: Extent,
}

#[derive(Clone, Copy, Debug)]
struct Extent {
    height: usize,
    added: usize,
}

/// Definitions that use each other can stand for a huge tree, so its extent is limited too.
const MAX_EXTENT: Extent = Extent { height: 4 * MAX_DEPTH, added: 1 << 22 };

/// What an evaluation changes as it goes.
#[derive(Default)]
pub(super) struct Notes {
    /// Whether integer literals are codes.
    pub codes: bool,
    warnings: Vec<String>,
}

/// A scope may be cloned from many threads, but evaluates on one at a time.
pub struct Scope {
    pub field: Option<Field>,
    pub(super) variable: Option<String>,
    pub(super) generator: Option<String>,
    pub names: Vec<(String, Binding)>,
    notes: Mutex<Notes>,
}

impl Clone for Scope {
    fn clone(&self) -> Self {
        let copy =
            Self::new(self.field.as_ref(), self.variable.clone(), self.generator.clone(), self.notes().codes);
        Self { names: self.names.clone(), ..copy }
    }
}

impl Scope {
    pub(super) fn new(
        field: Option<&Field>,
        variable: Option<String>,
        generator: Option<String>,
        codes: bool,
    ) -> Self {
        let notes = Mutex::new(Notes { codes, ..Notes::default() });
        Self { field: field.cloned(), variable, generator, names: Vec::new(), notes }
    }

    pub(super) fn notes(&self) -> MutexGuard<'_, Notes> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The field, for a symbol that needs one.
    pub fn need_field(&self) -> Result<&Field> {
        self.field
            .as_ref()
            .ok_or_else(|| Error::invalid("this depends on the field, which is not known at this point"))
    }

    pub(super) fn warn(&self, warning: String) {
        let warnings = &mut self.notes().warnings;
        if warnings.len() < MAX_WARNINGS && !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    pub fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut self.notes().warnings)
    }

    /// Adds a parameter, which hides a built-in name but not the variable or another parameter.
    pub fn bind(&mut self, name: &str, binding: Binding) -> Result<()> {
        let name = clean::name(name)?;
        match self.declared(&name) {
            Some(Symbol::Variable) => {
                Err(Error::invalid(format!("`{name}` is the variable; rename one, or use --var")))
            }
            Some(Symbol::Bound { .. }) => Err(Error::invalid(format!("`{name}` is defined twice"))),
            _ if self.generator.as_ref() == Some(&name) => {
                Err(Error::invalid(format!("`{name}` is the generator")))
            }
            _ => {
                self.names.push((name, binding));
                Ok(())
            }
        }
    }

    /// Adds `--let name=text`.
    pub fn define(&mut self, name: &str, text: &str) -> Result<()> {
        let expr =
            self.parse(text).map_err(|error| error.about(format_args!("in the definition of {name}")))?;
        let (integer, extent) = (expr.is_integer(), self.measure(&expr));
        self.bind(name, Binding::Defined(Arc::new(Definition { expr, text: text.into(), integer, extent })))
    }

    /// The height of a tree and the bytes that it gains, once definitions are written out.
    fn measure(&self, expr: &Expr) -> Extent {
        if let Node::Symbol(Symbol::Bound { index, .. }) = expr.node
            && let Binding::Defined(definition) = &self.names[index].1
        {
            return Extent {
                height: definition.extent.height + 1,
                added: definition.extent.added + definition.text.len(),
            };
        }
        expr.children().map(|child| self.measure(child)).fold(Extent { height: 1, added: 0 }, |sum, child| {
            Extent { height: sum.height.max(child.height + 1), added: sum.added.saturating_add(child.added) }
        })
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

    pub(super) fn parse_chars(&self, text: &str, chars: &[Placed], names: &mut dyn Names) -> Result<Expr> {
        let mut warnings = Vec::new();
        let expr =
            lex::tokens(chars, text.len(), names).and_then(|tokens| parse(text, tokens, &mut warnings));
        warnings.into_iter().for_each(|warning| self.warn(warning));
        let expr = expr.map_err(|error| error.within(text))?;
        let extent = (!self.names.is_empty()).then(|| self.measure(&expr));
        if extent.is_some_and(|extent| extent.height > MAX_EXTENT.height || extent.added > MAX_EXTENT.added) {
            let Extent { height, added } = MAX_EXTENT;
            return Err(Error::limit(format!(
                "with its definitions written out this passes the limit of {height} levels or {added} more bytes"
            )));
        }
        Ok(expr)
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

    pub fn read_terms(&self, text: &str, wrap: Wrap) -> Result<crate::algebra::sparse::Terms> {
        self.polynomial(&self.parse_statement(text)?, wrap).map_err(|error| error.within(text))
    }

    pub(super) fn declared(&self, name: &str) -> Option<Symbol> {
        if let Some(index) = self.names.iter().position(|(known, _)| known == name) {
            let integer = match &self.names[index].1 {
                Binding::Integer(_) => true,
                Binding::Element(_) => false,
                Binding::Defined(definition) => definition.integer,
            };
            return Some(Symbol::Bound { index, integer });
        }
        let from_modulus = self.field.as_ref().and_then(Field::generator_name);
        match name {
            _ if self.variable.as_deref() == Some(name) => Some(Symbol::Variable),
            _ if self.generator.as_deref().or(from_modulus) == Some(name) => Some(Symbol::Generator(1)),
            "X" | "x" if self.variable.is_none() => Some(Symbol::Variable),
            "g" => Some(Symbol::Generator(1)),
            "q" => Some(Symbol::Q),
            "p" => Some(Symbol::P),
            "n" => Some(Symbol::N),
            _ => None,
        }
    }

    /// The value of `q`, `p` or `n`.
    pub(super) fn size_symbol(&self, symbol: Symbol) -> Result<BigRational> {
        let unknown =
            |_| Error::invalid("this name has no value before the field is known; define it with --let");
        let field = self.need_field().map_err(unknown)?;
        let value = match symbol {
            Symbol::Q => field.q().clone(),
            Symbol::P => field.characteristic().clone(),
            _ => BigUint::from(field.degree() / (1 + usize::from(field.is_quadratic()))),
        };
        Ok(BigInt::from(value).into())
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
