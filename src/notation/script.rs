//! The parts of a script for an algebra system: the field, the function, and the test of a witness.

use std::convert::Infallible;
use std::fmt::Display;

use num_bigint::{BigInt, BigUint};

use crate::algebra::sparse::{Terms, positive_equivalent};
use crate::algebra::{Field, Residue};
use crate::map::formula::Formula;
use crate::map::graph::{Algebra, Trace};
use crate::map::table::Table;
use crate::map::{Body, Map};

#[derive(Clone, Copy)]
pub enum Dialect {
    Sage,
    Magma,
    Gap,
    Pari,
}

pub struct Script<'a> {
    pub dialect: Dialect,
    pub field: &'a Field,
}

fn joined(items: impl IntoIterator<Item = impl Display>, joint: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(joint)
}

fn list(coefficients: &[BigUint]) -> String {
    if coefficients.is_empty() { "[0]".into() } else { format!("[{}]", joined(coefficients, ", ")) }
}

impl Script<'_> {
    pub fn comment(&self) -> &'static str {
        match self.dialect {
            Dialect::Sage | Dialect::Gap => "#",
            Dialect::Magma => "//",
            Dialect::Pari => "\\\\",
        }
    }

    pub fn element(&self, a: &Residue) -> String {
        format!("el({})", list(&self.field.coefficients(a)))
    }

    /// Defines the generator `g`, and `el` from a list of coefficients to an element.
    pub fn field(&self) -> String {
        let p = self.field.characteristic();
        let degree = self.field.degree();
        let modulus = list(self.field.modulus_coefficients());
        let generator = match (self.dialect, degree) {
            (Dialect::Sage, _) => {
                format!(
                    "F = GF({p}**{degree}, 'g', modulus=PolynomialRing(GF({p}), 't')({modulus}))\ng = F.gen()"
                )
            }
            (Dialect::Magma, 1) => format!("F := GF({p}); g := -(F ! {modulus}[1]);"),
            (Dialect::Magma, _) => format!("F<g> := ext<GF({p}) | PolynomialRing(GF({p})) ! {modulus}>;"),
            (Dialect::Gap, 1) => format!("F := GF({p});; g := -{modulus}[1] * One(F);;"),
            (Dialect::Gap, _) => format!(
                "F := AlgebraicExtensionNC(GF({p}), UnivariatePolynomial(GF({p}), {modulus} * One(GF({p}))), \"g\");;\n\
                 g := RootOfDefiningPolynomial(F);;"
            ),
            (Dialect::Pari, _) => format!("g = ffgen(Mod(1, {p}) * Polrev({modulus}), 'g);"),
        };
        let element = match self.dialect {
            Dialect::Sage => "el = lambda v: sum((c * g**i for i, c in enumerate(v)), F(0))",
            Dialect::Magma => "el := func<v | &+[F | v[i] * g^(i - 1) : i in [1..#v]]>;",
            Dialect::Gap => "el := v -> Sum([1..Length(v)], i -> v[i] * g^(i - 1));;",
            Dialect::Pari => "el(v) = sum(i = 1, #v, v[i] * g^(i - 1));",
        };
        // Neither of these checks a modulus, and over a ring with zero divisors a false witness could pass.
        let test = match self.dialect {
            Dialect::Sage | Dialect::Magma => String::new(),
            Dialect::Gap => format!(
                "holds := false;;\nholds := IsProbablyPrimeInt({p}) and Length(Factors(PolynomialRing(GF({p})), UnivariatePolynomial(GF({p}), {modulus} * One(GF({p}))))) = 1;;\n\
                 if not holds then Print(\"FAILED: the modulus is irreducible\\n\"); QUIT_GAP(1); fi;\n"
            ),
            Dialect::Pari => format!(
                "if (!iferr(ispseudoprime({p}) && polisirreducible(Mod(1, {p}) * Polrev({modulus})), failure, 0), print(\"FAILED: the modulus is irreducible\"); quit(1));\n"
            ),
        };
        format!("{test}{generator}\n{element}\n")
    }

    /// Pairs of an exponent and a coefficient, the highest first.
    pub fn pairs(&self, terms: &Terms, joint: &str) -> String {
        let [open, close] = match self.dialect {
            Dialect::Sage => ['(', ')'],
            Dialect::Magma => ['<', '>'],
            Dialect::Gap | Dialect::Pari => ['[', ']'],
        };
        let pair =
            |(exponent, c): &(BigUint, Residue)| format!("{open}{exponent}, {}{close}", self.element(c));
        format!("[{}]", joined(terms.iter().rev().map(pair), joint))
    }

    /// The value at `x` of the polynomial whose pairs are called `terms`.
    fn sum_of_terms(&self) -> &'static str {
        match self.dialect {
            Dialect::Sage => "sum((c * x**e for e, c in terms), F(0))",
            Dialect::Magma => "&+[F | t[2] * x^t[1] : t in terms]",
            Dialect::Gap => "Sum(terms, t -> t[2] * x^t[1], Zero(F))",
            Dialect::Pari => "sum(i = 1, #terms, terms[i][2] * x^terms[i][1], 0 * g)",
        }
    }

    pub fn assignment(&self, name: &str, value: &str) -> String {
        match self.dialect {
            Dialect::Sage => format!("{name} = {value}\n"),
            Dialect::Magma => format!("{name} := {value};\n"),
            Dialect::Gap => format!("{name} := {value};;\n"),
            Dialect::Pari => format!("{{{name} = {value};}}\n"),
        }
    }

    fn function(&self, name: &str, arguments: &str, value: &str) -> String {
        match self.dialect {
            Dialect::Sage => format!("{name} = lambda {arguments}: {value}\n"),
            Dialect::Magma => format!("{name} := func<{arguments} | {value}>;\n"),
            Dialect::Gap if arguments.contains(',') => format!("{name} := {{{arguments}}} -> {value};;\n"),
            Dialect::Gap => format!("{name} := {arguments} -> {value};;\n"),
            Dialect::Pari => format!("{name}({arguments}) = {value};\n"),
        }
    }

    /// Defines `f`, and `terms` if it multiplies out.
    pub fn definition(&self, map: &Map) -> String {
        match (map.body(), map.polynomial()) {
            (Body::Polynomial(polynomial), _) | (_, Some(polynomial)) => self.polynomial(&polynomial.terms),
            (Body::Formula(formula), None) => self.formula(formula),
            (Body::Table(table), None) => self.table(table),
        }
    }

    /// Defines `terms` and `f`.
    fn polynomial(&self, terms: &Terms) -> String {
        self.assignment("terms", &self.pairs(terms, ",\n    "))
            + &self.function("f", "x", self.sum_of_terms())
    }

    /// Defines `f`, with one step a line so that no system's limit on nesting matters.
    fn formula(&self, formula: &Formula) -> String {
        let mut steps = Steps { script: self, lines: Vec::new() };
        let Ok(result) = formula.graph.evaluate(&mut steps);
        let lines = &steps.lines;
        let body = |line: fn(usize, &String) -> String| {
            joined(lines.iter().zip(1..).map(|(value, i)| line(i, value)), "")
        };
        let f = match self.dialect {
            Dialect::Sage => {
                let body = body(|i, value| format!("    v[{i}] = {value}\n"));
                format!("def f(x):\n    v = {{}}\n{body}    return {result}\n\n")
            }
            Dialect::Magma => {
                let body = body(|i, value| format!("    v[{i}] := {value};\n"));
                format!("f := function(x)\n    v := [F | ];\n{body}    return {result};\nend function;\n")
            }
            Dialect::Gap => {
                let body = body(|i, value| format!("    v[{i}] := {value};\n"));
                format!("f := function(x)\n    local v;\n    v := [];\n{body}    return {result};\nend;;\n")
            }
            Dialect::Pari => {
                let body = body(|i, value| format!("    v[{i}] = {value};\n"));
                format!("f(x) = {{\n    my(v = vector({}));\n{body}    {result};\n}};\n", lines.len())
            }
        };
        self.function("poly", "terms, x", self.sum_of_terms()) + &f
    }

    /// Defines `values`, the elements `points` in the order of their codes, and `f`.
    fn table(&self, table: &Table) -> String {
        let p = self.field.characteristic();
        let last_digit = self.field.degree() - 1;
        let last = table.codes.len() - 1;
        let (points, value) = match self.dialect {
            Dialect::Sage => (
                format!(
                    "[el([c // {p}**i % {p} for i in range({last_digit} + 1)]) for c in range({last} + 1)]"
                ),
                "points[values[points.index(x)]]",
            ),
            Dialect::Magma => (
                format!("[el([c div {p}^i mod {p} : i in [0..{last_digit}]]) : c in [0..{last}]]"),
                "points[values[Index(points, x)] + 1]",
            ),
            Dialect::Gap => (
                format!("List([0..{last}], c -> el(List([0..{last_digit}], i -> QuoInt(c, {p}^i) mod {p})))"),
                "points[values[Position(points, x)] + 1]",
            ),
            Dialect::Pari => (
                format!("[el([c \\ {p}^i % {p} | i <- [0..{last_digit}]]) | c <- [0..{last}]]"),
                "points[values[select(y -> y == x, points, 1)[1]] + 1]",
            ),
        };
        self.assignment("values", &table.to_string())
            + &self.assignment("points", &points)
            + &self.function("f", "x", value)
    }

    /// Prints `witness verified` if the two elements collide, and otherwise ends with status 1.
    pub fn collision(&self, x: &Residue, y: &Residue) -> String {
        let [x, y] = [x, y].map(|a| self.element(a));
        match self.dialect {
            Dialect::Sage => format!(
                "x, y = {x}, {y}\nif x == y or f(x) != f(y):\n    raise AssertionError(\"no collision\")\n\nprint(\"witness verified\")\n"
            ),
            Dialect::Magma => {
                format!("x := {x}; y := {y};\nassert x ne y and f(x) eq f(y);\nprint \"witness verified\";\n")
            }
            Dialect::Gap => format!(
                "holds := false;;\nx := {x};; y := {y};;\nholds := x <> y and f(x) = f(y);;\n\
                 if holds then Print(\"witness verified\\n\"); else Print(\"FAILED: no collision\\n\"); QUIT_GAP(1); fi;\n"
            ),
            Dialect::Pari => format!(
                "x1 = {x}; x2 = {y};\nif (iferr(x1 != x2 && f(x1) == f(x2), failure, 0), print(\"witness verified\"), print(\"FAILED: no collision\"); quit(1));\n"
            ),
        }
    }
}

/// Evaluation that writes each operation as the value of a variable.
struct Steps<'a> {
    script: &'a Script<'a>,
    lines: Vec<String>,
}

type Variable = Result<String, Infallible>;

impl Steps<'_> {
    fn step(&mut self, value: String) -> Variable {
        self.lines.push(value);
        Ok(format!("v[{}]", self.lines.len()))
    }

    /// Exponents are made positive, so that 0 goes to 0 in every system.
    fn raised(&self, base: &str, exponent: &BigInt) -> String {
        let operator = if matches!(self.script.dialect, Dialect::Sage) { "**" } else { "^" };
        format!("{base}{operator}{}", positive_equivalent(exponent, self.script.field.units()))
    }
}

impl Algebra for Steps<'_> {
    type Leaf = Terms;
    type Exponent = BigInt;
    type Value = String;
    type Error = Infallible;

    fn leaf(&mut self, terms: &Terms) -> Variable {
        self.step(format!("poly({}, x)", self.script.pairs(terms, ", ")))
    }

    fn sum(&mut self, parts: impl Iterator<Item = String>) -> Variable {
        let sum = parts
            .reduce(|sum, part| self.step(format!("{sum} + {part}")).unwrap_or_else(|never| match never {}));
        Ok(sum.unwrap_or_default())
    }

    fn negation(&mut self, a: String) -> Variable {
        self.step(format!("-{a}"))
    }

    fn product(&mut self, a: String, b: String) -> Variable {
        self.step(format!("{a} * {b}"))
    }

    fn power(&mut self, a: String, exponent: &BigInt) -> Variable {
        self.step(self.raised(&a, exponent))
    }

    fn reciprocal(&mut self, a: String) -> Variable {
        self.power(a, &BigInt::from(-1))
    }

    fn trace(&mut self, a: String, trace: &Trace) -> Variable {
        let mut conjugates = vec![a];
        for i in 1..trace.summands {
            conjugates.push(self.power(conjugates[i - 1].clone(), &trace.step.clone().into())?);
        }
        self.sum(conjugates.into_iter())
    }
}
