//! A theorem in words, in JSON and in LaTeX.

use std::fmt;

use serde_json::{Value, json};

use super::{Condition, Dialect, script};
use crate::check::Property;
use crate::error::Result;
use crate::notation::{Scope, latex};
use crate::store::json::json_line;
use crate::theorem::family::{Family, Range};
use crate::theorem::fields::Tested;
use crate::theorem::prove::Proof;
use crate::theorem::symmetry::Symmetry;

/// For which fields and which values of its free coefficient a function permutes, from
/// [`Search::classify`](crate::search::Search::classify). It prints as a report for people.
#[derive(Clone, Debug)]
pub struct Theorem {
    polynomial: String,
    setting: String,
    property: Property,
    /// The name of n, and that of the coefficient.
    names: (char, String),
    /// `None` if nothing is proved.
    alternatives: Option<Vec<String>>,
    condition: String,
    /// Each set of cases, with its reason.
    open: Vec<(String, String)>,
    specials: Vec<String>,
    /// The n before this one were searched, and the statement was tried at the others.
    first: u64,
    tested: Tested,
    latex: String,
    script: String,
    warnings: Vec<String>,
}

/// How a statement was reached.
pub struct Evidence {
    /// If there is one, the proof is for the smaller range.
    pub symmetry: Option<Symmetry>,
    pub proof: Proof,
    pub tested: Tested,
}

fn listed(numbers: &[u64]) -> String {
    numbers.iter().map(u64::to_string).collect::<Vec<_>>().join(", ")
}

impl Theorem {
    /// `scope` reads the user's names, and `text` is the function as the user wrote it.
    pub(in crate::theorem) fn new(
        family: &Family,
        scope: &Scope,
        text: &str,
        evidence: Evidence,
        warnings: Vec<String>,
    ) -> Result<Self> {
        let Evidence { symmetry, proof, .. } = &evidence;
        let statement = &proof.statement;
        let dialect = &Dialect::of(family).through(*symmetry);
        let progression = family.problem.progression;
        let alternatives = match statement.condition() {
            Condition::Any(parts) => parts,
            only => vec![only],
        };
        let field =
            |extension: usize| if extension == 1 { "GF(q)".into() } else { format!("GF(q^{extension})") };
        let range = match family.range {
            Range::Circle => "the (q+1)-th roots of unity".into(),
            _ => field(family.range_extension()) + if family.has_zero { "" } else { "*" },
        };
        let exponent =
            if progression.is_one_letter() { progression.to_string() } else { format!("({progression})") };
        let mut theorem = Self {
            polynomial: crate::family::written::print(family.problem.expr, progression.variable, family.name),
            setting: format!(
                "over {} with q = {}^{exponent} and {} in {range}",
                field(family.extension()),
                family.p(),
                family.name
            ),
            property: family.search.checker.options.property,
            names: (progression.variable, family.name.into()),
            alternatives: (!statement.is_all_open())
                .then(|| alternatives.iter().map(|part| part.text(dialect)).collect()),
            condition: statement.condition().text(dialect),
            open: statement
                .open
                .iter()
                .map(|(cases, reason)| (cases.text(dialect), reason.clone()))
                .collect(),
            specials: proof.specials.iter().map(|minimal| dialect.equation(minimal, true)).collect(),
            first: proof.first,
            latex: String::new(),
            script: script::write(family, &evidence),
            tested: evidence.tested,
            warnings,
        };
        theorem.latex = theorem.in_latex(family, scope, text)?;
        Ok(theorem)
    }

    /// Whether every field and every value of the coefficient is covered.
    pub fn is_proved(&self) -> bool {
        self.open.is_empty()
    }

    /// The necessary and sufficient condition, as [`Search::expect`](crate::search::Search::expect) takes it.
    /// `None` unless the theorem [is proved](Self::is_proved).
    pub fn condition(&self) -> Option<&str> {
        self.is_proved().then_some(&self.condition)
    }

    /// Places where the text may not mean what its writer meant. Show these to users.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The theorem, for a paper. If nothing is proved, it is a comment that says why.
    pub fn to_latex(&self) -> String {
        self.latex.clone()
    }

    /// A PARI/GP script that checks the algebra of the proof, and the condition in the small fields.
    pub fn to_pari(&self) -> String {
        self.script.clone()
    }

    /// The line that `permpoly classify --for --json` prints.
    pub fn to_json(&self) -> String {
        json_line(self.json())
    }

    pub(crate) fn json(&self) -> Value {
        let open: Value =
            self.open.iter().map(|(cases, reason)| json!({ "cases": cases, "reason": reason })).collect();
        let is_partial = !self.is_proved() && self.alternatives.is_some();
        json!({
            "polynomial": self.polynomial,
            "property": self.property.name(),
            "condition": self.condition(),
            "proved": self.is_proved(),
            "partial": is_partial.then_some(&self.condition),
            "open": open,
            "special_values": self.specials,
            "searched": (1..self.first).collect::<Value>(),
            "tested": self.tested.whole,
            "sampled": self.tested.sampled,
            "theorem": self.claim(),
            "reason": self.open.first().map(|(_, reason)| reason),
        })
    }

    /// What is proved and what is open, on lines of their own.
    pub(crate) fn claim(&self) -> String {
        let (n, a) = &self.names;
        let verb = self.property.verbs()[0];
        let opening =
            if self.is_proved() { "theorem, proved:" } else { "proved, apart from the open cases:" };
        let mut text = match self.alternatives.as_deref() {
            None => "nothing is proved".into(),
            Some([]) => format!("{opening} f {verb} for no {n} and no {a}"),
            Some([only]) if only == "q > 0" => format!("{opening} f {verb} for every {n} and every {a}"),
            Some(all) => format!("{opening} f {verb} exactly when\n     {}", all.join("\n  or ")),
        };
        for (cases, reason) in &self.open {
            text += &if cases == "q > 0" {
                format!(": {reason}")
            } else {
                format!("\nopen when {cases}: {reason}")
            };
        }
        text
    }

    fn in_latex(&self, family: &Family, scope: &Scope, text: &str) -> Result<String> {
        let Some(alternatives) = &self.alternatives else {
            return Ok(format!("% {}\n", self.claim().replace('\n', "\n% ")));
        };
        let condition = |text: &String| Ok(scope.latex_condition(&scope.parse(text)?));
        let field = |extension: usize| {
            if extension == 1 {
                "\\mathbb{F}_{q}".into()
            } else {
                format!("\\mathbb{{F}}_{{q^{{{extension}}}}}")
            }
        };
        let range = match family.range {
            Range::Circle => "\\mu_{q+1}".into(),
            _ => field(family.range_extension()) + if family.has_zero { "" } else { "^*" },
        };
        let (p, degree, a) = (family.p(), family.problem.progression, latex::name(family.name));
        let (field, f) = (field(family.extension()), scope.latex(&scope.parse_statement(text)?));
        let setting = format!(
            "Let $q = {p}^{{{degree}}}$ and ${a} \\in {range}$. On ${field}$, with $1/0 = 0$, let\n\\[ f(X) = {f}. \\]"
        );
        let open = self.open.iter().map(|(cases, _)| condition(cases)).collect::<Result<Vec<_>>>()?;
        let opening = if open.is_empty() { "Then".into() } else { format!("Unless {},", open.join(", or ")) };
        let [verb, negated] = self.property.verbs();
        let claim = match &alternatives[..] {
            [] => format!("$f$ {negated}."),
            [only] if only == "q > 0" => format!("$f$ {verb}."),
            all => format!(
                "$f$ {verb} if and only if{}",
                latex::cases(&all.iter().map(condition).collect::<Result<Vec<_>>>()?)
            ),
        };
        Ok(format!("\\begin{{theorem}}\n{setting}\n{opening} {claim}\n\\end{{theorem}}\n"))
    }
}

impl fmt::Display for Theorem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "f(X) = {}\n{}\n{}", self.polynomial, self.setting, self.claim())?;
        if self.alternatives.is_none() {
            return Ok(());
        }
        let n = self.names.0;
        if !self.specials.is_empty() {
            write!(f, "\nspecial values, classified one by one: {}", self.specials.join("; "))?;
        }
        if self.first > 1 {
            write!(f, "\nsearched, below Weil's bound: {n} < {}", self.first)?;
        }
        for (how, fields) in [("for every value", &self.tested.whole), ("on a sample", &self.tested.sampled)]
        {
            if !fields.is_empty() {
                write!(f, "\nalso tried {how}: {n} = {}", listed(fields))?;
            }
        }
        Ok(())
    }
}
