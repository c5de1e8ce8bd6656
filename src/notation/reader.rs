//! The public way to read text.

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::{FieldSize, FieldSpec, Layout, Scope, Spelling, clean, lex, table};
use crate::algebra::integer::prime_power;
use crate::algebra::sparse::positive_equivalent;
use crate::algebra::{Element, Field, Polynomial, Wrap};
use crate::error::{Result, Setting};
use crate::map::Map;
use crate::run::limits;

/// The most definitions.
const MAX_DEFINITIONS: usize = 1000;

/// How text is read: the names in use, and the values of parameters.
///
/// ```
/// use permpoly::{Field, Notation};
///
/// let field = Field::quadratic("9")?;
/// let reading = Notation::new().define("a", "g^3").read(&field, "x + ax^{q}")?;
/// assert_eq!(reading.polynomial().to_string(), "g^3*X^9 + X");
/// # Ok::<(), permpoly::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Notation {
    pub(crate) variable: Option<String>,
    pub(crate) generator: Option<String>,
    pub(crate) definitions: Vec<(String, String)>,
    pub(crate) integer_codes: bool,
    pub(crate) layouts: Vec<Layout>,
}

/// A [`Polynomial`] or a [`Map`] as it was read.
#[derive(Clone, Debug)]
pub struct Reading<F = Polynomial> {
    function: F,
    r: Option<BigUint>,
    warnings: Vec<String>,
    spelling: Spelling,
}

impl Reading {
    /// The polynomial.
    pub fn polynomial(&self) -> &Polynomial {
        &self.function
    }

    /// The polynomial, without the rest.
    pub fn into_polynomial(self) -> Polynomial {
        self.function
    }
}

impl Reading<Map> {
    /// The map.
    pub fn map(&self) -> &Map {
        &self.function
    }

    /// The map, without the rest.
    pub fn into_map(self) -> Map {
        self.function
    }
}

impl<F> Reading<F> {
    fn new(function: F, r: Option<BigUint>, scope: &Scope) -> Result<Self> {
        Ok(Self { function, r, warnings: scope.take_warnings(), spelling: Spelling::of(scope)? })
    }

    /// How to print for the writer of the text.
    pub fn spelling(&self) -> &Spelling {
        &self.spelling
    }

    /// The r of X^r h(X^(q-1)), if the text was given in that form.
    pub fn r(&self) -> Option<&BigUint> {
        self.r.as_ref()
    }

    /// Places where the text is valid but may not mean what its writer meant. Show these to users.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl Notation {
    /// The variable is `X` or `x`, the generator is `g`, and there are no parameters.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the variable.
    pub fn variable(mut self, name: impl Into<String>) -> Self {
        self.variable = Some(name.into());
        self
    }

    /// Names the generator, the root of the modulus.
    pub fn generator(mut self, name: impl Into<String>) -> Self {
        self.generator = Some(name.into());
        self
    }

    /// Adds a parameter, whose expression may use earlier ones.
    pub fn define(mut self, name: impl Into<String>, expression: impl Into<String>) -> Self {
        self.definitions.push((name.into(), expression.into()));
        self
    }

    /// Reads integer coefficients as base-p codes, as galois prints them, instead of modulo p.
    pub fn integer_codes(mut self, on: bool) -> Self {
        self.integer_codes = on;
        self
    }

    /// Picks a reading, for tables that have two.
    pub fn layout(mut self, layout: Layout) -> Self {
        self.layouts.push(layout);
        self
    }

    /// The field whose order is the length of the table in `text`. `None` if it is no table.
    ///
    /// # Errors
    /// If the table cannot be read, or no field has that order.
    pub fn field_of_table(&self, text: &str) -> Result<Option<FieldSpec>> {
        let values = limits::interruptible(|| table::read(&self.early_scope()?, text, &self.layouts))?;
        let Some(len) = values.map(|values| values.len()) else { return Ok(None) };
        let advice = "which is the order of no field; is one missing?";
        ensure!(prime_power(&len.into()).is_ok(), invalid!("the table has {len} values, {advice}"));
        Ok(Some(FieldSpec::order(len.to_string())))
    }

    /// `text` with its LaTeX and Unicode rewritten as they are read: `γ` and `\gamma` both become `gamma`.
    ///
    /// # Errors
    /// If it has a LaTeX command that is not understood, or is past the limit.
    pub fn plain(text: &str) -> Result<String> {
        Ok(clean::clean(text).map_err(|error| error.within(text))?.iter().map(|placed| placed.0).collect())
    }

    /// Everything that changes a reading, as text that stored state can be tied to.
    pub(crate) fn identity(&self) -> String {
        serde_json::json!([self.variable, self.generator, self.definitions, self.integer_codes]).to_string()
    }

    /// The scope without the definitions.
    pub(crate) fn bare_scope(&self, field: Option<&Field>) -> Result<Scope> {
        let plain = |name: &Option<String>| name.as_deref().map(lex::plain_name).transpose();
        let variable = plain(&self.variable)?;
        let generator = plain(&self.generator)?;
        if variable.is_some() && variable == generator {
            return Err(invalid!("the variable and the generator have the same name"));
        }
        if self.definitions.len() > MAX_DEFINITIONS {
            return Err(limit!("too many definitions: the limit is {MAX_DEFINITIONS}"));
        }
        Scope::new(field, variable, generator, self.integer_codes).with_roots()
    }

    pub(crate) fn scope(&self, field: &Field) -> Result<Scope> {
        self.with_definitions(self.bare_scope(Some(field))?)
    }

    pub(crate) fn with_definitions(&self, mut scope: Scope) -> Result<Scope> {
        self.definitions.iter().try_for_each(|(name, text)| scope.define(name, text))?;
        Ok(scope)
    }

    /// Reads in the scope of `field`, under the limits of this thread.
    pub(crate) fn reading<T>(&self, field: &Field, read: impl FnOnce(&Scope) -> Result<T>) -> Result<T> {
        limits::interruptible(|| limits::stage("reading the function", || read(&self.scope(field)?)))
    }

    /// The scope before there is a field. A definition that needs one is left out; reading a
    /// polynomial reports any that is wrong.
    pub(crate) fn early_scope(&self) -> Result<Scope> {
        let mut scope = self.bare_scope(None)?;
        for (name, text) in &self.definitions {
            scope.define(name, text).ok();
        }
        Ok(scope)
    }

    /// The size that `spec` names: q, or the order.
    ///
    /// # Errors
    /// If it cannot be read, or is no natural number.
    pub fn size(&self, spec: &FieldSpec) -> Result<BigUint> {
        self.natural(&spec.size).map_err(|error| error.about("in the size of the field"))
    }

    /// Reads a natural number where there is no field yet. It may use integer parameters.
    ///
    /// # Errors
    /// As for [`Notation::size`].
    pub fn natural(&self, text: &str) -> Result<BigUint> {
        limits::interruptible(|| self.early_scope()?.read_size(text))
    }

    /// Builds a field. Its size may use integer parameters.
    ///
    /// # Errors
    /// If the size is no prime power or is past the limit, or the modulus is reducible or has the
    /// wrong degree.
    pub fn field(&self, spec: &FieldSpec) -> Result<Field> {
        limits::interruptible(|| spec.build(&self.field_size(spec)?))
    }

    pub(crate) fn field_size(&self, spec: &FieldSpec) -> Result<FieldSize> {
        let extension = match spec.extension.as_deref() {
            None => None,
            Some(text) => match text.parse() {
                Ok(plain) => Some(plain),
                Err(_) => Some(
                    self.early_scope()?
                        .read_natural(text)
                        .map_err(|error| error.about("in the extension"))?,
                ),
            },
        };
        FieldSize::new(self.size(spec)?, extension)
    }

    /// Reads a polynomial, and multiplies it out.
    ///
    /// # Errors
    /// If the text cannot be read in exactly one way, has no value, or is past a limit.
    pub fn read(&self, field: &Field, text: &str) -> Result<Reading> {
        let read = |scope: &Scope| {
            let terms = scope.read_terms(text, Wrap::Function)?;
            Reading::new(Polynomial { field: field.clone(), terms }, None, scope)
        };
        self.reading(field, read)
    }

    /// Reads any function: an expression, which is kept as it was written, or a table of values.
    ///
    /// # Errors
    /// As for [`Notation::read`].
    pub fn read_map(&self, field: &Field, text: &str) -> Result<Reading<Map>> {
        self.reading(field, |scope| {
            let expression =
                || scope.map(&scope.parse_statement(text)?, None).map_err(|error| error.within(text));
            let values = table::read(scope, text, &self.layouts)?;
            Reading::new(
                values.map_or_else(expression, |values| Map::from_table(field, values))?,
                None,
                scope,
            )
        })
    }

    /// Reads X^r h(X^(q-1)), and multiplies it out. Over F_{q^2} the exponents of `h` are read
    /// modulo q + 1.
    ///
    /// # Errors
    /// As for [`Notation::read`], and if r is 0 or the field was named by its order.
    pub fn read_r_h(&self, field: &Field, r: &str, h: &str) -> Result<Reading> {
        self.with_r(field, r, |scope, r| {
            Ok(Polynomial::from_r_h(field, field.q(), r, &scope.read_terms(h, Wrap::cofactor(field))?))
        })
    }

    /// Like [`Notation::read_r_h`], but keeps `h` as it was written.
    pub fn read_map_r_h(&self, field: &Field, r: &str, h: &str) -> Result<Reading<Map>> {
        self.with_r(field, r, |scope, r| {
            scope.map(&scope.parse_statement(h)?, Some(r)).map_err(|error| error.within(h))
        })
    }

    fn with_r<F>(
        &self,
        field: &Field,
        r: &str,
        read_h: impl FnOnce(&Scope, &BigUint) -> Result<F>,
    ) -> Result<Reading<F>> {
        if field.extension().is_none() {
            return Err(invalid!(
                "r and h describe X^r h(X^(q-1)) over F_{{q^2}}, so they need {}, not {}",
                Setting::Q,
                Setting::Order
            ));
        }
        self.reading(field, |scope| {
            let r = scope.read_integer(r).map_err(|error| error.about("in r"))?;
            ensure!(!r.is_zero(), invalid!("r must not be 0; give the whole polynomial instead"));
            let r = positive_equivalent(&r, field.units());
            Reading::new(read_h(scope, &r).map_err(|error| error.about("in h"))?, Some(r), scope)
        })
    }

    /// How to print over `field` in these names.
    ///
    /// # Errors
    /// If a name is invalid.
    pub fn spelling(&self, field: &Field) -> Result<Spelling> {
        let spelling = Spelling::of(&self.bare_scope(Some(field))?)?;
        let hides_q = self.definitions.iter().any(|(name, _)| name.trim() == "q");
        Ok(if hides_q { spelling.without_q() } else { spelling })
    }

    /// Reads an element, such as `g^5 + 1`.
    ///
    /// # Errors
    /// As for [`Notation::read`], and if the text has the variable.
    pub fn element(&self, field: &Field, text: &str) -> Result<Element> {
        self.reading(field, |scope| Ok(field.wrap(scope.read_element(text)?)))
    }

    /// Reads a value of `map`, and gives it with any warnings. For a table, an integer is a code, as its
    /// entries are.
    ///
    /// # Errors
    /// As for [`Notation::element`].
    pub fn value_of(&self, map: &Map, text: &str) -> Result<(Element, Vec<String>)> {
        let codes = self.integer_codes || matches!(map.body(), crate::map::Body::Table(_));
        let read = |scope: &Scope| Ok((map.field().wrap(scope.read_element(text)?), scope.take_warnings()));
        self.clone().integer_codes(codes).reading(map.field(), read)
    }

    /// Reads an integer, such as `(q + 1)/3`.
    ///
    /// # Errors
    /// As for [`Notation::read`], and if the value is no integer.
    pub fn integer(&self, field: &Field, text: &str) -> Result<BigInt> {
        self.reading(field, |scope| scope.read_integer(text))
    }
}

impl Polynomial {
    /// Reads a polynomial in the default [`Notation`], and drops its warnings.
    ///
    /// # Errors
    /// As for [`Notation::read`].
    pub fn parse(field: &Field, text: &str) -> Result<Self> {
        Notation::new().read(field, text).map(Reading::into_polynomial)
    }
}

impl Map {
    /// Reads a function in the default [`Notation`], and drops its warnings.
    ///
    /// # Errors
    /// As for [`Notation::read`].
    pub fn parse(field: &Field, text: &str) -> Result<Self> {
        Notation::new().read_map(field, text).map(Reading::into_map)
    }
}

impl Field {
    /// F_{q^2} on its default modulus, for an expression such as `2^28`.
    ///
    /// # Errors
    /// If `q` cannot be read, is no prime power, or is past the limit.
    pub fn quadratic(q: &str) -> Result<Self> {
        Notation::new().field(&FieldSpec::quadratic(q))
    }

    /// The field with `order` elements on its default modulus.
    ///
    /// # Errors
    /// As for [`Field::quadratic`].
    pub fn with_order(order: &str) -> Result<Self> {
        Notation::new().field(&FieldSpec::order(order))
    }
}
