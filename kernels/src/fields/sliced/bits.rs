//! The digits of GF(2^n).

use super::planes::{plane, planes_of, spacing, transpose};
use crate::fields::additions::{self, Xor};
use crate::fields::coefficients::Digits;
use crate::fields::convolve::Products;
use crate::fields::{Additions, Spacing, lanes_of};
use crate::key_sink::Code;
use crate::lanes::{Lanes, Token};

#[derive(Clone, Copy)]
pub struct Bits<L>(pub L);

impl<L: Lanes> Products for Bits<L> {
    type D = L::V;

    #[inline(always)]
    fn mul(self, a: Self::D, b: Self::D) -> Self::D {
        self.0.and(a, b)
    }

    #[inline(always)]
    fn sum(self, a: Self::D, b: Self::D) -> Self::D {
        self.0.xor(a, b)
    }
}

impl<L: Lanes> Digits for Bits<L> {
    const COUNT: usize = 64 * L::WORDS;
    const UNROLLED: usize = 0;

    fn token(self) -> impl Token {
        self.0
    }

    fn capacity(self) -> usize {
        usize::MAX
    }

    #[inline(always)]
    fn splat(self, digit: u64) -> L::V {
        plane::<L>(digit == 1)
    }

    #[inline(always)]
    fn reduce(self, sum: L::V) -> L::V {
        sum
    }

    #[inline(always)]
    fn add(self, a: L::V, b: L::V) -> L::V {
        self.0.xor(a, b)
    }

    #[inline(always)]
    fn sub(self, a: L::V, b: L::V) -> L::V {
        self.0.xor(a, b)
    }

    #[inline(always)]
    fn load(self, codes: &[u64], digits: &mut [L::V]) {
        digits.copy_from_slice(&planes_of(self.0, codes)[..digits.len()]);
    }

    #[inline(always)]
    fn join<T: Code>(self, digits: &[L::V], _unscale: impl Fn(L::V) -> L::V, codes: &mut [T]) {
        let mut rows = [self.0.splat(0); 64];
        rows[..digits.len()].copy_from_slice(digits);
        transpose(self.0, &mut rows);
        for (word, codes) in codes.as_chunks_mut::<64>().0[..L::WORDS].iter_mut().enumerate() {
            for (code, row) in codes.iter_mut().zip(&rows) {
                *code = T::truncate(lanes_of(row)[word]);
            }
        }
    }

    fn spacing(self, degree: usize) -> Option<Spacing> {
        spacing::<L>(degree)
    }

    fn additions(self, degree: usize) -> Option<Box<dyn Additions>> {
        Some(additions::new(Xor(self.0), degree))
    }
}
