//! Holds a statement against searches: in every field below Weil's bound, and as a guard in some above it.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::family::Family;
use super::special::sort;
use super::statement::{Condition, Dialect, Statement};
use crate::algebra::Dense;
use crate::error::Result;
use crate::notation::Notation;
use crate::run::{Limits, limits};
use crate::search::{Search, Summary};

/// The guard tries every value in a range of up to so many bits, and a sample in a larger one.
const WHOLE_BITS: u64 = 16;
const SAMPLE: usize = 128;

/// It goes through at least so many fields, or the classes of n, while it has time. A sample's range has a limit too.
const GUARDED_FIELDS: u64 = 4;
const GUARD_TIME: Duration = Duration::from_secs(1);
const SAMPLED_BITS: u64 = 62;

/// The search of one field, apart from what is open.
fn search(family: &Family, statement: &Statement, dialect: &Dialect, n: u64, domain: &str) -> Search {
    let variable = family.problem.progression.variable.to_string();
    let mut search = family.search.clone().over(variable, n.to_string()).over(family.name, domain);
    search.checker = search.checker.nested(limits::current());
    search.is_timed = true;
    match statement.open_cases() {
        Some(open) => search.filter(format!("not ({})", open.text(dialect))),
        None => search,
    }
}

/// An error unless every candidate was decided.
fn decided(summary: Summary) -> Result<Summary> {
    limits::check()?;
    ensure!(summary.is_complete() && summary.undecided() == 0, limit!("a search left a candidate undecided"));
    Ok(summary)
}

/// The values that contradict a condition in one field, by their minimal polynomials.
struct Contradictions {
    summary: Summary,
    /// Those that have the property, and those that lack it.
    missed: Vec<Dense>,
    wrong: Vec<Dense>,
}

fn contradictions(family: &Family, search: Search, condition: &str) -> Result<Contradictions> {
    let mut found = Vec::new();
    let summary = search.expect(condition).only_counterexamples().run_maps(|hit| {
        found.push((hit.failure().is_none(), hit.map().field().clone(), hit.parameters()[1].1.clone()));
        ControlFlow::Continue(())
    })?;
    let mut sets = [HashSet::new(), HashSet::new()];
    for (is_hit, field, text) in found {
        let value = Notation::new().element(&field, &text)?.value;
        sets[usize::from(is_hit)].insert(Dense::minimal(&field, &value).over(family.prime_field()));
    }
    let [mut wrong, mut missed] = sets.map(Vec::from_iter);
    sort(&mut wrong);
    sort(&mut missed);
    Ok(Contradictions { summary: decided(summary)?, missed, wrong })
}

/// Some values of the coefficient in one field. `None` stands for all.
type Values = Option<Vec<Dense>>;

/// What the statement lacks in one field, and what each of its alternatives has too many.
fn exceptions(family: &Family, statement: &Statement, n: u64) -> Result<(Values, Vec<Values>)> {
    let dialect = Dialect::of(family);
    let search = || search(family, statement, &dialect, n, &family.domain());
    let Contradictions { summary, missed, wrong } =
        contradictions(family, search(), &statement.condition().text(&dialect))?;
    let is_all = |summary: &Summary| summary.hits() + summary.skipped() == summary.candidates();
    let missed = Some(missed).filter(|missed| missed.is_empty() || !is_all(&summary));
    let wrongly_taken = |alternative: &Vec<Condition>| {
        if wrong.is_empty() {
            return Ok(Some(Vec::new()));
        }
        let taken = search().filter(Condition::All(alternative.clone()).text(&dialect));
        let own = contradictions(family, taken, &Condition::ALWAYS.text(&dialect))?;
        Ok(Some(own.wrong).filter(|wrong| wrong.is_empty() || own.summary.hits() > 0))
    };
    Ok((missed, statement.alternatives.iter().map(wrongly_taken).collect::<Result<_>>()?))
}

/// Makes the statement true for each n below `first`.
pub fn add_exceptions(family: &Family, statement: &mut Statement, first: u64) -> Result<()> {
    let mut missed = Vec::new();
    let mut wrong = vec![Vec::new(); statement.alternatives.len()];
    let mut unfinished = Vec::new();
    for n in 1..first {
        match limits::interruptible(|| exceptions(family, statement, n)) {
            Ok((values, each)) => {
                missed.push((n, values));
                wrong.iter_mut().zip(each).for_each(|(list, values)| list.push((n, values)));
            }
            Err(error) => unfinished.push((n, error.into_reason()?.cause.to_string())),
        }
    }
    for (alternative, list) in statement.alternatives.iter_mut().zip(wrong) {
        let exclusion = |(fields, values): (Vec<u64>, Values)| {
            Condition::Any(
                [Condition::not_single(fields)].into_iter().chain(values.map(Condition::not_among)).collect(),
            )
        };
        alternative.splice(0..0, grouped(list).into_iter().map(exclusion));
    }
    for (fields, values) in grouped(missed) {
        statement.add([Condition::single(fields)].into_iter().chain(values.map(Condition::among)).collect());
    }
    for (n, reason) in unfinished {
        statement.leave_open(Condition::single(vec![n]), &reason);
    }
    Ok(())
}

/// The n that have the same values, unless those are none.
fn grouped(list: Vec<(u64, Values)>) -> Vec<(Vec<u64>, Values)> {
    let mut groups: Vec<(Vec<u64>, Values)> = Vec::new();
    for (n, values) in
        list.into_iter().filter(|(_, values)| values.as_ref().is_none_or(|values| !values.is_empty()))
    {
        match groups.iter_mut().find(|group| group.1 == values) {
            Some(group) => group.0.push(n),
            None => groups.push((vec![n], values)),
        }
    }
    groups
}

/// Whether the statement is right for every value in one field.
pub fn holds_in(family: &Family, statement: &Statement, dialect: &Dialect, n: u64) -> Result<bool> {
    let search =
        search(family, statement, dialect, n, &family.domain()).expect(statement.condition().text(dialect));
    Ok(decided(search.count()?)?.counterexamples() == 0)
}

/// The n at which the guard tried every value, and those at which it tried a sample.
#[derive(Clone, Debug, Default)]
pub struct Tested {
    pub whole: Vec<u64>,
    pub sampled: Vec<u64>,
}

/// Tries the finished statement where it has exceptions, and from `first` on.
///
/// This adds nothing to the proof. It is there to turn a fault in the derivation into an error.
pub fn guard(
    family: &Family,
    statement: &Statement,
    dialect: &Dialect,
    first: u64,
    classes: u64,
) -> Result<Tested> {
    let outer = limits::current();
    let started = Instant::now();
    let mut tested = Tested::default();
    let bits = |n: u64| family.q(n).pow(family.range_extension() as u32).bits();
    let with_exceptions = statement.single_fields().into_iter().filter(|&n| n < first);
    for n in with_exceptions
        .chain(first..first + classes.max(GUARDED_FIELDS))
        .take_while(|&n| bits(n) <= SAMPLED_BITS)
    {
        let left = outer.time.map_or(Duration::MAX, |limit| limit.saturating_sub(outer.elapsed()));
        let own = if n <= first { None } else { Some(GUARD_TIME.saturating_sub(started.elapsed())) };
        let time = own.into_iter().chain(outer.time.map(|_| left)).min();
        let limits = Limits { started: Some(Instant::now()), time, listener: None, ..outer.clone() };
        let domain = if bits(n) <= WHOLE_BITS {
            family.domain()
        } else {
            format!("sample({SAMPLE}, {})", family.domain())
        };
        let condition = statement.condition().text(dialect);
        let outcome = limits.lend(|| {
            search(family, statement, dialect, n, &domain).expect(&condition).count().and_then(decided)
        });
        match outcome {
            Ok(summary) if summary.counterexamples() > 0 => {
                return Err(internal!(
                    "a search contradicts the condition {condition} for q = {}",
                    family.q(n)
                ));
            }
            Ok(_) if n < first => {}
            Ok(_) if bits(n) <= WHOLE_BITS => tested.whole.push(n),
            Ok(_) => tested.sampled.push(n),
            Err(error) => return error.into_reason().map(|_| tested),
        }
    }
    Ok(tested)
}
