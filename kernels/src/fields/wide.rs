//! Coefficients modulo any odd p below 2^31, with lazy Montgomery reduction.

use super::coefficients::Digits;
use super::convolve::Products;
use super::montgomery32::Montgomery32;
use super::packed::Packed;
use super::{Arithmetic, extension, from_lanes, lanes_of};
use crate::key_sink::Code;
use crate::lanes::{Lanes, Token};
use crate::scalar::WordField;

/// The low halves of 64-bit lanes, holding x as 2^32 x mod p.
#[derive(Clone, Copy)]
struct Wide<L>(Montgomery32<L>);

pub fn new<L: Lanes>(lanes: L, field: &WordField) -> Option<Box<dyn Arithmetic>> {
    extension::new(Wide(Montgomery32::new(lanes, field.p).filter(|_| field.degree > 1)?), field)
}

impl<L: Lanes> Products for Wide<L> {
    type D = L::V;

    #[inline(always)]
    fn mul(self, a: Self::D, b: Self::D) -> Self::D {
        self.0.lanes.mul_halves(a, b)
    }

    #[inline(always)]
    fn sum(self, a: Self::D, b: Self::D) -> Self::D {
        self.0.lanes.add64(a, b)
    }
}

impl<L: Lanes> Digits for Wide<L> {
    const COUNT: usize = L::WORDS;
    const UNROLLED: usize = 5;

    fn token(self) -> impl Token {
        self.0.lanes
    }

    /// The high half of a sum must stay below 2p.
    fn capacity(self) -> usize {
        ((1 << 33) / u64::from(self.0.p)).min(1 << 16) as usize
    }

    #[inline(always)]
    fn splat(self, digit: u64) -> L::V {
        from_lanes(|_| (digit << 32) % u64::from(self.0.p))
    }

    fn integer(self, value: u64) -> L::V {
        from_lanes(|_| value)
    }

    #[inline(always)]
    fn reduce(self, sum: L::V) -> L::V {
        let m = self.0;
        let l = self.0.lanes;
        m.sub(m.trim(l.shr64(sum, 32)), l.shr64(m.multiple(sum), 32))
    }

    #[inline(always)]
    fn add(self, a: L::V, b: L::V) -> L::V {
        self.0.add(a, b)
    }

    #[inline(always)]
    fn sub(self, a: L::V, b: L::V) -> L::V {
        self.0.sub(a, b)
    }

    #[inline(always)]
    fn load(self, codes: &[u64], digits: &mut [L::V]) {
        let p = u64::from(self.0.p);
        let mut place = 1;
        for digit in digits {
            *digit = from_lanes(|i| ((codes[i] / place % p) << 32) % p);
            place *= p;
        }
    }

    #[inline(always)]
    fn join<T: Code>(self, digits: &[L::V], unscale: impl Fn(L::V) -> L::V, codes: &mut [T]) {
        let codes = &mut codes[..Self::COUNT];
        codes.fill(0.into());
        for &digit in digits.iter().rev() {
            for (code, &lane) in codes.iter_mut().zip(lanes_of::<u64, _>(&unscale(digit))) {
                *code = *code * self.0.p.into() + T::truncate(lane);
            }
        }
    }
}
