//! Bit-sliced coefficients for GF(2^n) and GF(3^n): one element in each bit of a vector.

use super::coefficients::Digits;
use super::extension;
use super::{Arithmetic, from_words, lanes_of};
use crate::lanes::{Lanes, Token};
use crate::scalar::WordField;

/// Lanes in the widest vector.
const MAX_COUNT: usize = 512;

pub fn new<L: Lanes>(lanes: L, field: &WordField) -> Option<Box<dyn Arithmetic>> {
    match field.p {
        2 => extension::new(Bits(lanes), field),
        3 => extension::new(Trits(lanes), field),
        _ => None,
    }
}

/// Transposes the 64 x 64 bit matrix in each 64-bit lane.
#[inline(always)]
fn transpose<L: Lanes>(l: L, rows: &mut [L::V; 64]) {
    #[inline(always)]
    fn swap_blocks<L: Lanes, const SIZE: usize>(l: L, rows: &mut [L::V; 64]) {
        let mask = l.splat(u64::MAX / ((1 << SIZE) + 1));
        for block in rows.chunks_exact_mut(2 * SIZE) {
            for i in 0..SIZE {
                let moved = l.and(l.xor(l.shr64(block[i], SIZE as u32), block[i + SIZE]), mask);
                block[i] = l.xor(block[i], l.shl64(moved, SIZE as u32));
                block[i + SIZE] = l.xor(block[i + SIZE], moved);
            }
        }
    }
    swap_blocks::<L, 32>(l, rows);
    swap_blocks::<L, 16>(l, rows);
    swap_blocks::<L, 8>(l, rows);
    swap_blocks::<L, 4>(l, rows);
    swap_blocks::<L, 2>(l, rows);
    swap_blocks::<L, 1>(l, rows);
}

/// Plane i of the result holds bit i of every word.
#[inline(always)]
fn planes_of<L: Lanes>(l: L, words: &[u64]) -> [L::V; 64] {
    let mut rows = [l.splat(0); 64];
    for (row, words) in rows.iter_mut().zip(words.chunks_exact(L::WORDS)) {
        *row = from_words(words);
    }
    transpose(l, &mut rows);
    rows
}

/// All ones if `bit` is set. Built without the token, since this also runs outside `enable`.
#[inline(always)]
fn plane<L: Lanes>(bit: bool) -> L::V {
    super::from_lanes(|_| 0u64.wrapping_sub(bit.into()))
}

#[derive(Clone, Copy)]
struct Bits<L>(L);

impl<L: Lanes> Digits for Bits<L> {
    type D = L::V;
    const COUNT: usize = 64 * L::WORDS;
    const TILE: usize = 6;
    const UNROLLED: usize = 0;

    fn token(self) -> impl Token {
        self.0
    }

    fn capacity(self) -> usize {
        usize::MAX
    }

    #[inline(always)]
    fn splat(self, digit: u64) -> L::V {
        plane::<L>(digit == 1)
    }

    #[inline(always)]
    fn mul_add(self, sum: L::V, a: L::V, b: L::V) -> L::V {
        self.0.xor(sum, self.0.and(a, b))
    }

    #[inline(always)]
    fn reduce(self, sum: L::V) -> L::V {
        sum
    }

    #[inline(always)]
    fn add(self, a: L::V, b: L::V) -> L::V {
        self.0.xor(a, b)
    }

    #[inline(always)]
    fn sub(self, a: L::V, b: L::V) -> L::V {
        self.0.xor(a, b)
    }

    #[inline(always)]
    fn load(self, codes: &[u64], digits: &mut [L::V]) {
        digits.copy_from_slice(&planes_of(self.0, codes)[..digits.len()]);
    }

    #[inline(always)]
    fn store(self, digits: &[L::V], codes: &mut [u64]) {
        let mut rows = [self.0.splat(0); 64];
        rows[..digits.len()].copy_from_slice(digits);
        transpose(self.0, &mut rows);
        codes.copy_from_slice(lanes_of(&rows));
    }
}

/// A trit is `[nonzero, negative]`. The sign of a zero is free, which makes a product two
/// instructions and a sum six.
#[derive(Clone, Copy)]
struct Trits<L>(L);

/// Ten bits read as digits in base 3.
static BASE_THREE: [u16; 1024] = {
    let mut table = [0; 1024];
    let mut bits = 1;
    while bits < 1024 {
        table[bits] = table[bits / 2] * 3 + (bits % 2) as u16;
        bits += 1;
    }
    table
};

impl<L: Lanes> Digits for Trits<L> {
    type D = [L::V; 2];
    const COUNT: usize = 64 * L::WORDS;
    const TILE: usize = 3;
    const UNROLLED: usize = 0;

    fn token(self) -> impl Token {
        self.0
    }

    fn capacity(self) -> usize {
        usize::MAX
    }

    #[inline(always)]
    fn splat(self, digit: u64) -> Self::D {
        [plane::<L>(digit != 0), plane::<L>(digit == 2)]
    }

    #[inline(always)]
    fn mul_add(self, sum: Self::D, a: Self::D, b: Self::D) -> Self::D {
        self.add(sum, [self.0.and(a[0], b[0]), self.0.xor(a[1], b[1])])
    }

    #[inline(always)]
    fn reduce(self, sum: Self::D) -> Self::D {
        sum
    }

    /// The sign flips when equal trits are added, or when a zero must take the other's sign.
    #[inline(always)]
    fn add(self, a: Self::D, b: Self::D) -> Self::D {
        let l = self.0;
        let flip = l.and(b[0], l.xor(a[0], l.xor(a[1], b[1])));
        [l.or(l.xor(a[0], b[0]), flip), l.xor(a[1], flip)]
    }

    #[inline(always)]
    fn sub(self, a: Self::D, b: Self::D) -> Self::D {
        self.add(a, [b[0], self.0.xor(b[1], b[0])])
    }

    #[inline(always)]
    fn load(self, codes: &[u64], digits: &mut [Self::D]) {
        let mut nonzero = [0; MAX_COUNT];
        let mut negative = [0; MAX_COUNT];
        for (lane, mut code) in codes.iter().copied().enumerate() {
            for place in 0..digits.len() {
                nonzero[lane] |= u64::from(code % 3 != 0) << place;
                negative[lane] |= u64::from(code % 3 == 2) << place;
                code /= 3;
            }
        }
        let nonzero = planes_of(self.0, &nonzero);
        let negative = planes_of(self.0, &negative);
        for (place, digit) in digits.iter_mut().enumerate() {
            *digit = [nonzero[place], negative[place]];
        }
    }

    /// Thirty trits share one transposition, with their two planes in the halves of a word.
    #[inline(always)]
    fn store(self, digits: &[Self::D], codes: &mut [u64]) {
        let l = self.0;
        codes.fill(0);
        for part in digits.chunks(30).rev() {
            let mut rows = [l.splat(0); 64];
            for (place, digit) in part.iter().enumerate() {
                (rows[place], rows[32 + place]) = (digit[0], l.and(digit[0], digit[1]));
            }
            transpose(l, &mut rows);
            for shift in (0..part.len()).step_by(10).rev() {
                for (code, &word) in codes.iter_mut().zip(lanes_of::<u64, _>(&rows)) {
                    let ten = |from: usize| u64::from(BASE_THREE[(word >> from) as usize % 1024]);
                    *code = *code * 3u64.pow(10) + ten(shift) + ten(32 + shift);
                }
            }
        }
    }
}
