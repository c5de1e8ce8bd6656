//! Fields from text.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::clean;
use super::lex::Names;
use super::reader::Notation;
use super::scope::{Scope, statement};
use super::syntax::{Node, Symbol};
use crate::algebra::Field;
use crate::algebra::sparse::Wrap;
use crate::error::{Error, Result, brief};

/// The text that names a field. [`Notation::field`] builds it.
///
/// ```
/// use permpoly::{FieldSpec, Notation};
///
/// let aes = Notation::new().field(&FieldSpec::order("2^8").modulus("0x11b"))?;
/// assert_eq!(aes.modulus(), "g^8 + g^4 + g^3 + g + 1");
/// # Ok::<(), permpoly::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FieldSpec {
    pub(crate) size: String,
    pub(crate) quadratic: bool,
    pub(crate) modulus: Option<String>,
}

impl FieldSpec {
    /// F_{q^2}, for an expression such as `2^28`.
    pub fn quadratic(q: impl Into<String>) -> Self {
        Self { size: q.into(), quadratic: true, modulus: None }
    }

    /// The field with this many elements.
    pub fn order(order: impl Into<String>) -> Self {
        Self { size: order.into(), quadratic: false, modulus: None }
    }

    /// Sets the whole field's defining polynomial over F_p. It need not be primitive.
    #[must_use]
    pub fn modulus(mut self, modulus: impl Into<String>) -> Self {
        self.modulus = Some(modulus.into());
        self
    }

    /// The field, once its size has been evaluated.
    pub(crate) fn build(&self, size: &BigUint) -> Result<Field> {
        let (p, degree) = Field::shape(size, self.quadratic)?;
        let Some(text) = &self.modulus else { return Field::new((p, degree), self.quadratic, None, None) };
        let (terms, name) = read_modulus(&p, text).map_err(|error| error.about("in the modulus"))?;
        let found = terms.last().map_or(BigUint::ZERO, |(exponent, _)| exponent.clone());
        if found.to_usize() != Some(degree) {
            let whole = if self.quadratic { "the whole field F_{q^2}" } else { "the field" };
            let (found, p) = (brief(found), brief(p));
            return Err(Error::invalid(format!(
                "the modulus has degree {found}, but {whole} has degree {degree} over F_{p}"
            )));
        }
        let mut modulus = vec![BigUint::ZERO; degree + 1];
        for (exponent, c) in terms {
            modulus[exponent.to_usize().unwrap_or(degree)] = c;
        }
        let name = name.filter(|name| !["x", "X", "x_1", "$.1"].contains(&name.as_str()));
        Field::new((p, degree), self.quadratic, Some(modulus), name)
    }
}

/// In a modulus, the first name is the variable, whatever it is.
struct OneName(Option<String>);

impl Names for OneName {
    fn declared(&self, name: &str) -> Option<Symbol> {
        (self.0.as_deref() == Some(name)).then_some(Symbol::Variable)
    }

    fn foreign(&mut self, name: &str) -> Result<Symbol> {
        match self.0.replace(name.to_string()) {
            Some(first) => Err(Error::invalid(format!("there are two variables, `{first}` and `{name}`"))),
            None => Ok(Symbol::Variable),
        }
    }
}

/// Exponents with their coefficients in F_p.
type Sparse = Vec<(BigUint, BigUint)>;

/// A polynomial over F_p, and the name of its variable.
fn read_modulus(p: &BigUint, text: &str) -> Result<(Sparse, Option<String>)> {
    let prime_field = Field::new((p.clone(), 1), false, Some(vec![BigUint::ZERO, 1u32.into()]), None)?;
    let (scope, mut name) = (Scope::new(Some(&prime_field), None, None, false), OneName(None));
    let chars = clean::clean(text).map_err(|error| error.within(text))?;
    let expr = scope.parse_chars(text, statement(&chars).1, &mut name)?;
    if let Node::Number { value, hexadecimal: true } = &expr.node {
        let (mut rest, mut terms) = (value.clone(), Vec::new());
        while !rest.is_zero() && terms.len() as u64 <= crate::algebra::MAX_FIELD_BITS {
            let (quotient, digit) = rest.div_rem(p);
            terms.push((terms.len().into(), digit));
            rest = quotient;
        }
        return Ok((terms, None));
    }
    let terms = scope.polynomial(&expr, Wrap::Never).map_err(|error| error.within(text))?;
    Ok((terms.into_iter().map(|(e, c)| (e, prime_field.coefficients(&c).remove(0))).collect(), name.0))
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
