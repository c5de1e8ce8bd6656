//! The least rotation of the digits of a code.

use std::ops::BitAnd;

use super::cover::set_bits;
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

/// The first bits of the rotations of a long code, which nearly always tell the least from the rest.
const PREFIX_BITS: u32 = 12;

/// A code of this length fits a word with such a prefix, and is exact as a float.
const MAX_PREFIXED_DEGREE: usize = 52;

/// Rotates codes of `field` by `digits` places at a time, a divisor of its degree.
pub fn least_rotations(backend: InstructionSet, field: &WordField, digits: usize, codes: &mut [u64]) {
    let is_short = field.order <= if field.p == 2 { 1 << 32 } else { 1 << 31 };
    enable!(backend, || match is_short {
        true => in_lanes::<u32, 32>(field, digits, codes),
        false if field.p == 2 && field.degree <= MAX_PREFIXED_DEGREE => {
            by_prefixes(field.degree as u32, digits as u32, codes)
        }
        false => in_lanes::<i64, 16>(field, digits, codes),
    });
}

/// Compares all the rotations of a binary code at once, a bit at a time. A *start* is the place of the bit that
/// a rotation brings to the top.
#[inline(always)]
fn by_prefixes(degree: u32, digits: u32, codes: &mut [u64]) {
    const LANES: usize = 16;
    let all_starts = (digits - 1..degree).step_by(digits as usize).fold(0, |all, start| all | 1 << start);
    let rotated = |code: u64, start: u32| {
        (code.wrapping_shr(start + 1) | code.wrapping_shl(degree - 1 - start)) & ((1 << degree) - 1)
    };
    for codes in codes.chunks_mut(LANES) {
        let mut given = [1; LANES];
        given[..codes.len()].copy_from_slice(codes);
        let zeros = given.map(|code| !(code << PREFIX_BITS | code >> (degree - PREFIX_BITS)));
        let mut starts = [all_starts << PREFIX_BITS; LANES];
        for _ in 0..PREFIX_BITS {
            for (starts, zeros) in starts.iter_mut().zip(zeros) {
                let lower = *starts & zeros;
                *starts = if lower == 0 { *starts } else { lower } >> 1;
            }
        }
        let mut least = [0; LANES];
        let mut ties = 0;
        for lane in 0..LANES {
            least[lane] = rotated(given[lane], highest_bit(starts[lane]));
            ties |= starts[lane] & (starts[lane] - 1);
        }
        for lane in (0..LANES).filter(|_| ties != 0) {
            let rotations = set_bits(starts[lane]).map(|start| rotated(given[lane], start as u32));
            least[lane] = rotations.fold(u64::MAX, u64::min);
        }
        codes.copy_from_slice(&least[..codes.len()]);
    }
}

/// The same as `ilog2` for a positive word below 2^52. It is the exponent of a float, which AVX2 can vectorise.
#[inline(always)]
fn highest_bit(word: u64) -> u32 {
    const OFFSET: f64 = (1u64 << 52) as f64;
    let float = f64::from_bits(OFFSET.to_bits() | word) - OFFSET;
    (float.to_bits() >> 52) as u32 - 1023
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
        [(33, 1), (34, 17), (36, 4), (44, 1), (45, 15), (52, 1), (52, 2), (53, 1), (60, 2), (61, 1)]
    {
        let field = WordField::new(2, degree).unwrap();
        let mask = field.order - 1;
        let spread = (1..=99u64).map(|i| i.wrapping_mul(0x9e37_79b9_7f4a_7c15) & mask);
        // Two rotations of each of these agree for longer than a prefix.
        let ties = [mask / 3, 1 << 16 | 1, 3 << 17 | 1];
        let edges = [0, 1, mask, mask - 1, field.order / 2];
        let codes: Vec<u64> = edges.into_iter().chain(ties).chain(spread).collect();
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
