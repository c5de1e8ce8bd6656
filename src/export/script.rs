//! The parts of a script for an algebra system: the field, the function, and the test of a witness.

use std::fmt::Display;

use num_bigint::BigUint;

use crate::algebra::{Field, Residue, Terms, Tower};
use crate::export::steps::{Step, steps};
use crate::map::{Body, Formula, Map, Table};

#[derive(Clone, Copy)]
pub enum Dialect {
    Sage,
    Magma,
    Gap,
    Pari,
}

/// How much a script verifies.
#[derive(Clone, Copy, PartialEq)]
pub enum Work {
    None,
    Light,
    Heavy,
}

pub struct Script<'a> {
    pub dialect: Dialect,
    pub field: &'a Field,
}

pub fn joined(items: impl IntoIterator<Item = impl Display>, joint: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(joint)
}

fn list(coefficients: &[BigUint]) -> String {
    if coefficients.is_empty() { "[0]".into() } else { format!("[{}]", joined(coefficients, ", ")) }
}

/// A script of more bytes than this may pass PARI's default stack of 8 MB.
const LONG_SCRIPT: usize = 1 << 15;

/// Raising the limit ends a `read()`, so only scripts that may need it have this.
const PARI_STACK: &str = "\
default(debugmem, 0);
if(default(parisizemax) < 2^32, warning(\"raising parisizemax, which ends a read(); if so, read the file again\"); default(parisizemax, 2^32));
";

/// A false claim ends the script with status 1, and any other failure with status 2.
const PARI_PREAMBLE: &str = "\
need(holds, what) = if(!holds, print(\"FAILED: \", what); quit(1));
attempt(work) = iferr(work(), failure, print(\"ERROR: the script could not run: \", failure); quit(2));
";

/// Acts on `holds`, which is still `fail` if computing it was an error.
fn gap_verdict(success: &str, failure: &str) -> String {
    format!(
        "if holds = true then {success}\nelif holds = false then Print(\"FAILED: {failure}\\n\"); QUIT_GAP(1);\n\
         else Print(\"ERROR: the script could not run\\n\"); QUIT_GAP(2); fi;\n"
    )
}

impl Script<'_> {
    fn comment(&self) -> &'static str {
        match self.dialect {
            Dialect::Sage | Dialect::Gap => "#",
            Dialect::Magma => "//",
            Dialect::Pari => "\\\\",
        }
    }

    pub fn element(&self, a: &Residue) -> String {
        format!("el({})", list(&self.field.coefficients(a)))
    }

    /// The whole script about `map`: a heading, the field, and `body`.
    pub fn whole(&self, map: &Map, body: &str, work: Work) -> String {
        let (comment, field) = (self.comment(), self.field);
        let settings = match self.dialect {
            Dialect::Magma if work != Work::None => "SetQuitOnError(true);\n",
            Dialect::Pari if work == Work::Heavy || body.len() > LONG_SCRIPT => PARI_STACK,
            _ => "",
        };
        let (function, modulus) = (map.canonical(), field.modulus());
        let heading = format!("{comment} f(X) = {function}\n{comment} over {field} with modulus {modulus}\n");
        heading + settings + &self.field() + &self.tower() + body
    }

    /// Defines `tower`, the list of the roots of the steps, if there are any.
    fn tower(&self) -> String {
        let Some(Tower { steps, .. }) = self.field.tower() else { return String::new() };
        let names = joined(steps.iter().map(|step| &step.names[0]), ", ");
        let roots = joined(steps.iter().map(|step| self.element(&step.root)), ", ");
        format!("{} The roots {names}, in this field:\n", self.comment())
            + &self.assignment("tower", &format!("[{roots}]"))
    }

    /// Defines the generator `g`, and `el` from a list of coefficients to an element.
    ///
    /// GAP and PARI do not test a modulus, and over a ring with zero divisors a false witness could pass.
    /// So their scripts test the one copy of it that they use.
    fn field(&self) -> String {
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
                "F := GF({p});; modulus := UnivariatePolynomial(F, {modulus} * One(F));;\n\
                 holds := fail;;\nholds := Length(Factors(PolynomialRing(F), modulus)) = 1;;\n{}\
                 F := AlgebraicExtensionNC(F, modulus, \"g\");;\ng := RootOfDefiningPolynomial(F);;",
                gap_verdict("", "the modulus is irreducible")
            ),
            (Dialect::Pari, _) => format!(
                "{PARI_PREAMBLE}modulus = Mod(1, {p}) * Polrev({modulus});\n\
                 attempt(() -> need(ispseudoprime(characteristic(modulus)) && polisirreducible(modulus), \"the modulus is irreducible\"));\n\
                 g = ffgen(modulus, 'g);"
            ),
        };
        let element = match self.dialect {
            Dialect::Sage => "el = lambda v: sum((c * g**i for i, c in enumerate(v)), F(0))",
            Dialect::Magma => "el := func<v | &+[F | v[i] * g^(i - 1) : i in [1..#v]]>;",
            Dialect::Gap => "el := v -> Sum([1..Length(v)], i -> v[i] * g^(i - 1));;",
            Dialect::Pari => "el(v) = sum(i = 1, #v, v[i] * g^(i - 1));",
        };
        format!("{generator}\n{element}\n")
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

    pub fn function(&self, name: &str, arguments: &str, value: &str) -> String {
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
        let caret = if matches!(self.dialect, Dialect::Sage) { "**" } else { "^" };
        let line = |(step, i): (Step, usize)| {
            let value = match step {
                Step::Terms(terms) => format!("poly({}, x)", self.pairs(&terms, ", ")),
                Step::Sum(a, b) => format!("v[{a}] + v[{b}]"),
                Step::Product(a, b) => format!("v[{a}] * v[{b}]"),
                Step::Power(a, exponent) => format!("v[{a}]{caret}{exponent}"),
                Step::Call(..) => unreachable!("every call is written out"),
            };
            match self.dialect {
                Dialect::Sage => format!("    v[{i}] = {value}\n"),
                Dialect::Magma | Dialect::Gap => format!("    v[{i}] := {value};\n"),
                Dialect::Pari => format!("    v[{i}] = {value};\n"),
            }
        };
        let lines: Vec<String> = steps(self.field, &formula.graph).into_iter().zip(1..).map(line).collect();
        let (body, last) = (lines.concat(), lines.len());
        let end = format!("{body}    return v[{last}]");
        let f = match self.dialect {
            Dialect::Sage => format!("def f(x):\n    v = {{}}\n{end}\n\n"),
            Dialect::Magma => format!("f := function(x)\n    v := [F | ];\n{end};\nend function;\n"),
            Dialect::Gap => format!("f := function(x)\n    local v;\n    v := [];\n{end};\nend;;\n"),
            Dialect::Pari => format!("f(x) = {{\n    my(v = vector({last}));\n{body}    v[{last}];\n}};\n"),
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
        self.assignment("values", &format!("{:?}", table.codes))
            + &self.assignment("points", &points)
            + &self.function("f", "x", value)
    }

    /// Prints `witness verified` if the two elements collide, and otherwise fails.
    ///
    /// One statement both tests and prints, since a system that reads a pipe goes on after an error.
    pub fn collision(&self, x: &Residue, y: &Residue) -> String {
        let [x, y] = [x, y].map(|a| self.element(a));
        match self.dialect {
            Dialect::Sage => format!(
                "def verify_witness(x, y):\n    if x == y or f(x) != f(y):\n        raise AssertionError(\"FAILED: no collision\")\n    \
                 print(\"witness verified\")\n\nx, y = {x}, {y}\nverify_witness(x, y)\n"
            ),
            Dialect::Magma => format!(
                "x := {x}; y := {y};\n\
                 if x ne y and f(x) eq f(y) then print \"witness verified\"; else error \"FAILED: no collision\"; end if;\n\
                 SetQuitOnError(false);\n"
            ),
            Dialect::Gap => format!(
                "holds := fail;;\nx := {x};; y := {y};;\nholds := x <> y and f(x) = f(y);;\n{}",
                gap_verdict("Print(\"witness verified\\n\");", "no collision")
            ),
            Dialect::Pari => format!(
                "x1 = {x}; x2 = {y};\n\
                 attempt(() -> need(x1 != x2 && f(x1) == f(x2), \"no collision\"); print(\"witness verified\"));\n"
            ),
        }
    }
}
