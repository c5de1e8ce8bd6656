//! F_p for odd p below 2^31: Montgomery form in 32-bit lanes.

use super::packed::{Packed, PackedRows};
use super::{Arithmetic, from_lanes, inverse_mod_word, lanes_of, power_of_two_mod};
use crate::lanes::{Lanes, Token};
use crate::scalar::WordField;

/// Holds x as x * 2^32 mod p, in 0..p.
#[derive(Clone, Copy)]
pub struct Montgomery32<L> {
    pub lanes: L,
    pub p: u32,
    inverse: u32,
    radix_squared: u32,
}

pub fn new<L: Lanes>(lanes: L, field: &WordField) -> Option<Box<dyn Arithmetic>> {
    let packed = Montgomery32::new(lanes, field.p).filter(|_| field.degree == 1)?;
    Some(Box::new(PackedRows(packed)))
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

    #[inline(always)]
    fn high_halves(self, even: L::V, odd: L::V) -> L::V {
        let l = self.lanes;
        l.or(l.shr64(even, 32), l.and(odd, l.splat(!0 << 32)))
    }
}

impl<L: Lanes> Packed for Montgomery32<L> {
    type V = L::V;
    const COUNT: usize = 2 * L::WORDS;

    fn token(self) -> impl Token {
        self.lanes
    }

    #[inline(always)]
    fn load(self, codes: &[u64]) -> L::V {
        self.dot([(from_lanes(|i| codes[i] as u32), self.lanes.splat32(self.radix_squared))])
    }

    #[inline(always)]
    fn store(self, value: L::V, codes: &mut [u64]) {
        let plain = self.dot([(value, self.lanes.splat32(1))]);
        for (code, &lane) in codes.iter_mut().zip(lanes_of::<u32, _>(&plain)) {
            *code = lane.into();
        }
    }

    #[inline(always)]
    fn add(self, a: L::V, b: L::V) -> L::V {
        self.trim(self.lanes.add32(a, b))
    }

    #[inline(always)]
    fn sub(self, a: L::V, b: L::V) -> L::V {
        let l = self.lanes;
        let difference = l.sub32(a, b);
        l.min32(difference, l.add32(difference, l.splat32(self.p)))
    }

    /// The high half of the sum is below N * p / 2, so only N > 2 needs a trim. 2N + 4 products.
    #[inline(always)]
    fn dot<const N: usize>(self, pairs: [(L::V, L::V); N]) -> L::V {
        let l = self.lanes;
        let mut even = l.splat(0);
        let mut odd = l.splat(0);
        for (a, b) in pairs {
            even = l.add64(even, l.mul_halves(a, b));
            odd = l.add64(odd, l.mul_halves(l.shr64(a, 32), l.shr64(b, 32)));
        }
        let high = self.high_halves(even, odd);
        let high = if N > 2 { self.trim(high) } else { high };
        self.sub(high, self.high_halves(self.multiple(even), self.multiple(odd)))
    }
}
