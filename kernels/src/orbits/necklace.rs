//! The least rotation of the digits of a code.

use std::ops::BitAnd;

use crate::dispatch::InstructionSet;
use crate::scalar::WordField;

/// The integer in a lane.
trait Word: Copy + Ord + BitAnd<Output = Self> {
    fn truncate(code: u64) -> Self;
    fn code(self) -> u64;
    /// The bits of two shifts together.
    fn shifted(self, left: u32, right: u32) -> Self;
    /// The sum of two numbers up to `modulus`, less `modulus` if that leaves it no less than 0.
    fn add_modulo(self, other: Self, modulus: Self) -> Self;
}

impl Word for u32 {
    #[inline(always)]
    fn truncate(code: u64) -> u32 {
        code as u32
    }

    #[inline(always)]
    fn code(self) -> u64 {
        self.into()
    }

    #[inline(always)]
    fn shifted(self, left: u32, right: u32) -> u32 {
        self << left | self >> right
    }

    #[inline(always)]
    fn add_modulo(self, other: u32, modulus: u32) -> u32 {
        let sum = self.wrapping_add(other);
        sum.min(sum.wrapping_sub(modulus))
    }
}

/// Signed, since AVX2 compares no others.
impl Word for i64 {
    #[inline(always)]
    fn truncate(code: u64) -> i64 {
        code as i64
    }

    #[inline(always)]
    fn code(self) -> u64 {
        self as u64
    }

    /// Unsigned, since AVX2 shifts no others.
    #[inline(always)]
    fn shifted(self, left: u32, right: u32) -> i64 {
        Self::truncate(self.code() << left | self.code() >> right)
    }

    #[inline(always)]
    fn add_modulo(self, other: i64, modulus: i64) -> i64 {
        let sum = self.wrapping_add(other);
        let less = sum.wrapping_sub(modulus);
        if less < 0 { sum } else { less }
    }
}

/// The bits that leave a word below 2^62.
const MAX_WINDOW_BITS: usize = 62;

/// Rotates codes of `field` by `digits` places at a time, a divisor of its degree.
pub fn least_rotations(backend: InstructionSet, field: &WordField, digits: usize, codes: &mut [u64]) {
    let is_short = field.order <= if field.p == 2 { 1 << 32 } else { 1 << 31 };
    enable!(backend, || match is_short {
        true => in_lanes::<u32, 32>(field, digits, codes),
        false if field.p == 2 && field.degree + digits <= MAX_WINDOW_BITS => {
            by_windows(field.degree as u32, digits as u32, codes)
        }
        false => in_lanes::<i64, 16>(field, digits, codes),
    });
}

/// A word with the low bits of a code repeated above it holds several rotations, each one shift away. With ones set
/// above it, a rotation is a positive normal float. Those compare as their bits do, and AVX2 has their minimum.
#[inline(always)]
fn by_windows(degree: u32, digits: u32, codes: &mut [u64]) {
    const LANES: usize = 16;
    let word_mask = (1 << MAX_WINDOW_BITS) - 1;
    let mask = (1u64 << degree) - 1;
    let ones = word_mask & !mask;
    let turns = (MAX_WINDOW_BITS as u32 - degree) / digits;
    for codes in codes.chunks_mut(LANES) {
        let mut rotated = [0; LANES];
        rotated[..codes.len()].copy_from_slice(codes);
        let mut least = rotated.map(|code| f64::from_bits(code | ones));
        let mut left = degree / digits - 1;
        while left > 0 {
            let mut words = rotated.map(|code| (code | code << degree) & word_mask);
            for _ in 0..turns.min(left) {
                for (least, word) in least.iter_mut().zip(&mut words) {
                    *word >>= digits;
                    let rotation = f64::from_bits(*word | ones);
                    *least = if *least < rotation { *least } else { rotation };
                }
            }
            rotated = words.map(|word| word & mask);
            left = left.saturating_sub(turns);
        }
        // Without this sum, LLVM holds the floats as integers, and compares and blends them.
        codes.iter_mut().zip(least).for_each(|(code, least)| *code = (least + 0.0).to_bits() & mask);
    }
}

/// A rotation is a product modulo q - 1, by doubling and adding. That keeps the code q - 1 as it is.
#[inline(always)]
fn in_lanes<W: Word, const LANES: usize>(field: &WordField, digits: usize, codes: &mut [u64]) {
    let modulus = W::truncate(field.order - 1);
    let base = field.p.pow(digits as u32);
    let [left, right] = [digits as u32, (field.degree - digits) as u32];
    let rotations = field.degree / digits;
    // With the choice inside one loop, LLVM groups the lanes unevenly.
    if field.p == 2 {
        return keep_least::<W, LANES>(
            codes,
            rotations,
            #[inline(always)]
            |words| words.iter_mut().for_each(|word| *word = word.shifted(left, right) & modulus),
        );
    }
    keep_least::<W, LANES>(
        codes,
        rotations,
        #[inline(always)]
        |words| multiply(words, base, modulus),
    );
}

#[inline(always)]
fn multiply<W: Word, const LANES: usize>(words: &mut [W; LANES], factor: u64, modulus: W) {
    let before = *words;
    for bit in (0..factor.ilog2()).rev() {
        for word in words.iter_mut() {
            *word = word.add_modulo(*word, modulus);
        }
        if (factor >> bit) % 2 == 1 {
            for (word, before) in words.iter_mut().zip(before) {
                *word = word.add_modulo(before, modulus);
            }
        }
    }
}

/// Replaces each code with the least of so many turns, the first of which is itself.
#[inline(always)]
fn keep_least<W: Word, const LANES: usize>(codes: &mut [u64], turns: usize, turn: impl Fn(&mut [W; LANES])) {
    for codes in codes.chunks_mut(LANES) {
        let mut rotated = [W::truncate(0); LANES];
        for (word, &code) in rotated.iter_mut().zip(&*codes) {
            *word = W::truncate(code);
        }
        let mut least = rotated;
        for _ in 1..turns {
            turn(&mut rotated);
            for (least, word) in least.iter_mut().zip(rotated) {
                *least = (*least).min(word);
            }
        }
        for (code, least) in codes.iter_mut().zip(least) {
            *code = least.code();
        }
    }
}

#[test]
fn long_binary_codes_get_their_least_rotation_on_every_back_end() {
    for (degree, digits) in
        [(33, 1), (34, 17), (36, 4), (44, 1), (45, 15), (52, 2), (53, 1), (60, 2), (61, 1)]
    {
        let field = WordField::new(2, degree).unwrap();
        let mask = field.order - 1;
        let spread = (1..=99u64).map(|i| i.wrapping_mul(0x9e37_79b9_7f4a_7c15) & mask);
        let codes: Vec<u64> = [0, 1, mask, mask - 1, field.order / 2].into_iter().chain(spread).collect();
        let least = |&code: &u64| {
            (0..degree).step_by(digits).map(|by| (code << by | code >> (degree - by)) & mask).min().unwrap()
        };
        for backend in InstructionSet::ALL.into_iter().filter(|backend| backend.is_available()) {
            let mut found = codes.clone();
            least_rotations(backend, &field, digits, &mut found);
            assert_eq!(found, codes.iter().map(least).collect::<Vec<_>>(), "2^{degree} on {backend:?}");
        }
    }
}
