//! Sums of products in F_{p^n}, for any degree and modulus.

use bytemuck::Zeroable;

use crate::fields::coefficients::{Digits, by_degree};
use crate::fields::row::{starts, view, view_mut, with_scratch};
use crate::fields::{Line, Row, convolve};
use crate::lanes::Token;
use crate::scalar::WordField;
use crate::tuning::{GROUP_TERMS, ROW_BYTES};

/// The digits of both factors, for each of some products.
type Pairs<'a, D> = [(&'a [D], &'a [D])];

pub struct Product<C: Digits> {
    digits: C,
    degree: usize,
    tail: Vec<(usize, C::D)>,
    /// Digit vectors that are multiplied at once, in whole groups.
    batch: usize,
    /// Products of elements that one reduction can take.
    max_pairs: usize,
}

impl<C: Digits> Product<C> {
    /// `None` if the sums of one product could overflow.
    pub fn new(digits: C, field: &WordField) -> Option<Self> {
        let degree = field.degree;
        let max_pairs = digits.capacity().checked_sub(field.tail.len())? / degree;
        let batch = degree * (ROW_BYTES / size_of::<C::D>()).div_ceil(degree);
        let tail = field.tail.iter().map(|&(exponent, c)| (exponent, digits.splat(c))).collect();
        (max_pairs > 0).then_some(Self { digits, degree, tail, batch, max_pairs })
    }

    /// As [`Arithmetic::dot`](crate::Arithmetic::dot).
    pub fn dot(&self, out: &mut [Line], pairs: &[(&[Line], &[Line])], minus: Option<&[Line]>) {
        let c = self.digits;
        let out = view_mut::<C::D>(out);
        with_scratch(|sums| {
            let mut start = 0;
            for out in out.chunks_mut(self.batch) {
                let mut parts = [(&[][..], &[][..]); GROUP_TERMS];
                for (part, (a, b)) in parts.iter_mut().zip(pairs) {
                    *part = (&view(a)[start..][..out.len()], &view(b)[start..][..out.len()]);
                }
                start += out.len();
                let (first, others) = parts[..pairs.len()].split_at(pairs.len().min(self.max_pairs));
                self.reduced_sum(out, first, sums);
                for pairs in others.chunks(self.max_pairs) {
                    let so_far = out.to_vec();
                    self.reduced_sum(out, pairs, sums);
                    self.update(
                        out,
                        &so_far,
                        #[inline(always)]
                        |digit, other| c.add(digit, other),
                    );
                }
            }
        });
        if let Some(minus) = minus {
            self.update(
                out,
                view(minus),
                #[inline(always)]
                |digit, less| c.sub(digit, less),
            );
        }
    }

    /// `out` = one reduced sum of products, for a few groups.
    ///
    /// Each stage goes through all the groups before the next begins. One group's stages in a row
    /// would be a chain of dependencies longer than a CPU looks ahead.
    fn reduced_sum(&self, out: &mut [C::D], pairs: &Pairs<C::D>, sums: &mut Row) {
        let n = self.degree;
        let c = self.digits;
        let sums = sums.room(2 * out.len());
        by_degree!(C, n, N => return self.unrolled_sum::<N>(out, pairs, sums));
        enable!(c.token(), move || {
            for (i, (a, b)) in pairs.iter().enumerate() {
                for start in starts(out.len(), n) {
                    let sums = &mut sums[2 * start..][..2 * n];
                    convolve::looped(c, sums, &a[start..][..n], &b[start..][..n], i > 0);
                }
            }
            self.fold(n, sums, out);
        });
    }

    /// At a small degree, loops would cost more than the products.
    fn unrolled_sum<const N: usize>(&self, out: &mut [C::D], pairs: &Pairs<C::D>, sums: &mut [C::D]) {
        let c = self.digits;
        enable!(c.token(), move || {
            sums.fill(C::D::zeroed());
            for (a, b) in pairs {
                let factors = a.as_chunks().0.iter().zip(b.as_chunks().0);
                for (sums, (a, b)) in sums.chunks_exact_mut(2 * N).zip(factors) {
                    c.convolve::<N>(
                        a,
                        b,
                        #[inline(always)]
                        |k, sum| sums[k] = c.sum(sums[k], sum),
                    );
                }
            }
            self.fold(N, sums, out);
        });
    }

    /// Reduces groups of 2n sums, the last unused, by the modulus and by p.
    #[inline(always)]
    fn fold(&self, n: usize, sums: &mut [C::D], out: &mut [C::D]) {
        let c = self.digits;
        // Degree 1 has no tail, and nothing to fold.
        let (constant, higher) =
            self.tail.split_first().map_or((C::D::zeroed(), &[][..]), |(first, rest)| (first.1, rest));
        for start in starts(out.len(), n) {
            let sums = &mut sums[2 * start..][..2 * n];
            // A single higher term is the common case, and needs no inner loop.
            match *higher {
                [(exponent, coefficient)] if exponent <= n / 2 => {
                    for k in (0..n - 1).rev() {
                        let top = c.reduce(sums[n + k]);
                        sums[n + k] = top;
                        sums[k + exponent] = c.mul_add(sums[k + exponent], top, coefficient);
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
        }
        for start in starts(out.len(), n) {
            let (sums, out) = (&sums[2 * start..][..2 * n], &mut out[start..][..n]);
            for k in 0..n - 1 {
                out[k] = c.reduce(c.mul_add(sums[k], sums[n + k], constant));
            }
            out[n - 1] = c.reduce(sums[n - 1]);
        }
    }

    /// Replaces each digit with `change` of it and of the other one.
    #[inline(always)]
    fn update(&self, digits: &mut [C::D], others: &[C::D], change: impl Fn(C::D, C::D) -> C::D) {
        enable!(self.digits.token(), move || {
            for (digit, &other) in digits.iter_mut().zip(others) {
                *digit = change(*digit, other);
            }
        });
    }
}
