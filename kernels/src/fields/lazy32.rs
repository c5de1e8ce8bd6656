//! F_p for odd p below 2^28, where four spare bits let a Montgomery product skip its correction.

use super::from_lanes;
use super::montgomery32::Montgomery32;
use super::packed::Packed;
use crate::lanes::{Lanes, Token};

/// Holds x as x * 2^32 mod p, in 0..2p. A loaded element is below p.
#[derive(Clone, Copy)]
pub struct Lazy32<L>(Montgomery32<L>);

impl<L: Lanes> Lazy32<L> {
    pub fn new(montgomery: Montgomery32<L>) -> Option<Self> {
        (montgomery.p < 1 << 28).then_some(Self(montgomery))
    }

    /// For sums and differences, which are taken modulo 2p. It cannot multiply.
    #[inline(always)]
    fn doubled(self) -> Montgomery32<L> {
        Montgomery32 { p: 2 * self.0.p, ..self.0 }
    }

    /// Adds the multiple of p that clears the low half of each 64-bit lane.
    #[inline(always)]
    fn cleared(self, sum: L::V) -> L::V {
        let negated = Montgomery32 { inverse: self.0.inverse.wrapping_neg(), ..self.0 };
        self.0.lanes.add64(sum, negated.multiple(sum))
    }
}

impl<L: Lanes> Packed for Lazy32<L> {
    type V = L::V;
    type Code = u32;
    const COUNT: usize = 2 * L::WORDS;

    fn token(self) -> impl Token {
        self.0.lanes
    }

    #[inline(always)]
    fn load(self, codes: &[u64]) -> L::V {
        let scaled =
            self.dot([(from_lanes(|i| codes[i] as u32), self.0.lanes.splat32(self.0.radix_squared))]);
        self.0.trim(scaled)
    }

    #[inline(always)]
    fn unscale(self, a: L::V) -> L::V {
        self.dot([(a, self.0.lanes.splat32(1))])
    }

    #[inline(always)]
    fn codes(self, a: L::V) -> L::V {
        self.0.trim(a)
    }

    #[inline(always)]
    fn add(self, a: L::V, b: L::V) -> L::V {
        self.doubled().add(a, b)
    }

    #[inline(always)]
    fn add_loosely(self, a: L::V, b: L::V) -> L::V {
        self.0.lanes.add32(a, b)
    }

    #[inline(always)]
    fn sub(self, a: L::V, b: L::V) -> L::V {
        self.doubled().sub(a, b)
    }

    /// Each product is below 4p^2, so their sum and the multiple of p each have a high half below p.
    #[inline(always)]
    fn dot<const N: usize>(self, pairs: [(L::V, L::V); N]) -> L::V {
        let [even, odd] = self.0.sums(pairs);
        self.0.high_halves(self.cleared(even), self.cleared(odd))
    }
}
