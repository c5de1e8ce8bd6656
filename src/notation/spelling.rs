//! Text for people: as papers print it, in the writer's own names.

use num_bigint::BigUint;
use num_traits::{One, Signed};

use super::{Scope, latex};
use crate::algebra::integer::{centered, small_fraction};
use crate::algebra::{Element, Field, Residue, Style};
use crate::error::Result;
use crate::map::{Body, Map};

/// Prints over one field for people: `-X^q` where plain notation has `22*X^23`. What it prints reads
/// back in the [`Notation`](crate::Notation) that it came from, but may change between releases.
///
/// ```
/// let field = permpoly::Field::quadratic("1009")?;
/// let reading = permpoly::Notation::new().generator("w").read_map(&field, "w*x^1009 + 1008x")?;
/// assert_eq!(reading.spelling().map(reading.map()), "w*x^q - x");
/// # Ok::<(), permpoly::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Spelling {
    field: Field,
    variable: Option<String>,
    generator: Option<String>,
    /// False if the user has given that name another value.
    has_q: bool,
    is_latex: bool,
}

impl Spelling {
    pub(super) fn of(scope: &Scope) -> Result<Self> {
        let field = scope.need_field()?.clone();
        let notes = scope.notes();
        let variable = scope.variable.clone().or_else(|| notes.variable.clone());
        let generator = scope.generator.as_deref().or(notes.generator.as_deref()).or(field.generator_name());
        let mut names = scope.names.iter().map(|(name, _)| name).chain(&scope.variable);
        let has_q = names.all(|name| name != "q") && scope.generator.as_deref() != Some("q");
        Ok(Self { variable, generator: generator.map(Into::into), has_q, is_latex: false, field })
    }

    /// In `X` and `g`.
    pub(crate) fn usual(field: &Field) -> Self {
        Self { field: field.clone(), variable: None, generator: None, has_q: true, is_latex: false }
    }

    pub(super) fn without_q(self) -> Self {
        Self { has_q: false, ..self }
    }

    /// The same in LaTeX, for use between dollar signs.
    #[must_use]
    pub fn latex(self) -> Self {
        if self.is_latex {
            return self;
        }
        let [variable, generator] =
            [&self.variable, &self.generator].map(|name| name.as_deref().map(latex::name));
        Self { variable, generator, is_latex: true, ..self }
    }

    /// A parameter's name.
    pub fn name(&self, name: &str) -> String {
        if self.is_latex { latex::name(name) } else { name.into() }
    }

    pub(crate) fn field(&self) -> &Field {
        &self.field
    }

    /// A power of the generator.
    pub(crate) fn power(&self, exponent: &BigUint) -> String {
        let style = Style { q: None, ..self.style() };
        let exponent =
            if exponent.is_one() { String::new() } else { style.exponent(&exponent.clone().into()) };
        self.generator().to_string() + &exponent
    }

    /// An element, as a small fraction or the integer nearest 0 if it lies in the prime field.
    pub(crate) fn parameter(&self, value: &Residue) -> String {
        let p = self.field.characteristic();
        let coefficients = self.field.coefficients(value);
        let [residue] = &coefficients[..] else { return self.style().element(&self.field, value) };
        match small_fraction(residue, p) {
            Some((above, below)) if self.is_latex => {
                format!("{}\\frac{{{}}}{{{below}}}", if above.is_negative() { "-" } else { "" }, above.abs())
            }
            Some((above, below)) => format!("{above}/{below}"),
            None => centered(&residue.clone().into(), p).to_string(),
        }
    }

    pub(crate) fn style(&self) -> Style<'_> {
        self.dress(if self.is_latex { Style::LATEX } else { Style::PLAIN })
    }

    pub(crate) fn dress<'a>(&'a self, style: Style<'a>) -> Style<'a> {
        let q = self.has_q.then(|| self.field.q());
        let p = Some(self.field.characteristic());
        Style { variable: self.variable(), generator: self.generator(), p, q, ..style }
    }

    /// The variable's name.
    pub fn variable(&self) -> &str {
        self.variable.as_deref().unwrap_or("X")
    }

    /// The generator's name.
    pub fn generator(&self) -> &str {
        self.generator.as_deref().unwrap_or("g")
    }

    /// The field's modulus.
    pub fn modulus(&self) -> String {
        self.style().modulus(&self.field)
    }

    /// An element of the field.
    pub fn element(&self, element: &Element) -> String {
        self.style().element(&self.field, &element.value)
    }

    /// A function on the field.
    pub fn map(&self, map: &Map) -> String {
        written(map, self.style())
    }

    /// The same, but it may end anywhere after so many characters.
    pub fn start_of_map(&self, map: &Map, chars: usize) -> String {
        match map.quick_polynomial().map(|polynomial| &polynomial.terms) {
            Some(terms) => {
                self.style().polynomial(&self.field, &terms[terms.len().saturating_sub(chars / 4 + 2)..])
            }
            None => self.map(map),
        }
    }
}

/// Multiplied out if that takes next to no time.
pub(crate) fn written(map: &Map, style: Style) -> String {
    match (map.body(), map.quick_polynomial()) {
        (_, Some(polynomial)) => style.polynomial(map.field(), &polynomial.terms),
        (Body::Formula(formula), None) => {
            let mut text = String::new();
            formula.printer(style).write(&mut text).expect("writing to a string");
            text
        }
        (_, None) => map.to_string(),
    }
}
