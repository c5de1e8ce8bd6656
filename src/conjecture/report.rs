//! A conjecture in words, and in LaTeX.

use std::fmt::{self, Write};

use super::patterns::{Patterns, Recurrence};
use super::result::{Conjecture, Example, Finding, Outcome, Recurring};
use super::{Family, Parameters};
use crate::check::Property;
use crate::error::{Result, one_line};
use crate::family::{Recipe, Size, Text};
use crate::notation::latex;
use crate::search::{Loop, Parsed, Search};

/// The most fields that are named one by one, and the most candidates that are shown for each.
const NAMED_FIELDS: usize = 12;
const SHOWN_EXAMPLES: usize = 6;

/// What the conjecture is about, in plain text and in LaTeX.
#[derive(Clone, Debug)]
pub struct Statement {
    pub family: String,
    pub property: Property,
    pub condition: Option<String>,
    setting: String,
    latex_setting: String,
    latex_components: Vec<String>,
}

/// Such as `q = 2, 4, 8`, or `40 fields from q = 3 to q = 131`.
pub fn fields(sizes: &[u64]) -> String {
    listed_fields(sizes, "")
}

/// `dollar` encloses each formula.
fn listed_fields(sizes: &[u64], dollar: &str) -> String {
    match sizes {
        [first, .., last] if sizes.len() > NAMED_FIELDS => {
            format!("{} fields from {dollar}q = {first}{dollar} to {dollar}q = {last}{dollar}", sizes.len())
        }
        _ => {
            format!("{dollar}q = {}{dollar}", sizes.iter().map(u64::to_string).collect::<Vec<_>>().join(", "))
        }
    }
}

impl Statement {
    pub fn new(given: &Search, family: &Family, parsed: &Parsed, finding: &Finding) -> Result<Self> {
        let scope = &parsed.scope;
        let extension = family.sizes[0].extension();
        let size = Some(one_line(&given.field.size))
            .filter(|size| size != "q" && (extension == 1 || given.field.extension.is_some()));
        let power = |open: &str, close: &str| {
            if extension == 1 { "q".into() } else { format!("q^{open}{extension}{close}") }
        };
        let loops =
            given.loops.iter().map(|(name, domain)| format!("{} in {}", one_line(name), one_line(domain)));
        let filters = given.filters.iter().map(|filter| one_line(filter));
        let parts: Vec<String> =
            size.iter().map(|size| format!("q = {size}")).chain(loops).chain(filters).collect();
        let setting = format!("over GF({}) with {}", power("", ""), parts.join(", "));

        let field = format!("\\mathbb{{F}}_{{{}}}", power("{", "}"));
        let opening = match size.filter(|_| family.search.field.size != "q") {
            Some(_) => format!("$q = {}$", scope.latex(&parsed.size.expr)),
            None => "$q$ be a prime power".into(),
        };
        let members = parsed.loops[family.added..].iter().map(|each| member(parsed, each, &field));
        let filters = parsed.filters.iter().map(|filter| scope.latex_condition(&filter.expr));
        let premises = members.chain(filters).collect::<Vec<_>>().join(", ");
        let function = scope.latex(&parsed.family.expr);
        let latex_setting =
            format!("Let {opening}, with {premises}. On ${field}$, let\n\\[ f(X) = {function}. \\]");
        let latex_component = |text: &String| Ok(scope.latex_condition(&scope.parse(text)?));
        Ok(Self {
            family: one_line(&given.family),
            property: given.checker.options.property,
            condition: finding.condition(),
            setting,
            latex_setting,
            latex_components: finding.components.iter().map(latex_component).collect::<Result<_>>()?,
        })
    }

    fn claim(&self) -> &'static str {
        self.property.verbs()[0]
    }
}

/// That a parameter lies in its domain.
fn member(parsed: &Parsed, each: &Loop, field: &str) -> String {
    let name = latex::name(&parsed.scope.names[each.slot].0);
    let text = |text: &Text| parsed.scope.latex(&text.expr);
    let set = match &each.recipe {
        Recipe::Field { size, with_zero } => {
            let field = match size {
                Size::Whole => field.into(),
                Size::Q => "\\mathbb{F}_{q}".into(),
                Size::Given(size) => format!("\\mathbb{{F}}_{{{}}}", text(size)),
            };
            field + if *with_zero { "" } else { "^*" }
        }
        Recipe::Roots(order) => format!("\\mu_{{{}}}", order.as_ref().map_or("q+1".into(), text)),
        Recipe::List(items) => {
            let item = |(first, last): &(Text, Option<Text>)| {
                last.as_ref().map_or(text(first), |last| format!("{}, \\dots, {}", text(first), text(last)))
            };
            format!("\\{{{}\\}}", items.iter().map(item).collect::<Vec<_>>().join(", "))
        }
        Recipe::Primes { powers, .. } => {
            return format!("${name}$ a prime{}", if *powers { " power" } else { "" });
        }
        Recipe::Sample { .. } => unreachable!("a conjecture takes no sample"),
    };
    format!("${name} \\in {set}$")
}

/// One word for a POSIX shell.
fn quoted(text: &str) -> String {
    format!("'{}'", one_line(text).replace('\'', "'\\''"))
}

/// Each with the command that may prove it, if nothing else in the family is free.
pub fn patterns(family: &Family, parameters: &Parameters, patterns: &Patterns) -> Vec<Recurring> {
    let search = &family.search;
    let is_taken = |name: &&str| {
        search.loops.iter().chain(&search.notation.definitions).any(|(other, _)| other.trim() == *name)
    };
    let k = ["k", "j", "i", "m"].into_iter().find(|name| !is_taken(name)).unwrap_or("kappa");
    let names = || parameters.integers.iter().map(|&i| &parameters.names[i]).zip(&patterns.periods);
    let recurring = |Recurrence { pattern, cases, .. }: &Recurrence| {
        let power = pattern.power.text(parameters, k);
        let values = names().zip(&pattern.values).map(|((name, period), value)| {
            (name.clone(), value.text(&power), period.map(|period| period.text()))
        });
        let hits: Vec<_> = cases.iter().filter(|case| case.2).collect();
        let mut sizes: Vec<u64> = hits.iter().map(|case| case.0).collect();
        sizes.dedup();
        let example =
            hits.iter().map(|case| case.1).filter(|&k| k > 1).min().filter(|_| pattern.power.has_k());
        let values_for_command = names()
            .zip(&pattern.values)
            .map(|((name, period), value)| (name.clone(), value.integer_text(&power, *period)));
        let definitions =
            example.map(|value| (k.to_string(), value.to_string())).into_iter().chain(values_for_command);
        let can_classify =
            parameters.variables.is_empty() && search.checker.options.property == Property::Permutation;
        Recurring {
            values: values.collect(),
            free: example.map(|_| k.into()),
            hits: hits.len(),
            cases: cases.len(),
            sizes,
            command: can_classify.then(|| command(search, definitions)),
        }
    };
    patterns.shown.iter().map(recurring).collect()
}

fn command(search: &Search, definitions: impl Iterator<Item = (String, String)>) -> String {
    let size = quoted(&search.field.size);
    let mut words = vec![match search.field.extension.as_deref() {
        None => format!("--order {size}"),
        Some("2") => format!("--q {size}"),
        Some(k) => format!("--q {size} --extension {}", quoted(k)),
    }];
    words.extend(search.notation.variable.iter().map(|name| format!("--var {}", quoted(name))));
    let definitions = definitions.chain(search.notation.definitions.iter().cloned());
    words.extend(definitions.map(|(name, value)| format!("--let {}", quoted(&format!("{name}={value}")))));
    format!("permpoly classify {} {}", words.join(" "), quoted(&search.family))
}

impl Conjecture {
    /// Why it is not complete.
    pub(super) fn shortfall(&self) -> String {
        let finding = &self.finding;
        let (explained, hits) = finding.explained();
        let largest = |has_hits: bool| {
            finding
                .outcomes()
                .rev()
                .find(|outcome| !has_hits || outcome.hits > 0)
                .map(|outcome| outcome.size.q)
        };
        match (&finding.reason, largest(true), largest(false)) {
            (Some(reason), ..) => format!("no condition was found: {reason}"),
            (_, None, Some(largest)) => {
                format!("no condition was found: there is no hit up to q = {largest}")
            }
            (_, Some(last), Some(largest)) if finding.hits_end() => {
                format!(
                    "no condition was found: the hits end at q = {last}, and there is none from there up to q = {largest}"
                )
            }
            _ if finding.components.is_empty() => {
                format!("no condition was found that explains any of the {hits} hits")
            }
            _ => format!(
                "the condition explains only {explained} of the {hits} hits ({:.1}%)",
                (1000.0 * finding.share()).floor() / 10.0
            ),
        }
    }

    /// The least q from which it held, if there are sporadic candidates.
    fn threshold(&self) -> Option<u64> {
        let clean: Vec<&Outcome> = self.finding.clean().collect();
        clean.last().filter(|_| clean.len() < self.finding.outcomes().count()).map(|outcome| outcome.size.q)
    }

    /// The conjecture, for a paper. Without a condition, it is a comment that says so.
    pub fn to_latex(&self) -> String {
        let Statement { latex_setting, latex_components, .. } = &self.statement;
        let mut text = String::new();
        if latex_components.is_empty() {
            text += &format!("% {}\n", self.shortfall());
        } else {
            let range =
                self.threshold().filter(|_| self.is_complete()).map(|q| format!("For $q \\ge {q}$, "));
            let link = if self.is_complete() { "if and only if" } else { "if" };
            let cases = latex::cases(latex_components);
            let sentence = format!(
                "{}$f$ {} {link}{cases}",
                range.as_deref().unwrap_or("Then "),
                self.statement.claim()
            );
            let [fitted, tested] = [self.fitted(), self.tested()].map(|sizes| listed_fields(&sizes, "$"));
            text += &format!("\\begin{{conjecture}}\n{latex_setting}\n{sentence}\n\\end{{conjecture}}\n");
            text += &format!(
                "The condition was fitted to exhaustive searches for {fitted}, and then tested for {tested}.\n"
            );
            if !self.finding.untested.is_empty() {
                text += "Not every congruence in it holds for one of the latter.\n";
            }
            let wrong: Vec<u64> = self
                .finding
                .outcomes()
                .filter(|outcome| outcome.wrong > 0)
                .map(|outcome| outcome.size.q)
                .collect();
            if !self.is_complete() {
                let (explained, hits) = self.finding.explained();
                text += &format!("It explains {explained} of the {hits} cases that were found.\n");
                text.extend(
                    (!wrong.is_empty())
                        .then(|| format!("It has exceptions for {}.\n", listed_fields(&wrong, "$"))),
                );
            }
        }
        text.extend(self.finding.patterns.iter().map(|found| format!("% recurring: {found}\n")));
        text.extend(self.theorem().map(|theorem| theorem.to_latex()));
        text
    }

    fn write_exceptions(&self, out: &mut impl Write) -> fmt::Result {
        let finding = &self.finding;
        let are_sporadic = finding.is_complete() || finding.hits_end();
        let is_shown = |outcome: &&Outcome| {
            outcome.wrong > 0 || (outcome.left > 0 && (are_sporadic || !outcome.examples.is_empty()))
        };
        let shown: Vec<&Outcome> = finding.outcomes().filter(is_shown).collect();
        match (are_sporadic, shown.is_empty()) {
            (true, true) => write!(out, "\nsporadic: none")?,
            (true, false) => write!(out, "\nsporadic:")?,
            (false, true) => {}
            (false, false) => write!(out, "\nsome of what is left:")?,
        }
        for outcome in shown {
            for (is_hit, count, what) in
                [(true, outcome.left, "more"), (false, outcome.wrong, "meeting the condition, but no")]
            {
                let values = |example: &Example| {
                    example
                        .parameters
                        .iter()
                        .map(|(name, value)| format!("{name} = {value}"))
                        .collect::<Vec<_>>()
                        .join(", ")
                };
                let mut examples: Vec<String> = outcome
                    .examples
                    .iter()
                    .filter(|example| example.is_hit == is_hit)
                    .take(SHOWN_EXAMPLES)
                    .map(values)
                    .collect();
                if count > examples.len() as u64 {
                    examples.push("...".into());
                }
                if count > 0 {
                    let what = if finding.components.is_empty() { String::new() } else { format!("{what} ") };
                    write!(
                        out,
                        "\n  q = {}: {count} {what}hit{}: {}",
                        outcome.size.q,
                        if count == 1 { "" } else { "s" },
                        examples.join("; ")
                    )?;
                }
            }
        }
        Ok(())
    }
}

impl fmt::Display for Recurring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_shared = self.values.iter().all(|value| value.2 == self.values[0].2);
        for (i, (name, value, period)) in self.values.iter().enumerate() {
            write!(f, "{}{name} = {value}", if i > 0 { ", " } else { "" })?;
            if let Some(period) = period.as_ref().filter(|_| !is_shared || i + 1 == self.values.len()) {
                write!(f, " modulo {period}")?;
            }
        }
        let cases = self.free.as_ref().map_or("fields".into(), |k| format!("pairs of a field and a {k}"));
        write!(f, ": a hit in {} of {} {cases}, at {}", self.hits, self.cases, fields(&self.sizes))
    }
}

impl fmt::Display for Conjecture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (statement, finding) = (&self.statement, &self.finding);
        write!(f, "f(X) = {}\n{}", statement.family, statement.setting)?;
        if !finding.components.is_empty() {
            let range = self.threshold().filter(|_| self.is_complete()).map(|q| format!("for q >= {q}, "));
            let link = if self.is_complete() { "exactly when" } else { "if" };
            write!(
                f,
                "\nconjecture, not proved: {}f {} {link}",
                range.unwrap_or_default(),
                statement.claim()
            )?;
            write!(f, "\n     {}", finding.components.join("\n  or "))?;
        }
        if !self.is_complete() {
            write!(f, "\n{}", self.shortfall())?;
        }
        if !finding.tested.is_empty() {
            write!(f, "\nfitted: {}\ntested: {}", fields(&self.fitted()), fields(&self.tested()))?;
            for component in &finding.untested {
                write!(f, "\nno tested field has the congruence of: {component}")?;
            }
            self.write_exceptions(f)?;
        }
        if !finding.patterns.is_empty() {
            write!(f, "\nvalues that recur, not proved:")?;
        }
        for found in &finding.patterns {
            write!(f, "\n  {found}")?;
            found.command.iter().try_for_each(|command| write!(f, "\n    {command}"))?;
        }
        if let Some(theorem) = self.theorem() {
            let is_same = theorem.condition() == self.condition();
            let news = if is_same { "the guess is a theorem" } else { "a theorem settles it" };
            write!(f, "\n{news}, as classify shows\n{}", theorem.claim())?;
        }
        Ok(())
    }
}
