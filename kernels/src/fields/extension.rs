//! F_{p^n} as n vectors of coefficients, over any representation of those coefficients.

use std::mem::MaybeUninit;

use bytemuck::{Pod, Zeroable};

use super::{Arithmetic, Row, convolve};
use crate::lanes::Token;
use crate::scalar::{MAX_DEGREE, WordField};
use crate::tuning::ROW_BYTES;

/// A vector of elements of F_p, with sums of products that are reduced late. Zero is all zero bits.
pub trait Digits: Copy + Send + Sync + 'static {
    type D: Pod + Send + Sync;
    /// Elements in a vector.
    const COUNT: usize;
    /// Coefficients that the product holds in registers at once: 3 or 6.
    const TILE: usize;
    /// Degrees up to this, at most 13, get a product that is unrolled in full.
    const UNROLLED: usize;

    fn token(self) -> impl Token;
    /// How many products a sum may hold before `reduce`.
    fn capacity(self) -> usize;
    fn splat(self, digit: u64) -> Self::D;
    /// `sum + a * b`, where `a` and `b` are reduced.
    fn mul_add(self, sum: Self::D, a: Self::D, b: Self::D) -> Self::D;
    fn reduce(self, sum: Self::D) -> Self::D;
    fn add(self, a: Self::D, b: Self::D) -> Self::D;
    fn sub(self, a: Self::D, b: Self::D) -> Self::D;
    /// Splits `COUNT` codes into their digits.
    fn load(self, codes: &[u64], digits: &mut [Self::D]);
    /// Joins digits into `COUNT` codes.
    fn store(self, digits: &[Self::D], codes: &mut [u64]);
}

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
        let (c, n) = (self.digits, self.field.degree);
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
                let (sums, (a, b)) = (slots.as_flattened_mut(), pairs[0]);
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
        let (c, n) = (self.digits, out.len());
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
        let (n, digits) = (self.field.degree, self.field.digits(code));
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
        let (c, out) = (self.digits, &mut out.view_mut()[..self.len()]);
        c.token().enable(
            #[inline(always)]
            move || {
                for ((sum, &a), &b) in out.iter_mut().zip(a.view()).zip(b.view()) {
                    *sum = c.add(a, b);
                }
            },
        );
    }

    fn dot(&self, out: &mut Row, pairs: &[(&Row, &Row)], minus: Option<&Row>) {
        let (c, out) = (self.digits, &mut out.view_mut()[..self.len()]);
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
