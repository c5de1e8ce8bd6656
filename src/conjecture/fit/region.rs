//! The points that pass some tests, and what it is worth to single them out.

use super::Data;
use crate::conjecture::{Component, Congruence, Literal, Table};
use crate::error::Result;
use crate::run::{limits, parallel};

/// Up to this q, a component may take in candidates that are no hits. They are then listed as sporadic.
pub const MAX_SPORADIC_Q: u64 = 9;

/// The bits that each class of those costs, beyond pointing it out.
const SPORADIC_BITS: f64 = 4.0;

/// The bits that a component must save. It was chosen among many, so a few come by chance.
const MIN_GAIN: f64 = 6.0;

/// Points between two looks at the limits.
const STRETCH: usize = 1 << 10;

#[derive(Clone)]
pub struct Region {
    /// For each table, the numbers of some points that lack the property, and of some that have it.
    pub points: Vec<[Vec<u32>; 2]>,
    /// For each table, the bits that it takes to point out one of the hits that no component has yet.
    surprises: Vec<f64>,
}

/// The bits that a test saves in one field, given the classes of misses and of hits before and after it.
pub fn gain(before: [f64; 2], after: [f64; 2]) -> f64 {
    let share = |[misses, hits]: [f64; 2]| hits / (hits + misses);
    if after[1] > 0.0 { after[1] * (share(after) / share(before)).log2() } else { 0.0 }
}

pub fn classes(table: &Table, points: &[Vec<u32>; 2]) -> [f64; 2] {
    [table.classes(false, points[0].len()), table.classes(true, points[1].len())]
}

impl Region {
    pub fn whole(data: Data) -> Self {
        let all = |table: &Table| [false, true].map(|is_hit| (0..table.len(is_hit) as u32).collect());
        let mut whole = Self { points: data.tables.iter().map(all).collect(), surprises: Vec::new() };
        whole.count_surprises(data);
        whole
    }

    /// A component may have taken only a part of a class. What is left of it still counts as a whole one.
    fn count_surprises(&mut self, data: Data) {
        let surprise = |(table, [_, hits]): (&Table, &[Vec<u32>; 2])| {
            let touched =
                hits.chunk_by(|&a, &b| table.class_of_hit(a) == table.class_of_hit(b)).count() as f64;
            let weight = if hits.is_empty() { 1.0 } else { touched / table.classes(true, hits.len()) };
            weight * table.surprise(touched)
        };
        self.surprises = data.tables.iter().zip(&self.points).map(surprise).collect();
    }

    fn classes<'a>(&self, data: Data<'a>) -> impl Iterator<Item = (&'a Table, [f64; 2])> {
        data.tables.iter().zip(&self.points).map(|(table, points)| (table, classes(table, points)))
    }

    pub fn hit_count(&self) -> usize {
        self.points.iter().map(|[_, hits]| hits.len()).sum()
    }

    pub fn miss_count(&self) -> usize {
        self.points.iter().map(|[misses, _]| misses.len()).sum()
    }

    /// The part where all of `literals` hold.
    pub fn within(&self, data: Data, literals: &[Literal]) -> Result<Self> {
        let part = |(table, points): (&Table, &[Vec<u32>; 2])| {
            Ok([
                passing(data, table, false, &points[0], literals)?,
                passing(data, table, true, &points[1], literals)?,
            ])
        };
        let points = parallel::map(data.tables.iter().zip(&self.points), part).collect::<Result<_>>()?;
        Ok(Self { points, surprises: self.surprises.clone() })
    }

    pub fn remove_hits_of(&mut self, data: Data, component: &Component) -> Result<()> {
        for (table, [_, hits]) in data
            .tables
            .iter()
            .zip(&mut self.points)
            .filter(|(table, _)| component.congruence.holds(&table.size))
        {
            let covered = passing(data, table, true, hits, &component.literals)?;
            hits.retain(|hit| covered.binary_search(hit).is_err());
        }
        self.count_surprises(data);
        Ok(())
    }

    /// The bits that were saved by narrowing `wider` down to this.
    pub fn gain_over(&self, data: Data, wider: &Self) -> f64 {
        wider.classes(data).zip(self.classes(data)).map(|((_, before), (_, after))| gain(before, after)).sum()
    }

    /// The most that a component within it could save, if its tests took `bits`. `None` if that is too little, or if
    /// its hits lie only in small fields.
    pub fn promise(&self, data: Data, bits: f64) -> Option<f64> {
        let worths =
            self.classes(data).zip(&self.surprises).map(|((_, [_, hits]), surprise)| hits * surprise);
        let promise = worths.sum::<f64>() - bits;
        (promise >= MIN_GAIN && recurs(self.points.iter().map(|[_, hits]| !hits.is_empty())))
            .then_some(promise)
    }

    /// The component whose tests gave this region, with the congruence that keeps out its misses, and the bits that it saves.
    pub fn close(&self, data: Data, literals: Vec<Literal>) -> Option<(Component, f64)> {
        let mut gains = Vec::new();
        for ((table, [misses, hits]), surprise) in self.classes(data).zip(&self.surprises) {
            let is_barred = misses > 0.0 && table.size.q > MAX_SPORADIC_Q;
            let gain = hits * surprise - misses * (surprise + SPORADIC_BITS);
            gains.push((&table.size, if is_barred { f64::NEG_INFINITY } else { gain }));
        }
        let (congruence, gain) = Congruence::best(data.parameters, &gains);
        let gain = gain - literals.iter().map(|literal| literal.bits(data.parameters)).sum::<f64>();
        let has_hits = gains.iter().map(|(size, gain)| *gain > 0.0 && congruence.holds(size));
        (gain >= MIN_GAIN && recurs(has_hits)).then_some((Component { congruence, literals }, gain))
    }
}

/// Whether it holds in several fields, and not only in the smaller half.
fn recurs(holds: impl Iterator<Item = bool>) -> bool {
    let holds: Vec<bool> = holds.collect();
    let needed = if holds.len() > 4 { 3 } else { 2 };
    holds.iter().filter(|&&holds| holds).count() >= needed && holds[holds.len() / 2..].contains(&true)
}

fn passing(
    data: Data,
    table: &Table,
    is_hit: bool,
    points: &[u32],
    literals: &[Literal],
) -> Result<Vec<u32>> {
    let mut kept = Vec::new();
    if points.is_empty() {
        return Ok(kept);
    }
    let answers: Vec<_> = literals
        .iter()
        .map(|literal| (literal.test.in_field(data.parameters, table), literal.answer))
        .collect();
    for stretch in points.chunks(STRETCH) {
        limits::check()?;
        let passes =
            |&i: &u32| answers.iter().all(|(answer, wanted)| answer(table.point(is_hit, i)) == Some(*wanted));
        kept.extend(stretch.iter().copied().filter(passes));
    }
    Ok(kept)
}
