//! Cells of consecutive positions that together hold the least position of every orbit.
//!
//! Until its images wrap round the modulus, a multiplier is linear on an interval. So the two ends
//! show whether it takes all of the interval lower, or none of it. Intervals are halved until that
//! settles them, or until they are cells.

use super::action::Action;
use crate::heartbeat;

/// Words of the bitmap for each entry of its index.
const INDEXED_WORDS: usize = 8;

/// Halvings of a cell in which it may still be dropped, since different multipliers can lower its parts.
const REFINEMENTS: u32 = 2;

pub struct Cover {
    /// A bit for each cell, up to the last that is kept.
    words: Vec<u64>,
    /// The cells that are kept before each group of words, and then all of them.
    before: Vec<u64>,
}

/// What a multiplier does to the positions of an interval.
enum Effect {
    LowersAll,
    LowersNone,
    Mixed,
}

struct Builder<'a> {
    action: &'a Action,
    negates: bool,
    multipliers: Vec<i64>,
    cell_bits: u32,
    words: Vec<u64>,
}

impl Cover {
    /// With cells of 2^`cell_bits` positions.
    pub fn new(action: &Action, cell_bits: u32) -> Self {
        let multipliers = action.multipliers();
        let all = (1u64 << multipliers.len()) - 1;
        let mut builder =
            Builder { action, negates: action.negates(), multipliers, cell_bits, words: Vec::new() };
        builder.visit(0, action.modulus().next_power_of_two().ilog2().max(cell_bits), all);
        let mut words = builder.words;
        words.shrink_to_fit();
        let mut before = vec![0];
        for group in words.chunks(INDEXED_WORDS) {
            before.push(
                before[before.len() - 1] + group.iter().map(|word| u64::from(word.count_ones())).sum::<u64>(),
            );
        }
        Self { words, before }
    }

    /// The cells that are kept.
    pub fn len(&self) -> u64 {
        self.before[self.before.len() - 1]
    }

    pub fn bytes(&self) -> u64 {
        (size_of_val(&self.words[..]) + size_of_val(&self.before[..])) as u64
    }

    /// The kept cells in rising order, without the first `skipped`.
    pub fn cells(&self, skipped: u64) -> impl Iterator<Item = u64> {
        let group = self.before.partition_point(|&before| before <= skipped) - 1;
        let words = self.words.iter().enumerate().skip(group * INDEXED_WORDS);
        let cells = words.flat_map(|(i, &word)| set_bits(word).map(move |bit| 64 * i as u64 + bit as u64));
        cells.skip((skipped - self.before[group]) as usize)
    }
}

/// The places of the ones, in rising order.
#[inline(always)]
pub fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}

impl Builder<'_> {
    /// Covers the 2^`bits` positions from `start`. `live` has a bit for each multiplier that may lower one.
    fn visit(&mut self, start: u64, bits: u32, live: u64) {
        let Some(live) = self.settle(start, bits, live) else { return };
        if bits > self.cell_bits && live != 0 {
            heartbeat::beat();
            self.visit(start, bits - 1, live);
            self.visit(start + (1 << (bits - 1)), bits - 1, live);
        } else if self.may_hold_least(start, bits, live, REFINEMENTS) {
            let last = self.last(start, bits) >> self.cell_bits;
            self.words.resize(last as usize / 64 + 1, 0);
            for cell in start >> self.cell_bits..=last {
                self.words[cell as usize / 64] |= 1 << (cell % 64);
            }
        }
    }

    fn may_hold_least(&self, start: u64, bits: u32, live: u64, refinements: u32) -> bool {
        let refine = |start, live| self.may_hold_least(start, bits - 1, live, refinements - 1);
        let half_may = |start| self.settle(start, bits - 1, live).is_some_and(|live| refine(start, live));
        refinements == 0 || bits == 0 || live == 0 || half_may(start) || half_may(start + (1 << (bits - 1)))
    }

    fn last(&self, start: u64, bits: u32) -> u64 {
        (start + (1 << bits)).min(self.action.modulus()) - 1
    }

    /// The multipliers that stay live, or `None` if the interval has no least position.
    fn settle(&self, start: u64, bits: u32, mut live: u64) -> Option<u64> {
        if start >= self.action.modulus() {
            return None;
        }
        let last = self.last(start, bits);
        for i in set_bits(live) {
            let multiplier = self.multipliers[i];
            // From here on they all wrap.
            if multiplier.unsigned_abs().saturating_mul(last - start) >= self.action.modulus() {
                break;
            }
            match self.effect(multiplier, start, last) {
                Effect::LowersAll => return None,
                Effect::LowersNone => live ^= 1 << i,
                Effect::Mixed => {}
            }
        }
        Some(live)
    }

    fn effect(&self, multiplier: i64, start: u64, last: u64) -> Effect {
        let modulus = self.action.modulus() as i64;
        let image = self.action.image(multiplier, start);
        let first = if self.negates { self.action.centred(image) } else { image as i64 };
        let images = [first, first + multiplier * (last - start) as i64];
        let at_ends = |holds: &dyn Fn(i64, i64) -> bool| {
            holds(images[0], start as i64) && holds(images[1], last as i64)
        };
        // Each condition is convex, so it holds between the ends too.
        let [lowers_all, lowers_none] = if self.negates {
            let is_far = |image: i64, i: i64| (i..=modulus - i).contains(&image);
            [at_ends(&|image, i| image.abs() < i), at_ends(&is_far) || at_ends(&|image, i| is_far(-image, i))]
        } else {
            [at_ends(&|image, i| (0..i).contains(&image)), at_ends(&|image, i| (i..modulus).contains(&image))]
        };
        match (lowers_all, lowers_none) {
            (true, _) => Effect::LowersAll,
            (_, true) => Effect::LowersNone,
            _ => Effect::Mixed,
        }
    }
}
