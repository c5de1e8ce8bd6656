//! Polynomials with integer coefficients packed into one integer, so that they multiply as integers.

use dashu_int::UBig;
use smallvec::SmallVec;

pub type Slot = SmallVec<[u64; 10]>;

/// Numbers side by side, each in the same number of bits.
pub struct Packed {
    words: Vec<u64>,
    bits: usize,
}

impl Packed {
    pub fn zeros(slots: usize, bits: usize) -> Self {
        Self { words: vec![0; (slots * bits).div_ceil(64) + 2], bits }
    }

    /// Fills a slot that is still zero with a number that fits it.
    pub fn set(&mut self, slot: usize, number: &[u64]) {
        let start = slot * self.bits;
        for (i, &word) in number.iter().enumerate() {
            let shifted = u128::from(word) << (start % 64);
            self.words[start / 64 + i] |= shifted as u64;
            self.words[start / 64 + i + 1] |= (shifted >> 64) as u64;
        }
    }

    pub fn get(&self, slot: usize) -> Slot {
        let start = slot * self.bits;
        let word = |i: usize| u128::from(self.words.get(start / 64 + i).copied().unwrap_or(0));
        let part = |i: usize| {
            let bits = ((word(i) | (word(i + 1) << 64)) >> (start % 64)) as u64;
            bits & (u64::MAX >> (64 * (i + 1)).saturating_sub(self.bits))
        };
        (0..self.bits.div_ceil(64)).map(part).collect()
    }

    /// The convolution, if each of its sums fits a slot.
    pub fn times(&self, other: &Self) -> Self {
        let integer = |packed: &Self| {
            let bytes: Vec<[u8; 8]> = packed.words.iter().map(|word| word.to_le_bytes()).collect();
            UBig::from_le_bytes(bytes.as_flattened())
        };
        let mut bytes = (integer(self) * integer(other)).to_le_bytes().into_vec();
        bytes.resize(bytes.len().next_multiple_of(8), 0);
        let words = bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word));
        Self { words: words.collect(), bits: self.bits }
    }
}
