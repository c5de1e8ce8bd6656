//! A field from the steps of a tower.

use crate::algebra::{Dense, Field, Step, Style, Tower, Wrap, roots};
use crate::error::{Result, brief};
use crate::notation::statement::statement;
use crate::notation::{Names, Scope, Symbol, clean, latex};
use crate::run::limits;

/// What separates the steps in a modulus.
pub const SEPARATOR: char = ';';

/// The most steps.
const MAX_STEPS: usize = 16;

/// Names that answers use with another meaning.
const RESERVED: [&str; 4] = ["X", "q", "p", "n"];

/// The steps of a modulus, if it has several or starts with the separator.
pub fn steps(modulus: &str) -> Option<Vec<&str>> {
    let steps: Vec<&str> = modulus.split(SEPARATOR).filter(|step| !step.trim().is_empty()).collect();
    ((steps.len() > 1 || modulus.starts_with(SEPARATOR)) && !modulus.contains('=')).then_some(steps)
}

/// Finds a root of each step in `flat`. Any choice of roots gives the same answers.
pub fn build(flat: &Field, texts: &[&str]) -> Result<Field> {
    ensure!(texts.len() <= MAX_STEPS, limit!("the tower has too many steps: the limit is {MAX_STEPS}"));
    let mut steps = Vec::new();
    let mut field = flat.with_tower(Tower::new(flat, Vec::new()));
    for (text, number) in texts.iter().zip(1..) {
        let step = limits::stage("building the tower", || step(&field, text.trim()));
        steps.push(step.map_err(|error| error.about(format_args!("in step {number} of the tower")))?);
        field = flat.with_tower(Tower::new(flat, steps.clone()));
    }
    let (found, degree) = (field.tower().map_or(1, Tower::degree), flat.degree());
    let p = brief(flat.characteristic());
    ensure!(
        found == degree,
        invalid!("the tower has degree {found}, but the field has degree {degree} over F_{p}")
    );
    Ok(field)
}

/// In a step, the earlier roots are known, and the first new name is the variable.
struct StepNames<'a> {
    scope: &'a Scope,
    variable: Option<String>,
}

impl Names for StepNames<'_> {
    fn declared(&self, name: &str) -> Option<Symbol> {
        let root = self.scope.declared(name).filter(|symbol| matches!(symbol, Symbol::Bound { .. }));
        root.or((self.variable.as_deref() == Some(name)).then_some(Symbol::Variable))
    }

    fn foreign(&mut self, name: &str) -> Result<Symbol> {
        match self.variable.replace(name.to_string()) {
            Some(first) => Err(invalid!("there are two new names, `{first}` and `{name}`")),
            None => Ok(Symbol::Variable),
        }
    }
}

/// The next step over the tower that `field` has so far.
fn step(field: &Field, text: &str) -> Result<Step> {
    let mut scope = Scope::new(Some(field), None, None, false).with_roots()?;
    scope.is_formal = true;
    let mut names = StepNames { scope: &scope, variable: None };
    let chars = clean::clean(text).map_err(|error| error.within(text))?;
    let expr = scope.parse_chars(text, statement(&chars).1, &mut names)?;
    let terms = scope.polynomial(&expr, Wrap::Never).map_err(|error| error.within(text))?;
    let constant = || invalid!("`{}` needs a variable with a new name, which names its root", brief(text));
    let name = names.variable.filter(|_| terms.iter().any(|(exponent, _)| exponent.bits() > 0));
    let name = name.ok_or_else(constant)?;
    ensure!(
        !RESERVED.contains(&&*name),
        invalid!("`{name}` has another meaning; give this root another name")
    );

    let below = field.tower().map_or(1, Tower::degree);
    let misfit =
        || invalid!("with `{}`, the degree of the tower does not divide that of {field}", brief(text));
    let polynomial = Dense::of_terms(field, &terms, field.degree()).ok_or_else(misfit)?.monic();
    let degree = polynomial.degree();
    let size = field.characteristic().pow(below as u32);
    let is_irreducible =
        roots::by_degree(&polynomial, &size).first().is_some_and(|(least, _)| *least == degree);
    let p = brief(field.characteristic());
    ensure!(is_irreducible, invalid!("`{}` is reducible over GF({p}^{below})", brief(text)));
    ensure!(field.degree().is_multiple_of(below * degree), misfit());

    let names = [name.clone(), latex::name(&name)];
    let written = |style: Style, variable: &str| {
        Style { variable, p: Some(field.characteristic()), ..style }.polynomial(field, &polynomial.terms())
    };
    let polynomials = [written(Style::PLAIN, &names[0]), written(Style::LATEX, &names[1])];
    Ok(Step { names, polynomials, degree, root: roots::of_split(polynomial) })
}
