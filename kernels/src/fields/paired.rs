//! Coefficients modulo an odd p below 2^13, where one instruction takes two products.

use super::coefficients::Digits;
use super::convolve::Products;
use super::{Arithmetic, extension, from_lanes, inverse_mod_word, lanes_of};
use crate::WordField;
use crate::key_sink::Code;
use crate::lanes::{PairProducts, Token};

/// Up to here, a sum has room for eight products.
const MAX_PRIME: u64 = 1 << 13;

/// Pairs of digits in an element. A higher degree has a p that other kernels take.
const MAX_PARTS: usize = 5;

/// The low halves of 32-bit lanes, holding x as 2^16 x mod p.
#[derive(Clone, Copy)]
struct Paired<L> {
    lanes: L,
    p: u32,
    inverse: u32,
}

pub fn new<L: PairProducts>(lanes: L, field: &WordField) -> Option<Box<dyn Arithmetic>> {
    if !(2..=2 * MAX_PARTS).contains(&field.degree) || !(3..MAX_PRIME).contains(&field.p) {
        return None;
    }
    let inverse = u32::from(inverse_mod_word(field.p) as u16);
    extension::new(Paired { lanes, p: field.p as u32, inverse }, field)
}

impl<L: PairProducts> Paired<L> {
    fn scaled(self, digit: u64) -> u32 {
        ((digit as u32) << 16) % self.p
    }
}

impl<L: PairProducts> Products for Paired<L> {
    type D = L::V;

    #[inline(always)]
    fn mul(self, a: L::V, b: L::V) -> L::V {
        self.lanes.mul_pairs16(a, b)
    }

    #[inline(always)]
    fn sum(self, a: L::V, b: L::V) -> L::V {
        self.lanes.add32(a, b)
    }
}

impl<L: PairProducts> Digits for Paired<L> {
    const COUNT: usize = 2 * L::WORDS;
    const UNROLLED: usize = 5;
    const PACKED: usize = 2;
    const PACKED_BOUND: u64 = 1 << 15;

    fn token(self) -> impl Token {
        self.lanes
    }

    /// The high half of a sum must stay below p.
    fn capacity(self) -> usize {
        (1 << 16) / self.p as usize
    }

    #[inline(always)]
    fn splat(self, digit: u64) -> L::V {
        self.splat_packed(&[digit])
    }

    fn integer(self, value: u64) -> L::V {
        from_lanes(|_| value as u32)
    }

    fn splat_packed(self, digits: &[u64]) -> L::V {
        let lane = digits.iter().rfold(0, |lane, &digit| lane << 16 | self.scaled(digit));
        from_lanes(|_| lane)
    }

    #[inline(always)]
    fn pack(self, low: L::V, high: L::V) -> L::V {
        self.lanes.or(low, self.lanes.shl32(high, 16))
    }

    /// Montgomery's reduction. The factors have no high half, so 16-bit products leave none.
    #[inline(always)]
    fn reduce(self, sum: L::V) -> L::V {
        let l = self.lanes;
        let quotient = l.mul_low16(sum, l.splat32(self.inverse));
        self.sub(l.shr32(sum, 16), l.mul_high16(quotient, l.splat32(self.p)))
    }

    #[inline(always)]
    fn add(self, a: L::V, b: L::V) -> L::V {
        let l = self.lanes;
        let sum = l.add32(a, b);
        l.min32(sum, l.sub32(sum, l.splat32(self.p)))
    }

    #[inline(always)]
    fn sub(self, a: L::V, b: L::V) -> L::V {
        let l = self.lanes;
        let difference = l.sub32(a, b);
        l.min32(difference, l.add32(difference, l.splat32(self.p)))
    }

    #[inline(always)]
    fn load(self, codes: &[u64], digits: &mut [L::V]) {
        let p = u64::from(self.p);
        let mut place = 1;
        for digit in digits {
            *digit = from_lanes(|i| self.scaled(codes[i] / place % p));
            place *= p;
        }
    }

    /// Horner's rule, with two digits at a time joined in their lanes.
    #[inline(always)]
    fn join<T: Code>(self, digits: &[L::V], unscale: impl Fn(L::V) -> L::V, codes: &mut [T]) {
        let square = T::from(self.p * self.p);
        let codes = &mut codes[..Self::COUNT];
        let mut parts = [self.lanes.splat(0); MAX_PARTS];
        for (part, pair) in parts.iter_mut().zip(digits.chunks(2)) {
            *part = unscale(pair[0]);
            if let Some(&high) = pair.get(1) {
                *part = self.mul_add(*part, unscale(high), self.lanes.splat32(self.p));
            }
        }
        // The first product has factors of 32 bits, which vectors can multiply.
        let (lower, top) = parts.split_at(digits.len().div_ceil(2).max(2) - 2);
        for (code, (&low, &high)) in
            codes.iter_mut().zip(lanes_of::<u32, _>(&top[0]).iter().zip(lanes_of::<u32, _>(&top[1])))
        {
            *code = T::from(high) * square + low.into();
        }
        for part in lower.iter().rev() {
            for (code, &lane) in codes.iter_mut().zip(lanes_of::<u32, _>(part)) {
                *code = *code * square + lane.into();
            }
        }
    }
}
