//! Bit-sliced coefficients for GF(2^n) and GF(3^n): one element in each bit of a vector, in order.

use super::additions::{self, Summands, Xor};
use super::coefficients::Digits;
use super::convolve::Products;
use super::{Additions, Arithmetic, Spacing, extension, from_lanes, lanes_of};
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

/// One stage of a transposition: in each square of 2 SIZE bits, the corners of SIZE bits change places.
#[inline(always)]
fn swap_corners<L: Lanes, const SIZE: usize>(l: L, rows: &mut [L::V]) {
    let mask = l.splat(u64::MAX / ((1 << SIZE) + 1));
    for square in rows.chunks_exact_mut(2 * SIZE) {
        for i in 0..SIZE {
            let moved = l.and(l.xor(l.shr64(square[i], SIZE as u32), square[i + SIZE]), mask);
            square[i] = l.xor(square[i], l.shl64(moved, SIZE as u32));
            square[i + SIZE] = l.xor(square[i + SIZE], moved);
        }
    }
}

/// Transposes the 8 x 8 bit matrix in each byte.
#[inline(always)]
fn transpose_bytes<L: Lanes>(l: L, rows: &mut [L::V; 8]) {
    swap_corners::<L, 4>(l, rows);
    swap_corners::<L, 2>(l, rows);
    swap_corners::<L, 1>(l, rows);
}

/// Transposes the 64 x 64 bit matrix in each 64-bit lane.
#[inline(always)]
fn transpose<L: Lanes>(l: L, rows: &mut [L::V; 64]) {
    swap_corners::<L, 32>(l, rows);
    swap_corners::<L, 16>(l, rows);
    swap_corners::<L, 8>(l, rows);
    for rows in rows.as_chunks_mut().0 {
        transpose_bytes(l, rows);
    }
}

/// Plane i of the result holds bit i of every word.
#[inline(always)]
fn planes_of<L: Lanes>(l: L, words: &[u64]) -> [L::V; 64] {
    let mut rows = [l.splat(0); 64];
    for (bit, row) in rows.iter_mut().enumerate() {
        *row = from_lanes(|word| words[64 * word + bit]);
    }
    transpose(l, &mut rows);
    rows
}

/// Eight points share a byte, and they are in order only where the low byte of a word comes first.
fn spacing(planes: usize) -> Option<Spacing> {
    cfg!(target_endian = "little").then_some(Spacing { points: 8, bytes: 1, planes, suits_projective: true })
}

/// All ones if `bit` is set. Built without the token, since this also runs outside `enable`.
#[inline(always)]
fn plane<L: Lanes>(bit: bool) -> L::V {
    from_lanes(|_| 0u64.wrapping_sub(bit.into()))
}

#[derive(Clone, Copy)]
struct Bits<L>(L);

impl<L: Lanes> Products for Bits<L> {
    type D = L::V;

    #[inline(always)]
    fn mul(self, a: Self::D, b: Self::D) -> Self::D {
        self.0.and(a, b)
    }

    #[inline(always)]
    fn sum(self, a: Self::D, b: Self::D) -> Self::D {
        self.0.xor(a, b)
    }
}

impl<L: Lanes> Digits for Bits<L> {
    const COUNT: usize = 64 * L::WORDS;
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
        for (word, codes) in codes.as_chunks_mut::<64>().0[..L::WORDS].iter_mut().enumerate() {
            for (code, row) in codes.iter_mut().zip(&rows) {
                *code = lanes_of(row)[word];
            }
        }
    }

    fn spacing(self, degree: usize) -> Option<Spacing> {
        spacing(degree)
    }

    fn additions(self, degree: usize) -> Option<Box<dyn Additions>> {
        Some(additions::new(Xor(self.0), degree))
    }
}

/// A trit is `[nonzero, negative]`. The sign of a zero is free, which makes a product two
/// instructions and a sum six.
#[derive(Clone, Copy)]
struct Trits<L>(L);

/// The trits that a byte holds at two bits each, and the most such bytes whose value fits 32 bits.
const BYTE_TRITS: usize = 4;
const PART_BYTES: usize = 5;

/// The digits of each small code: a bit for each that is not zero, and a bit for each that is 2.
const TABLE_TRITS: usize = 7;
static TRIT_TABLE: [[u8; 2]; 3usize.pow(TABLE_TRITS as u32)] = {
    let mut table = [[0; 2]; _];
    let mut code = 1;
    while code < table.len() {
        let [nonzeros, negatives] = table[code / 3];
        table[code] = [nonzeros << 1 | (code % 3 != 0) as u8, negatives << 1 | (code % 3 == 2) as u8];
        code += 1;
    }
    table
};

impl<L: Lanes> Trits<L> {
    /// The values of up to four digits. Byte j of vector b is that of element 8j + b.
    #[inline(always)]
    fn bytes(self, digits: &[[L::V; 2]]) -> [L::V; 8] {
        let l = self.0;
        let mut rows = [l.splat(0); 8];
        for i in 0..BYTE_TRITS {
            let [nonzero, negative] = digits.get(i).copied().unwrap_or([l.splat(0); 2]);
            rows[2 * i + 1] = l.and(nonzero, negative);
            rows[2 * i] = l.xor(nonzero, rows[2 * i + 1]);
        }
        transpose_bytes(l, &mut rows);
        // From base 4 to base 3: each line takes off what the upper of two parts counts too much.
        for row in &mut rows {
            *row = l.sub64(*row, l.and(l.shr64(*row, 2), l.splat16(0x3333)));
            *row = l.sub64(*row, l.mul_low16(l.and(l.shr64(*row, 4), l.splat16(0x0f0f)), l.splat16(16 - 9)));
        }
        rows
    }

    /// The values of up to twenty digits. 32-bit lane w of vector i is that of element 32w + i.
    #[inline(always)]
    fn part(self, digits: &[[L::V; 2]]) -> [L::V; 32] {
        let l = self.0;
        let mut bytes = [[l.splat(0); 8]; PART_BYTES];
        for (bytes, digits) in bytes.iter_mut().zip(digits.chunks(BYTE_TRITS)) {
            *bytes = self.bytes(digits);
        }
        let mut values = [l.splat(0); 32];
        for b in 0..8 {
            for j in 0..4 {
                let mut value = l.splat(0);
                for bytes in bytes.iter().rev() {
                    let byte = l.and(l.shr32(bytes[b], 8 * j as u32), l.splat32(0xff));
                    value = l.add32(l.mul32(value, l.splat32(81)), byte);
                }
                values[8 * j + b] = value;
            }
        }
        values
    }
}

impl<L: Lanes> Products for Trits<L> {
    type D = [L::V; 2];
    const TILE: usize = 3;

    #[inline(always)]
    fn mul(self, a: Self::D, b: Self::D) -> Self::D {
        [self.0.and(a[0], b[0]), self.0.xor(a[1], b[1])]
    }

    #[inline(always)]
    fn sum(self, a: Self::D, b: Self::D) -> Self::D {
        Digits::add(self, a, b)
    }
}

impl<L: Lanes> Digits for Trits<L> {
    const COUNT: usize = 64 * L::WORDS;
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
        let l = self.0;
        let flip = l.xor(b[0], l.and(b[0], l.xor(a[0], l.xor(a[1], b[1]))));
        [l.or(l.xor(a[0], b[0]), flip), l.xor(a[1], flip)]
    }

    #[inline(always)]
    fn load(self, codes: &[u64], digits: &mut [Self::D]) {
        let mut nonzero = [0; MAX_COUNT];
        let mut negative = [0; MAX_COUNT];
        for (lane, mut code) in codes.iter().copied().enumerate() {
            for place in (0..digits.len()).step_by(TABLE_TRITS) {
                let [nonzeros, negatives] = TRIT_TABLE[(code % TRIT_TABLE.len() as u64) as usize];
                nonzero[lane] |= u64::from(nonzeros) << place;
                negative[lane] |= u64::from(negatives) << place;
                code /= TRIT_TABLE.len() as u64;
            }
        }
        let nonzero = planes_of(self.0, &nonzero);
        let negative = planes_of(self.0, &negative);
        for (place, digit) in digits.iter_mut().enumerate() {
            *digit = [nonzero[place], negative[place]];
        }
    }

    #[inline(always)]
    fn store(self, digits: &[Self::D], codes: &mut [u64]) {
        let codes = &mut codes.as_chunks_mut::<32>().0[..2 * L::WORDS];
        let mut place = 1;
        for digits in digits.chunks(BYTE_TRITS * PART_BYTES) {
            let values = self.part(digits);
            for (lane, codes) in codes.iter_mut().enumerate() {
                // A word's halves lie in memory in the machine's order.
                let lane = lane ^ usize::from(cfg!(target_endian = "big"));
                for (code, value) in codes.iter_mut().zip(&values) {
                    let value = u64::from(lanes_of::<u32, _>(value)[lane]);
                    *code = if place == 1 { value } else { *code + place * value };
                }
            }
            place = place.wrapping_mul(3u64.pow((BYTE_TRITS * PART_BYTES) as u32));
        }
    }

    fn spacing(self, degree: usize) -> Option<Spacing> {
        spacing(2 * degree)
    }

    fn additions(self, degree: usize) -> Option<Box<dyn Additions>> {
        Some(additions::new(self, 2 * degree))
    }
}

impl<L: Lanes> Summands<2> for Trits<L> {
    type V = L::V;
    const SPAN: usize = 2;

    fn token(self) -> impl Token {
        self.0
    }

    #[inline(always)]
    fn gather(self, vectors: &[L::V]) -> [L::V; 2] {
        [vectors[0], vectors[1]]
    }

    #[inline(always)]
    fn scatter(self, digits: [L::V; 2], vectors: &mut [L::V]) {
        vectors[..2].copy_from_slice(&digits);
    }

    #[inline(always)]
    fn add(self, a: [L::V; 2], b: [L::V; 2]) -> [L::V; 2] {
        Digits::add(self, a, b)
    }

    #[inline(always)]
    fn neg(self, a: [L::V; 2]) -> [L::V; 2] {
        [a[0], self.0.xor(a[1], a[0])]
    }
}
