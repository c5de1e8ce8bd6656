//! Chooses how a row is searched: candidate by candidate, or by classes.

use std::ops::Range;
use std::sync::Arc;

use crate::cost;
use crate::family::Domain;
use crate::search::group::sample_indices;
use crate::search::{Decider, Group, Keeping, Parsed, Row, Shared, Sieve, exact, symmetry};

/// A row is split on its first loop if the parts have so many candidates.
const MIN_PART: u64 = 1 << 8;

/// Candidates whose filters are evaluated to estimate how many pass.
const FILTER_SAMPLES: u64 = 32;

pub enum Strategy {
    Each,
    /// Count each class by its size.
    CountClasses(Symmetries),
    /// Decide one member of each class, then look each candidate up in the table of verdicts.
    Tabulate(Symmetries),
}

pub struct Symmetries {
    pub group: Arc<Group>,
    pub sieve: Option<Arc<Sieve>>,
}

/// Whether a row may be counted by classes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counting<'a> {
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
        row.len > 0 && (row.len / first.len() >= MIN_PART || search.by_classes || search.shortcuts.is_eager);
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
fn passing(shared: &Shared, row: &Row) -> f64 {
    let parsed = shared.parsed;
    let passes = |&index: &u64| {
        shared.for_candidate(|_| exact::passes_filters(parsed, &row.scope_of(parsed, index))) == Ok(true)
    };
    if parsed.filters.is_empty() {
        return 1.0;
    }
    sample_indices(row.len, FILTER_SAMPLES).filter(passes).count() as f64 / FILTER_SAMPLES as f64
}

/// The cheapest strategy for these `indices`. `None` if a checkpoint's group is not the row's.
/// `stored_pass` names the group of a class pass that a checkpoint has begun.
pub fn choose(
    shared: &Shared,
    row: &Arc<Row>,
    decider: &Decider,
    indices: &Range<u64>,
    counting: Counting,
    stored_pass: Option<&str>,
) -> Option<Strategy> {
    let parsed = shared.parsed;
    let is_eager = parsed.search.shortcuts.is_eager;
    let count = (indices.end - indices.start) as f64;
    let is_begun = matches!(counting, Counting::Begun(_));
    let is_long = is_eager || count * decider.nanoseconds >= cost::MIN_ROW_WORK;
    let template = (is_begun || (is_long && parsed.search.may_share()))
        .then(|| symmetry::template(parsed, row))
        .flatten();
    let Some(template) = template else { return (!is_begun).then_some(Strategy::Each) };
    let stored = if let Counting::Begun(name) = counting { Some(name) } else { stored_pass };
    let group = |keeping| symmetry::group(parsed, row, &template, keeping, stored);
    let trivial = || Group::trivial(&symmetry::axes(row));
    let passing = passing(shared, row);
    let classes = |group: Group, share: f64| {
        let sieve = Sieve::new(parsed, row, &template, share * decider.nanoseconds);
        Symmetries { group: Arc::new(group), sieve: sieve.map(Arc::new) }
    };
    let counted_by = || classes(group(Keeping::VerdictsAndConditions).unwrap_or_else(trivial), passing);
    if let Counting::Begun(name) = counting {
        // A checkpoint may be older than the analysis of its conditions, and then has no symmetry.
        let is_named = |classes: &Symmetries| classes.group.name() == name;
        let named = Some(counted_by())
            .filter(is_named)
            .or_else(|| Some(classes(trivial(), passing)).filter(is_named));
        return named.map(Strategy::CountClasses);
    }

    let has_conditions = parsed.conditions().next().is_some();
    let conditions = if has_conditions { cost::CONDITIONS[usize::from(decider.fast.is_none())] } else { 0.0 };
    let cost = |classes: &Symmetries, candidates: f64, each: f64| {
        let each = if classes.sieve.is_some() { each / 2.0 } else { each };
        candidates / classes.group.order() as f64 * (each + cost::INNER_RANGE / row.line_len() as f64)
    };
    let each = conditions + passing * decider.nanoseconds;
    let mut strategies = vec![(if is_eager { f64::INFINITY } else { count * each }, Strategy::Each)];
    if counting == Counting::IfCheaper {
        let classes = counted_by();
        strategies.push((cost(&classes, count, each), Strategy::CountClasses(classes)));
    }
    // A condition that is the same for the whole row costs no symmetry.
    let has_open_condition = parsed.conditions().any(|condition| row.scope.is_open(&condition.expr));
    let is_counted_alike = counting == Counting::IfCheaper && !has_open_condition;
    if !is_counted_alike && (is_eager || count * decider.nanoseconds >= cost::MIN_CLASS_PASS_WORK) {
        let looking_up = count / stride(parsed, row) as f64 * conditions;
        // A class may start anywhere before the candidates that are wanted.
        let passes = group(Keeping::Verdicts).map(|group| (group, row.len as f64)).into_iter();
        for (group, classified) in passes.chain([(trivial(), count)]) {
            let classes = classes(group, 1.0);
            let total = looking_up + cost(&classes, classified, decider.nanoseconds);
            strategies.push((total, Strategy::Tabulate(classes)));
        }
    }
    strategies.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, strategy)| strategy)
}
