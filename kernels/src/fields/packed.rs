//! Rows for fields whose elements fit one lane.

use bytemuck::{Pod, Zeroable};

use super::{Arithmetic, LinearMap, Row};
use crate::lanes::Token;
use crate::tuning::ROW_BYTES;

/// One vector of field elements. Zero is all zero bits.
pub trait Packed: Copy + Send + Sync + 'static {
    type V: Pod;
    /// Elements in a vector.
    const COUNT: usize;

    fn token(self) -> impl Token;
    /// From `COUNT` codes.
    fn load(self, codes: &[u64]) -> Self::V;
    /// To `COUNT` codes.
    fn store(self, value: Self::V, codes: &mut [u64]);
    fn add(self, a: Self::V, b: Self::V) -> Self::V;
    fn sub(self, a: Self::V, b: Self::V) -> Self::V;
    /// The sum of at most four products.
    fn dot<const N: usize>(self, pairs: [(Self::V, Self::V); N]) -> Self::V;

    /// As [`Arithmetic::linear`]. In a prime field that is a product.
    fn linear<'a>(rows: &'a PackedRows<Self>, images: &[u64]) -> LinearMap<'a> {
        let factor = rows.constant(images[0]);
        Box::new(move |out, row| rows.mul(out, row, &factor))
    }
}

/// Applies a [`Packed`] field along a row.
pub struct PackedRows<P>(pub P);

impl<P: Packed> PackedRows<P> {
    const VECTORS: usize = ROW_BYTES / size_of::<P::V>();

    /// The constant length lets the compiler drop the bounds checks.
    #[inline(always)]
    fn vectors(row: &Row) -> &[P::V] {
        &row.view()[..Self::VECTORS]
    }

    fn dot_of<const N: usize>(&self, out: &mut Row, pairs: &[(&Row, &Row)], minus: Option<&Row>) {
        let field = self.0;
        field.token().enable(
            #[inline(always)]
            move || {
                let out = &mut out.view_mut::<P::V>()[..Self::VECTORS];
                let mut rows = [(&[][..], &[][..]); N];
                for j in 0..N {
                    rows[j] = (Self::vectors(pairs[j].0), Self::vectors(pairs[j].1));
                }
                let minus = minus.map(Self::vectors);
                for i in 0..Self::VECTORS {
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
            },
        );
    }
}

impl<P: Packed> Arithmetic for PackedRows<P> {
    fn lanes(&self) -> usize {
        Self::VECTORS * P::COUNT
    }

    fn row(&self) -> Row {
        Row::zeroed(ROW_BYTES)
    }

    fn load(&self, out: &mut Row, codes: &[u64]) {
        let field = self.0;
        field.token().enable(
            #[inline(always)]
            move || {
                for (vector, codes) in out.view_mut().iter_mut().zip(codes.chunks_exact(P::COUNT)) {
                    *vector = field.load(codes);
                }
            },
        );
    }

    fn splat(&self, out: &mut Row, code: u64) {
        let field = self.0;
        field.token().enable(
            #[inline(always)]
            move || out.view_mut().fill(field.load(&[code; 16][..P::COUNT])),
        );
    }

    fn store(&self, row: &Row, codes: &mut [u64]) {
        let field = self.0;
        field.token().enable(
            #[inline(always)]
            move || {
                for (&vector, codes) in row.view().iter().zip(codes.chunks_exact_mut(P::COUNT)) {
                    field.store(vector, codes);
                }
            },
        );
    }

    fn add(&self, out: &mut Row, a: &Row, b: &Row) {
        let field = self.0;
        field.token().enable(
            #[inline(always)]
            move || {
                for ((sum, &a), &b) in out.view_mut().iter_mut().zip(Self::vectors(a)).zip(Self::vectors(b)) {
                    *sum = field.add(a, b);
                }
            },
        );
    }

    fn linear(&self, images: &[u64]) -> LinearMap<'_> {
        P::linear(self, images)
    }

    fn dot(&self, out: &mut Row, pairs: &[(&Row, &Row)], minus: Option<&Row>) {
        match pairs.len() {
            1 => self.dot_of::<1>(out, pairs, minus),
            2 => self.dot_of::<2>(out, pairs, minus),
            3 => self.dot_of::<3>(out, pairs, minus),
            4 => self.dot_of::<4>(out, pairs, minus),
            count => unreachable!("a sum of {count} products"),
        }
    }
}
