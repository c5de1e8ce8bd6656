//! Ranks many tests on a sample of a region.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashSet, FxHasher};

use super::region::{classes, gain};
use super::{Data, Region};
use crate::algebra::Random;
use crate::conjecture::{Literal, Table, Test};
use crate::error::Result;
use crate::run::{limits, parallel};

/// The most misses, and the most hits, that one field gives a sample.
const POINTS: [usize; 2] = [64, 40];

/// The part of a test's bits that counts against it here. A last test may save few bits, and still be needed.
pub const LENGTH_WEIGHT: f64 = 0.15;

const TASK_TESTS: usize = 256;

/// The part of a sample in one field.
pub struct Part<'a> {
    pub table: &'a Table,
    pub points: [Vec<u32>; 2],
    /// The classes of the region there, and whether the sample has all their points.
    classes: [f64; 2],
    is_whole: [bool; 2],
}

pub struct Sample<'a>(pub Vec<Part<'a>>);

impl<'a> Sample<'a> {
    /// About so many points, from the largest fields that have hits and, if there are such, misses.
    pub fn new(data: Data<'a>, region: &Region, mut room: usize, random: &mut Random) -> Self {
        let mut fields: Vec<_> =
            data.tables.iter().zip(&region.points).rev().filter(|(_, [_, hits])| !hits.is_empty()).collect();
        fields.sort_by_key(|(_, [misses, _])| misses.is_empty());
        // The largest field of each small characteristic may be the only one to show a component.
        let mut primes = FxHashSet::default();
        fields.sort_by_cached_key(|(table, _)| !(table.size.p <= 3 && primes.insert(table.size.p)));
        let mut parts = Vec::new();
        for (table, all) in fields {
            let is_whole = [0, 1].map(|i| all[i].len() <= POINTS[i]);
            let mut drawn = |i: usize| {
                (0..POINTS[i]).map(|_| all[i][random.word_below(all[i].len() as u64) as usize]).collect()
            };
            let points: [Vec<u32>; 2] = [0, 1].map(|i| if is_whole[i] { all[i].clone() } else { drawn(i) });
            room = room.saturating_sub(points[0].len() + points[1].len() + 8);
            parts.push(Part { table, points, classes: classes(table, all), is_whole });
            if room == 0 {
                break;
            }
        }
        Self(parts)
    }

    /// Up to `count` literals that differ on the sample, from the best down.
    pub fn best(&self, data: Data, tests: &[Test], count: usize) -> Result<Vec<Literal>> {
        let all = tests;
        let scores = |(i, tests): (usize, &[Test])| {
            limits::check()?;
            let each = (i * TASK_TESTS..)
                .zip(tests)
                .flat_map(|(i, test)| self.scores(data, test).map(|score| (i, score)));
            Ok(each.filter(|&(i, score)| score.gain > 0.0 && all[i].allows(score.answer)).collect::<Vec<_>>())
        };
        let mut scores =
            parallel::map(tests.chunks(TASK_TESTS).enumerate(), scores).collect::<Result<Vec<_>>>()?.concat();
        scores.sort_by(|a, b| b.1.rank.total_cmp(&a.1.rank));
        let mut seen = FxHashSet::default();
        let distinct = scores.into_iter().filter(|(_, score)| seen.insert(score.pattern)).take(count);
        Ok(distinct.map(|(i, score)| Literal { test: tests[i].clone(), answer: score.answer }).collect())
    }

    /// For the answer no, and for yes.
    fn scores(&self, data: Data, test: &Test) -> [Score; 2] {
        let mut gains = [0.0; 2];
        let mut patterns = [FxHasher::default(), FxHasher::default()];
        for part in &self.0 {
            let answer = test.in_field(data.parameters, part.table);
            let mut counts = [[0usize; 2]; 2];
            for (verdict, points) in part.points.iter().enumerate() {
                for &i in points {
                    let found = answer(part.table.point(verdict == 1, i));
                    for wanted in [0, 1] {
                        let passes = found == Some(wanted == 1);
                        counts[wanted][verdict] += usize::from(passes);
                        (passes, i).hash(&mut patterns[wanted]);
                    }
                }
            }
            for (sum, [misses, hits]) in gains.iter_mut().zip(counts) {
                // A sample without a miss does not show that there is none.
                let misses = if part.is_whole[0] { misses as f64 } else { (misses as f64).max(0.1) };
                let scaled =
                    |i: usize, count: f64| part.classes[i] * count / part.points[i].len().max(1) as f64;
                *sum += gain(part.classes, [scaled(0, misses), scaled(1, hits as f64)]);
            }
        }
        let length = LENGTH_WEIGHT * test.bits(data.parameters);
        [0, 1].map(|i| Score {
            answer: i == 1,
            gain: gains[i],
            rank: gains[i] - length + 0.01 * i as f64,
            pattern: patterns[i].finish(),
        })
    }
}

#[derive(Clone, Copy)]
struct Score {
    answer: bool,
    gain: f64,
    rank: f64,
    /// A digest of the points that pass.
    pattern: u64,
}
