//! GF(2^n) by carry-less multiplication, with an element in each lane of 32 or 64 bits.

use std::marker::PhantomData;

use super::additions::split_words::{self, SplitWords};
use super::additions::{self, Xor};
use super::packed::{Packed, PackedRows};
use super::row::{view, view_mut};
use super::{Additions, Arithmetic, LinearMap, Spacing, from_lanes};
use crate::key_sink::Code;
use crate::lanes::{Carryless, Lanes, Token, Vector};
use crate::scalar::WordField;
use crate::tuning::MAX_ADDED_BITS;

/// The integer in a lane.
pub trait Word: Code {
    fn shl<L: Lanes>(l: L, a: L::V, count: u32) -> L::V;
    fn shr<L: Lanes>(l: L, a: L::V, count: u32) -> L::V;
    /// The products, in a layout that can be summed with `xor`.
    fn products<C: Carryless>(token: C, a: Vector<C>, b: Vector<C>) -> [Vector<C>; 2];
    /// The low bits of each product, and its bits from the n-th on.
    fn split<C: Carryless>(token: C, products: [Vector<C>; 2], n: u32) -> [Vector<C>; 2];
}

impl Word for u32 {
    #[inline(always)]
    fn shl<L: Lanes>(l: L, a: L::V, count: u32) -> L::V {
        l.shl32(a, count)
    }

    #[inline(always)]
    fn shr<L: Lanes>(l: L, a: L::V, count: u32) -> L::V {
        l.shr32(a, count)
    }

    /// Those of the even lanes, and those of the odd ones.
    #[inline(always)]
    fn products<C: Carryless>(token: C, a: Vector<C>, b: Vector<C>) -> [Vector<C>; 2] {
        let l = token.base();
        let low = l.splat(u32::MAX.into());
        let even = token.products(l.and(a, low), l.and(b, low));
        let odd = token.products(l.shr64(a, 32), l.shr64(b, 32));
        [token.halves(even)[0], token.halves(odd)[0]]
    }

    #[inline(always)]
    fn split<C: Carryless>(token: C, [even, odd]: [Vector<C>; 2], n: u32) -> [Vector<C>; 2] {
        let l = token.base();
        [l.blend_halves(even, l.shl64(odd, 32)), l.blend_halves(l.shr64(even, n), l.shl64(odd, 32 - n))]
    }
}

impl Word for u64 {
    #[inline(always)]
    fn shl<L: Lanes>(l: L, a: L::V, count: u32) -> L::V {
        l.shl64(a, count)
    }

    #[inline(always)]
    fn shr<L: Lanes>(l: L, a: L::V, count: u32) -> L::V {
        l.shr64(a, count)
    }

    #[inline(always)]
    fn products<C: Carryless>(token: C, a: Vector<C>, b: Vector<C>) -> [Vector<C>; 2] {
        token.products(a, b)
    }

    #[inline(always)]
    fn split<C: Carryless>(token: C, products: [Vector<C>; 2], n: u32) -> [Vector<C>; 2] {
        let l = token.base();
        let [low, high] = token.halves(products);
        [low, l.or(l.shr64(low, n), l.shl64(high, 64 - n))]
    }
}

/// The modulus is x^n + 1 + the sum of x^tap. A lane is its code.
#[derive(Clone, Copy)]
pub struct Clmul<C, W, const TAPS: usize> {
    pub token: C,
    pub n: u32,
    taps: [u32; TAPS],
    word: PhantomData<W>,
}

pub fn new<C: Carryless>(token: C, field: &WordField) -> Option<Box<dyn Arithmetic>> {
    in_words::<C, u32>(token, field).or_else(|| in_words::<C, u64>(token, field))
}

/// With lanes of one width.
pub fn in_words<C: Carryless, W: Word>(token: C, field: &WordField) -> Option<Box<dyn Arithmetic>> {
    match Clmul::<C, W, 1>::new(token, field) {
        Some(trinomial) => Some(Box::new(PackedRows(trinomial))),
        None => Some(Box::new(PackedRows(Clmul::<C, W, 3>::new(token, field)?))),
    }
}

impl<C: Carryless, W: Word, const TAPS: usize> Clmul<C, W, TAPS> {
    /// `None` unless an element fits a lane, and the modulus has so many taps.
    pub fn new(token: C, field: &WordField) -> Option<Self> {
        let fits = field.p == 2 && field.degree <= 8 * size_of::<W>() && field.tail.len() == TAPS + 1;
        let tap = |i: usize| field.tail[i + 1].0 as u32;
        fits.then(|| Self {
            token,
            n: field.degree as u32,
            taps: std::array::from_fn(tap),
            word: PhantomData,
        })
    }

    /// Unreduced, as [`Word::products`] gives them.
    #[inline(always)]
    pub fn sum_of_products<const N: usize>(self, pairs: [(Vector<C>, Vector<C>); N]) -> [Vector<C>; 2] {
        let l = self.token.base();
        let mut sum = [l.splat(0); 2];
        for (a, b) in pairs {
            let products = W::products(self.token, a, b);
            sum = [l.xor(sum[0], products[0]), l.xor(sum[1], products[1])];
        }
        sum
    }

    /// The remainder of a product, from its low bits and those from the n-th on.
    ///
    /// No tap is above n/2, so one round of shifts gives the exact quotient and a second the remainder.
    #[inline(always)]
    pub fn reduce(self, low: Vector<C>, top: Vector<C>) -> Vector<C> {
        let l = self.token.base();
        let n = self.n;
        let mut quotient = top;
        for tap in self.taps {
            quotient = l.xor(quotient, W::shr(l, top, n - tap));
        }
        let mut remainder = l.xor(low, quotient);
        for tap in self.taps {
            remainder = l.xor(remainder, W::shl(l, quotient, tap));
        }
        l.and(remainder, from_lanes(|_| W::truncate((1 << n) - 1)))
    }

    /// The product of one code and x.
    #[cfg(target_arch = "x86_64")]
    pub fn times_x(self, code: u64) -> u64 {
        let modulus = self.taps.iter().fold(1 << self.n | 1, |modulus, tap| modulus | 1 << tap);
        (code << 1) ^ ((code >> (self.n - 1)) * modulus)
    }
}

impl<C: Carryless, W: Word, const TAPS: usize> Packed for Clmul<C, W, TAPS> {
    type V = Vector<C>;
    type Code = W;
    const COUNT: usize = size_of::<Self::V>() / size_of::<W>();
    const HOLDS_RECURRENCES: bool = false;
    const SCATTERED_KEYS: usize = Self::COUNT / 2;
    const CHAINS_AT_ONCE: usize = size_of::<W>() / size_of::<u32>();

    fn token(self) -> impl Token {
        self.token
    }

    #[inline(always)]
    fn load(self, codes: &[u64]) -> Self::V {
        from_lanes(|i| W::truncate(codes[i]))
    }

    #[inline(always)]
    fn add(self, a: Self::V, b: Self::V) -> Self::V {
        self.token.base().xor(a, b)
    }

    #[inline(always)]
    fn sub(self, a: Self::V, b: Self::V) -> Self::V {
        self.add(a, b)
    }

    #[inline(always)]
    fn dot<const N: usize>(self, pairs: [(Self::V, Self::V); N]) -> Self::V {
        let [low, top] = W::split(self.token, self.sum_of_products(pairs), self.n);
        self.reduce(low, top)
    }

    /// With `b` at the top of its lane, the high word of the product starts at bit n. Two products share that shift.
    #[inline(always)]
    fn mul_loosely(self, a: Self::V, b: Self::V) -> Self::V {
        if size_of::<W>() == 4 {
            return self.dot([(a, b)]);
        }
        let l = self.token.base();
        let spare = 64 - self.n;
        let [low, top] = self.token.halves(self.token.products(a, l.shl64(b, spare)));
        self.reduce(l.shr64(low, spare), top)
    }

    /// The image is a sum of one look-up for each byte.
    fn linear(self, images: &[u64]) -> LinearMap<'static> {
        let mut tables: Vec<[u64; 256]> = images.chunks(8).map(byte_table).collect();
        let apply = match tables.len() {
            ..=3 => look_up::<W, 3>,
            4 => look_up::<W, 4>,
            5 => look_up::<W, 5>,
            6 => look_up::<W, 6>,
            _ => look_up::<W, 8>,
        };
        tables.resize(8, [0; 256]);
        Box::new(move |out, elements| apply(&tables, view_mut(out), view(elements)))
    }

    fn spacing(self) -> Option<Spacing> {
        if size_of::<W>() == 8 {
            let suits_projective = C::IS_HALF_WIDTH || self.n <= MAX_ADDED_BITS;
            return (self.n <= split_words::BITS).then(|| split_words::spacing::<C::Base>(suits_projective));
        }
        let vector_bytes = size_of::<Self::V>();
        Some(Spacing { points: 1, bytes: size_of::<W>(), vector_bytes, planes: 1, suits_projective: true })
    }

    fn additions(self) -> Option<Box<dyn Additions>> {
        let l = self.token.base();
        Some(if size_of::<W>() == 8 {
            Box::new(SplitWords::new(l, self.n))
        } else {
            additions::new(Xor(l), 1)
        })
    }
}

/// The sums of the images of the first bytes.
fn look_up<W: Code, const BYTES: usize>(tables: &[[u64; 256]], out: &mut [W], codes: &[W]) {
    let tables = &tables[..BYTES];
    for (out, &code) in out.iter_mut().zip(codes) {
        let bytes = tables.iter().zip(code.into().to_le_bytes());
        *out = W::truncate(bytes.fold(0, |image, (table, byte)| image ^ table[usize::from(byte)]));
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
