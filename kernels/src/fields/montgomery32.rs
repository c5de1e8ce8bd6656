//! F_p for odd p below 2^31: Montgomery form in 32-bit lanes.

use super::lazy32::Lazy32;
use super::packed::{Packed, PackedRows};
use super::{Arithmetic, from_lanes, inverse_mod_word, power_of_two_mod};
use crate::lanes::{Lanes, Token};
use crate::scalar::WordField;

/// Holds x as x * 2^32 mod p, in 0..p.
#[derive(Clone, Copy)]
pub struct Montgomery32<L> {
    pub lanes: L,
    pub p: u32,
    pub inverse: u32,
    pub radix_squared: u32,
}

pub fn new<L: Lanes>(lanes: L, field: &WordField) -> Option<Box<dyn Arithmetic>> {
    if field.degree > 1 {
        return None;
    }
    let montgomery = Montgomery32::new(lanes, field.p)?;
    Some(match Lazy32::new(montgomery) {
        Some(lazy) => Box::new(PackedRows(lazy)),
        None => Box::new(PackedRows(montgomery)),
    })
}

impl<L: Lanes> Montgomery32<L> {
    pub fn new(lanes: L, p: u64) -> Option<Self> {
        (p % 2 == 1 && p < 1 << 31).then(|| Self {
            lanes,
            p: p as u32,
            inverse: inverse_mod_word(p) as u32,
            radix_squared: power_of_two_mod(64, p) as u32,
        })
    }

    /// From 0..2p to 0..p.
    #[inline(always)]
    pub fn trim(self, a: L::V) -> L::V {
        let l = self.lanes;
        l.min32(a, l.sub32(a, l.splat32(self.p)))
    }

    /// The multiple of p that has the low half of `t`, in each 64-bit lane.
    #[inline(always)]
    pub fn multiple(self, t: L::V) -> L::V {
        let l = self.lanes;
        l.mul_halves(l.mul_halves(t, l.splat32(self.inverse)), l.splat32(self.p))
    }

    /// The sums of products of the even lanes and of the odd ones, in 64 bits.
    #[inline(always)]
    pub fn sums<const N: usize>(self, pairs: [(L::V, L::V); N]) -> [L::V; 2] {
        let l = self.lanes;
        let mut even = l.splat(0);
        let mut odd = l.splat(0);
        for (a, b) in pairs {
            even = l.add64(even, l.mul_halves(a, b));
            odd = l.add64(odd, l.mul_halves(l.shr64(a, 32), l.shr64(b, 32)));
        }
        [even, odd]
    }

    #[inline(always)]
    pub fn high_halves(self, even: L::V, odd: L::V) -> L::V {
        self.lanes.blend_halves(self.lanes.shr64(even, 32), odd)
    }

    /// The product of the signed low halves, less the multiple of p that has its low half.
    #[inline(always)]
    fn signed_product(self, a: L::V, b: L::V) -> L::V {
        let l = self.lanes;
        let product = l.mul_signed_halves(a, b);
        let quotient = l.mul_halves(product, l.splat32(self.inverse));
        l.sub64(product, l.mul_signed_halves(quotient, l.splat32(self.p)))
    }
}

impl<L: Lanes> Packed for Montgomery32<L> {
    type V = L::V;
    type Code = u32;
    const COUNT: usize = 2 * L::WORDS;

    fn token(self) -> impl Token {
        self.lanes
    }

    #[inline(always)]
    fn load(self, codes: &[u64]) -> L::V {
        self.dot([(from_lanes(|i| codes[i] as u32), self.lanes.splat32(self.radix_squared))])
    }

    #[inline(always)]
    fn unscale(self, a: L::V) -> L::V {
        self.dot([(a, self.lanes.splat32(1))])
    }

    #[inline(always)]
    fn add(self, a: L::V, b: L::V) -> L::V {
        self.trim(self.lanes.add32(a, b))
    }

    #[inline(always)]
    fn sub(self, a: L::V, b: L::V) -> L::V {
        self.tighten(self.lanes.sub32(a, b))
    }

    /// Signed, and less than p from zero: each of the two parts is less than p / 2.
    #[inline(always)]
    fn mul_loosely(self, a: L::V, b: L::V) -> L::V {
        let l = self.lanes;
        self.high_halves(self.signed_product(a, b), self.signed_product(l.shr64(a, 32), l.shr64(b, 32)))
    }

    #[inline(always)]
    fn tighten(self, a: L::V) -> L::V {
        let l = self.lanes;
        l.min32(a, l.add32(a, l.splat32(self.p)))
    }

    /// The high half of the sum is below N * p / 2, and needs a trim where that passes p. 2N + 4 products.
    #[inline(always)]
    fn dot<const N: usize>(self, pairs: [(L::V, L::V); N]) -> L::V {
        let l = self.lanes;
        let [even, odd] = self.sums(pairs);
        if N <= 2 {
            let difference =
                self.high_halves(l.sub64(even, self.multiple(even)), l.sub64(odd, self.multiple(odd)));
            return self.tighten(difference);
        }
        let high = self.trim(self.high_halves(even, odd));
        self.sub(high, self.high_halves(self.multiple(even), self.multiple(odd)))
    }
}
