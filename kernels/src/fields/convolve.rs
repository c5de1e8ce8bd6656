//! Products of polynomials whose coefficients are vectors, left unreduced.

use bytemuck::{Pod, Zeroable};

use super::coefficients::downwards;
use crate::lanes::Lanes;

/// Sums of products of coefficients.
pub trait Products: Copy {
    /// A vector of coefficients, or of sums.
    type D: Pod + Send + Sync;
    /// Coefficients that a product holds in registers at once: 3 or 6.
    const TILE: usize = 6;

    /// `a * b`, where both are reduced.
    fn mul(self, a: Self::D, b: Self::D) -> Self::D;
    /// The sum of two sums.
    fn sum(self, a: Self::D, b: Self::D) -> Self::D;

    #[inline(always)]
    fn mul_add(self, sum: Self::D, a: Self::D, b: Self::D) -> Self::D {
        self.sum(sum, self.mul(a, b))
    }
}

/// Adds the product of `b` and `R` coefficients to `sums`, or sets them to it if `FIRST`. The partial
/// sums slide through registers, so each step is two loads and one store for `R` products.
#[inline(always)]
fn tile<C: Products, const R: usize, const FIRST: bool>(c: C, sums: &mut [C::D], a: &[C::D], b: &[C::D]) {
    let a: [C::D; R] = a[..R].try_into().expect("R coefficients");
    let sums = &mut sums[..b.len() + R - 1];
    let mut window = [C::D::zeroed(); R];
    if !FIRST {
        window[1..].copy_from_slice(&sums[..R - 1]);
    }
    for (j, &factor) in b.iter().enumerate() {
        for r in 0..R - 1 {
            window[r] = c.mul_add(window[r + 1], a[r], factor);
        }
        let newest = c.mul(a[R - 1], factor);
        window[R - 1] = if FIRST { newest } else { c.sum(sums[j + R - 1], newest) };
        sums[j] = window[0];
    }
    sums[b.len()..].copy_from_slice(&window[1..]);
}

/// Sets `sums` to the product of two polynomials of one length, or adds it if `accumulate`.
#[inline(always)]
pub fn looped<C: Products>(c: C, sums: &mut [C::D], a: &[C::D], b: &[C::D], accumulate: bool) {
    let mut done = 0;
    if !accumulate && a.len() >= 3 {
        tile::<C, 3, true>(c, sums, a, b);
        done = 3;
    }
    if !accumulate {
        sums[if done == 0 { 0 } else { b.len() + 2 }..].fill(C::D::zeroed());
    }
    while done < a.len() {
        let sums = &mut sums[done..];
        let a = &a[done..];
        let step = a.len().min(C::TILE);
        match step {
            1 => tile::<C, 1, false>(c, sums, a, b),
            2 => tile::<C, 2, false>(c, sums, a, b),
            3 => tile::<C, 3, false>(c, sums, a, b),
            4 => tile::<C, 4, false>(c, sums, a, b),
            5 => tile::<C, 5, false>(c, sums, a, b),
            _ => tile::<C, 6, false>(c, sums, a, b),
        }
        done += step;
    }
}

/// Gives `emit` each place of the product of two polynomials with its sum, the highest first.
#[inline(always)]
pub fn unrolled<C: Products, const N: usize>(
    c: C,
    a: &[C::D; N],
    b: &[C::D; N],
    mut emit: impl FnMut(usize, C::D),
) {
    downwards!(k < N - 1 => { emit(N + k, place(c, a, b, N + k)) });
    downwards!(k < N => { emit(k, place(c, a, b, k)) });
}

#[inline(always)]
fn place<C: Products, const N: usize>(c: C, a: &[C::D; N], b: &[C::D; N], k: usize) -> C::D {
    let mut sum = C::D::zeroed();
    for i in k.saturating_sub(N - 1)..N.min(k + 1) {
        sum = c.mul_add(sum, a[i], b[k - i]);
    }
    sum
}

/// The same for coefficients below 128 in 16-bit lanes, two products at a time: at place k, the
/// pair (a\[2i\], a\[2i+1\]) meets the pair (b\[k-2i\], b\[k-2i-1\]).
#[inline(always)]
pub fn paired<L: Lanes, const N: usize>(
    l: L,
    a: &[L::V; N],
    b: &[L::V; N],
    mut emit: impl FnMut(usize, L::V),
) {
    let mut rising = *a;
    for i in 0..N / 2 {
        rising[2 * i] = l.pair_bytes(a[2 * i], a[2 * i + 1]);
    }
    let mut falling = *b;
    for j in 1..N {
        falling[j] = l.pair_bytes(b[j], b[j - 1]);
    }
    let last = l.shl64(b[N - 1], 8);
    downwards!(k < N - 1 => { emit(N + k, paired_place(l, &rising, &falling, last, N + k)) });
    downwards!(k < N => { emit(k, paired_place(l, &rising, &falling, last, k)) });
}

#[inline(always)]
fn paired_place<L: Lanes, const N: usize>(
    l: L,
    rising: &[L::V; N],
    falling: &[L::V; N],
    last: L::V,
    k: usize,
) -> L::V {
    let mut sum = l.splat(0);
    for i in k.saturating_sub(N).div_ceil(2)..N.min(k + 1).div_ceil(2) {
        sum = l.add16(sum, l.mul_pairs(rising[2 * i], *falling.get(k - 2 * i).unwrap_or(&last)));
    }
    sum
}
