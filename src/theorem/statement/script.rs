//! A PARI/GP script that checks a theorem. It holds only text that we print, never the user's own.

use super::{Condition, Dialect, Evidence};
use crate::algebra::Dense;
use crate::classify::Demand;
use crate::family::{Chain, written};
use crate::notation::{Expr, Function, Operation, Symbol, Syntax};
use crate::theorem::Poly;
use crate::theorem::family::{Family, Range};
use crate::theorem::generic::{Component, cleared};
use crate::theorem::rule::{Reduction, Rule};

const VERIFIER: &str = include_str!("theorem.gp");

pub fn write(family: &Family, Evidence { symmetry, proof, .. }: &Evidence) -> String {
    let family = &symmetry.map_or(*family, |symmetry| symmetry.reduced(family));
    let dialect = &Dialect::pari();
    let progression = family.problem.progression;
    let demands = family.problem.demands(family.problem.expr.clone());
    let range = match family.range {
        Range::Subfield => "q - 1",
        Range::Whole => "q^K - 1",
        Range::Circle => "q + 1",
    };
    let class = |class: &Result<Rule, _>| {
        let charts = class.iter().flat_map(|rule| &rule.charts).map(|chart| format!("\"{chart:?}\""));
        format!("[{}, {}]", list(charts), list(class.iter().flat_map(|rule| &rule.reductions).map(reduction)))
    };
    let open = proof.statement.open_cases().unwrap_or(Condition::NEVER);
    let note = symmetry.map_or("", |_| "\\\\ A change of X brings the coefficient into the range below. This script does not check that step.\n");
    let lines = [
        format!("p = {}; K = {};", family.p(), family.extension()),
        format!("degree(n) = {} * n + ({});", progression.slope, progression.offset),
        format!("whole = {};", closure(family.problem.expr)),
        format!("maps = {};", list(demands.iter().filter_map(chain))),
        format!("range(q) = {range};\nhaszero = {};", u8::from(family.has_zero)),
        format!("condition(a, q, n) = {};", proof.statement.condition().text(dialect)),
        format!("isopen(a, q, n) = {};", open.text(dialect)),
        format!("first = {};", proof.first),
        format!("specials = {};", list(proof.avoided.iter().map(in_a))),
        format!("classes = {};", list(proof.classes.classes.iter().map(class))),
    ];
    format!("{VERIFIER}\n{note}{}\niferr(verify(), problem, need(0, problem));\n", lines.join("\n"))
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

fn in_a(polynomial: &Dense) -> String {
    Dialect::pari().function(&polynomial.clone().into())
}

/// Its coefficients from the constant one up, each a function of a.
fn coefficients(polynomial: &Poly) -> String {
    list(polynomial.coefficients().iter().map(|c| list([c.above(), c.below()].into_iter().map(in_a))))
}

/// A map that must permute: its core, the constants that multiply it, and the powers that it is raised to.
fn chain(demand: &Demand) -> Option<String> {
    let Demand::Permutes(expr) = demand else { return None };
    let Chain { core, factors, exponents, .. } = Chain::of(expr);
    let [factors, exponents] = [list(factors.iter().map(closure)), list(exponents.iter().map(integer))];
    Some(format!("[{}, {factors}, (q, n) -> {exponents}]", closure(&core)))
}

fn integer(expr: &Expr) -> String {
    written::print(expr, 'n', "a")
}

fn reduction(Reduction { index, chart, circuit, generic }: &Reduction) -> String {
    let component = |Component { minimal, coefficients: factor, .. }: &Component| {
        format!(
            "[{}, {}]",
            list(cleared(minimal.coefficients()).iter().map(in_a)),
            list(factor.iter().map(coefficients))
        )
    };
    let [above, below] = [generic.map.above(), generic.map.below()].map(coefficients);
    let components = list(generic.components.iter().map(component));
    let (place, k) = (index + 1, &circuit.k);
    format!(
        "[\"{chart:?}\", {place}, {k}, {}, {above}, {below}, {components}, {}]",
        generic.depth, generic.precision
    )
}

fn closure(expr: &Expr) -> String {
    format!("((X, a, q, n) -> {})", element(expr))
}

/// With `power` for each operation that takes 0 to 0. A constant divisor that is 0 is an error, as it is for us.
fn element(expr: &Expr) -> String {
    match &expr.node {
        Syntax::Symbol(Symbol::Variable) => "X".into(),
        Syntax::Symbol(Symbol::Bound { .. }) => "a".into(),
        Syntax::Sum(parts) => {
            let summand = |(is_negative, part): &(bool, Expr)| {
                format!("{}{}", if *is_negative { " - " } else { " + " }, element(part))
            };
            format!("(0{})", parts.iter().map(summand).collect::<String>())
        }
        Syntax::Product(parts) if !expr.is_integer_operation() => {
            let factor = |(operation, part): &(Operation, Expr)| match operation {
                Operation::Over if part.has_variable() => format!(" * power({}, -1)", element(part)),
                Operation::Over => format!(" / {}", element(part)),
                _ => format!(" * {}", element(part)),
            };
            format!("(1{})", parts.iter().map(factor).collect::<String>())
        }
        Syntax::Power(base, exponent) if base.has_variable() => {
            format!("power({}, {})", element(base), integer(exponent))
        }
        Syntax::Power(base, exponent) => format!("({}^integer({}))", element(base), integer(exponent)),
        Syntax::Call(Function::Conjugate, parts) => format!("power({}, q)", element(&parts[0])),
        Syntax::Call(Function::Trace, parts) => format!("Tr({}, q^K, q)", element(&parts[0])),
        _ => format!("(X^0 * ({}))", integer(expr)),
    }
}
