//! One bucket's slice of the bitmap.

use super::spilled::Spilled;
use crate::lanes::{QuickShifts, WideLoops};
use crate::tuning::WORDS_PER_COUNTED_KEY;

pub struct Slice<'a> {
    /// A power of two of them.
    words: &'a mut [u32],
    /// The bits that are set, if that is known.
    count: &'a mut Option<u64>,
}

impl<'a> Slice<'a> {
    pub fn new(words: &'a mut [u32], count: &'a mut Option<u64>) -> Self {
        assert!(words.len().is_power_of_two());
        Self { words, count }
    }

    /// Marks keys by their low bits, and gives the least of those that were already marked. So a
    /// witness does not depend on the order in which a kernel gives its keys.
    ///
    /// A test for each key would halve the loads in flight. So many keys just flip their bits, which
    /// sets as many bits as there are keys exactly when none repeats. If it does not, flipping them
    /// again restores the slice, and only then is each key tested.
    pub fn mark(&mut self, runs: &[Spilled]) -> Option<u32> {
        let keys: usize = runs.iter().map(|run| run.count()).sum();
        if keys * WORDS_PER_COUNTED_KEY >= self.words.len() {
            let before = self.count.unwrap_or_else(|| self.ones());
            self.flip(runs);
            if self.ones() == before + keys as u64 {
                *self.count = Some(before + keys as u64);
                return None;
            }
            self.flip(runs);
        }
        *self.count = self.count.map(|count| count + keys as u64);
        let mask = (32 * self.words.len() - 1) as u32;
        let mut least: Option<u32> = None;
        self.visit(runs, |word, key| {
            if *word & bit(key) != 0 {
                least = Some(least.unwrap_or(mask).min(key & mask));
            }
            *word |= bit(key);
        });
        least
    }

    fn flip(&mut self, runs: &[Spilled]) {
        self.visit(runs, |word, key| *word ^= bit(key));
    }

    /// Gives each key with its word, while the next bucket's slice loads.
    fn visit(&mut self, runs: &[Spilled], mut each: impl FnMut(&mut u32, u32)) {
        let words = &mut *self.words;
        enable!(QuickShifts, move || {
            let mask = words.len() - 1;
            let words = &mut words[..=mask];
            let mut next_slice = words.as_ptr_range().end.cast();
            for run in runs {
                run.visit(&mut next_slice, |key| each(&mut words[(key as usize / 32) & mask], key));
            }
        });
    }

    fn ones(&self) -> u64 {
        ones(bytemuck::cast_slice(self.words))
    }
}

/// A key's bit, such that the bytes of the bitmap are in order on every machine.
#[inline(always)]
fn bit(key: u32) -> u32 {
    (1u32 << (key % 32)).to_le()
}

/// The bits that are set.
pub fn ones(words: &[u64]) -> u64 {
    enable!(WideLoops, || words.iter().map(|word| u64::from(word.count_ones())).sum())
}
