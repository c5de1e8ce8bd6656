//! F_{p^n} as n vectors of coefficients, over any representation of those coefficients.

use std::mem::MaybeUninit;

use bytemuck::{Pod, Zeroable};

use super::coefficients::Digits;
use super::{Arithmetic, LinearMap, Row, convolve};
use crate::lanes::Token;
use crate::scalar::{MAX_DEGREE, WordField};
use crate::tuning::ROW_BYTES;

/// A row is `groups` runs of n digit vectors.
struct Extension<C: Digits> {
    digits: C,
    field: WordField,
    tail: Vec<(usize, C::D)>,
    groups: usize,
    /// Products of elements that one reduction can take.
    max_pairs: usize,
}

pub fn new<C: Digits>(digits: C, field: &WordField) -> Option<Box<dyn Arithmetic>> {
    let n = field.degree;
    let max_pairs = digits.capacity().checked_sub(field.tail.len())? / n;
    let groups = 1 << (ROW_BYTES / (n * size_of::<C::D>())).max(2usize.div_ceil(C::COUNT)).ilog2();
    let tail = field.tail.iter().map(|&(exponent, c)| (exponent, digits.splat(c))).collect();
    (max_pairs > 0)
        .then(|| Box::new(Extension { digits, field: field.clone(), tail, groups, max_pairs }) as _)
}

/// The first `len` slots, set to zero. Clearing the whole array would cost as much as a product.
#[inline(always)]
fn cleared<D: Pod>(slots: &mut [MaybeUninit<D>], len: usize) -> &mut [D] {
    let slots = &mut slots[..len];
    slots.fill(MaybeUninit::zeroed());
    // SAFETY: every slot was just zeroed, zero bits are a valid `Pod`, and `MaybeUninit<D>` has the
    // layout of `D`.
    unsafe { &mut *(std::ptr::from_mut(slots) as *mut [D]) }
}

impl<C: Digits> Extension<C> {
    fn len(&self) -> usize {
        self.groups * self.field.degree
    }

    /// `out` = one reduced sum of products, plus what `out` held if `accumulate`.
    fn reduced_sum(&self, out: &mut [C::D], pairs: &[(&Row, &Row)], accumulate: bool) {
        macro_rules! by_degree {
            ($($n:literal)*) => {
                match self.field.degree {
                    $($n if const { $n <= C::UNROLLED } => self.unrolled_sum::<$n>(out, pairs, accumulate),)*
                    _ => self.looped_sum(out, pairs, accumulate),
                }
            };
        }
        by_degree!(2 3 4 5 6 7 8 9 10 11 12 13);
    }

    fn looped_sum(&self, out: &mut [C::D], pairs: &[(&Row, &Row)], accumulate: bool) {
        let c = self.digits;
        let n = self.field.degree;
        c.token().enable(
            #[inline(always)]
            move || {
                let mut slots = [MaybeUninit::uninit(); 2 * MAX_DEGREE];
                for (group, out) in out.chunks_exact_mut(n).enumerate() {
                    let sums = cleared(&mut slots, 2 * n - 1);
                    for (a, b) in pairs {
                        convolve::looped(c, sums, &a.view()[group * n..][..n], &b.view()[group * n..][..n]);
                    }
                    self.fold(sums, out, accumulate);
                }
            },
        );
    }

    /// At a small degree, loops would cost more than the products.
    fn unrolled_sum<const N: usize>(&self, out: &mut [C::D], pairs: &[(&Row, &Row)], accumulate: bool) {
        let c = self.digits;
        c.token().enable(
            #[inline(always)]
            move || {
                let mut slots = [[C::D::zeroed(); N]; 2];
                let sums = slots.as_flattened_mut();
                let (a, b) = pairs[0];
                for (group, out) in out.as_chunks_mut::<N>().0.iter_mut().enumerate() {
                    convolve::unrolled::<C, N>(
                        c,
                        sums,
                        &a.view()[group * N..][..N],
                        &b.view()[group * N..],
                        false,
                    );
                    for (a, b) in &pairs[1..] {
                        convolve::unrolled::<C, N>(
                            c,
                            sums,
                            &a.view()[group * N..][..N],
                            &b.view()[group * N..],
                            true,
                        );
                    }
                    self.fold(sums, out, accumulate);
                }
            },
        );
    }

    /// Reduces 2n - 1 sums by the modulus and by p, into the n digits of `out`.
    #[inline(always)]
    fn fold(&self, sums: &mut [C::D], out: &mut [C::D], accumulate: bool) {
        let c = self.digits;
        let n = out.len();
        // Degree 1 has no tail, and nothing to fold.
        let (constant, higher) =
            self.tail.split_first().map_or((C::D::zeroed(), &[][..]), |(first, rest)| (first.1, rest));
        // A single higher term is the common case, and needs no inner loop.
        match *higher {
            [(exponent, coefficient)] if exponent <= n / 2 => {
                for k in (0..n - 1).rev() {
                    sums[n + k] = c.reduce(sums[n + k]);
                    sums[k + exponent] = c.mul_add(sums[k + exponent], sums[n + k], coefficient);
                }
            }
            _ => {
                for k in (0..n - 1).rev() {
                    let top = c.reduce(sums[n + k]);
                    sums[n + k] = top;
                    for &(exponent, coefficient) in higher {
                        sums[k + exponent] = c.mul_add(sums[k + exponent], top, coefficient);
                    }
                }
            }
        }
        for k in 0..n {
            let digit = c.reduce(if k < n - 1 { c.mul_add(sums[k], sums[n + k], constant) } else { sums[k] });
            out[k] = if accumulate { c.add(out[k], digit) } else { digit };
        }
    }
}

impl<C: Digits> Arithmetic for Extension<C> {
    fn lanes(&self) -> usize {
        self.groups * C::COUNT
    }

    fn row(&self) -> Row {
        Row::zeroed(self.len() * size_of::<C::D>())
    }

    fn load(&self, out: &mut Row, codes: &[u64]) {
        let groups = out.view_mut().chunks_exact_mut(self.field.degree).zip(codes.chunks_exact(C::COUNT));
        self.digits.token().enable(
            #[inline(always)]
            move || {
                for (digits, codes) in groups {
                    self.digits.load(codes, digits);
                }
            },
        );
    }

    fn splat(&self, out: &mut Row, code: u64) {
        let n = self.field.degree;
        let digits = self.field.digits(code);
        let out = &mut out.view_mut()[..self.len()];
        for (vector, &digit) in out.iter_mut().zip(&digits[..n]) {
            *vector = self.digits.splat(digit);
        }
        for group in 1..self.groups {
            out.copy_within(..n, group * n);
        }
    }

    fn store(&self, row: &Row, codes: &mut [u64]) {
        let groups = row.view().chunks_exact(self.field.degree).zip(codes.chunks_exact_mut(C::COUNT));
        self.digits.token().enable(
            #[inline(always)]
            move || {
                for (digits, codes) in groups {
                    self.digits.store(digits, codes);
                }
            },
        );
    }

    fn add(&self, out: &mut Row, a: &Row, b: &Row) {
        let c = self.digits;
        let out = &mut out.view_mut()[..self.len()];
        c.token().enable(
            #[inline(always)]
            move || {
                for ((sum, &a), &b) in out.iter_mut().zip(a.view()).zip(b.view()) {
                    *sum = c.add(a, b);
                }
            },
        );
    }

    /// A matrix without its zeros. A digit is a sum of at most n products, as in a field product.
    fn linear(&self, images: &[u64]) -> LinearMap<'_> {
        let c = self.digits;
        let n = self.field.degree;
        let mut matrix: Vec<Vec<(usize, C::D)>> = vec![Vec::new(); n];
        for (i, &image) in images.iter().enumerate() {
            for (entries, digit) in matrix.iter_mut().zip(self.field.digits(image)) {
                entries.extend((digit != 0).then(|| (i, c.splat(digit))));
            }
        }
        Box::new(move |out, row| {
            let groups = out.view_mut()[..self.len()].chunks_exact_mut(n).zip(row.view().chunks_exact(n));
            let matrix = &matrix;
            c.token().enable(
                #[inline(always)]
                move || {
                    for (out, digits) in groups {
                        for (out, entries) in out.iter_mut().zip(matrix) {
                            let mut sum = C::D::zeroed();
                            for &(i, entry) in entries {
                                sum = c.mul_add(sum, digits[i], entry);
                            }
                            *out = c.reduce(sum);
                        }
                    }
                },
            );
        })
    }

    fn dot(&self, out: &mut Row, pairs: &[(&Row, &Row)], minus: Option<&Row>) {
        let c = self.digits;
        let out = &mut out.view_mut()[..self.len()];
        for (i, pairs) in pairs.chunks(self.max_pairs).enumerate() {
            self.reduced_sum(out, pairs, i > 0);
        }
        let Some(minus) = minus else { return };
        c.token().enable(
            #[inline(always)]
            move || {
                for (digit, &less) in out.iter_mut().zip(minus.view()) {
                    *digit = c.sub(*digit, less);
                }
            },
        );
    }
}
