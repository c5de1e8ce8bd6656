//! The function that is checked.

use std::fmt;
use std::sync::Arc;

use super::{Formula, Node, Table};
use crate::algebra::{Element, Field, Polynomial, Residue};
use crate::error::Result;
use crate::run::limits;

/// A function from a field to itself: a polynomial, an expression that is not multiplied out, or a
/// table of values. Clones are cheap.
///
/// It prints in plain notation, which [`Map::parse`] reads back: as a polynomial where that is
/// quick to find, and otherwise as it was written.
///
/// ```
/// use permpoly::{Checker, Field, Map};
///
/// let field = Field::with_order("2^127 - 1")?;
/// let f = Map::parse(&field, "((X + 1)^(q-2) + 2)^5")?;
/// assert!(f.polynomial().is_none());
/// assert_eq!(Checker::new().check_map(&f)?.is_permutation(), Some(true));
/// # Ok::<(), permpoly::Error>(())
/// ```
#[derive(Clone)]
pub struct Map {
    body: Arc<Body>,
    /// Whether its text divides by an expression in X.
    pub(crate) inverts: bool,
    pub(crate) has_fractional_exponent: bool,
    /// Whether it prints as it was written, even if it multiplies out at once.
    is_kept: bool,
    /// The same function by the recurrences of its Dickson polynomials, for the kernels.
    pub(crate) short_form: Option<Arc<Map>>,
}

pub enum Body {
    Polynomial(Polynomial),
    Formula(Formula),
    Table(Table),
}

impl Map {
    fn new(body: Body) -> Self {
        Self {
            body: Arc::new(body),
            inverts: false,
            has_fractional_exponent: false,
            is_kept: false,
            short_form: None,
        }
    }

    /// The function whose value at the element with code i has the i-th of these codes. An
    /// element's code has its coefficients as digits in base p.
    ///
    /// # Errors
    /// Unless there is one valid code for each element, and at most 2^24 of them.
    pub fn from_table(field: &Field, codes: impl IntoIterator<Item = u64>) -> Result<Self> {
        Table::new(field, codes).map(|table| Self::new(Body::Table(table.of_user_codes())))
    }

    /// The same with codes in g, even in a tower.
    pub(crate) fn from_flat_table(field: &Field, codes: impl IntoIterator<Item = u64>) -> Result<Self> {
        Table::new(field, codes).map(|table| Self::new(Body::Table(table)))
    }

    pub(crate) fn from_formula(formula: Formula) -> Self {
        match formula.graph.nodes() {
            [Node::Leaf(terms)] => Polynomial { field: formula.field.clone(), terms: terms.clone() }.into(),
            _ => Self::new(Body::Formula(formula)),
        }
    }

    /// The field that it maps.
    pub fn field(&self) -> &Field {
        match self.body() {
            Body::Polynomial(polynomial) => &polynomial.field,
            Body::Formula(formula) => &formula.field,
            Body::Table(table) => &table.field,
        }
    }

    /// The reduced polynomial, which can take a second to multiply out.
    ///
    /// `None` for a table, for a quotient by a sum, and past the limit on multiplying out.
    pub fn polynomial(&self) -> Option<&Polynomial> {
        self.formula().map_or_else(|| self.quick_polynomial(), Formula::expansion)
    }

    /// Whether its text divides by an expression in X, or takes a negative power of one. Its
    /// values then follow the rule 1/0 = 0.
    pub fn inverts(&self) -> bool {
        self.inverts
    }

    /// Whether its text has an exponent such as 1/5, which is read modulo the order of the
    /// multiplicative group.
    pub fn has_fractional_exponent(&self) -> bool {
        self.has_fractional_exponent
    }

    /// The value at `x`, in exact arithmetic.
    ///
    /// # Errors
    /// If `x` lies in another field.
    pub fn evaluate(&self, x: &Element) -> Result<Element> {
        let field = self.field();
        Ok(field.wrap(self.at(x.value_in(field)?)))
    }

    /// The text of the key `polynomial` in JSON: [`Map::polynomial`] if there is one, and
    /// otherwise the expression or the table.
    pub fn canonical(&self) -> String {
        if let Body::Polynomial(polynomial) = self.body() {
            return polynomial.text();
        }
        // Under `Checker::within_limits`, multiplying out keeps to those limits.
        let expansion = limits::interruptible(|| Ok(self.polynomial())).ok().flatten();
        expansion.map_or_else(|| self.to_string(), Polynomial::text)
    }

    /// Another candidate of the same family, whose text has the same conventions.
    pub(crate) fn sibling(&self, polynomial: Polynomial) -> Self {
        Self {
            inverts: self.inverts,
            has_fractional_exponent: self.has_fractional_exponent,
            ..polynomial.into()
        }
    }

    /// The same map, printing as the shorter of its expression and its polynomial.
    pub(crate) fn shortened(self) -> Self {
        match self.formula().map(Formula::with_short_roots) {
            Some(formula) if formula.to_string().len() < self.to_string().len() => {
                Self { body: Arc::new(Body::Formula(formula)), is_kept: true, ..self }
            }
            _ => self,
        }
    }

    /// Whether one is a clone of the other.
    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.body, &other.body)
    }

    pub(crate) fn body(&self) -> &Body {
        &self.body
    }

    pub(crate) fn formula(&self) -> Option<&Formula> {
        match self.body() {
            Body::Formula(formula) => Some(formula),
            _ => None,
        }
    }

    /// Its expression with the fewest products, which may not be the one that was written.
    pub(crate) fn shortest_formula(&self) -> Option<&Formula> {
        let formulas = self.formula().into_iter().chain(self.short_form.as_deref().and_then(Self::formula));
        formulas.min_by(|a, b| a.products().total_cmp(&b.products()))
    }

    pub(crate) fn quick_polynomial(&self) -> Option<&Polynomial> {
        match self.body() {
            Body::Polynomial(polynomial) => Some(polynomial),
            Body::Formula(formula) => formula.quick_expansion(),
            Body::Table(_) => None,
        }
    }

    pub(crate) fn at(&self, x: &Residue) -> Residue {
        match self.body() {
            Body::Polynomial(polynomial) => polynomial.at(x),
            Body::Formula(formula) => formula.at(x),
            Body::Table(table) => table.at(x),
        }
    }
}

impl From<Polynomial> for Map {
    fn from(polynomial: Polynomial) -> Self {
        Self::new(Body::Polynomial(polynomial))
    }
}

impl fmt::Display for Map {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.body() {
            Body::Polynomial(polynomial) => polynomial.fmt(f),
            Body::Formula(formula) => match formula.quick_expansion().filter(|_| !self.is_kept) {
                Some(polynomial) => polynomial.fmt(f),
                None => formula.fmt(f),
            },
            Body::Table(table) => table.fmt(f),
        }
    }
}

impl fmt::Debug for Map {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.formula() {
            Some(formula) => write!(f, "{formula} over {:?}", self.field()),
            None => write!(f, "{self} over {:?}", self.field()),
        }
    }
}
