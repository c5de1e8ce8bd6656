//! The group of a row: from its family, its domains, and perhaps its conditions.

use num_traits::ToPrimitive;

use crate::algebra::integer::prime_divisors;
use crate::algebra::words::mul_mod;
use crate::algebra::{Logs, Residue, cyclic};
use crate::family::{Compiler, Domain, Template};
use crate::search::weights::{LOOPS, SCALE, TWIST};
use crate::search::{Axis, Frobenius, Group, Lattice, Parsed, Row, Sizes, Weights};

/// The most loops with 0 in their domains, since each doubles the group's tables.
const MAX_ZEROS: usize = 12;

/// Tables of so many logarithms are always worth making, and a row of so many candidates repays finding a
/// few without tables.
const LOGARITHM_ROW: u64 = 1 << 14;

/// What a move must leave as it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keeping {
    Verdicts,
    VerdictsAndConditions,
}

/// The family of a row that has a loop over a subgroup, with the inner parameters open.
pub fn template(parsed: &Parsed, row: &Row) -> Option<Template> {
    let field = row.scope.field.as_ref().filter(|field| Sizes::of(field).is_some())?;
    row.domains().iter().find(|domain| matches!(***domain, Domain::Subgroup { .. }))?;
    Compiler { scope: &row.scope, field }.template(&parsed.family.expr).ok()
}

pub fn axes(row: &Row) -> Vec<Axis> {
    let axis = |domain: &Domain| match domain {
        Domain::Subgroup { with_zero, order, .. } => Axis::Cycle { with_zero: *with_zero, order: *order },
        _ => Axis::Fixed(domain.len()),
    };
    row.domains().iter().map(|domain| axis(domain)).collect()
}

/// `None` if a condition or the number of loops is beyond this analysis.
///
/// The moves that rest on the residue of an open exponent are left out where classes are listed, since shards
/// name those classes. They are also left out if that gives the group that a checkpoint has `stored`.
pub fn group(
    parsed: &Parsed,
    row: &Row,
    template: &Template,
    keeping: Keeping,
    stored: Option<&str>,
) -> Option<Group> {
    let group = |uses_residues| analyse(parsed, row, template, keeping, uses_residues);
    let resumed = stored.and_then(|name| group(false).filter(|group| group.name() == name));
    resumed.or_else(|| group(!parsed.search.by_classes))
}

fn analyse(
    parsed: &Parsed,
    row: &Row,
    template: &Template,
    keeping: Keeping,
    uses_residues: bool,
) -> Option<Group> {
    let field = row.scope.field.as_ref()?;
    let sizes = Sizes::of(field)?;
    let axes = axes(row);
    if axes.iter().filter(|axis| matches!(axis, Axis::Cycle { with_zero: true, .. })).count() > MAX_ZEROS {
        return None;
    }
    let inner = &parsed.loops[row.outer.len()..];
    let step = |axis: &Axis| match axis {
        Axis::Cycle { order, .. } => sizes.units / order,
        Axis::Fixed(_) => 0,
    };
    let mut weights = Weights {
        field,
        sizes,
        loops: inner.iter().zip(&axes).map(|(each, axis)| (each.slot, step(axis))).collect(),
        logarithm: &|c| logarithm(parsed, row, c),
        moves: Lattice::whole(sizes.units, LOOPS + axes.len()),
        degree: 1,
        uses_residues,
    };
    for domain in row.domains() {
        if let Domain::Elements(elements) = &**domain {
            elements.iter().for_each(|c| weights.require_fixed(c));
        }
    }
    weights.require_family(template, parsed.search.checker.options.property);
    if keeping == Keeping::VerdictsAndConditions {
        let compiler = Compiler { scope: &row.scope, field };
        for condition in parsed.conditions().filter(|condition| row.scope.is_open(&condition.expr)) {
            weights.require_condition(&compiler.predicate(&condition.expr, Ok, Ok).ok()?);
        }
    }
    let Weights { mut moves, degree, .. } = weights;
    let shortcuts = parsed.search.shortcuts;
    if !shortcuts.scaling {
        (SCALE..LOOPS + axes.len()).for_each(|i| drop(moves.split_off(i, sizes.units)));
    }
    let frobenius = frobenius(&mut moves, sizes, degree).filter(|_| shortcuts.frobenius);
    Some(Group::new(axes, moves, frobenius))
}

/// The least power of Frobenius that some scaling makes a move. Only the scalings are left in `moves`.
fn frobenius(moves: &mut Lattice, sizes: Sizes, degree: usize) -> Option<Frobenius> {
    let units = sizes.units;
    let pivot = moves.split_off(TWIST, units);
    let powers = (degree..sizes.degree).step_by(degree).map(|k| sizes.p.pow(k as u32));
    let twists = powers.map(|power| (power, units + 1 - power));
    let (multiplier, twist) = twists.into_iter().find(|(_, twist)| twist.is_multiple_of(pivot.value))?;
    let shift = pivot.vector[LOOPS..].iter().map(|&entry| mul_mod(entry, twist / pivot.value, units));
    Some(Frobenius { multiplier, shift: shift.collect() })
}

/// To the base of the row's domains. Checkpoints name the group, so this depends on the row alone.
fn logarithm(parsed: &Parsed, row: &Row, c: &Residue) -> Option<u64> {
    let field = row.scope.field.as_ref()?;
    if Logs::size(field).is_some_and(|size| size <= LOGARITHM_ROW.max(row.len / LOGARITHM_ROW)) {
        return Some(parsed.search.checker.tables(field).logs(field)?.log(c));
    }
    let base = row.domains().iter().find_map(|domain| match &**domain {
        Domain::Subgroup { base, .. } => Some(base),
        _ => None,
    })?;
    if c == base {
        return Some(1);
    }
    if row.len < LOGARITHM_ROW {
        return None;
    }
    cyclic::logarithm(field, c, base, field.units(), &prime_divisors(field.units())?)?.to_u64()
}
