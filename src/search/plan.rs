//! Chooses how a row is searched: candidate by candidate, or by classes.

use std::ops::Range;
use std::sync::Arc;

use super::decide::Bench;
use super::domain::Domain;
use super::exact;
use super::group::{Group, spread};
use super::hot::Pace;
use super::parsed::Parsed;
use super::sieve::Sieve;
use super::symmetry::{self, Keeping};
use super::walk::Row;

/// A row that takes fewer nanoseconds is not analysed.
const MIN_WORK: f64 = 2e5;

/// The same for a table, whose row is searched alone.
const MIN_TABLE_WORK: f64 = 4e6;

/// A row is split on its first loop if the parts have so many candidates.
const MIN_PART: u64 = 1 << 8;

/// Candidates whose filters are evaluated to estimate how many pass.
const FILTER_SAMPLES: u64 = 32;

/// Nanoseconds to evaluate the conditions in words, and exactly.
const CONDITIONS: [f64; 2] = [30.0, 5000.0];

/// Nanoseconds to find and start on a line.
const LINE: f64 = 400.0;

pub enum Plan {
    Each,
    /// Count each class by its size.
    Weigh(Classes),
    /// Survey the classes, and give each candidate its verdict in turn from a table.
    Tabulate(Classes),
}

pub struct Classes {
    pub group: Arc<Group>,
    pub sieve: Option<Arc<Sieve>>,
}

/// Whether a row may be counted by classes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Weighing<'a> {
    Never,
    IfCheaper,
    /// A checkpoint has begun to, with the group of this name.
    Begun(&'a str),
}

/// Whether the first loop hides symmetries of the later ones, as an exponent or a listed coefficient does.
///
/// Checkpoints and listed classes depend on the rows, so the method has no say.
pub fn should_split(parsed: &Parsed, row: &Row) -> bool {
    let is_subgroup = |domain: &Arc<Domain>| matches!(**domain, Domain::Subgroup { .. });
    let [first, rest @ ..] = row.domains() else { return false };
    let search = parsed.search;
    let is_long =
        row.len > 0 && (row.len / first.len() >= MIN_PART || search.by_classes || search.means.is_eager);
    is_long && !is_subgroup(first) && rest.iter().any(is_subgroup)
}

/// For how many candidates at a time the conditions stay the same.
pub fn stride(parsed: &Parsed, row: &Row) -> u64 {
    let is_used =
        |slot: usize| parsed.conditions().any(|text| parsed.scope.uses(&text.expr, &|other| other == slot));
    let loops = parsed.loops.iter().rev().zip(row.domains().iter().rev());
    loops.take_while(|(each, _)| !is_used(each.slot)).map(|(_, domain)| domain.len()).product()
}

/// Roughly the share of the candidates that pass the filters.
fn passing(bench: &Bench, row: &Row) -> f64 {
    let parsed = bench.parsed;
    let passes = |&index: &u64| {
        bench.checker.within_limits(|_| exact::passes_filters(parsed, &row.scope_of(parsed, index)))
            == Ok(true)
    };
    if parsed.filters.is_empty() {
        return 1.0;
    }
    spread(row.len, FILTER_SAMPLES).filter(passes).count() as f64 / FILTER_SAMPLES as f64
}

/// The cheapest plan for these `indices`. `None` if a checkpoint's group is not the row's.
pub fn choose(
    bench: &Bench,
    row: &Arc<Row>,
    pace: &Pace,
    indices: &Range<u64>,
    weighing: Weighing,
) -> Option<Plan> {
    let parsed = bench.parsed;
    let is_eager = parsed.search.means.is_eager;
    let count = (indices.end - indices.start) as f64;
    let is_begun = matches!(weighing, Weighing::Begun(_));
    let is_long = is_eager || count * pace.nanoseconds >= MIN_WORK;
    let template = (is_begun || (is_long && parsed.search.may_share()))
        .then(|| symmetry::template(parsed, row))
        .flatten();
    let Some(template) = template else { return (!is_begun).then_some(Plan::Each) };
    let group = |keeping| symmetry::group(parsed, row, &template, keeping);
    let trivial = || Group::trivial(&symmetry::axes(row));
    let passing = passing(bench, row);
    let classes = |group: Group, share: f64| {
        let sieve = Sieve::new(parsed, &bench.checker, row, &template, share * pace.nanoseconds);
        Classes { group: Arc::new(group), sieve: sieve.map(Arc::new) }
    };
    let weighed = || classes(group(Keeping::VerdictsAndConditions).unwrap_or_else(trivial), passing);
    if let Weighing::Begun(name) = weighing {
        return Some(weighed()).filter(|classes| classes.group.name() == name).map(Plan::Weigh);
    }

    let has_conditions = parsed.conditions().next().is_some();
    let conditions = if has_conditions { CONDITIONS[usize::from(pace.hot.is_none())] } else { 0.0 };
    let cost = |classes: &Classes, candidates: f64, each: f64| {
        let each = if classes.sieve.is_some() { each / 2.0 } else { each };
        candidates / classes.group.order() as f64 * (each + LINE / row.line_len() as f64)
    };
    let each = conditions + passing * pace.nanoseconds;
    let mut plans = vec![(if is_eager { f64::INFINITY } else { count * each }, Plan::Each)];
    if weighing == Weighing::IfCheaper {
        let classes = weighed();
        plans.push((cost(&classes, count, each), Plan::Weigh(classes)));
    }
    let is_weighed_alike = weighing == Weighing::IfCheaper && !has_conditions;
    if !is_weighed_alike && (is_eager || count * pace.nanoseconds >= MIN_TABLE_WORK) {
        let spreading = count / stride(parsed, row) as f64 * conditions;
        // A class may start anywhere before the candidates that are wanted.
        let surveys = group(Keeping::Verdicts).map(|group| (group, row.len as f64)).into_iter();
        for (group, surveyed) in surveys.chain([(trivial(), count)]) {
            let classes = classes(group, 1.0);
            plans.push((spreading + cost(&classes, surveyed, pace.nanoseconds), Plan::Tabulate(classes)));
        }
    }
    plans.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, plan)| plan)
}
