//! GF(2^n) for n up to 48, with products by constants as matrices over F_2.
//!
//! On [`byte_planes`](super::byte_planes), such a product takes a quarter of the time of a carry-less one,
//! and needs no reduction. Other products are those of [`clmul`](super::clmul).

use std::iter::successors;

use super::byte_planes::{BytePlanes, matrix};
use super::clmul::{Clmul, Word};
use super::packed::{Packed, PackedRows};
use super::{Arithmetic, LinearMap, Recurrence};
use crate::lanes::{BitMatrices, Carryless, Lanes, Token, Vector};
use crate::scalar::WordField;
use crate::scatter::ScatterBatch;

/// An element has `BYTES` bytes, in a lane of type `W`.
#[derive(Clone, Copy)]
struct Gfni<G, W, const BYTES: usize, const TAPS: usize>(Clmul<G, W, TAPS>);

pub fn new<G: Carryless + BitMatrices>(token: G, field: &WordField) -> Option<Box<dyn Arithmetic>> {
    fn with<G: Carryless + BitMatrices, W: Word, const BYTES: usize>(
        token: G,
        field: &WordField,
    ) -> Option<Box<dyn Arithmetic>> {
        match Clmul::new(token, field) {
            Some(trinomial) => Some(Box::new(PackedRows(Gfni::<G, W, BYTES, 1>(trinomial)))),
            None => Some(Box::new(PackedRows(Gfni::<G, W, BYTES, 3>(Clmul::new(token, field)?)))),
        }
    }
    match field.degree.div_ceil(8) {
        ..=4 => with::<G, u32, 4>(token, field),
        5 => with::<G, u64, 5>(token, field),
        6 => with::<G, u64, 6>(token, field),
        _ => None,
    }
}

impl<G: Carryless + BitMatrices, W: Word, const BYTES: usize, const TAPS: usize> Gfni<G, W, BYTES, TAPS> {
    /// A sum of products in 32-bit lanes, where `products` is as [`Carryless::products`].
    ///
    /// The high halves of two 64-bit lanes have their product in the high half of 128 bits, so no factor
    /// is shifted. Shifts would compete with the reduction for their units.
    #[inline(always)]
    fn narrow_dot<const N: usize>(
        self,
        pairs: [(Vector<G>, Vector<G>); N],
        mut products: impl FnMut(Vector<G>, Vector<G>) -> [Vector<G>; 2],
    ) -> Vector<G> {
        let g = self.0.token;
        let l = g.base();
        let mut sum = [l.splat(0); 2];
        for (a, b) in pairs {
            for half in [l.splat(0xffff_ffff), l.splat(0xffff_ffff << 32)] {
                let products = products(l.and(a, half), l.and(b, half));
                sum = [l.xor(sum[0], products[0]), l.xor(sum[1], products[1])];
            }
        }
        let [low, high] = g.deinterleave32(sum);
        self.0.reduce(low, g.shl32_with(high, low, 32 - self.0.n))
    }

    /// A product in 32-bit lanes, with a key after each of its four carry-less products.
    #[inline(always)]
    fn mul_scattering(self, a: Vector<G>, b: Vector<G>, keys: &mut ScatterBatch<W>) -> Vector<G> {
        let g = self.0.token;
        self.narrow_dot(
            [(a, b)],
            #[inline(always)]
            |a, b| {
                let first = g.first_products(a, b);
                keys.one();
                let second = g.second_products(a, b);
                keys.one();
                [first, second]
            },
        )
    }
}

impl<G: Carryless + BitMatrices, W: Word, const BYTES: usize, const TAPS: usize> Packed
    for Gfni<G, W, BYTES, TAPS>
{
    type V = Vector<G>;
    type Code = W;
    const COUNT: usize = Clmul::<G, W, TAPS>::COUNT;
    // In 64-bit lanes, keys cost more within the loops than they do alone.
    const SCATTERED_KEYS: usize = if size_of::<W>() == 4 { Self::COUNT / 2 } else { 0 };
    const KEYS_AFTER_PRODUCTS: usize = 0;

    fn token(self) -> impl Token {
        self.0.token
    }

    #[inline(always)]
    fn load(self, codes: &[u64]) -> Self::V {
        self.0.load(codes)
    }

    #[inline(always)]
    fn add(self, a: Self::V, b: Self::V) -> Self::V {
        self.0.add(a, b)
    }

    #[inline(always)]
    fn sub(self, a: Self::V, b: Self::V) -> Self::V {
        self.0.sub(a, b)
    }

    #[inline(always)]
    fn dot<const N: usize>(self, pairs: [(Self::V, Self::V); N]) -> Self::V {
        let g = self.0.token;
        if size_of::<W>() == 8 {
            let [low, high] = g.halves(self.0.sum_of_products(pairs));
            return self.0.reduce(low, g.shl64_with(high, low, 64 - self.0.n));
        }
        self.narrow_dot(
            pairs,
            #[inline(always)]
            |a, b| g.products(a, b),
        )
    }

    /// Zen decodes nothing beside a carry-less product, and waits a cycle before the next. A key fills that cycle.
    #[inline(always)]
    fn both_products(
        self,
        [u, v]: [Self::V; 2],
        chain: Self::V,
        batch: &mut ScatterBatch<W>,
    ) -> [Self::V; 2] {
        if Self::SCATTERED_KEYS > 0
            && let Some(mut keys) = batch.exactly(Self::SCATTERED_KEYS)
        {
            let next = self.mul_scattering(v, chain, &mut keys);
            return [self.mul_scattering(u, chain, &mut keys), next];
        }
        [self.mul_loosely(u, chain), self.mul_loosely(v, chain)]
    }

    fn linear(self, images: &[u64]) -> LinearMap<'static> {
        let planes = BytePlanes::<G, W, BYTES>::new(self.0.token);
        let map = matrix(images.iter().copied());
        Box::new(move |out, elements| planes.apply(&map, out, elements))
    }

    fn recurrence<'a>(self, constants: &[u64], is_palindrome: bool) -> Recurrence<'a> {
        let planes = BytePlanes::<G, W, BYTES>::new(self.0.token);
        let map = |&constant: &u64| matrix(successors(Some(constant), |&image| Some(self.0.times_x(image))));
        let maps: Vec<_> = constants.iter().map(map).collect();
        Box::new(move |strip, _| planes.recur(&maps, is_palindrome, strip))
    }
}
