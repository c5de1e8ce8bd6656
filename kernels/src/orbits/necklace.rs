//! The least rotation of the digits of a code.

use std::ops::{BitAnd, BitOr, Shl, Shr};

use crate::dispatch::InstructionSet;
use crate::scalar::WordField;

/// The integer in a lane.
trait Word:
    Copy + Ord + BitAnd<Output = Self> + BitOr<Output = Self> + Shl<u32, Output = Self> + Shr<u32, Output = Self>
{
    fn truncate(code: u64) -> Self;
    fn code(self) -> u64;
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

    #[inline(always)]
    fn add_modulo(self, other: i64, modulus: i64) -> i64 {
        let sum = self.wrapping_add(other);
        let less = sum.wrapping_sub(modulus);
        if less < 0 { sum } else { less }
    }
}

/// Rotates codes of `field` by `digits` places at a time, a divisor of its degree.
pub fn least_rotations(backend: InstructionSet, field: &WordField, digits: usize, codes: &mut [u64]) {
    let is_short = field.order <= if field.p == 2 { 1 << 32 } else { 1 << 31 };
    backend.enable(
        #[inline(always)]
        || match is_short {
            true => in_lanes::<u32, 32>(field, digits, codes),
            false => in_lanes::<i64, 16>(field, digits, codes),
        },
    );
}

/// A rotation is a product modulo q - 1, by doubling and adding. That keeps the code q - 1 as it is.
#[inline(always)]
fn in_lanes<W: Word, const LANES: usize>(field: &WordField, digits: usize, codes: &mut [u64]) {
    let modulus = W::truncate(field.order - 1);
    let base = field.p.pow(digits as u32);
    let [left, right] = [digits as u32, (field.degree - digits) as u32];
    for codes in codes.chunks_mut(LANES) {
        let mut rotated = [W::truncate(0); LANES];
        for (word, &code) in rotated.iter_mut().zip(&*codes) {
            *word = W::truncate(code);
        }
        let mut least = rotated;
        for _ in 1..field.degree / digits {
            if field.p == 2 {
                for word in &mut rotated {
                    *word = (*word << left | *word >> right) & modulus;
                }
            } else {
                let before = rotated;
                for bit in (0..base.ilog2()).rev() {
                    for word in &mut rotated {
                        *word = word.add_modulo(*word, modulus);
                    }
                    if (base >> bit) % 2 == 1 {
                        for (word, before) in rotated.iter_mut().zip(before) {
                            *word = word.add_modulo(before, modulus);
                        }
                    }
                }
            }
            for (least, word) in least.iter_mut().zip(rotated) {
                *least = (*least).min(word);
            }
        }
        for (code, least) in codes.iter_mut().zip(least) {
            *code = least.code();
        }
    }
}
