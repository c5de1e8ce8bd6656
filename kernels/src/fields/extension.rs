//! F_{p^n} as n vectors of coefficients, over any representation of those coefficients.

use std::mem::MaybeUninit;

use bytemuck::{Pod, Zeroable};

use super::{Arithmetic, Row};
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

/// Adds the product of `b` and `R` coefficients to `sums`. The partial sums slide through
/// registers, so each step is two loads and one store for `R` products.
#[inline(always)]
fn tile<C: Digits, const R: usize>(c: C, sums: &mut [C::D], a: &[C::D], b: &[C::D]) {
    let a: [C::D; R] = a[..R].try_into().expect("R coefficients");
    let sums = &mut sums[..b.len() + R - 1];
    let mut window = [C::D::zeroed(); R];
    window[1..].copy_from_slice(&sums[..R - 1]);
    for (j, &factor) in b.iter().enumerate() {
        for r in 0..R - 1 {
            window[r] = c.mul_add(window[r + 1], a[r], factor);
        }
        window[R - 1] = c.mul_add(sums[j + R - 1], a[R - 1], factor);
        sums[j] = window[0];
    }
    sums[b.len()..].copy_from_slice(&window[1..]);
}

/// Adds the product of two polynomials to `sums`.
#[inline(always)]
fn convolve<C: Digits>(c: C, sums: &mut [C::D], a: &[C::D], b: &[C::D]) {
    let mut done = 0;
    while done < a.len() {
        let (sums, a) = (&mut sums[done..], &a[done..]);
        let step = a.len().min(C::TILE);
        match step {
            1 => tile::<C, 1>(c, sums, a, b),
            2 => tile::<C, 2>(c, sums, a, b),
            3 => tile::<C, 3>(c, sums, a, b),
            4 => tile::<C, 4>(c, sums, a, b),
            5 => tile::<C, 5>(c, sums, a, b),
            _ => tile::<C, 6>(c, sums, a, b),
        }
        done += step;
    }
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
    #[inline(always)]
    fn reduced_sum(&self, out: &mut [C::D], pairs: &[(&Row, &Row)], accumulate: bool) {
        let (c, n) = (self.digits, self.field.degree);
        let mut slots = [MaybeUninit::uninit(); 2 * MAX_DEGREE];
        for group in 0..self.groups {
            let span = group * n..(group + 1) * n;
            let sums = cleared(&mut slots, 2 * n - 1);
            for (a, b) in pairs {
                convolve(c, sums, &a.view()[span.clone()], &b.view()[span.clone()]);
            }
            for k in (0..n - 1).rev() {
                let top = c.reduce(sums[n + k]);
                for &(exponent, coefficient) in &self.tail {
                    sums[k + exponent] = c.mul_add(sums[k + exponent], top, coefficient);
                }
            }
            for (digit, &sum) in out[span].iter_mut().zip(&*sums) {
                *digit = if accumulate { c.add(*digit, c.reduce(sum)) } else { c.reduce(sum) };
            }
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
        c.token().enable(
            #[inline(always)]
            move || {
                for (i, pairs) in pairs.chunks(self.max_pairs).enumerate() {
                    self.reduced_sum(out, pairs, i > 0);
                }
                if let Some(minus) = minus {
                    for (digit, &less) in out.iter_mut().zip(minus.view()) {
                        *digit = c.sub(*digit, less);
                    }
                }
            },
        );
    }
}
