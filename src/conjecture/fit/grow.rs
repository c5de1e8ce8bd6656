//! Finds the one component that saves the most bits, by a narrow search through the tests.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::screen::{LENGTH_WEIGHT, Sample};
use super::{Data, Region, characters, equations, gcds};
use crate::algebra::Random;
use crate::conjecture::{Component, Literal, Test};
use crate::error::{ErrorKind, Result};

/// The tests that are followed up, by the number of those before them.
const WIDTHS: [usize; 5] = [4, 3, 2, 1, 1];

/// A test is followed up only if it saves this share of its own bits.
const MIN_RETURN: f64 = 0.7;

/// The most regions that tests are sought for.
const MAX_EXPANDED: usize = 24;

/// The points of each sample, and the tests that are kept after it.
const SCREENS: [(usize, usize); 2] = [(400, 200), (4000, 8)];

pub struct Grower<'a> {
    data: Data<'a>,
    random: &'a mut Random,
    /// The equations that have done well somewhere. They often serve again, or as inequations.
    known: IndexSet<Test>,
    best: Option<(Component, f64)>,
    /// The numbers of misses and of hits of each region that has been expanded.
    expanded: FxHashSet<(usize, usize)>,
}

impl<'a> Grower<'a> {
    pub fn new(data: Data<'a>, random: &'a mut Random) -> Self {
        Self { data, random, known: IndexSet::new(), best: None, expanded: FxHashSet::default() }
    }

    /// For the hits of `left`. If the time runs out, it is the best so far.
    pub fn best(&mut self, left: &Region, starts: &[Vec<Literal>]) -> Result<Option<Component>> {
        self.expanded.clear();
        let searched = self.search(left, starts);
        match (self.best.take(), searched) {
            (Some((component, _)), Err(error)) if error.kind() == ErrorKind::TimedOut => Ok(Some(component)),
            (best, searched) => searched.map(|()| best.map(|(component, _)| component)),
        }
    }

    fn search(&mut self, left: &Region, starts: &[Vec<Literal>]) -> Result<()> {
        let regions =
            starts.iter().map(|literals| left.within(self.data, literals)).collect::<Result<Vec<_>>>()?;
        regions.iter().zip(starts).for_each(|(region, literals)| self.offer(region, literals));
        self.offer(left, &[]);
        self.expand(left, &[])?;
        regions.iter().zip(starts).try_for_each(|(region, literals)| self.expand(region, literals))
    }

    fn offer(&mut self, region: &Region, literals: &[Literal]) {
        if let Some(closed) =
            region.close(self.data, literals.to_vec()).filter(|closed| self.is_better(closed.1))
        {
            self.best = Some(closed);
        }
    }

    fn is_better(&self, gain: f64) -> bool {
        self.best.as_ref().is_none_or(|best| gain > best.1)
    }

    /// Tries one more test on the region of `literals`, and goes on from the best.
    fn expand(&mut self, region: &Region, literals: &[Literal]) -> Result<()> {
        /// No test is shorter.
        const MIN_BITS: f64 = 5.0;
        let data = self.data;
        let bits: f64 = literals.iter().map(|literal| literal.bits(data.parameters)).sum();
        let is_promising =
            region.promise(data, bits + MIN_BITS).is_some_and(|promise| self.is_better(promise));
        let has_room = literals.len() < WIDTHS.len() && self.expanded.len() < MAX_EXPANDED;
        if !(is_promising
            && has_room
            && region.miss_count() > 0
            && self.expanded.insert((region.miss_count(), region.hit_count())))
        {
            return Ok(());
        }
        let mut parts = Vec::new();
        for literal in self.proposals(region)? {
            let part = region.within(data, std::slice::from_ref(&literal))?;
            let (gain, bits) = (part.gain_over(data, region), literal.bits(data.parameters));
            let literals = [literals, &[literal]].concat();
            self.offer(&part, &literals);
            if gain >= MIN_RETURN * bits {
                parts.push((gain - LENGTH_WEIGHT * bits, part, literals));
            }
        }
        parts.sort_by(|a, b| b.0.total_cmp(&a.0));
        parts.truncate(WIDTHS[literals.len()]);
        parts.iter().try_for_each(|(_, part, literals)| self.expand(part, literals))
    }

    /// The best of each kind, since an equation and a character cannot be compared fairly on a sample.
    fn proposals(&mut self, region: &Region) -> Result<Vec<Literal>> {
        let data = self.data;
        let [small, large] = SCREENS.map(|(points, _)| Sample::new(data, region, points, self.random));
        let mut equations = self.known.clone();
        equations.extend(equations::propose(data, region, self.random)?);
        let mut best = large.best(data, &Vec::from_iter(equations), SCREENS[1].1)?;
        self.known.extend(best.iter().map(|literal| literal.test.clone()));
        let others = [characters::propose(data, &small), gcds::propose(data.parameters)].concat();
        let kept = small.best(data, &others, SCREENS[0].1)?;
        let variants: IndexSet<Test> =
            kept.into_iter().flat_map(|literal| characters::variants(literal.test)).collect();
        best.extend(large.best(data, &Vec::from_iter(variants), SCREENS[1].1)?);
        Ok(best)
    }
}
