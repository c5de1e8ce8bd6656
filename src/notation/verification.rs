//! The part of a script that verifies proofs by exceptionality.

use std::convert::Infallible;

use num_bigint::BigInt;

use super::export::System;
use super::script::{Dialect, Script};
use crate::algebra::sparse::Terms;
use crate::curve::certificate::Certificate;
use crate::curve::line::{Chart, Line, Source};
use crate::dense::Dense;
use crate::map::Map;
use crate::map::graph::{Algebra, Trace};

impl Map {
    /// It follows the text of [`Map::export`]. Only PARI and Sage have one.
    pub(crate) fn verification(&self, system: System, certificates: &[Certificate]) -> String {
        let (dialect, verifier) = match system {
            _ if certificates.is_empty() => return String::new(),
            System::Pari => (Dialect::Pari, include_str!("certificate.gp")),
            System::Sage => (Dialect::Sage, include_str!("certificate.sage")),
            _ => return String::new(),
        };
        let script = Script { dialect, field: self.field() };
        let mut text = format!("\n{verifier}");
        for certificate in certificates {
            let function = &certificate.line.function;
            if function.is(self) {
                text += &(data(&script, certificate) + "verify(\"certificate\")\n");
            } else {
                text += &format!(
                    "{} f is a composition, and from here on f is a part of it.\n",
                    script.comment()
                );
                text += &(script.definition(function) + &data(&script, certificate) + "verify(\"part\")\n");
            }
        }
        text
    }
}

fn data(script: &Script, Certificate { line, base, basis }: &Certificate) -> String {
    let polynomial = |a: &Dense| {
        let coefficients: Vec<String> = a.coefficients().iter().map(|c| script.element(c)).collect();
        match script.dialect {
            Dialect::Pari => format!("Polrev([{}], 'X)", coefficients.join(", ")),
            _ => format!("ring([{}])", coefficients.join(", ")),
        }
    };
    let field = script.field;
    let values = [
        ("p", field.characteristic().to_string()),
        ("N", field.order().to_string()),
        ("Q", line.size.to_string()),
        ("circle", u8::from(matches!(line.chart, Chart::Circle(_))).to_string()),
        ("k", line.twist.k.to_string()),
        ("offset", line.twist.shift.to_string()),
        ("depth", line.depth.to_string()),
        ("A", polynomial(line.map.above())),
        ("B", polynomial(line.map.below())),
        ("x0", script.element(base)),
        ("basis", format!("[{}]", basis.iter().map(polynomial).collect::<Vec<_>>().join(",\n    "))),
    ];
    values
        .iter()
        .map(|(name, value)| script.assignment(name, value))
        .chain([symbolic(script, line)])
        .collect()
}

/// Defines `symbolic`, which evaluates f in rational functions.
fn symbolic(script: &Script, line: &Line) -> String {
    let mut calls = Calls { script, lines: Vec::new() };
    let terms = match (&line.chart, script.dialect) {
        (Chart::Field, _) => "terms",
        (_, Dialect::Pari) => "[t | t <- terms, t[1] > 0]",
        _ => "[t for t in terms if t[0] > 0]",
    };
    let Ok(result) = match line.function.formula().filter(|_| line.source == Source::Formula) {
        Some(formula) => formula.graph.evaluate(&mut calls),
        None => calls.call(format!("leaf({terms})")),
    };
    let steps = calls.lines.iter().zip(1..);
    let body: String = steps.map(|(call, i)| format!("    v[{i}] = {call};\n")).collect();
    match script.dialect {
        Dialect::Pari => {
            format!("symbolic() = {{\n    my(v = vector({}));\n{body}    {result};\n}};\n", calls.lines.len())
        }
        _ => format!("def symbolic():\n    v = {{}}\n{body}    return {result}\n\n"),
    }
}

/// Evaluation that writes each operation as a call of the verifier.
struct Calls<'a> {
    script: &'a Script<'a>,
    lines: Vec<String>,
}

type Variable = Result<String, Infallible>;

impl Calls<'_> {
    fn call(&mut self, call: String) -> Variable {
        self.lines.push(call);
        Ok(format!("v[{}]", self.lines.len()))
    }
}

impl Algebra for Calls<'_> {
    type Leaf = Terms;
    type Exponent = BigInt;
    type Value = String;
    type Error = Infallible;

    fn leaf(&mut self, terms: &Terms) -> Variable {
        self.call(format!("leaf({})", self.script.pairs(terms, ", ")))
    }

    fn sum(&mut self, mut parts: impl Iterator<Item = String>) -> Variable {
        let first = parts.next().unwrap_or_default();
        parts.try_fold(first, |sum, part| self.call(format!("plus({sum}, {part})")))
    }

    fn negation(&mut self, a: String) -> Variable {
        self.call(format!("minus({a})"))
    }

    fn product(&mut self, a: String, b: String) -> Variable {
        self.call(format!("times({a}, {b})"))
    }

    fn power(&mut self, a: String, exponent: &BigInt) -> Variable {
        self.call(format!("power({a}, {exponent})"))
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
