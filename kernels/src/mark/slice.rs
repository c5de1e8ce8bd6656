//! One bucket's slice of the bitmap.

use crate::lanes::QuickShifts;
use crate::memory;
use crate::tuning::{KEYS_AHEAD, WORDS_PER_COUNTED_KEY};

/// Keys, and words, in a cache line.
const LINE_WORDS: usize = 16;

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
    pub fn mark(&mut self, runs: &[&[u32]]) -> Option<u32> {
        let keys: usize = runs.iter().map(|run| run.len()).sum();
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
        let mask = self.words.len() - 1;
        let is_repeat = |key: &&u32| {
            let word = &mut self.words[(**key as usize / 32) & mask];
            std::mem::replace(word, *word | bit(**key)) & bit(**key) != 0
        };
        runs.iter().copied().flatten().filter(is_repeat).map(|key| key & (32 * mask + 31) as u32).min()
    }

    fn flip(&mut self, runs: &[&[u32]]) {
        let words = &mut *self.words;
        enable!(QuickShifts, move || {
            let mask = words.len() - 1;
            let words = &mut words[..=mask];
            // The next bucket's slice loads meanwhile, in order, which is at the speed of memory.
            let mut next_slice = words.as_ptr_range().end;
            let mut flip = |key: u32| words[(key as usize / 32) & mask] ^= bit(key);
            for run in runs {
                let (lines, rest) = run.as_chunks::<LINE_WORDS>();
                for line in lines {
                    memory::prefetch_near(line.as_ptr().wrapping_add(KEYS_AHEAD));
                    memory::prefetch_far(next_slice);
                    next_slice = next_slice.wrapping_add(LINE_WORDS);
                    line.iter().copied().for_each(&mut flip);
                }
                rest.iter().copied().for_each(&mut flip);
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
    #[cfg(target_arch = "x86_64")]
    if let Some(token) = crate::lanes::avx512::IceLake::new() {
        use crate::lanes::Token;
        return enable!(token, || words.iter().map(|word| u64::from(word.count_ones())).sum());
    }
    enable!(QuickShifts, || words.iter().map(|word| u64::from(word.count_ones())).sum())
}
