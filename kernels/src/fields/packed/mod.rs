//! Fields whose elements fit one lane, with the loops of a scan fused.

mod recurrence;

use bytemuck::{Pod, Zeroable};

use super::row::{view, view_mut};
use super::{Additions, Arithmetic, Grain, Line, LinearMap, Recurrence, Row, Spacing, lanes_of};
use crate::key_sink::{Code, KeySink, Keys};
use crate::lanes::Token;
use crate::scatter::{ScatterBatch, ScatterQueue, recurrences_scatter};
use crate::tuning::{CHAINS, KEY_BATCH};

/// One vector of field elements. Zero is all zero bits.
///
/// A *loose* element skips its last correction. It can only be a factor, or be tightened.
pub trait Packed: Copy + Send + Sync + 'static {
    type V: Pod;
    /// An integer as wide as a lane.
    type Code: Code;
    /// Elements in a vector.
    const COUNT: usize;
    /// Whether the recurrences keep their latest values in registers, and scatter all the keys.
    const HOLDS_RECURRENCES: bool = !recurrences_scatter::<Self::V>();
    /// Keys to scatter for each vector, in each pass of a division. The recurrences take the rest.
    const SCATTERED_KEYS: usize = if Self::HOLDS_RECURRENCES { 0 } else { Self::COUNT / 4 };
    /// Those of them that [`Packed::both_products`] leaves.
    const KEYS_AFTER_PRODUCTS: usize = Self::SCATTERED_KEYS;
    /// The chains that a division advances between two runs of such keys. It divides `CHAINS`.
    const CHAINS_AT_ONCE: usize = 1;

    fn token(self) -> impl Token;
    /// From `COUNT` codes.
    fn load(self, codes: &[u64]) -> Self::V;
    fn add(self, a: Self::V, b: Self::V) -> Self::V;
    fn sub(self, a: Self::V, b: Self::V) -> Self::V;
    /// The sum of at most four products.
    fn dot<const N: usize>(self, pairs: [(Self::V, Self::V); N]) -> Self::V;

    /// The same, less `minus`.
    #[inline(always)]
    fn dot_less<const N: usize>(self, pairs: [(Self::V, Self::V); N], minus: Self::V) -> Self::V {
        self.sub(self.dot(pairs), minus)
    }

    /// Takes off the factor that the representation carries.
    #[inline(always)]
    fn unscale(self, a: Self::V) -> Self::V {
        a
    }

    /// A code in each lane, from an element that has been unscaled or has an unscaled factor.
    #[inline(always)]
    fn codes(self, a: Self::V) -> Self::V {
        a
    }

    /// A sum that `dot` may multiply by a loaded constant.
    #[inline(always)]
    fn add_loosely(self, a: Self::V, b: Self::V) -> Self::V {
        self.add(a, b)
    }

    /// A loose product, of factors that may be such products.
    #[inline(always)]
    fn mul_loosely(self, a: Self::V, b: Self::V) -> Self::V {
        self.dot([(a, b)])
    }

    /// The loose products of a chain in one step of a division.
    #[inline(always)]
    fn both_products(
        self,
        [u, v]: [Self::V; 2],
        chain: Self::V,
        _: &mut ScatterBatch<Self::Code>,
    ) -> [Self::V; 2] {
        [self.mul_loosely(u, chain), self.mul_loosely(v, chain)]
    }

    /// From a loose product.
    #[inline(always)]
    fn tighten(self, a: Self::V) -> Self::V {
        a
    }

    /// As [`Arithmetic::linear`]. In a prime field that is a product.
    fn linear(self, images: &[u64]) -> LinearMap<'static> {
        let factor = [images[0]; MAX_COUNT];
        Box::new(move |out, elements| {
            enable!(self.token(), move || {
                let factor = self.load(&factor[..Self::COUNT]);
                for (out, &a) in view_mut(out).iter_mut().zip(view(elements)) {
                    *out = self.dot([(a, factor)]);
                }
            });
        })
    }

    /// As [`Arithmetic::recurrence`].
    fn recurrence<'a>(self, constants: &[u64], is_palindrome: bool) -> Recurrence<'a> {
        recurrence::new(self, constants, is_palindrome)
    }

    /// As [`Arithmetic::spacing`].
    fn spacing(self) -> Option<Spacing> {
        None
    }

    /// As [`Arithmetic::additions`].
    fn additions(self) -> Option<Box<dyn Additions>> {
        None
    }
}

/// Elements in the widest vector.
const MAX_COUNT: usize = 16;

/// Applies a [`Packed`] field along lines. A step is one vector for each chain.
pub struct PackedRows<P>(pub P);

#[inline(always)]
fn steps<V: Pod>(lines: &[Line]) -> &[[V; CHAINS]] {
    view(lines).as_chunks().0
}

#[inline(always)]
fn steps_mut<V: Pod>(lines: &mut [Line]) -> &mut [[V; CHAINS]] {
    view_mut(lines).as_chunks_mut().0
}

impl<P: Packed> PackedRows<P> {
    const STEP: usize = CHAINS * P::COUNT;

    fn store_as<T: Code>(&self, elements: &[Line], codes: &mut [T]) {
        let field = self.0;
        enable!(field.token(), move || {
            for (&vector, codes) in view(elements).iter().zip(codes.chunks_exact_mut(P::COUNT)) {
                let vector = field.codes(field.unscale(vector));
                for (code, &lane) in codes.iter_mut().zip(lanes_of::<P::Code, _>(&vector)) {
                    *code = T::truncate(lane.into());
                }
            }
        });
    }

    fn dot_of<const N: usize>(&self, out: &mut [Line], pairs: &[(&[Line], &[Line])], minus: Option<&[Line]>) {
        let field = self.0;
        enable!(field.token(), move || {
            let out = view_mut::<P::V>(out);
            let len = out.len();
            // Equal lengths let the compiler drop the bounds checks.
            let mut rows = [(&[][..], &[][..]); N];
            for j in 0..N {
                rows[j] = (&view(pairs[j].0)[..len], &view(pairs[j].1)[..len]);
            }
            let minus = minus.map(|minus| &view(minus)[..len]);
            for i in 0..len {
                let mut operands = [(P::V::zeroed(), P::V::zeroed()); N];
                for j in 0..N {
                    operands[j] = (rows[j].0[i], rows[j].1[i]);
                }
                let sum = field.dot(operands);
                out[i] = match minus {
                    Some(minus) => field.sub(sum, minus[i]),
                    None => sum,
                };
            }
        });
    }
}

impl<P: Packed> Arithmetic for PackedRows<P> {
    fn grain(&self) -> Grain {
        Grain { lanes: Self::STEP, lines: size_of::<[P::V; CHAINS]>() / size_of::<Line>() }
    }

    fn step(&self) -> usize {
        Self::STEP
    }

    fn load(&self, out: &mut [Line], codes: &[u64]) {
        let field = self.0;
        enable!(field.token(), move || {
            for (vector, codes) in view_mut(out).iter_mut().zip(codes.chunks_exact(P::COUNT)) {
                *vector = field.load(codes);
            }
        });
    }

    fn splat(&self, out: &mut [Line], code: u64) {
        let field = self.0;
        enable!(field.token(), move || view_mut(out).fill(field.load(&[code; MAX_COUNT][..P::COUNT])));
    }

    fn store(&self, elements: &[Line], codes: &mut [u64]) {
        self.store_as(elements, codes);
    }

    fn keys<'a>(&self, elements: &[Line], room: &'a mut [u64]) -> Keys<'a> {
        let codes = P::Code::within(room);
        self.store_as(elements, codes);
        P::Code::keys(codes)
    }

    fn add(&self, out: &mut [Line], a: &[Line], b: &[Line]) {
        let field = self.0;
        enable!(field.token(), move || {
            for ((sum, &a), &b) in view_mut(out).iter_mut().zip(view(a)).zip(view(b)) {
                *sum = field.add(a, b);
            }
        });
    }

    fn linear(&self, images: &[u64]) -> LinearMap<'_> {
        self.0.linear(images)
    }

    fn spacing(&self) -> Option<Spacing> {
        self.0.spacing()
    }

    fn additions(&self) -> Option<Box<dyn Additions>> {
        self.0.additions()
    }

    fn dot(&self, out: &mut [Line], pairs: &[(&[Line], &[Line])], minus: Option<&[Line]>) {
        match pairs.len() {
            1 => self.dot_of::<1>(out, pairs, minus),
            2 => self.dot_of::<2>(out, pairs, minus),
            3 => self.dot_of::<3>(out, pairs, minus),
            4 => self.dot_of::<4>(out, pairs, minus),
            count => unreachable!("a sum of {count} products"),
        }
    }

    fn recurrence(&self, constants: &[u64], is_palindrome: bool) -> Recurrence<'_> {
        self.0.recurrence(constants, is_palindrome)
    }

    fn prefix_products(
        &self,
        out: &mut [Line],
        u: &[Line],
        v: &[Line],
        running: &mut Row,
        queue: &mut dyn ScatterQueue,
    ) {
        let field = self.0;
        enable!(field.token(), move || {
            let mut batch = P::Code::lend(queue, view::<P::V>(out).len() * P::SCATTERED_KEYS);
            let mut chains = steps::<P::V>(running)[0];
            for ((out, u), v) in steps_mut(out).iter_mut().zip(steps(u)).zip(steps(v)) {
                for first in (0..CHAINS).step_by(P::CHAINS_AT_ONCE) {
                    for c in first..first + P::CHAINS_AT_ONCE {
                        [out[c], chains[c]] = field.both_products([u[c], v[c]], chains[c], &mut batch);
                    }
                    batch.run(P::CHAINS_AT_ONCE * P::KEYS_AFTER_PRODUCTS);
                }
            }
            for (last, chain) in view_mut(running).iter_mut().zip(chains) {
                *last = field.tighten(chain);
            }
        });
    }

    /// The chains are unscaled once, so every quotient comes out as its code.
    fn finish_quotients(&self, prefixes: &[Line], v: &[Line], running: Row, key_sink: &mut dyn KeySink) {
        let field = self.0;
        enable!(field.token(), move || {
            let mut chains = steps::<P::V>(&running)[0];
            for chain in &mut chains {
                *chain = field.unscale(*chain);
            }
            let mut codes = [P::Code::zeroed(); KEY_BATCH];
            let batches = steps(prefixes).chunks(KEY_BATCH / Self::STEP);
            for (k, (prefixes, v)) in batches.zip(steps(v).chunks(KEY_BATCH / Self::STEP)).enumerate().rev() {
                let codes = &mut codes[..prefixes.len() * Self::STEP];
                let mut batch = P::Code::lend(key_sink, prefixes.len() * CHAINS * P::SCATTERED_KEYS);
                // A check of bounds between two signed products makes LLVM widen the second to 64 bits.
                for ((codes, prefixes), v) in codes.chunks_exact_mut(Self::STEP).zip(prefixes).zip(v).rev() {
                    for first in (0..CHAINS).step_by(P::CHAINS_AT_ONCE) {
                        for c in first..first + P::CHAINS_AT_ONCE {
                            let [quotient, chain] =
                                field.both_products([prefixes[c], v[c]], chains[c], &mut batch);
                            chains[c] = chain;
                            let quotient = field.codes(field.tighten(quotient));
                            codes[c * P::COUNT..][..P::COUNT].copy_from_slice(lanes_of(&quotient));
                        }
                        batch.run(P::CHAINS_AT_ONCE * P::KEYS_AFTER_PRODUCTS);
                    }
                }
                drop(batch);
                key_sink.take((k * KEY_BATCH) as u64, P::Code::keys(codes));
            }
        });
    }
}
