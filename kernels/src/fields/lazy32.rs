//! F_p for odd p below 2^28, where four spare bits let a Montgomery product skip its correction.

use super::packed::Packed;
use super::{from_lanes, inverse_mod_word, power_of_two_mod};
use crate::lanes::{Lanes, Token};

/// Holds x as x * 2^32 mod p, in 0..2p. A loaded element is below p.
#[derive(Clone, Copy)]
pub struct Lazy32<L> {
    lanes: L,
    p: u32,
    negated_inverse: u32,
    radix_squared: u32,
}

impl<L: Lanes> Lazy32<L> {
    pub fn new(lanes: L, p: u64) -> Option<Self> {
        (p % 2 == 1 && p < 1 << 28).then(|| Self {
            lanes,
            p: p as u32,
            negated_inverse: inverse_mod_word(p).wrapping_neg() as u32,
            radix_squared: power_of_two_mod(64, p) as u32,
        })
    }

    /// From 0..2m to 0..m.
    #[inline(always)]
    fn trim(self, a: L::V, m: u32) -> L::V {
        let l = self.lanes;
        l.min32(a, l.sub32(a, l.splat32(m)))
    }

    /// Adds the multiple of p that clears the low half of each 64-bit lane.
    #[inline(always)]
    fn cleared(self, sum: L::V) -> L::V {
        let l = self.lanes;
        let quotient = l.mul_halves(sum, l.splat32(self.negated_inverse));
        l.add64(sum, l.mul_halves(quotient, l.splat32(self.p)))
    }
}

impl<L: Lanes> Packed for Lazy32<L> {
    type V = L::V;
    type Code = u32;
    const COUNT: usize = 2 * L::WORDS;

    fn token(self) -> impl Token {
        self.lanes
    }

    #[inline(always)]
    fn load(self, codes: &[u64]) -> L::V {
        let scaled = self.dot([(from_lanes(|i| codes[i] as u32), self.lanes.splat32(self.radix_squared))]);
        self.trim(scaled, self.p)
    }

    #[inline(always)]
    fn unscale(self, a: L::V) -> L::V {
        self.dot([(a, self.lanes.splat32(1))])
    }

    #[inline(always)]
    fn codes(self, a: L::V) -> L::V {
        self.trim(a, self.p)
    }

    #[inline(always)]
    fn add(self, a: L::V, b: L::V) -> L::V {
        self.trim(self.lanes.add32(a, b), 2 * self.p)
    }

    #[inline(always)]
    fn add_loosely(self, a: L::V, b: L::V) -> L::V {
        self.lanes.add32(a, b)
    }

    #[inline(always)]
    fn sub(self, a: L::V, b: L::V) -> L::V {
        let l = self.lanes;
        let difference = l.sub32(a, b);
        l.min32(difference, l.add32(difference, l.splat32(2 * self.p)))
    }

    /// Each product is below 4p^2, so their sum and the multiple of p each have a high half below p.
    #[inline(always)]
    fn dot<const N: usize>(self, pairs: [(L::V, L::V); N]) -> L::V {
        let l = self.lanes;
        let mut even = l.splat(0);
        let mut odd = l.splat(0);
        for (a, b) in pairs {
            even = l.add64(even, l.mul_halves(a, b));
            odd = l.add64(odd, l.mul_halves(l.shr64(a, 32), l.shr64(b, 32)));
        }
        l.blend_halves(l.shr64(self.cleared(even), 32), self.cleared(odd))
    }
}
