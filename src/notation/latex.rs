//! A tree in LaTeX, as an author would write it. Only names come from the user, and those stay text.

use num_traits::{One, Zero};

use super::clean::GREEK;
use super::{Expr, Function, Operation, Relation, Scope, Scripts, Set, Symbol, Syntax};
use crate::algebra::dickson::Kind;
use crate::map::print::Grip;

/// A name, with its digits or what follows `_` as a subscript.
pub fn name(text: &str) -> String {
    let letters = |part: &str| -> String { part.chars().filter(|c| c.is_alphanumeric()).collect() };
    let (stem, subscript) =
        text.split_at(text.find(|c: char| c == '_' || c.is_ascii_digit()).unwrap_or(text.len()));
    let stem = match letters(stem) {
        stem if stem != "omicron" && GREEK.contains(&&*stem) => format!("\\{stem}"),
        stem if stem.chars().count() == 1 => stem,
        stem => format!("\\mathit{{{stem}}}"),
    };
    if subscript.is_empty() { stem } else { format!("{stem}_{{{}}}", letters(subscript)) }
}

#[derive(Clone, Copy)]
struct Writer<'a> {
    scope: &'a Scope,
    /// In a script, sums have no spaces and quotients stay on one line.
    is_script: bool,
}

impl Scope {
    /// An expression, for use between dollar signs.
    pub fn latex(&self, expr: &Expr) -> String {
        Writer { scope: self, is_script: false }.text(&self.written_out(expr))
    }

    /// A condition, as a sentence with formulas in it.
    pub fn latex_condition(&self, expr: &Expr) -> String {
        Writer { scope: self, is_script: false }.condition(&self.written_out(expr), true)
    }
}

/// The end of a sentence that says "if": one condition, or a list of which one must hold.
pub fn cases(conditions: &[String]) -> String {
    match conditions {
        [only] => format!(" {only}."),
        all => format!(
            " one of the following holds:\n\\begin{{enumerate}}\n\\item {}.\n\\end{{enumerate}}",
            all.join(";\n\\item ")
        ),
    }
}

fn is_number(expr: &Expr, test: fn(&num_bigint::BigUint) -> bool) -> bool {
    matches!(&expr.node, Syntax::Number { value, .. } if test(value))
}

fn is_one(expr: &Expr) -> bool {
    is_number(expr, One::is_one)
}

impl Writer<'_> {
    fn text(self, expr: &Expr) -> String {
        self.held(expr, Grip::Sum)
    }

    fn script(self, expr: &Expr) -> String {
        Self { is_script: true, ..self }.text(expr)
    }

    /// In brackets unless it holds together as tightly as `needed`.
    fn held(self, expr: &Expr, needed: Grip) -> String {
        match self.node(expr) {
            (text, grip) if grip >= needed => text,
            (text, _) if text.contains("\\frac") || text.contains("\\sum") => {
                format!("\\left({text}\\right)")
            }
            (text, _) => format!("({text})"),
        }
    }

    fn node(self, expr: &Expr) -> (String, Grip) {
        match &expr.node {
            Syntax::Number { value, is_code: true } => (format!("\\mathtt{{0x{value:x}}}"), Grip::Atom),
            Syntax::Number { value, .. } => (value.to_string(), Grip::Atom),
            Syntax::Integer(value) => (
                value.to_string(),
                if value.sign() == num_bigint::Sign::Minus { Grip::Sum } else { Grip::Atom },
            ),
            Syntax::Symbol(Symbol::Generator(power @ 2..)) => {
                (format!("{}^{{{power}}}", self.symbol(Symbol::Generator(1))), Grip::Power)
            }
            Syntax::Symbol(symbol) => (self.symbol(*symbol), Grip::Atom),
            Syntax::Sum(parts) => (self.sum(parts), Grip::Sum),
            Syntax::Product(parts) => self.product(parts),
            Syntax::Power(base, exponent) if is_one(exponent) || is_one(base) => self.node(base),
            Syntax::Power(base, exponent) => {
                (format!("{}^{{{}}}", self.held(base, Grip::Atom), self.script(exponent)), Grip::Power)
            }
            Syntax::Call(function, parts) if !function.is_condition() => self.call(*function, parts),
            _ => (format!("\\mbox{{{}}}", self.condition(expr, true)), Grip::Sum),
        }
    }

    fn symbol(self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Variable => "X".into(),
            Symbol::Generator(_) | Symbol::Primitive => name(self.scope.generator.as_deref().unwrap_or("g")),
            Symbol::Q => "q".into(),
            Symbol::P => "p".into(),
            Symbol::N => "n".into(),
            Symbol::Bound { index, .. } => name(&self.scope.names[index].0),
            Symbol::Index(place) => {
                let mut free =
                    ["i", "j", "k", "l"].into_iter().filter(|letter| self.scope.declared(letter).is_none());
                free.nth(place).map_or_else(|| format!("i_{{{place}}}"), Into::into)
            }
        }
    }

    fn sum(self, parts: &[(bool, Expr)]) -> String {
        let mut text = String::new();
        for (is_subtracted, part) in parts.iter().filter(|(_, part)| !is_number(part, Zero::is_zero)) {
            let summand = self.held(part, if *is_subtracted { Grip::Product } else { Grip::Sum });
            let (is_negative, summand) =
                summand.strip_prefix('-').map_or((*is_subtracted, &*summand), |rest| (true, rest));
            text += match (text.is_empty(), self.is_script, is_negative) {
                (true, _, false) => "",
                (true, _, true) | (_, true, true) => "-",
                (_, true, false) => "+",
                (_, false, true) => " - ",
                (_, false, false) => " + ",
            };
            text += summand;
        }
        if text.is_empty() { "0".into() } else { text }
    }

    fn product(self, parts: &[(Operation, Expr)]) -> (String, Grip) {
        if let Some(last) = parts.iter().rposition(|part| part.0 == Operation::Remainder) {
            let (before, grip) = self.product(&parts[..last]);
            let before = if grip == Grip::Sum { format!("({before})") } else { before };
            let remainder = format!("{before} \\bmod {}", self.held(&parts[last].1, Grip::Power));
            let rest = parts[last + 1..].iter().map(|(how, part)| {
                format!(
                    "{}{}",
                    if *how == Operation::Over { "/" } else { " \\cdot " },
                    self.held(part, Grip::Power)
                )
            });
            return (format!("({remainder}){}", rest.collect::<String>()), Grip::Product);
        }
        // A sign in front of the first factor belongs to the whole.
        if let Syntax::Sum(signed) = &parts[0].1.node
            && let [(true, first)] = &signed[..]
        {
            let (text, grip) = self.product(&[&[(Operation::Times, first.clone())], &parts[1..]].concat());
            return (if grip == Grip::Sum { format!("-({text})") } else { format!("-{text}") }, Grip::Sum);
        }
        let factors = |how| -> Vec<&Expr> {
            parts.iter().filter(|part| part.0 == how && !is_one(&part.1)).map(|part| &part.1).collect()
        };
        let [above, below] = [Operation::Times, Operation::Over].map(factors);
        if below.is_empty() {
            return self.factors(&above);
        }
        let [above, below] = [above, below].map(|factors| self.factors(&factors));
        if !self.is_script {
            return (format!("\\frac{{{}}}{{{}}}", above.0, below.0), Grip::Power);
        }
        let held =
            |(text, grip): (String, Grip), needed| if grip >= needed { text } else { format!("({text})") };
        (format!("{}/{}", held(above, Grip::Product), held(below, Grip::Power)), Grip::Product)
    }

    fn factors(self, factors: &[&Expr]) -> (String, Grip) {
        match factors {
            [] => return ("1".into(), Grip::Atom),
            [only] => return self.node(only),
            _ => {}
        }
        let mut text = String::new();
        for factor in factors.iter().map(|factor| self.held(factor, Grip::Power)) {
            let ends_in_command = text.trim_end_matches(char::is_alphabetic).ends_with('\\');
            text += match factor.starts_with(|c: char| c.is_ascii_digit()) || factor.starts_with("\\frac") {
                _ if text.is_empty() => "",
                true => " \\cdot ",
                false if ends_in_command => " ",
                false => "",
            };
            text += &factor;
        }
        (text, Grip::Product)
    }

    fn call(self, function: Function, parts: &[Expr]) -> (String, Grip) {
        let text = |i: usize| self.text(&parts[i]);
        let script = |i: usize| self.script(&parts[i]);
        let listed = |parts: &[Expr]| parts.iter().map(|part| self.text(part)).collect::<Vec<_>>().join(", ");
        let applied = |name: &str, parts: &[Expr]| format!("{name}({})", listed(parts));
        let between = |name: &str| match parts.len() {
            1 => applied(name, parts),
            _ => applied(&format!("{name}_{{{}/{}}}", script(1), script(2)), &parts[..1]),
        };
        let series = |sign: &str| {
            let term = self.held(&parts[3], Grip::Product);
            (format!("{sign}_{{{}={}}}^{{{}}} {term}", script(0), script(1), script(2)), Grip::Product)
        };
        let text = match function {
            Function::Over(_) | Function::Modulo => return self.node(&parts[0]),
            Function::Sum => return series("\\sum"),
            Function::Product => return series("\\prod"),
            Function::Xor => {
                return (parts.iter().map(|part| self.text(part)).collect::<Vec<_>>().join(" + "), Grip::Sum);
            }
            Function::Shift => {
                return (
                    format!("{} \\cdot 2^{{{}}}", self.held(&parts[0], Grip::Power), script(1)),
                    Grip::Product,
                );
            }
            Function::Conjugate => format!("\\overline{{{}}}", text(0)),
            Function::Inv => format!(
                "({}^{{-1}} \\bmod {})",
                self.held(&parts[0], Grip::Atom),
                self.held(&parts[1], Grip::Power)
            ),
            Function::Trace | Function::TraceBy(Scripts::Quotient) => between("\\mathrm{Tr}"),
            Function::TraceBy(Scripts::Single) => applied("\\mathrm{Tr}", &parts[..1]),
            Function::TraceBy(_) => {
                applied(&format!("\\mathrm{{Tr}}_{{{}}}^{{{}}}", script(2), script(1)), &parts[..1])
            }
            Function::Norm => between("\\mathrm{N}"),
            Function::Floor => format!("\\lfloor {} \\rfloor", script(0)),
            Function::Ceiling => format!("\\lceil {} \\rceil", script(0)),
            Function::Binomial => format!("\\binom{{{}}}{{{}}}", text(0), text(1)),
            Function::Dickson(kind) | Function::MagmaDickson(kind) => applied(
                &format!("{}_{{{}}}", if kind == Kind::First { "D" } else { "E" }, script(0)),
                &parts[1..],
            ),
            Function::Redei => applied(&format!("R_{{{}}}", script(0)), &parts[1..]),
            Function::Roots(set) => {
                format!("\\#\\{{X \\in {} : {} = 0\\}}", self.set(set, &parts[1]), text(0))
            }
            Function::SubfieldSize | Function::FieldOfSize if parts.len() < 2 => {
                return parts.first().map_or(("q".into(), Grip::Atom), |size| self.node(size));
            }
            Function::Gcd => applied("\\gcd", parts),
            Function::Lcm => applied("\\mathrm{lcm}", parts),
            Function::Order => applied("\\mathrm{ord}", parts),
            // The other systems' constructors wrap a value.
            Function::GapResidue | Function::PariMod | Function::GaloisPoly => return self.node(&parts[0]),
            Function::GapRoot => applied("Z", parts),
            _ => applied("\\mathrm{GF}", parts),
        };
        (text, Grip::Atom)
    }

    fn set(self, set: Set, size: &Expr) -> String {
        format!("{}_{{{}}}", if set == Set::Subfield { "\\mathbb{F}" } else { "\\mu" }, self.script(size))
    }

    /// That `expr` is true, or that it is false.
    fn condition(self, expr: &Expr, holds: bool) -> String {
        let member = if holds { "\\in" } else { "\\notin" };
        match &expr.node {
            Syntax::Not(part) => self.condition(part, !holds),
            Syntax::All(parts) | Syntax::Any(parts) => {
                let part = |part: &Expr| match (self.condition(part, holds), &part.node) {
                    (text, Syntax::All(_) | Syntax::Any(_)) => format!("({text})"),
                    (text, _) => text,
                };
                let joint = if matches!(expr.node, Syntax::All(_)) == holds { " and " } else { " or " };
                parts.iter().map(part).collect::<Vec<_>>().join(joint)
            }
            Syntax::Compare(relation, a, b) => {
                let Relation { less, equal, greater } = *relation;
                let [less, equal, greater] = [less, equal, greater].map(|is| is == holds);
                self.comparison(Relation { less, equal, greater }, a, b)
            }
            Syntax::Call(Function::IsRootOfUnity, parts) => {
                format!("${} {member} {}$", self.text(&parts[0]), self.set(Set::RootsOfUnity, &parts[1]))
            }
            Syntax::Call(Function::IsPower, parts) => {
                let [y, field] = [self.text(&parts[0]), self.set(Set::Subfield, &parts[2])];
                let power = match &*self.text(&parts[1]) {
                    "1" => return format!("${y} {member} {field}$"),
                    "2" => "square".into(),
                    "3" => "cube".into(),
                    k => format!("${k}$-th power"),
                };
                format!("${y}$ is {}a {power} in ${field}$", if holds { "" } else { "not " })
            }
            Syntax::Call(Function::IsAmong, parts) => {
                let items = parts[1..].iter().map(|item| self.text(item)).collect::<Vec<_>>().join(", ");
                match self.congruence(&parts[0], holds, &items) {
                    Some(text) => text,
                    None => format!("${} {member} \\{{{items}\\}}$", self.text(&parts[0])),
                }
            }
            _ => format!("${}$", self.text(expr)),
        }
    }

    fn comparison(self, relation: Relation, a: &Expr, b: &Expr) -> String {
        let right = self.text(b);
        if let Some(text) = self.congruence(a, relation.equal, &right).filter(|_| relation.is_equality()) {
            return text;
        }
        if let (Syntax::Call(Function::Roots(set), parts), true, "0") =
            (&a.node, relation.is_equality(), &*right)
        {
            let count = if relation.equal { "no" } else { "a" };
            return format!("${}$ has {count} root in ${}$", self.text(&parts[0]), self.set(*set, &parts[1]));
        }
        let sign = match (relation.less, relation.equal, relation.greater) {
            (true, false, true) => "\\ne",
            (true, true, _) => "\\le",
            (true, false, _) => "<",
            (_, true, true) => "\\ge",
            (_, false, true) => ">",
            _ => "=",
        };
        format!("${} {sign} {right}$", self.text(a))
    }

    /// If `remainder` is one.
    fn congruence(self, remainder: &Expr, holds: bool, residues: &str) -> Option<String> {
        let Syntax::Product(parts) = &remainder.node else { return None };
        let ((Operation::Remainder, modulus), rest) = parts.split_last()? else { return None };
        let sign = if holds { "\\equiv" } else { "\\not\\equiv" };
        Some(format!("${} {sign} {residues} \\pmod{{{}}}$", self.product(rest).0, self.script(modulus)))
    }
}
