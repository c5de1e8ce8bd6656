//! Products by constants in F_{p^n} as matrices over F_p, which need no reduction by the modulus.

use bytemuck::Zeroable;

use crate::fields::coefficients::{Digits, by_degree};
use crate::fields::row::{view, view_mut};
use crate::fields::{Line, LinearMap, Recurrence};
use crate::key_sink::Code;
use crate::lanes::Token;
use crate::scalar::WordField;
use crate::scatter::{ScatterQueue, recurrences_scatter};

/// The map with these images of 1, x, x^2, ...
pub fn linear<C: Digits>(c: C, field: &WordField, images: &[u64]) -> LinearMap<'static> {
    by_degree!(C, field.degree, N => return dense::<C, N>(c, columns(c, field, images)));
    sparse(c, field, images)
}

/// The recurrence with these constants, if the degree is small. A sum must have room for n + 1 products.
pub fn recurrence<C: Digits>(
    c: C,
    field: &WordField,
    constants: &[u64],
    is_palindrome: bool,
    step: usize,
) -> Option<Recurrence<'static>> {
    let n = field.degree;
    if n > C::UNROLLED {
        return None;
    }
    let matrix = |&constant: &u64| {
        let images = std::iter::successors(Some(constant), |&image| Some(field.mul(image, field.p)));
        columns(c, field, &images.take(n).collect::<Vec<_>>())
    };
    let columns: Vec<_> = constants.iter().flat_map(matrix).collect();
    let terms = constants.len();
    let can_pack = C::PACKED == 1 || 2 * (field.p - 1) < C::PACKED_BOUND;
    let is_lazy = can_pack && (2 * terms - 1) * n <= c.capacity();
    let one = (terms * n > c.capacity()).then(|| c.splat(1));
    let rule = Rule { columns, terms, is_palindrome, is_lazy, one, step };
    by_degree!(C, n, N => return Some(Box::new(move |strip, queue| recur::<C, N>(c, &rule, strip, queue))));
    None
}

/// A recurrence, with a matrix for each constant.
struct Rule<D> {
    columns: Vec<D>,
    terms: usize,
    is_palindrome: bool,
    /// Whether the sum of two digits may be multiplied unreduced.
    is_lazy: bool,
    /// Present if the sums would overflow. They are then reduced between terms, and this restores their scale.
    one: Option<D>,
    /// The groups of digits in a step.
    step: usize,
}

/// The digits of the images, with those of `PACKED` images in each vector.
fn columns<C: Digits>(c: C, field: &WordField, images: &[u64]) -> Vec<C::D> {
    let digits: Vec<_> = images.iter().map(|&image| field.digits(image)).collect();
    let entry = |images: &[_], k: usize| {
        let entries: Vec<u64> = images.iter().map(|digits: &[u64; _]| digits[k]).collect();
        c.splat_packed(&entries)
    };
    digits.chunks(C::PACKED).flat_map(|images| (0..field.degree).map(move |k| entry(images, k))).collect()
}

/// Adds the image of the element with these digits to `sums`.
#[inline(always)]
fn add_image<C: Digits, const N: usize>(c: C, sums: &mut [C::D; N], columns: &[C::D], digits: &[C::D; N]) {
    let columns = &columns.as_chunks::<N>().0[..N.div_ceil(C::PACKED)];
    for (i, column) in (0..N).step_by(C::PACKED).zip(columns) {
        let factor = if C::PACKED == 2 && i + 1 < N { c.pack(digits[i], digits[i + 1]) } else { digits[i] };
        for k in 0..N {
            sums[k] = c.sum(sums[k], c.mul_packed(factor, column[k]));
        }
    }
}

/// Given the digit 1, makes each sum as small as a single product.
#[inline(always)]
fn shrink<C: Digits, const N: usize>(c: C, sums: &mut [C::D; N], one: Option<C::D>) {
    if let Some(one) = one {
        for sum in sums {
            *sum = c.mul(c.reduce(*sum), one);
        }
    }
}

fn dense<C: Digits, const N: usize>(c: C, columns: Vec<C::D>) -> LinearMap<'static> {
    Box::new(move |out, elements| {
        let groups = view_mut::<C::D>(out).chunks_exact_mut(N).zip(view(elements).as_chunks::<N>().0);
        let columns = &columns[..];
        enable!(c.token(), move || {
            for (out, digits) in groups {
                let mut sums = [C::D::zeroed(); N];
                add_image(c, &mut sums, columns, digits);
                for k in 0..N {
                    out[k] = c.reduce(sums[k]);
                }
            }
        });
    })
}

fn recur<C: Digits, const N: usize>(
    c: C,
    rule: &Rule<C::D>,
    strip: &mut [Line],
    queue: &mut dyn ScatterQueue,
) {
    let Rule { ref columns, terms, is_palindrome, is_lazy, one, step } = *rule;
    let reach = (terms << u8::from(is_palindrome)) * step;
    let strip = view_mut::<C::D>(strip).as_chunks_mut::<N>().0;
    let columns = &columns[..];
    enable!(c.token(), move || {
        let size = N * N.div_ceil(C::PACKED);
        let (paired, single) = columns.split_at(if is_palindrome { (terms - 1) * size } else { 0 });
        let keys = if recurrences_scatter::<C::D>() { C::COUNT / 4 } else { 0 };
        let mut batch = u32::lend(queue, (strip.len() - reach) * keys);
        for next in reach..strip.len() {
            let (past, next) = strip[next - reach..].split_at_mut(reach);
            let mut sums = [C::D::zeroed(); N];
            let mut place = if is_palindrome { step } else { 0 };
            for columns in paired.chunks_exact(size) {
                let (near, far) = (&past[place], &past[reach - place]);
                let mut both = *near;
                if is_lazy {
                    both.iter_mut().zip(far).for_each(
                        #[inline(always)]
                        |(digit, &far)| *digit = c.sum(*digit, far),
                    );
                } else {
                    both.iter_mut().zip(far).for_each(
                        #[inline(always)]
                        |(digit, &far)| *digit = c.add(*digit, far),
                    );
                }
                add_image(c, &mut sums, columns, &both);
                shrink(c, &mut sums, one);
                place += step;
            }
            for (i, columns) in single.chunks_exact(size).enumerate() {
                shrink(c, &mut sums, one.filter(|_| i > 0));
                add_image(c, &mut sums, columns, &past[place]);
                place += step;
            }
            for k in 0..N {
                next[0][k] =
                    if is_palindrome { c.sub(c.reduce(sums[k]), past[0][k]) } else { c.reduce(sums[k]) };
            }
            batch.run(keys);
        }
    });
}

/// A matrix without its zeros. A digit is a sum of at most n products, as in a field product.
fn sparse<C: Digits>(c: C, field: &WordField, images: &[u64]) -> LinearMap<'static> {
    let n = field.degree;
    let mut matrix: Vec<Vec<(usize, C::D)>> = vec![Vec::new(); n];
    for (i, &image) in images.iter().enumerate() {
        for (entries, digit) in matrix.iter_mut().zip(field.digits(image)) {
            entries.extend((digit != 0).then(|| (i, c.splat(digit))));
        }
    }
    Box::new(move |out, elements| {
        let groups = view_mut(out).chunks_exact_mut(n).zip(view(elements).chunks_exact(n));
        let matrix = &matrix;
        enable!(c.token(), move || {
            for (out, digits) in groups {
                for (out, entries) in out.iter_mut().zip(matrix) {
                    let mut sum = C::D::zeroed();
                    for &(i, entry) in entries {
                        sum = c.mul_add(sum, digits[i], entry);
                    }
                    *out = c.reduce(sum);
                }
            }
        });
    })
}
