//! GF(2^n) by carry-less multiplication, one element in each 64-bit lane.

use super::packed::{Packed, PackedRows};
use super::{Arithmetic, LinearMap, from_words, lanes_of};
use crate::lanes::{Carryless, Lanes, Token, Vector};
use crate::scalar::WordField;

/// The modulus is x^n + 1 + the sum of x^tap. `WIDE` is n > 32, where a product passes 64 bits.
#[derive(Clone, Copy)]
struct Clmul<C, const TAPS: usize, const WIDE: bool> {
    token: C,
    n: u32,
    taps: [u32; TAPS],
}

pub fn new<C: Carryless>(token: C, field: &WordField) -> Option<Box<dyn Arithmetic>> {
    fn with<C: Carryless, const TAPS: usize>(token: C, n: u32, taps: [usize; TAPS]) -> Box<dyn Arithmetic> {
        let taps = taps.map(|tap| tap as u32);
        if n > 32 {
            Box::new(PackedRows(Clmul::<C, TAPS, true> { token, n, taps }))
        } else {
            Box::new(PackedRows(Clmul::<C, TAPS, false> { token, n, taps }))
        }
    }
    let n = field.degree as u32;
    match (field.p, &field.tail[..]) {
        (2, &[_, (a, _)]) => Some(with(token, n, [a])),
        (2, &[_, (a, _), (b, _), (c, _)]) => Some(with(token, n, [a, b, c])),
        _ => None,
    }
}

impl<C: Carryless, const TAPS: usize, const WIDE: bool> Packed for Clmul<C, TAPS, WIDE> {
    type V = Vector<C>;
    const COUNT: usize = C::Base::WORDS;

    fn token(self) -> impl Token {
        self.token
    }

    #[inline(always)]
    fn load(self, codes: &[u64]) -> Self::V {
        from_words(codes)
    }

    #[inline(always)]
    fn store(self, value: Self::V, codes: &mut [u64]) {
        codes.copy_from_slice(lanes_of(&value));
    }

    #[inline(always)]
    fn add(self, a: Self::V, b: Self::V) -> Self::V {
        self.token.base().xor(a, b)
    }

    #[inline(always)]
    fn sub(self, a: Self::V, b: Self::V) -> Self::V {
        self.add(a, b)
    }

    /// No tap is above n/2, so one round of shifts gives the exact quotient and a second the
    /// remainder: 3 + 4 * TAPS instructions, and two more when wide.
    #[inline(always)]
    fn dot<const N: usize>(self, pairs: [(Self::V, Self::V); N]) -> Self::V {
        let l = self.token.base();
        let n = self.n;
        let mut sum = [l.splat(0); 2];
        for (a, b) in pairs {
            let product = self.token.products(a, b);
            sum = [l.xor(sum[0], product[0]), l.xor(sum[1], product[1])];
        }
        let [low, high] = self.token.halves(sum);
        let top = if WIDE { l.or(l.shr64(low, n), l.shl64(high, 64 - n)) } else { l.shr64(low, n) };
        let mut quotient = top;
        for tap in self.taps {
            quotient = l.xor(quotient, l.shr64(top, n - tap));
        }
        let mut remainder = l.xor(low, quotient);
        for tap in self.taps {
            remainder = l.xor(remainder, l.shl64(quotient, tap));
        }
        l.and(remainder, l.splat((1 << n) - 1))
    }

    /// A lane is its code, so the image is a sum of one look-up for each byte.
    fn linear<'a>(_: &'a PackedRows<Self>, images: &[u64]) -> LinearMap<'a> {
        let tables: Vec<[u64; 256]> = images.chunks(8).map(byte_table).collect();
        Box::new(move |out, row| {
            for (out, code) in out.view_mut::<u64>().iter_mut().zip(row.view::<u64>()) {
                let bytes = tables.iter().zip(code.to_le_bytes());
                *out = bytes.fold(0, |image, (table, byte)| image ^ table[usize::from(byte)]);
            }
        })
    }
}

/// The image of each byte, from those of its bits.
fn byte_table(images: &[u64]) -> [u64; 256] {
    let mut table = [0; 256];
    for byte in 1..1usize << images.len() {
        table[byte] = table[byte & (byte - 1)] ^ images[byte.trailing_zeros() as usize];
    }
    table
}
