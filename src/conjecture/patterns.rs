//! The values of integer parameters that recur from field to field, such as s = 1/3 modulo q + 1.

use indexmap::{IndexMap, IndexSet};
use num_integer::Integer;
use rustc_hash::{FxHashMap, FxHashSet};

use super::fit::Data;
use super::{Exponent, Literal, Modulus, Power, Table, Test};
use crate::algebra::Random;
use crate::error::Result;
use crate::notation::{Binding, Scope};
use crate::run::limits;
use crate::search::{Parsed, exact};

/// The largest numerator and denominator of a plain fraction.
const MAX_HEIGHT: i8 = 33;

/// The fields whose hits suggest patterns, the hits that each gives, and the names that each of their values gets.
const SUGGESTING_FIELDS: usize = 6;
const SUGGESTING_HITS: usize = 1000;
const NAMES: usize = 3;

/// More integer parameters than this are not given names together.
const MAX_INTEGERS: usize = 4;

const MIN_FIELDS: usize = 3;
const MAX_PATTERNS: usize = 24;

/// The bits that a pattern must save.
const MIN_GAIN: f64 = 2.0;

/// A value for each integer parameter.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Pattern {
    pub power: Power,
    pub values: Vec<Exponent>,
}

/// A pattern, with what the tables say of it.
#[derive(Clone)]
pub struct Recurrence {
    pub pattern: Pattern,
    /// For each case in which it names a candidate: q, the k of its power, and whether that is a hit.
    pub cases: Vec<(u64, u32, bool)>,
    /// Each hit's table and residues, with the bits that it saves to name that hit.
    hits: IndexMap<(usize, Vec<i128>), f64>,
    gain: f64,
}

pub struct Patterns {
    /// For each integer parameter, what can be added to it without changing the function.
    pub periods: Vec<Option<Modulus>>,
    /// From the most telling down, without those that mostly repeat an earlier one.
    pub shown: Vec<Recurrence>,
    /// Each as the tests of a component.
    pub starts: Vec<Vec<Literal>>,
}

struct Counter<'a> {
    data: Data<'a>,
    periods: &'a [Option<Modulus>],
    /// Whether two parameters can be exchanged. The loops then often have only one of the two orders.
    is_symmetric: bool,
    /// For each table, whether some candidate with these residues is a hit.
    verdicts: Vec<FxHashMap<Vec<i128>, bool>>,
    /// For each table, the hits that lie on a line, and so need no other name.
    explained: Vec<FxHashSet<Vec<i128>>>,
}

pub fn find(data: Data, parsed: &Parsed, random: &mut Random) -> Result<Patterns> {
    let integers = &data.parameters.integers;
    let mut patterns = Patterns { periods: Vec::new(), shown: Vec::new(), starts: Vec::new() };
    let Some(largest) = data.tables.last().filter(|_| (1..=MAX_INTEGERS).contains(&integers.len())) else {
        return Ok(patterns);
    };
    let first = parsed.loops.len() - data.parameters.names.len();
    let slots: Vec<usize> = integers.iter().map(|&i| parsed.loops[first + i].slot).collect();
    let probe = Probe { parsed, table: largest, slots: &slots };
    let is_period = |i: usize, modulus: Modulus, random: &mut Random| {
        probe.keeps(random, |values| values[i] += modulus.value(&largest.size))
    };
    patterns.periods = (0..slots.len())
        .map(|i| Modulus::all(data.parameters).into_iter().find(|&modulus| is_period(i, modulus, random)))
        .collect();
    let is_symmetric = slots.len() == 2 && probe.keeps(random, |values| values.swap(0, 1));
    let mut counter = Counter::new(data, &patterns.periods, is_symmetric)?;
    let lines = counter.recurring(lines(slots.len()))?;
    let lines = distinct(lines.iter());
    counter.explain(&lines);
    let recurring = counter.recurring(counter.suggestions()?)?;
    let fixed = recurring.iter().filter(|found| !found.pattern.power.has_k());
    for Recurrence { pattern, .. } in distinct(fixed) {
        let reversed = is_symmetric.then(|| pattern.values.iter().rev().copied().collect());
        for values in [pattern.values.clone()].into_iter().chain(reversed) {
            let test = |((&parameter, &period), value)| Test::Equals {
                parameter,
                value,
                power: pattern.power,
                period,
            };
            let tests = integers.iter().zip(&patterns.periods).zip(values).map(test);
            patterns.starts.push(tests.map(|test| Literal { test, answer: true }).collect());
        }
    }
    // A single value is shown beside the family of powers that it belongs to, since only it can be proved at once.
    let [families, values] = [true, false]
        .map(|has_k| distinct(recurring.iter().filter(|found| found.pattern.power.has_k() == has_k)));
    patterns.shown = [lines, families, values].concat().into_iter().cloned().collect();
    Ok(patterns)
}

/// The ways in which two parameters may lie on a line.
fn lines(parameters: usize) -> Vec<Pattern> {
    let line = |u, v| Exponent { above: [u, v], below: [0, 1] };
    let slopes =
        (1..=3).flat_map(|first| (-3..=3).map(move |second| (first, second))).filter(|_| parameters == 2);
    let values = slopes.flat_map(|(first, second)| {
        [0, 1, -1, 2, -2].map(|constant| vec![line(first, 0), line(second, constant)])
    });
    values.map(|values| Pattern { power: Power::Free, values }).collect()
}

/// Those that still save bits on the hits that no earlier one has.
fn distinct<'a>(recurring: impl Iterator<Item = &'a Recurrence>) -> Vec<&'a Recurrence> {
    let mut named = FxHashSet::default();
    let is_new = |found: &&'a Recurrence| {
        let repeated: f64 =
            found.hits.iter().filter(|(hit, _)| named.contains(hit)).map(|(_, bits)| bits).sum();
        let is_new = found.gain - repeated >= MIN_GAIN;
        if is_new {
            named.extend(found.hits.keys());
        }
        is_new
    };
    recurring.filter(is_new).take(MAX_PATTERNS).collect()
}

/// Tries whether a change of the integer parameters keeps the function, at a few points of one field.
struct Probe<'a> {
    parsed: &'a Parsed<'a>,
    table: &'a Table,
    slots: &'a [usize],
}

impl Probe<'_> {
    fn keeps(&self, random: &mut Random, change: impl Fn(&mut [i128])) -> bool {
        const CANDIDATES: usize = 12;
        let row = &self.table.row;
        let mut compared = 0;
        for _ in 0..CANDIDATES {
            let scope = row.scope_of(self.parsed, random.word_below(row.len));
            let mut values: Vec<i128> =
                self.slots.iter().map(|_| 1 + i128::from(random.word_below(40))).collect();
            let Some(before) = self.map(&scope, &values) else { continue };
            change(&mut values);
            let Some(after) = self.map(&scope, &values) else { return false };
            if (0..3).map(|_| random.unit(before.field())).any(|x| before.at(&x) != after.at(&x)) {
                return false;
            }
            compared += 1;
        }
        compared > 0
    }

    fn map(&self, scope: &Scope, values: &[i128]) -> Option<crate::Map> {
        let mut scope = scope.clone();
        self.slots
            .iter()
            .zip(values)
            .for_each(|(&slot, &value)| scope.names[slot].1 = Binding::Integer(value.into()));
        exact::candidate(self.parsed, &scope).ok()
    }
}

/// The values of one kind, from the simplest.
fn exponents(power: Power) -> Vec<Exponent> {
    let mut all = Vec::new();
    if power == Power::Absent {
        let fractions =
            (1..=MAX_HEIGHT).flat_map(|below| (-MAX_HEIGHT..=MAX_HEIGHT).map(move |above| (above, below)));
        all.extend(
            fractions
                .filter(|(above, below)| above.gcd(below) == 1)
                .map(|(above, below)| Exponent { above: [0, above], below: [0, below] }),
        );
    } else {
        let most = if power == Power::Half { 3 } else { 1 };
        let aboves = (-most..=most).flat_map(|u| (-most - 1..=most + 1).map(move |v| [u, v]));
        let belows = [[0, 1], [0, 2], [1, 0], [1, 1], [1, -1]];
        all.extend(aboves.flat_map(|above| belows.map(|below| Exponent { above, below })));
        all.retain(|Exponent { above, below }| {
            above[0] * below[1] != above[1] * below[0] || *below == [0, 1]
        });
    }
    all.sort_by(|a, b| a.bits().total_cmp(&b.bits()));
    all
}

impl<'a> Counter<'a> {
    fn new(data: Data<'a>, periods: &'a [Option<Modulus>], is_symmetric: bool) -> Result<Self> {
        let mut counter = Self {
            data,
            periods,
            is_symmetric,
            verdicts: Vec::new(),
            explained: vec![FxHashSet::default(); data.tables.len()],
        };
        for table in data.tables {
            limits::check()?;
            let verdicts = [false, true]
                .into_iter()
                .flat_map(|is_hit| table.points(is_hit).map(move |point| (point, is_hit)));
            counter
                .verdicts
                .push(verdicts.map(|(point, is_hit)| (counter.residues(table, point), is_hit)).collect());
        }
        Ok(counter)
    }

    fn explain(&mut self, lines: &[&Recurrence]) {
        for (place, residues) in lines.iter().flat_map(|line| line.hits.keys()) {
            self.explained[*place].insert(residues.clone());
        }
    }

    /// Those whose hits are not chance, from the most telling down.
    fn recurring(&self, patterns: impl IntoIterator<Item = Pattern>) -> Result<Vec<Recurrence>> {
        let mut recurring = Vec::new();
        for pattern in patterns {
            limits::check()?;
            recurring.extend(self.count(pattern));
        }
        recurring.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        Ok(recurring)
    }

    fn period(&self, table: &Table, i: usize) -> Option<i128> {
        self.periods[i].map(|period| period.value(&table.size))
    }

    fn residues(&self, table: &Table, point: &[u64]) -> Vec<i128> {
        let values = self.data.parameters.integers.iter().map(|&i| i128::from(point[i] as i64));
        self.ordered(
            values
                .enumerate()
                .map(|(i, value)| self.period(table, i).map_or(value, |period| value.rem_euclid(period)))
                .collect(),
        )
    }

    fn ordered<T: Ord>(&self, mut values: Vec<T>) -> Vec<T> {
        if self.is_symmetric {
            values.sort_unstable();
        }
        values
    }

    /// The simplest names of the hits in the largest fields.
    fn suggestions(&self) -> Result<IndexSet<Pattern>> {
        let mut patterns = IndexSet::new();
        for table in self.data.tables.iter().rev().filter(|table| table.hits > 0).take(SUGGESTING_FIELDS) {
            let hits: IndexSet<Vec<i128>> =
                table.points(true).map(|point| self.residues(table, point)).collect();
            for power in [Power::Absent, Power::Half, Power::Any] {
                for (_, value) in power.values(&table.size) {
                    limits::check()?;
                    let names: Vec<_> =
                        (0..self.periods.len()).map(|i| names(power, value, self.period(table, i))).collect();
                    for hit in hits.iter().take(SUGGESTING_HITS) {
                        let extended = |tuples: Vec<Vec<Exponent>>, (names, residue): (&FxHashMap<i128, Vec<Exponent>>, &i128)| {
                            let names = names.get(residue).into_iter().flatten();
                            names.flat_map(|&name| tuples.iter().map(move |tuple| [&tuple[..], &[name]].concat())).collect()
                        };
                        let tuples = names.iter().zip(hit).fold(vec![Vec::new()], extended);
                        let has_power = |values: &Vec<Exponent>| {
                            values.iter().any(|value| value.above[0] != 0 || value.below[0] != 0)
                        };
                        let tuples =
                            tuples.into_iter().filter(|values| power == Power::Absent || has_power(values));
                        patterns.extend(tuples.map(|values| Pattern { power, values: self.ordered(values) }));
                    }
                }
            }
        }
        Ok(patterns)
    }

    /// `None` if its hits could be chance.
    fn count(&self, pattern: Pattern) -> Option<Recurrence> {
        // Many forms with a power of p name the same hits, so they need more evidence.
        let kind = if matches!(pattern.power, Power::Half | Power::Any) { 12.0 } else { 0.0 };
        let bits = kind + pattern.values.iter().map(|value| value.bits()).sum::<f64>();
        let mut found = Recurrence { pattern, cases: Vec::new(), hits: IndexMap::new(), gain: -bits };
        for (place, (table, verdicts)) in self.data.tables.iter().zip(&self.verdicts).enumerate() {
            let left = table.classes(true, table.len(true)) - self.explained[place].len() as f64;
            for (k, power) in found.pattern.power.values(&table.size) {
                let values = found
                    .pattern
                    .values
                    .iter()
                    .enumerate()
                    .map(|(i, value)| value.value(power, self.period(table, i)));
                let Some(residues) = values.collect::<Option<_>>().map(|residues| self.ordered(residues))
                else {
                    continue;
                };
                let Some(&is_hit) = verdicts.get(&residues) else { continue };
                found.cases.push((table.size.q, k, is_hit));
                // Each case takes a bit, to say whether it is a hit.
                let bits =
                    if self.explained[place].contains(&residues) { 0.0 } else { table.surprise(left) - 2.0 };
                let is_new = is_hit && found.hits.insert((place, residues), bits).is_none();
                found.gain += if is_new { bits } else { -f64::from(!is_hit) };
            }
        }
        let different = |key: fn(&(u64, u32, bool)) -> u64| {
            found.cases.iter().filter(|case| case.2).map(key).collect::<FxHashSet<_>>().len()
        };
        let has_powers = !found.pattern.power.has_k() || different(|case| case.1.into()) > MIN_FIELDS;
        let has_late_hit = found.hits.keys().any(|hit| hit.0 >= self.data.tables.len() * 2 / 3);
        (found.gain >= MIN_GAIN && different(|case| case.0) >= MIN_FIELDS && has_powers && has_late_hit)
            .then_some(found)
    }
}

/// The simplest names of each residue, given the value of P.
fn names(power: Power, value: i128, period: Option<i128>) -> FxHashMap<i128, Vec<Exponent>> {
    let mut names: FxHashMap<i128, Vec<Exponent>> = FxHashMap::default();
    for exponent in exponents(power) {
        let known = exponent.value(value, period).map(|residue| names.entry(residue).or_default());
        known.filter(|known| known.len() < NAMES).into_iter().for_each(|known| known.push(exponent));
    }
    names
}
