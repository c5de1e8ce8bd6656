//! Products of polynomials whose coefficients are vectors, left unreduced.

use bytemuck::Zeroable;

use super::coefficients::Digits;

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
pub fn looped<C: Digits>(c: C, sums: &mut [C::D], a: &[C::D], b: &[C::D]) {
    let mut done = 0;
    while done < a.len() {
        let sums = &mut sums[done..];
        let a = &a[done..];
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

/// Sets `sums` to the product of two polynomials of `N` coefficients, or adds it if `accumulate`.
///
/// `a` stays in registers, and each sum is stored once. The sums are written out here because the
/// compiler unrolls only small loops.
#[inline(always)]
pub fn unrolled<C: Digits, const N: usize>(
    c: C,
    sums: &mut [C::D],
    a: &[C::D],
    b: &[C::D],
    accumulate: bool,
) {
    let a: [C::D; N] = a.try_into().expect("N coefficients");
    let b = &b[..N];
    let sums = &mut sums[..2 * N - 1];
    macro_rules! each_sum {
        ($($k:literal)*) => {$(
            if const { $k < 2 * N - 1 } {
                let k = std::convert::identity::<usize>($k);
                let mut sum = if accumulate { sums[k] } else { C::D::zeroed() };
                for i in k.saturating_sub(N - 1)..N.min(k + 1) {
                    sum = c.mul_add(sum, a[i], b[k - i]);
                }
                sums[k] = sum;
            }
        )*};
    }
    each_sum!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24);
}
