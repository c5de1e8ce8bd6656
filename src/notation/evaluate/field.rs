//! Fields from text.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::tower;
use crate::algebra::{Field, Wrap};
use crate::error::{Error, Result, brief};
use crate::notation::statement::statement;
use crate::notation::{Names, Scope, Symbol, clean};

/// The text that names a field. [`Notation::field`](crate::Notation::field) builds it.
///
/// ```
/// use permpoly::{FieldSpec, Notation};
///
/// let aes = Notation::new().field(&FieldSpec::order("2^8").modulus("0x11b"))?;
/// assert_eq!(aes.modulus(), "g^8 + g^4 + g^3 + g + 1");
/// # Ok::<(), permpoly::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct FieldSpec {
    pub(crate) size: String,
    /// The K of F_{q^K}; `None` if the size is the order.
    pub(crate) extension: Option<String>,
    pub(crate) modulus: Option<String>,
}

impl FieldSpec {
    /// F_{q^2}, for an expression such as `2^28`.
    pub fn quadratic(q: impl Into<String>) -> Self {
        Self::extension(q, "2")
    }

    /// F_{q^k}, where `q`, `Tr` and `subfield` refer to F_q. Both are expressions.
    pub fn extension(q: impl Into<String>, k: impl Into<String>) -> Self {
        Self { size: q.into(), extension: Some(k.into()), modulus: None }
    }

    /// The field with this many elements.
    pub fn order(order: impl Into<String>) -> Self {
        Self { size: order.into(), extension: None, modulus: None }
    }

    /// With the K of F_{q^K}, or `None` if the size is the order.
    pub(crate) fn of_size(size: String, extension: Option<usize>) -> Self {
        Self { size, extension: extension.map(|k| k.to_string()), modulus: None }
    }

    /// Adds a step to a tower, in the place of a modulus. Its variable names its root, and its coefficients may
    /// use the earlier roots. Elements and integer codes are then in the tower's basis, the first step least
    /// significant.
    ///
    /// ```
    /// use permpoly::{FieldSpec, Notation};
    ///
    /// let spec = FieldSpec::order("16").tower("s^2 + s + 1").tower("t^2 + s*t + 1");
    /// let field = Notation::new().field(&spec)?;
    /// assert_eq!(Notation::new().element(&field, "0x4^2")?.to_string(), "s*t + 1");
    /// # Ok::<(), permpoly::Error>(())
    /// ```
    pub fn tower(self, step: impl Into<String>) -> Self {
        let step: String = step.into();
        let step = step.split_once('=').map_or(step.clone(), |(left, right)| format!("{left} - ({right})"));
        // The x of a modulus names no root, so such a step is marked as one even if it is alone.
        let lower = self.modulus.as_deref().or(step.contains(['x', 'X']).then_some(""));
        let modulus = lower.map_or(step.clone(), |lower| format!("{lower}{} {step}", tower::SEPARATOR));
        self.modulus(modulus)
    }

    /// Sets the whole field's defining polynomial over F_p. It need not be primitive. Several polynomials with
    /// `;` between them are the steps of a [tower](FieldSpec::tower).
    pub fn modulus(mut self, modulus: impl Into<String>) -> Self {
        self.modulus = Some(modulus.into());
        self
    }

    pub(crate) fn is_tower(&self) -> bool {
        self.modulus.as_deref().and_then(tower::steps).is_some()
    }

    /// The field, once its size has been evaluated.
    pub(crate) fn build(&self, FieldSize { size, extension }: &FieldSize) -> Result<Field> {
        let (p, degree) = Field::shape(size, *extension)?;
        let Some(text) = &self.modulus else { return Field::new((p, degree), *extension, None, None) };
        if let Some(steps) = tower::steps(text) {
            return tower::build(&Field::new((p, degree), *extension, None, None)?, &steps);
        }
        let (terms, name) = read_modulus(&p, text).map_err(|error| error.about("in the modulus"))?;
        let found = terms.last().map_or(BigUint::ZERO, |(exponent, _)| exponent.clone());
        if found.to_usize() != Some(degree) {
            let whole = extension.map_or("the field".into(), |k| format!("the whole field F_{{q^{k}}}"));
            let found = brief(found);
            let p = brief(p);
            let hint = if name.is_none() { format!("; {}", as_integer(&p)) } else { String::new() };
            return Err(invalid!(
                "the modulus has degree {found}, but {whole} has degree {degree} over F_{p}{hint}"
            ));
        }
        let mut modulus = vec![BigUint::ZERO; degree + 1];
        for (exponent, c) in terms {
            modulus[exponent.to_usize().unwrap_or(degree)] = c;
        }
        let hint = name.is_none().then(|| as_integer(&brief(&p)));
        let name = name.filter(|name| !["x", "X", "x_1", "$.1"].contains(&name.as_str()));
        Field::new((p, degree), *extension, Some(modulus), name).map_err(|error| match hint {
            Some(hint) => Error::new(error.kind(), format!("{}; {hint}", error.message())),
            None => error,
        })
    }
}

fn as_integer(p: &str) -> String {
    format!(
        "an integer stands for the polynomial with its digits in base {p}, the leading one included, and Z/n is no field unless n is prime"
    )
}

/// The numbers in a [`FieldSpec`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FieldSize {
    size: BigUint,
    extension: Option<usize>,
}

impl FieldSize {
    pub fn new(size: BigUint, extension: Option<BigUint>) -> Result<Self> {
        if extension.as_ref().is_some_and(BigUint::is_zero) {
            return Err(undefined!("the degree of the extension must be at least 1"));
        }
        Ok(Self { size, extension: extension.map(|k| k.to_usize().unwrap_or(usize::MAX)) })
    }

    pub fn parts(self) -> (BigUint, Option<usize>) {
        (self.size, self.extension)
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
            Some(first) => Err(invalid!("there are two variables, `{first}` and `{name}`")),
            None => Ok(Symbol::Variable),
        }
    }
}

/// Exponents with their coefficients in F_p.
type Sparse = Vec<(BigUint, BigUint)>;

/// A polynomial over F_p, and the name of its variable.
fn read_modulus(p: &BigUint, text: &str) -> Result<(Sparse, Option<String>)> {
    let prime_field = Field::new((p.clone(), 1), None, Some(vec![BigUint::ZERO, 1u32.into()]), None)?;
    let mut scope = Scope::new(Some(&prime_field), None, None, false);
    scope.is_formal = true;
    let mut name = OneName(None);
    let chars = clean::clean(text).map_err(|error| error.within(text))?;
    let expr = scope.parse_chars(text, statement(&chars).1, &mut name)?;
    if expr.is_integer() {
        let mut rest = scope.natural(&expr).map_err(|error| error.within(text))?;
        let mut terms = Vec::new();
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
