//! F_p in Montgomery form in 64-bit lanes: radix 2^52 with IFMA, 2^64 in portable code.

use super::packed::{Packed, PackedRows};
use super::{Arithmetic, from_words, inverse_mod_word, power_of_two_mod};
use crate::lanes::{Lanes, Token, Vector, WideMultiply};
use crate::scalar::WordField;

/// Holds x as x * radix mod p, in 0..p.
#[derive(Clone, Copy)]
struct Montgomery<W> {
    token: W,
    p: u64,
    inverse: u64,
    radix_squared: u64,
}

pub fn new<W: WideMultiply>(token: W, field: &WordField) -> Option<Box<dyn Arithmetic>> {
    let p = field.p;
    if field.degree > 1 || p == 2 || p >> (W::BITS - 2) != 0 {
        return None;
    }
    let radix = power_of_two_mod(W::BITS, p);
    let radix_squared = field.mul(radix, radix);
    Some(Box::new(PackedRows(Montgomery { token, p, inverse: inverse_mod_word(p), radix_squared })))
}

impl<W: WideMultiply> Montgomery<W> {
    /// Whether a lane has room for the carries of a sum of low parts.
    const HAS_SPARE_BITS: bool = W::BITS < u64::BITS;

    /// `high`, less the high part of `quotient * p`.
    #[inline(always)]
    fn less_multiple(self, high: Vector<W>, quotient: Vector<W>) -> Vector<W> {
        let l = self.token.base();
        l.sub64(high, self.token.add_high(l.splat(0), quotient, l.splat(self.p)))
    }

    #[inline(always)]
    fn mul_low(self, a: Vector<W>, b: Vector<W>) -> Vector<W> {
        self.token.add_low(self.token.base().splat(0), a, b)
    }
}

impl<W: WideMultiply> Packed for Montgomery<W> {
    type V = Vector<W>;
    type Code = u64;
    const COUNT: usize = W::Base::WORDS;

    fn token(self) -> impl Token {
        self.token
    }

    #[inline(always)]
    fn load(self, codes: &[u64]) -> Self::V {
        self.dot([(from_words(codes), self.token.base().splat(self.radix_squared))])
    }

    #[inline(always)]
    fn unscale(self, a: Self::V) -> Self::V {
        self.dot([(a, self.token.base().splat(1))])
    }

    #[inline(always)]
    fn add(self, a: Self::V, b: Self::V) -> Self::V {
        self.tighten(self.token.base().add64(a, b))
    }

    #[inline(always)]
    fn sub(self, a: Self::V, b: Self::V) -> Self::V {
        let l = self.token.base();
        let difference = l.sub64(a, b);
        self.token.min64(difference, l.add64(difference, l.splat(self.p)))
    }

    #[inline(always)]
    fn add_loosely(self, a: Self::V, b: Self::V) -> Self::V {
        if Self::HAS_SPARE_BITS { self.token.base().add64(a, b) } else { self.add(a, b) }
    }

    /// In 0..2p. Two products with one `b` share its product with the inverse.
    #[inline(always)]
    fn mul_loosely(self, a: Self::V, b: Self::V) -> Self::V {
        let l = self.token.base();
        let quotient = self.mul_low(a, self.mul_low(b, l.splat(self.inverse)));
        self.less_multiple(self.token.add_high(l.splat(self.p), a, b), quotient)
    }

    #[inline(always)]
    fn tighten(self, a: Self::V) -> Self::V {
        let l = self.token.base();
        self.token.min64(a, l.sub64(a, l.splat(self.p)))
    }

    #[inline(always)]
    fn dot<const N: usize>(self, pairs: [(Self::V, Self::V); N]) -> Self::V {
        if N > 1 && Self::HAS_SPARE_BITS {
            return self.dot_less(pairs, self.token.base().splat(0));
        }
        let mut sum = self.tighten(self.mul_loosely(pairs[0].0, pairs[0].1));
        for &(a, b) in &pairs[1..] {
            sum = self.add(sum, self.tighten(self.mul_loosely(a, b)));
        }
        sum
    }

    /// With spare bits the whole sum is reduced once. It is below 8p^2, so its high part is below 2p.
    #[inline(always)]
    fn dot_less<const N: usize>(self, pairs: [(Self::V, Self::V); N], minus: Self::V) -> Self::V {
        if !Self::HAS_SPARE_BITS {
            return self.sub(self.dot(pairs), minus);
        }
        let w = self.token;
        let l = w.base();
        let twice = l.splat(2 * self.p);
        let [mut low, mut high] = [l.splat(0), l.sub64(twice, minus)];
        // A recurrence has its newest value first, which is the one to wait for.
        for (a, b) in pairs.into_iter().rev() {
            [low, high] = [w.add_low(low, a, b), w.add_high(high, a, b)];
        }
        let high = l.add64(high, l.shr64(low, W::BITS));
        let sum = self.less_multiple(high, self.mul_low(low, l.splat(self.inverse)));
        self.tighten(w.min64(sum, l.sub64(sum, twice)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lanes::Extends;
    use crate::lanes::portable::Portable;

    /// IFMA's 52-bit products in software, so that every host tests this radix.
    #[derive(Clone, Copy)]
    struct Model;

    impl Token for Model {
        fn enable<R>(self, work: impl FnOnce() -> R) -> R {
            work()
        }
    }

    impl Extends for Model {
        type Base = Portable;
        fn base(self) -> Portable {
            Portable
        }
    }

    impl WideMultiply for Model {
        const BITS: u32 = 52;
        fn add_low(self, sum: u64, a: u64, b: u64) -> u64 {
            sum + (a.wrapping_mul(b) << 12 >> 12)
        }
        fn add_high(self, sum: u64, a: u64, b: u64) -> u64 {
            sum + ((u128::from(a << 12 >> 12) * u128::from(b << 12 >> 12)) >> 52) as u64
        }
        fn min64(self, a: u64, b: u64) -> u64 {
            a.min(b)
        }
    }

    #[test]
    fn radix_52_is_exact() {
        for p in [3, 4_294_967_311, (1 << 50) - 27] {
            let field = WordField::new(p, 1).unwrap();
            let a = new(Model, &field).unwrap();
            let mut out = a.row();
            let mut codes = vec![0; a.lanes()];
            for (x, y) in [(0, 1), (p - 1, p - 1), (p / 2, p - 2), (p / 3, p / 7)] {
                let left = a.constant(x);
                let right = a.constant(y);
                a.dot(&mut out, &[(&left[..], &right[..]); 3], Some(&left));
                a.store(&out, &mut codes);
                assert_eq!(
                    u128::from(codes[0]),
                    (3 * u128::from(x) * u128::from(y) + u128::from(p - x)) % u128::from(p)
                );
            }
        }
    }
}
