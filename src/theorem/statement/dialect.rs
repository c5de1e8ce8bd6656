//! The words of a condition, for `search` or for PARI/GP.

use crate::algebra::{Dense, Residue, Style};
use crate::theorem::Function;
use crate::theorem::family::Family;
use crate::theorem::symmetry::Symmetry;

/// Stands for the argument while a polynomial is written.
const HOLE: &str = "#";

#[derive(Clone)]
pub struct Dialect {
    is_pari: bool,
    /// The names of n, of X and of the coefficient.
    degree: char,
    pub variable: String,
    name: String,
    /// How the coefficient of the statement comes from the user's.
    symmetry: Option<Symmetry>,
    /// Whether polynomials are in a + 1/a.
    is_in_trace: bool,
}

impl Dialect {
    pub fn of(family: &Family) -> Self {
        Self {
            is_pari: false,
            degree: family.problem.progression.variable,
            variable: family.search.notation.variable.clone().unwrap_or("X".into()),
            name: family.name.into(),
            symmetry: None,
            is_in_trace: false,
        }
    }

    /// It has none of the user's names.
    pub fn pari() -> Self {
        Self {
            is_pari: true,
            degree: 'n',
            variable: "x".into(),
            name: "a".into(),
            symmetry: None,
            is_in_trace: false,
        }
    }

    pub fn through(self, symmetry: Option<Symmetry>) -> Self {
        Self { symmetry, ..self }
    }

    pub fn in_trace(&self) -> Self {
        Self { is_in_trace: true, ..self.clone() }
    }

    pub fn all(&self, parts: Vec<String>) -> String {
        // In PARI/GP, && binds no tighter than ||.
        if self.is_pari { format!("({})", parts.join(" && ")) } else { parts.join(" and ") }
    }

    pub fn any(&self, parts: Vec<String>, is_enclosed: bool) -> String {
        let text = parts.join(if self.is_pari { " || " } else { " or " });
        if is_enclosed && parts.len() > 1 { format!("({text})") } else { text }
    }

    pub fn not(&self) -> &'static str {
        if self.is_pari { "!" } else { "not " }
    }

    pub fn degrees(&self, modulus: Option<u64>, values: &[u64], is_among: bool) -> String {
        let n = modulus.map_or(self.degree.into(), |modulus| format!("{} % {modulus}", self.degree));
        let list = values.iter().map(u64::to_string).collect::<Vec<_>>().join(", ");
        let negation = if is_among { "" } else { self.not() };
        match values {
            [_] => format!("{n} {} {list}", relation(is_among)),
            _ if self.is_pari => format!("{negation}setsearch([{list}], {n})"),
            _ => format!("{n} {negation}in {{{list}}}"),
        }
    }

    /// That a polynomial is 0, or is not. A binomial has a term on each side.
    pub fn equation(&self, polynomial: &Dense, is_zero: bool) -> String {
        let polynomial = self.scaled(polynomial).monic();
        let constant = Dense::constant(polynomial.field(), polynomial.coefficient(0));
        let sides = match polynomial.terms().len() {
            2 => [&polynomial - &constant, -&constant],
            _ => [polynomial.clone(), Dense::zero(polynomial.field())],
        };
        let [left, right] = sides.map(|side| self.filled(&written(&side)));
        format!("{left} {} {right}", relation(is_zero))
    }

    pub fn function(&self, c: &Function) -> String {
        let [above, below] = [c.above(), c.below()].map(|part| written(&self.scaled(part)));
        let text = if below == "1" { above } else { format!("{}/{}", enclosed(above), enclosed(below)) };
        self.filled(&text)
    }

    /// With these coefficients, from the constant one up.
    pub fn polynomial(&self, coefficients: &[Dense]) -> String {
        let term = |(i, c): (usize, &Dense)| {
            let c = written(&self.scaled(c));
            let power = if i == 1 { self.variable.clone() } else { format!("{}^{i}", self.variable) };
            match c.as_str() {
                _ if i == 0 => c,
                "1" => power,
                "-1" => format!("-{power}"),
                _ => format!("{}*{power}", enclosed(c)),
            }
        };
        let terms = coefficients.iter().enumerate().rev().filter(|(_, c)| !c.is_zero()).map(term);
        self.filled(&terms.collect::<Vec<_>>().join(" + ").replace("+ -", "- "))
    }

    /// As a polynomial in the trace, if the coefficient is half of that.
    fn scaled(&self, polynomial: &Dense) -> Dense {
        let field = polynomial.field();
        let half = if self.symmetry == Some(Symmetry::Trace) {
            field.inv(&field.integer(&2u32.into()))
        } else {
            Residue::one()
        };
        let powers = crate::algebra::cyclic::powers(field, half);
        Dense::new(
            field,
            polynomial.coefficients().iter().zip(powers).map(|(c, power)| field.mul(c, &power)).collect(),
        )
    }

    /// With the argument in each hole, in brackets where it needs them.
    fn filled(&self, text: &str) -> String {
        let name = &self.name;
        let coefficient = match self.symmetry {
            None => name.clone(),
            Some(Symmetry::Norm) => format!("{name}^(q+1)"),
            Some(Symmetry::Direction) => format!("{name}^(q-1)"),
            Some(Symmetry::Trace) => format!("Tr({name}, q^2, q)"),
        };
        let is_power = matches!(self.symmetry, Some(Symmetry::Norm | Symmetry::Direction));
        match self.is_in_trace {
            true if text == HOLE => format!("{coefficient} + 1/{coefficient}"),
            true => text.replace(HOLE, &format!("({coefficient} + 1/{coefficient})")),
            false if is_power => text.replace("#^", "(#)^").replace(HOLE, &coefficient),
            false => text.replace(HOLE, &coefficient),
        }
    }
}

fn relation(is_equal: bool) -> &'static str {
    if is_equal { "==" } else { "!=" }
}

fn written(polynomial: &Dense) -> String {
    let field = polynomial.field();
    Style { variable: HOLE, p: Some(field.characteristic()), ..Style::PLAIN }
        .polynomial(field, &polynomial.terms())
}

/// In brackets, if it is a sum.
fn enclosed(text: String) -> String {
    if text.contains(' ') { format!("({text})") } else { text }
}
