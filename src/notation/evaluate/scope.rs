//! The names in force, and their values.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;

use crate::algebra::{Field, Residue, Step};
use crate::error::{Result, Setting};
use crate::notation::parse::{MAX_DEPTH, parse};
use crate::notation::{Expr, Names, Placed, Spanned, Symbol, Syntax, lex};

/// The most warnings that one reading keeps.
pub(crate) const MAX_WARNINGS: usize = 4;

/// The value of a parameter.
#[derive(Clone, Debug)]
pub enum Binding {
    /// An exact number. As a coefficient it is read modulo p.
    Integer(BigInt),
    /// An element of the field.
    Element(Residue),
    /// An expression that is evaluated where it is used, since `2` is an integer in an exponent and
    /// may be a code in a coefficient.
    Defined(Arc<Definition>),
    /// A parameter of a search, before it takes its values.
    Open { integer: bool },
}

#[derive(Debug)]
pub struct Definition {
    pub expr: Expr,
    pub text: String,
    pub(crate) integer: bool,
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
pub struct Notes {
    /// Whether integer literals are codes.
    pub codes: bool,
    pub has_fractional_exponent: bool,
    /// The nodes that sums have been written out to.
    pub unrolled: u64,
    /// What the latest function called its variable and the generator, where it chose.
    pub variable: Option<String>,
    pub generator: Option<String>,
    warnings: Vec<String>,
}

/// A scope may be cloned from many threads, but evaluates on one at a time.
pub struct Scope {
    pub field: Option<Field>,
    pub(crate) variable: Option<String>,
    pub(crate) generator: Option<String>,
    pub names: Vec<(String, Binding)>,
    /// Whether one text is read in many fields, so that its integers cannot be codes.
    pub spans_fields: bool,
    /// Whether it reads a formal polynomial, and not a function on the field.
    pub(crate) is_formal: bool,
    /// Whether a Dickson polynomial of a high or open degree goes by its recurrence, and is not written out.
    pub shortens_dickson: bool,
    /// Whether every Dickson polynomial of the first kind stays a call.
    pub calls_dickson: bool,
    notes: Mutex<Notes>,
}

impl Clone for Scope {
    fn clone(&self) -> Self {
        let copy =
            Self::new(self.field.as_ref(), self.variable.clone(), self.generator.clone(), self.notes().codes);
        Self { names: self.names.clone(), spans_fields: self.spans_fields, ..copy }
    }
}

impl Scope {
    pub(crate) fn new(
        field: Option<&Field>,
        variable: Option<String>,
        generator: Option<String>,
        codes: bool,
    ) -> Self {
        let notes = Mutex::new(Notes { codes, ..Notes::default() });
        let field = field.cloned();
        Self {
            field,
            variable,
            generator,
            names: Vec::new(),
            spans_fields: false,
            is_formal: false,
            shortens_dickson: false,
            calls_dickson: false,
            notes,
        }
    }

    /// With the names of the roots, if the field is a tower.
    pub(crate) fn with_roots(mut self) -> Result<Self> {
        let Some(tower) = self.field.as_ref().and_then(Field::tower) else { return Ok(self) };
        ensure!(
            self.generator.is_none(),
            invalid!("a tower names its own roots; leave {} out", Setting::Gen)
        );
        for Step { names: [name, _], root, .. } in &tower.steps {
            ensure!(
                self.variable.as_ref() != Some(name),
                invalid!("`{name}` is the variable and a root of the tower")
            );
            self.names.push((name.clone(), Binding::Element(root.clone())));
        }
        Ok(self)
    }

    pub(crate) fn notes(&self) -> MutexGuard<'_, Notes> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The field, for a symbol that needs one.
    pub fn need_field(&self) -> Result<&Field> {
        self.field
            .as_ref()
            .ok_or_else(|| invalid!("this depends on the field, which is not known at this point"))
    }

    pub fn warn(&self, warning: String) {
        let warnings = &mut self.notes().warnings;
        if warnings.len() < MAX_WARNINGS && !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    /// Lets sums be written out up to the limit again.
    pub fn renew_budget(&self) {
        self.notes().unrolled = 0;
    }

    pub fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut self.notes().warnings)
    }

    /// Adds a parameter, which hides a built-in name but not the variable or another parameter.
    pub fn bind(&mut self, name: &str, binding: Binding) -> Result<()> {
        let name = lex::plain_name(name)?;
        match self.declared(&name) {
            Some(Symbol::Variable) => {
                Err(invalid!("`{name}` is the variable; rename one, or use {}", Setting::Var))
            }
            Some(Symbol::Bound { .. }) => Err(invalid!("`{name}` is defined twice")),
            _ if self.generator.as_ref() == Some(&name) => Err(invalid!("`{name}` is the generator")),
            _ => {
                self.names.push((name, binding));
                Ok(())
            }
        }
    }

    /// Adds a parameter that stands for `expr`, which was read from `text`.
    pub(crate) fn bind_expression(&mut self, name: &str, text: &str, expr: Expr) -> Result<()> {
        let definition =
            Definition { text: text.into(), integer: expr.is_integer(), extent: self.measure(&expr), expr };
        self.bind(name, Binding::Defined(Arc::new(definition)))
    }

    /// Whether `expr` depends on a name whose slot is `wanted`, directly or through definitions.
    pub fn uses(&self, expr: &Expr, wanted: &dyn Fn(usize) -> bool) -> bool {
        let among = |expr: &Expr, marked: &[bool]| {
            expr.contains(
                &|node| matches!(node, Syntax::Symbol(Symbol::Bound { index, .. }) if marked[*index]),
            )
        };
        let mut marked = Vec::new();
        for (slot, (_, binding)) in self.names.iter().enumerate() {
            let through = matches!(binding, Binding::Defined(definition) if among(&definition.expr, &marked));
            marked.push(wanted(slot) || through);
        }
        among(expr, &marked)
    }

    /// Whether `expr` depends on a parameter that has no value yet.
    pub fn is_open(&self, expr: &Expr) -> bool {
        let is_open = |slot: usize| matches!(self.names[slot].1, Binding::Open { .. });
        (0..self.names.len()).any(is_open) && self.uses(expr, &is_open)
    }

    /// The tree with each definition in the place of its name.
    pub fn written_out(&self, expr: &Expr) -> Expr {
        if let Syntax::Symbol(Symbol::Bound { index, .. }) = expr.node
            && let Binding::Defined(definition) = &self.names[index].1
        {
            return expr.like(self.written_out(&definition.expr).node);
        }
        let Ok(expr) = expr.try_map::<std::convert::Infallible>(&mut |part| Ok(self.written_out(part)));
        expr
    }

    /// The bytes of `expr`, once definitions are written out.
    pub fn bytes(&self, expr: &Expr) -> usize {
        expr.span.len().saturating_add(self.added_bytes(expr))
    }

    pub(crate) fn added_bytes(&self, expr: &Expr) -> usize {
        self.measure(expr).added
    }

    /// The height of a tree and the bytes that it gains, once definitions are written out.
    fn measure(&self, expr: &Expr) -> Extent {
        if let Syntax::Symbol(Symbol::Bound { index, .. }) = expr.node
            && let Binding::Defined(definition) = &self.names[index].1
        {
            let Extent { height, added } = definition.extent;
            return Extent { height: height + 1, added: added + definition.text.len() };
        }
        expr.children().map(|child| self.measure(child)).fold(Extent { height: 1, added: 0 }, |sum, child| {
            Extent { height: sum.height.max(child.height + 1), added: sum.added.saturating_add(child.added) }
        })
    }

    pub(crate) fn parse_chars(&self, text: &str, chars: &[Placed], names: &mut dyn Names) -> Result<Expr> {
        self.parse_tokens(text, lex::tokens(chars, text.len(), names, false))
    }

    pub(crate) fn parse_tokens(&self, text: &str, tokens: Result<Vec<Spanned>>) -> Result<Expr> {
        let mut warnings = Vec::new();
        let expr = tokens.and_then(|tokens| parse(text, tokens, &mut warnings));
        warnings.into_iter().for_each(|warning| self.warn(warning));
        let expr = expr.map_err(|error| error.within(text))?;
        let extent = (!self.names.is_empty()).then(|| self.measure(&expr));
        if extent.is_some_and(|extent| extent.height > MAX_EXTENT.height || extent.added > MAX_EXTENT.added) {
            let Extent { height, added } = MAX_EXTENT;
            return Err(limit!(
                "with its definitions written out this passes the limit of {height} levels or {added} more bytes"
            ));
        }
        Ok(expr)
    }

    pub(crate) fn declared(&self, name: &str) -> Option<Symbol> {
        if let Some(index) = self.names.iter().position(|(known, _)| known == name) {
            let integer = match &self.names[index].1 {
                Binding::Integer(_) => true,
                Binding::Element(_) => false,
                Binding::Defined(definition) => definition.integer,
                Binding::Open { integer } => *integer,
            };
            return Some(Symbol::Bound { index, integer });
        }
        let from_modulus = self.field.as_ref().and_then(Field::generator_name);
        match name {
            _ if self.variable.as_deref() == Some(name) => Some(Symbol::Variable),
            _ if self.generator.as_deref().or(from_modulus) == Some(name) => Some(Symbol::Generator(1)),
            "X" | "x" if self.variable.is_none() => Some(Symbol::Variable),
            "g" if self.field.as_ref().and_then(Field::tower).is_none() => Some(Symbol::Generator(1)),
            "q" => Some(Symbol::Q),
            "p" => Some(Symbol::P),
            "n" => Some(Symbol::N),
            _ => None,
        }
    }

    /// The value of `q`, `p` or `n`.
    pub(crate) fn size_symbol(&self, symbol: Symbol) -> Result<BigRational> {
        let unknown =
            |_| invalid!("this name has no value before the field is known; define it with {}", Setting::Let);
        let field = self.need_field().map_err(unknown)?;
        let value = match symbol {
            Symbol::Q => field.q().clone(),
            Symbol::P => field.characteristic().clone(),
            _ => BigUint::from(field.degree() / field.extension().unwrap_or(1)),
        };
        Ok(BigInt::from(value).into())
    }
}
