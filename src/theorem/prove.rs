//! The statement for every n and every value of the coefficient.

use num_bigint::BigUint;

use super::family::{COEFFICIENT, Family, Range};
use super::fields;
use super::rule::{Known, Rule};
use super::special::Specials;
use super::statement::{Condition, Pattern, Statement, Test};
use crate::algebra::{Dense, Field, MAX_FIELD_BITS, Residue};
use crate::classify::coefficients::Root;
use crate::classify::period::joined;
use crate::classify::{Answer, ByDegree, Classes, Problem, degrees};
use crate::error::Result;
use crate::notation::{Symbol, Syntax};
use crate::run::limits;

/// The highest degree of a special value over F_p.
const MAX_SPECIAL_DEGREE: usize = 96;

pub struct Proof {
    pub statement: Statement,
    pub classes: Classes<Rule>,
    /// The minimal polynomials of the special values, and of those that lie in the range for some n.
    pub avoided: Vec<Dense>,
    pub specials: Vec<Dense>,
    /// Every field before this one was searched.
    pub first: u64,
}

/// What a class's rule comes to for one residue of n.
#[derive(Clone, PartialEq)]
enum Verdict {
    Tests(Vec<Test>),
    Never,
    Undefined,
    Open(String),
}

/// It adds to a `statement` that has only open cases.
pub fn prove(family: &Family, mut statement: Statement) -> Result<Proof> {
    limits::interruptible(|| derive(family, statement.clone())).or_else(|error| {
        let answer = Answer::of_error(error)?;
        if let Answer::Undecided(reason) = &answer {
            statement.leave_open(Condition::ALWAYS, reason);
        }
        Ok(Proof {
            statement,
            classes: Classes { classes: vec![Err(answer)], first: 1 },
            avoided: Vec::new(),
            specials: Vec::new(),
            first: 1,
        })
    })
}

fn derive(family: &Family, statement: Statement) -> Result<Proof> {
    let mut known = Known::default();
    let classes = Classes::find(family.p(), family.problem.progression, |mut exponents| {
        (limits::interruptible(|| Rule::find(family, &mut exponents, &mut known)), exponents)
    })?;
    let rules = || classes.classes.iter().flatten();
    let first = (classes.first..MAX_FIELD_BITS).find(|&n| rules().all(|rule| rule.covers(family, n)));
    let first = first.ok_or_else(|| internal!("no field is past Weil's bound"))?;
    let mut specials = Specials::default();
    specials.add_roots(&Dense::x(family.prime_field()));
    rules().for_each(|rule| specials.extend(&rule.specials));
    let mut builder = Builder::new(family, verdicts(family, &classes)?, first, statement);
    let mut classified = Vec::new();
    let avoided = specials.minimal()?;
    for minimal in &avoided {
        if builder.add_special(minimal)? {
            classified.push(minimal.clone());
        }
    }
    let mut statement = builder.finish();
    if !statement.is_all_open() {
        fields::add_exceptions(family, &mut statement, first)?;
    }
    Ok(Proof { statement, classes, avoided, specials: classified, first })
}

/// By the residue of n. A test without the coefficient becomes a congruence.
fn verdicts(family: &Family, classes: &Classes<Rule>) -> Result<Vec<Verdict>> {
    let tests = classes.classes.iter().flatten().flat_map(|rule| rule.tests.iter().flatten());
    let constant = |test: &Test| test.pattern(family.prime_field(), &Residue::zero());
    let periods = tests.filter(|test| test.is_constant()).map(|test| constant(test).period());
    let period = periods.into_iter().try_fold(classes.classes.len() as u64, joined)?;
    let verdict = |n: u64| match classes.at(n) {
        Err(Answer::Undecided(reason)) => Verdict::Open(reason.clone()),
        Err(_) => Verdict::Undefined,
        Ok(Rule { tests: None, .. }) => Verdict::Never,
        Ok(Rule { tests: Some(tests), .. }) => {
            let mut kept: Vec<Test> = Vec::new();
            for test in tests {
                let fails = test.is_constant()
                    && constant(test).at(family.problem.progression.degree(n)) != Some(true);
                if fails || kept.iter().any(|other| other.contradicts(test)) {
                    return Verdict::Never;
                }
                kept.extend(Some(test.clone()).filter(|test| !test.is_constant() && !kept.contains(test)));
            }
            Verdict::Tests(kept)
        }
    };
    Ok((period..2 * period).map(verdict).collect())
}

struct Builder<'a> {
    family: &'a Family<'a>,
    verdicts: Vec<Verdict>,
    first: u64,
    /// The special values that the tests must not take, each with the n for which they may.
    excluded: Vec<(Condition, Dense)>,
    /// Those that have the property though the tests fail, and for which n.
    included: Vec<(Condition, Dense)>,
    /// Single fields in which a special value lacks the property.
    lapses: Vec<(u64, Dense)>,
    statement: Statement,
}

impl<'a> Builder<'a> {
    fn new(family: &'a Family<'a>, verdicts: Vec<Verdict>, first: u64, statement: Statement) -> Self {
        let [excluded, included] = Default::default();
        Self { family, verdicts, first, excluded, included, lapses: Vec::new(), statement }
    }

    fn verdict(&self, n: u64) -> &Verdict {
        &self.verdicts[(n % self.verdicts.len() as u64) as usize]
    }

    /// Whether the roots of `minimal` lie in the range, and the class of n has a rule.
    fn is_relevant(&self, minimal: &Dense, n: u64) -> bool {
        let family = self.family;
        let (own, degree) = (minimal.degree() as u64, family.problem.progression.degree(n));
        let is_in_range = match family.range {
            _ if minimal.coefficient(0).is_zero() => family.has_zero,
            Range::Circle => {
                minimal.reversed(minimal.degree()).monic() == *minimal && degree % own == own / 2
            }
            _ => (degree * family.range_extension() as u64).is_multiple_of(own),
        };
        is_in_range && matches!(self.verdict(n), Verdict::Tests(_) | Verdict::Never)
    }

    /// False if it is never relevant.
    fn add_special(&mut self, minimal: &Dense) -> Result<bool> {
        let own = minimal.degree() as u64;
        let period = joined(self.verdicts.len() as u64, own)?;
        if !(period..2 * period).any(|n| self.is_relevant(minimal, n)) {
            return Ok(false);
        }
        if let Err(error) = limits::interruptible(|| self.compare(minimal, period)) {
            let reason = error.into_reason()?.cause.to_string();
            let relevant = Condition::residues(period, |n| Some(self.is_relevant(minimal, n)));
            self.statement
                .leave_open(Condition::All(vec![relevant, Condition::among(vec![minimal.clone()])]), &reason);
        }
        Ok(true)
    }

    /// Notes where the classification of a special value differs from what the tests say of it.
    fn compare(&mut self, minimal: &Dense, period: u64) -> Result<()> {
        let family = self.family;
        let degree = minimal.degree();
        ensure!(
            degree <= MAX_SPECIAL_DEGREE,
            limit!("a special value has degree {degree}, and the limit is {MAX_SPECIAL_DEGREE}")
        );
        let root = Root::of(minimal, family.range == Range::Subfield);
        let answers = classify(family, minimal, &root)?;
        let field = Field::of_size(&family.p().pow(degree as u32), None)?;
        let a = root.in_field(&field)?;
        let mut patterns: Vec<(&Test, Pattern)> = Vec::new();
        for test in self.verdicts.iter().filter_map(Verdict::tests).flatten() {
            if patterns.iter().all(|(known, _)| *known != test) {
                patterns.push((test, test.pattern(&field, &a)));
            }
        }
        let periods = patterns.iter().map(|(_, pattern)| pattern.period());
        let period = periods.chain([answers.by_residue.len() as u64]).try_fold(period, joined)?;
        // `None` if a test has no value.
        let tested = |n: u64| {
            let Some(tests) = self.verdict(n).tests() else { return Some(false) };
            let own = patterns.iter().filter(|(test, _)| tests.contains(test));
            own.map(|(_, pattern)| pattern.at(family.problem.progression.degree(n)))
                .try_fold(true, |all, holds| Some(all & holds?))
        };
        let usual = |n: u64| {
            Some(&answers.by_residue[(n % answers.by_residue.len() as u64) as usize])
                .filter(|_| self.is_relevant(minimal, n))
        };
        let may_be_tested = Condition::residues(period, |n| match (usual(n)?, tested(n)) {
            (_, None) | (Answer::Collides, Some(true)) => Some(false),
            (Answer::Permutes, Some(true)) => Some(true),
            _ => None,
        });
        let is_added = Condition::residues_or_never(period, |n| match (usual(n)?, tested(n)) {
            (Answer::Permutes, None | Some(false)) => Some(true),
            (Answer::Collides, _) => Some(false),
            _ => None,
        });
        let mut open: Vec<(Condition, &String)> = Vec::new();
        for answer in (period..2 * period).filter_map(usual) {
            if let Answer::Undecided(reason) = answer
                && open.iter().all(|(_, known)| *known != reason)
            {
                open.push((Condition::residues(period, |n| usual(n).map(|other| other == answer)), reason));
            }
        }
        // A search of the roots of unity leaves out 0.
        let is_searched = family.range != Range::Circle || !a.is_zero();
        let exceptions = answers
            .exceptions
            .range(if is_searched { self.first } else { 1 }..)
            .filter(|(n, _)| self.is_relevant(minimal, **n));
        for (&n, answer) in exceptions.collect::<Vec<_>>() {
            match answer {
                Answer::Permutes => self.included.push((Condition::single(vec![n]), minimal.clone())),
                Answer::Collides => self.lapses.push((n, minimal.clone())),
                Answer::Undecided(reason) => open.push((Condition::single(vec![n]), reason)),
                Answer::Undefined => {}
            }
        }
        for (when, reason) in open {
            self.statement
                .leave_open(Condition::All(vec![when, Condition::among(vec![minimal.clone()])]), reason);
        }
        self.excluded.push((may_be_tested, minimal.clone()));
        self.included.push((is_added, minimal.clone()));
        Ok(())
    }

    fn finish(mut self) -> Statement {
        let period = self.verdicts.len() as u64;
        let guards: Vec<Condition> = Condition::grouped(&self.excluded)
            .map(|(when, values)| Condition::Any(vec![when, Condition::not_among(values)]))
            .collect();
        let mut seen: Vec<&Verdict> = Vec::new();
        for verdict in &self.verdicts {
            if seen.contains(&verdict) {
                continue;
            }
            seen.push(verdict);
            let at = |n: u64| &self.verdicts[(n % period) as usize];
            match verdict {
                Verdict::Tests(tests) => {
                    let is_decided = |n: u64| matches!(at(n), Verdict::Tests(_) | Verdict::Never);
                    let when = Condition::residues(period, |n| is_decided(n).then(|| at(n) == verdict));
                    let tests = tests.iter().cloned().map(Condition::Test);
                    self.statement
                        .add([when].into_iter().chain(guards.iter().cloned()).chain(tests).collect());
                }
                Verdict::Open(reason) => {
                    self.statement.leave_open(Condition::residues(period, |n| Some(at(n) == verdict)), reason)
                }
                Verdict::Never | Verdict::Undefined => {}
            }
        }
        for (when, values) in Condition::grouped(&self.included) {
            self.statement.add(vec![when, Condition::among(values)]);
        }
        for (n, minimal) in self.lapses {
            let others =
                Condition::Any(vec![Condition::not_single(vec![n]), Condition::not_among(vec![minimal])]);
            self.statement
                .alternatives
                .iter_mut()
                .for_each(|alternative| alternative.insert(0, others.clone()));
        }
        self.statement
    }
}

impl Verdict {
    fn tests(&self) -> Option<&Vec<Test>> {
        if let Self::Tests(tests) = self { Some(tests) } else { None }
    }
}

/// The family with a root of `minimal` as its coefficient.
fn classify(family: &Family, minimal: &Dense, root: &Root) -> Result<ByDegree> {
    let field = family.prime_field();
    let number = |value: BigUint| Syntax::Number { value, is_code: false };
    let (value, root) = match minimal.degree() {
        1 => (number(field.encode(&field.neg(&minimal.coefficient(0)))), None),
        _ => (Syntax::Symbol(Symbol::Primitive), Some(root)),
    };
    let expr = family.problem.expr.with(COEFFICIENT, &value);
    degrees::classify(&Problem { expr: &expr, root, is_part: true, ..family.problem }, family.p())
}
