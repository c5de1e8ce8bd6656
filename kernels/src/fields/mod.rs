//! Arithmetic on rows: a few hundred elements of F_q, each in its own lane.
//!
//! The evaluator calls [`Arithmetic`] once a row. That hides the indirect call and every latency,
//! and keeps the evaluator free of generics.

pub mod clmul;
mod coefficients;
mod convolve;
pub mod digits;
pub mod extension;
pub mod float;
pub mod montgomery;
pub mod montgomery32;
pub mod packed;
pub mod sliced;

use bytemuck::{Pod, Zeroable};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct Line([u64; 8]);

/// Elements in the private layout of the [`Arithmetic`] that made the row.
pub struct Row(Box<[Line]>);

impl Clone for Row {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }

    fn clone_from(&mut self, source: &Self) {
        self.0.clone_from(&source.0);
    }
}

impl Row {
    fn zeroed(bytes: usize) -> Self {
        Self(vec![Line::zeroed(); bytes.div_ceil(size_of::<Line>())].into())
    }

    #[inline(always)]
    fn view<V: Pod>(&self) -> &[V] {
        bytemuck::cast_slice(&self.0)
    }

    #[inline(always)]
    fn view_mut<V: Pod>(&mut self) -> &mut [V] {
        bytemuck::cast_slice_mut(&mut self.0)
    }
}

/// Sets its first row to the image of its second.
pub type LinearMap<'a> = Box<dyn Fn(&mut Row, &Row) + Send + 'a>;

/// Lane-by-lane arithmetic in one field, on one instruction set.
pub trait Arithmetic: Send + Sync {
    /// Elements in a row: a power of two, at least 2.
    fn lanes(&self) -> usize;
    /// A row of zeros.
    fn row(&self) -> Row;
    /// Fills `out` from one code a lane.
    fn load(&self, out: &mut Row, codes: &[u64]);
    /// Fills every lane of `out` with one code.
    fn splat(&self, out: &mut Row, code: u64);
    /// Writes one code a lane.
    fn store(&self, row: &Row, codes: &mut [u64]);
    /// `out = a + b`.
    fn add(&self, out: &mut Row, a: &Row, b: &Row);
    /// `out` = the sum of one to four products, less `minus`.
    fn dot(&self, out: &mut Row, pairs: &[(&Row, &Row)], minus: Option<&Row>);
    /// The F_p-linear map with these images of 1, x, x^2, ..., one for each digit.
    fn linear(&self, images: &[u64]) -> LinearMap<'_>;

    /// `out = a * b`.
    fn mul(&self, out: &mut Row, a: &Row, b: &Row) {
        self.dot(out, &[(a, b)], None);
    }

    /// The code in each lane.
    fn codes(&self, row: &Row) -> Vec<u64> {
        let mut codes = vec![0; self.lanes()];
        self.store(row, &mut codes);
        codes
    }

    /// A new row with one code in every lane.
    fn constant(&self, code: u64) -> Row {
        let mut row = self.row();
        self.splat(&mut row, code);
        row
    }
}

/// The inverse of an odd number modulo 2^64, by Newton's iteration.
fn inverse_mod_word(odd: u64) -> u64 {
    (0..5).fold(odd, |x, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x))))
}

/// 2^`bits` modulo `p`, for `bits` below 128.
fn power_of_two_mod(bits: u32, p: u64) -> u64 {
    ((1u128 << bits) % u128::from(p)) as u64
}

/// A vector from its 64-bit words.
#[inline(always)]
fn from_words<V: Pod>(words: &[u64]) -> V {
    bytemuck::pod_read_unaligned(bytemuck::cast_slice(words))
}

/// The lanes of a vector, as integers of type `T`.
#[inline(always)]
fn lanes_of<T: Pod, V: Pod>(vector: &V) -> &[T] {
    bytemuck::cast_slice(std::slice::from_ref(vector))
}

/// A vector whose lane i, of type `T`, is `lane(i)`.
#[inline(always)]
fn from_lanes<T: Pod, V: Pod>(mut lane: impl FnMut(usize) -> T) -> V {
    let mut vector = [V::zeroed()];
    for (i, slot) in bytemuck::cast_slice_mut(&mut vector).iter_mut().enumerate() {
        *slot = lane(i);
    }
    vector[0]
}
