//! The digits of GF(3^n).

use super::planes::{plane, planes_of, spacing, transpose_bytes};
use crate::fields::additions::{self, Summands};
use crate::fields::coefficients::Digits;
use crate::fields::convolve::Products;
use crate::fields::{Additions, Spacing, lanes_of};
use crate::key_sink::Code;
use crate::lanes::{Lanes, Token};

/// Lanes in the widest vector.
const MAX_COUNT: usize = 512;

/// A trit is `[nonzero, negative]`. The sign of a zero is free, which makes a product two
/// instructions and a sum six.
#[derive(Clone, Copy)]
pub struct Trits<L>(pub L);

/// `[nonzero, negative]`.
pub type Trit<L> = [<L as Lanes>::V; 2];

/// The trits that a byte holds at two bits each, and the most such bytes whose value fits 32 bits.
pub const BYTE_TRITS: usize = 4;
pub const PART_BYTES: usize = 5;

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
    fn join<T: Code>(self, digits: &[Self::D], _unscale: impl Fn(Self::D) -> Self::D, codes: &mut [T]) {
        let codes = &mut codes.as_chunks_mut::<32>().0[..2 * L::WORDS];
        for (part, digits) in (0..).zip(digits.chunks(BYTE_TRITS * PART_BYTES)) {
            let place = 3u64.pow((BYTE_TRITS * PART_BYTES) as u32 * part);
            let add = |code: &mut T, value: u32| {
                *code = if place == 1 { value.into() } else { *code + T::truncate(place) * value.into() };
            };
            #[cfg(target_arch = "x86_64")]
            if L::WORDS == 8
                && let Some(token) = crate::lanes::avx512::IceLake::new()
            {
                super::trit_values::each_value(
                    token,
                    bytemuck::cast_slice(digits),
                    codes.as_flattened_mut(),
                    add,
                );
                continue;
            }
            let values = self.part(digits);
            for (lane, codes) in codes.iter_mut().enumerate() {
                // A word's halves lie in memory in the machine's order.
                let lane = lane ^ usize::from(cfg!(target_endian = "big"));
                for (code, value) in codes.iter_mut().zip(&values) {
                    add(code, lanes_of::<u32, _>(value)[lane]);
                }
            }
        }
    }

    fn spacing(self, degree: usize) -> Option<Spacing> {
        spacing::<L>(2 * degree)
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
    fn total<const K: usize>(self, plus: [[L::V; 2]; K], minus: [L::V; 2]) -> [L::V; 2] {
        let mut sum = self.sub(plus[0], minus);
        for &summand in &plus[1..] {
            sum = Digits::add(self, sum, summand);
        }
        sum
    }
}
