//! F_p for odd p below 2^44, as integers held exactly in `f64` lanes.
//!
//! This removes the cliff at p = 2^31 on CPUs that multiply only 32-bit integers in vectors.
//!
//! Values are signed and stay within 0.7p of zero.

use super::packed::{Packed, PackedRows};
use super::{Arithmetic, from_words};
use crate::lanes::{Fused, Lanes, Token, Vector};
use crate::scalar::WordField;

/// Adding this rounds to an integer, and leaves that integer in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

#[derive(Clone, Copy)]
struct Float<F> {
    token: F,
    p: f64,
    reciprocal: f64,
    /// Adding this to a number below 4p^2 rounds it to a multiple of 1, or of a power of two up to p / 16.
    splitter: f64,
}

pub fn new<F: Fused>(token: F, field: &WordField) -> Option<Box<dyn Arithmetic>> {
    if field.degree > 1 || !(3..1 << 44).contains(&field.p) {
        return None;
    }
    let p = field.p as f64;
    let bits = field.p.ilog2() + 1;
    let splitter = ROUNDER * (1u64 << (2 * bits + 2).saturating_sub(51)) as f64;
    Some(Box::new(PackedRows(Float { token, p, reciprocal: 1.0 / p, splitter })))
}

impl<F: Fused> Float<F> {
    #[inline(always)]
    fn real(self, value: f64) -> Vector<F> {
        self.token.base().splat(value.to_bits())
    }

    /// An integer a - kp within 0.52p of zero, for an integer `a` below 5p^2. The quotient is below
    /// 2^47, so it errs by under 0.02 before rounding, and the fused remainder is exact.
    #[inline(always)]
    fn reduce(self, a: Vector<F>) -> Vector<F> {
        let f = self.token;
        let quotient =
            f.fsub(f.fmul_add(a, self.real(self.reciprocal), self.real(ROUNDER)), self.real(ROUNDER));
        f.fmul_add(quotient, self.real(-self.p), a)
    }
}

impl<F: Fused> Packed for Float<F> {
    type V = Vector<F>;
    type Code = u64;
    const COUNT: usize = F::Base::WORDS;

    fn token(self) -> impl Token {
        self.token
    }

    #[inline(always)]
    fn load(self, codes: &[u64]) -> Self::V {
        let shifted = self.token.base().add64(from_words(codes), self.real(ROUNDER));
        self.reduce(self.token.fsub(shifted, self.real(ROUNDER)))
    }

    #[inline(always)]
    fn codes(self, value: Self::V) -> Self::V {
        let l = self.token.base();
        let signed = l.sub64(self.token.fadd(value, self.real(ROUNDER)), self.real(ROUNDER));
        let negative = l.sub64(l.splat(0), l.shr64(signed, 63));
        l.add64(signed, l.and(negative, l.splat(self.p as u64)))
    }

    #[inline(always)]
    fn add(self, a: Self::V, b: Self::V) -> Self::V {
        self.reduce(self.token.fadd(a, b))
    }

    /// Within 1.4p, so its product with a loaded constant stays below p^2.
    #[inline(always)]
    fn add_loosely(self, a: Self::V, b: Self::V) -> Self::V {
        self.token.fadd(a, b)
    }

    #[inline(always)]
    fn sub(self, a: Self::V, b: Self::V) -> Self::V {
        self.reduce(self.token.fsub(a, b))
    }

    /// One product splits exactly into its rounded value and the rounding error, below 0.01p.
    #[inline(always)]
    fn dot<const N: usize>(self, pairs: [(Self::V, Self::V); N]) -> Self::V {
        let f = self.token;
        if let [(a, b)] = pairs[..] {
            let rounded = f.fmul(a, b);
            return f.fadd(self.reduce(rounded), f.fmul_sub(a, b, rounded));
        }
        self.dot_less(pairs, self.real(0.0))
    }

    /// The sum splits exactly into a rounded part, which is reduced once, and five errors of at most p / 32.
    #[inline(always)]
    fn dot_less<const N: usize>(self, pairs: [(Self::V, Self::V); N], minus: Self::V) -> Self::V {
        let f = self.token;
        let splitter = self.real(self.splitter);
        let mut rounded = f.fsub(splitter, minus);
        let mut errors = f.fsub(f.fsub(splitter, rounded), minus);
        for (a, b) in pairs {
            let next = f.fmul_add(a, b, rounded);
            errors = f.fadd(errors, f.fmul_sub(a, b, f.fsub(next, rounded)));
            rounded = next;
        }
        f.fadd(self.reduce(f.fsub(rounded, splitter)), errors)
    }
}
