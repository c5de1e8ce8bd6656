//! The public way to read text.

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::clean;
use super::field::FieldSpec;
use super::scope::Scope;
use crate::algebra::sparse::{Wrap, positive_equivalent};
use crate::algebra::{Element, Field, Polynomial};
use crate::error::{Error, Result};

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
pub struct Notation {
    variable: Option<String>,
    generator: Option<String>,
    pub(crate) definitions: Vec<(String, String)>,
    integer_codes: bool,
}

/// A polynomial as it was read.
#[derive(Clone, Debug)]
pub struct Reading {
    polynomial: Polynomial,
    r: Option<BigUint>,
    warnings: Vec<String>,
}

impl Reading {
    /// The polynomial.
    pub fn polynomial(&self) -> &Polynomial {
        &self.polynomial
    }

    /// The polynomial, without the rest.
    pub fn into_polynomial(self) -> Polynomial {
        self.polynomial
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
    #[must_use]
    pub fn variable(mut self, name: impl Into<String>) -> Self {
        self.variable = Some(name.into());
        self
    }

    /// Names the generator, the root of the modulus.
    #[must_use]
    pub fn generator(mut self, name: impl Into<String>) -> Self {
        self.generator = Some(name.into());
        self
    }

    /// Adds a parameter, whose expression may use earlier ones.
    #[must_use]
    pub fn define(mut self, name: impl Into<String>, expression: impl Into<String>) -> Self {
        self.definitions.push((name.into(), expression.into()));
        self
    }

    /// Reads integer coefficients as base-p codes, as galois prints them, instead of modulo p.
    #[must_use]
    pub fn integer_codes(mut self, on: bool) -> Self {
        self.integer_codes = on;
        self
    }

    /// Everything that changes a reading, as text that stored state can be tied to.
    pub(crate) fn identity(&self) -> String {
        serde_json::json!([self.variable, self.generator, self.definitions, self.integer_codes]).to_string()
    }

    /// The scope without the definitions.
    pub(crate) fn bare_scope(&self, field: Option<&Field>) -> Result<Scope> {
        let plain = |name: &Option<String>| name.as_deref().map(clean::name).transpose();
        let (variable, generator) = (plain(&self.variable)?, plain(&self.generator)?);
        if variable.is_some() && variable == generator {
            return Err(Error::invalid("the variable and the generator have the same name"));
        }
        if self.definitions.len() > MAX_DEFINITIONS {
            return Err(Error::limit(format!("too many definitions: the limit is {MAX_DEFINITIONS}")));
        }
        Ok(Scope::new(field, variable, generator, self.integer_codes))
    }

    pub(crate) fn scope(&self, field: &Field) -> Result<Scope> {
        let mut scope = self.bare_scope(Some(field))?;
        self.definitions.iter().try_for_each(|(name, text)| scope.define(name, text))?;
        Ok(scope)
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
        self.early_scope()?.read_natural(&spec.size).map_err(|error| error.about("in the size of the field"))
    }

    /// Builds a field. Its size may use integer parameters.
    ///
    /// # Errors
    /// If the size is no prime power or is past the limit, or the modulus is reducible or has the
    /// wrong degree.
    pub fn field(&self, spec: &FieldSpec) -> Result<Field> {
        spec.build(&self.size(spec)?)
    }

    /// Reads a polynomial.
    ///
    /// # Errors
    /// If the text cannot be read in exactly one way, has no value, or is past a limit.
    pub fn read(&self, field: &Field, text: &str) -> Result<Reading> {
        let scope = self.scope(field)?;
        let polynomial = Polynomial { field: field.clone(), terms: scope.read_terms(text, Wrap::Function)? };
        Ok(Reading { polynomial, r: None, warnings: scope.take_warnings() })
    }

    /// Reads X^r h(X^(q-1)) over F_{q^2}. The exponents of `h` are read modulo q + 1.
    ///
    /// # Errors
    /// As for [`Notation::read`], and if r is 0 or the field was named by its order.
    pub fn read_r_h(&self, field: &Field, r: &str, h: &str) -> Result<Reading> {
        if !field.is_quadratic() {
            return Err(Error::invalid(
                "r and h describe X^r h(X^(q-1)) over F_{q^2}, so they need --q, not --order",
            ));
        }
        let scope = self.scope(field)?;
        let r = scope.read_integer(r).map_err(|error| error.about("in r"))?;
        if r.is_zero() {
            return Err(Error::invalid("r must not be 0; give the whole polynomial instead"));
        }
        let r = positive_equivalent(&r, field.units());
        let h = scope.read_terms(h, Wrap::Cycle(field.q() + 1u32)).map_err(|error| error.about("in h"))?;
        Ok(Reading {
            polynomial: Polynomial::from_r_h(field, field.q(), &r, &h),
            r: Some(r),
            warnings: scope.take_warnings(),
        })
    }

    /// Reads an element, such as `g^5 + 1`.
    ///
    /// # Errors
    /// As for [`Notation::read`], and if the text has the variable.
    pub fn element(&self, field: &Field, text: &str) -> Result<Element> {
        Ok(field.wrap(self.scope(field)?.read_element(text)?))
    }

    /// Reads an integer, such as `(q + 1)/3`.
    ///
    /// # Errors
    /// As for [`Notation::read`], and if the value is no integer.
    pub fn integer(&self, field: &Field, text: &str) -> Result<BigInt> {
        self.scope(field)?.read_integer(text)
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
