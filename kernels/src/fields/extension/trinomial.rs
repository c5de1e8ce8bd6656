//! One product in F_{p^n} at a small degree, where x^n = constant + coefficient * x^exponent.

use std::cell::Cell;

use bytemuck::Zeroable;

use crate::fields::Line;
use crate::fields::coefficients::{Digits, by_degree};
use crate::fields::row::{view, view_mut};
use crate::lanes::Token;
use crate::scalar::WordField;
use crate::tuning::MIN_LAZY_DEGREE;

pub struct Trinomial<C: Digits> {
    digits: C,
    constant: C::D,
    coefficient: C::D,
    exponent: usize,
    multiply: fn(&Self, &mut [Line], &[Line], &[Line]),
}

impl<C: Digits> Trinomial<C> {
    pub fn new(digits: C, field: &WordField) -> Option<Self> {
        let n = field.degree;
        let (constant, (exponent, coefficient)) = match field.tail[..] {
            [(_, constant)] => (constant, (1, 0)),
            [(_, constant), term] => (constant, term),
            _ => return None,
        };
        // Unreduced, a high place holds up to 1 + coefficient sums of n products.
        let lazy_products = n as u64 * (1 + (constant + coefficient) * (1 + coefficient));
        let [constant, coefficient] = match n {
            ..MIN_LAZY_DEGREE => [constant, coefficient].map(|c| digits.splat(c)),
            _ if lazy_products <= digits.capacity() as u64 => {
                [constant, coefficient].map(|c| digits.integer(c))
            }
            _ => return None,
        };
        by_degree!(C, n, N => return Some(Self { digits, constant, coefficient, exponent, multiply: Self::product::<N> }));
        None
    }

    /// `out = a * b`.
    pub fn mul(&self, out: &mut [Line], a: &[Line], b: &[Line]) {
        (self.multiply)(self, out, a, b);
    }

    /// The high places come first, so each low one is finished while it is in a register.
    fn product<const N: usize>(&self, out: &mut [Line], a: &[Line], b: &[Line]) {
        let Self { digits: c, constant, coefficient, exponent, .. } = *self;
        c.token().enable(
            #[inline(always)]
            move || {
                // The high places, between zeros. No exponent is above N / 2.
                let mut padded = [[C::D::zeroed(); N]; 2];
                let padded = Cell::from_mut(padded.as_flattened_mut()).as_slice_of_cells();
                let tops = &padded[N / 2..][..N];
                let shifted = &padded[N / 2 - exponent..][..N + N / 2];
                let factors = view(a).chunks_exact(N).zip(view(b).chunks_exact(N));
                for (out, (a, b)) in view_mut::<C::D>(out).chunks_exact_mut(N).zip(factors) {
                    c.convolve::<N>(
                        a.try_into().expect("N digits"),
                        b.try_into().expect("N digits"),
                        #[inline(always)]
                        |k, mut sum| {
                            if (1..N - 1 + N / 2).contains(&k) {
                                sum = c.mul_add(sum, shifted[k].get(), coefficient);
                            }
                            match k {
                                _ if k >= N => {
                                    tops[k - N].set(if N < MIN_LAZY_DEGREE { c.reduce(sum) } else { sum })
                                }
                                _ if k == N - 1 => out[k] = c.reduce(sum),
                                _ => out[k] = c.reduce(c.mul_add(sum, tops[k].get(), constant)),
                            }
                        },
                    );
                }
            },
        );
    }
}
