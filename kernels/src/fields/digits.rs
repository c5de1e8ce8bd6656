//! Coefficients modulo an odd p in integer lanes, with lazy Montgomery reduction.

use super::coefficients::Digits;
use super::extension;
use super::montgomery32::Montgomery32;
use super::packed::Packed;
use super::{Arithmetic, from_lanes, inverse_mod_word, lanes_of, power_of_two_mod};
use crate::lanes::{Lanes, Token};
use crate::scalar::WordField;

/// 16-bit lanes, holding x as -2^16 x mod p.
///
/// A sum t has no high half, so its Montgomery reduction is just -high(low(t / p) * p). With the
/// sign moved into the representation, that is two instructions and lands in 0..p.
#[derive(Clone, Copy)]
struct Narrow<L> {
    lanes: L,
    p: u16,
    inverse: u16,
    scale: u16,
}

pub fn narrow<L: Lanes>(lanes: L, field: &WordField) -> Option<Box<dyn Arithmetic>> {
    let p = field.p;
    if p == 2 || p > 256 {
        return None;
    }
    let scale = (p - power_of_two_mod(16, p)) as u16;
    extension::new(Narrow { lanes, p: p as u16, inverse: inverse_mod_word(p) as u16, scale }, field)
}

impl<L: Lanes> Digits for Narrow<L> {
    type D = L::V;
    const COUNT: usize = 4 * L::WORDS;
    const TILE: usize = 6;
    const UNROLLED: usize = if L::WORDS > 1 { 13 } else { 0 };

    fn token(self) -> impl Token {
        self.lanes
    }

    fn capacity(self) -> usize {
        usize::from(u16::MAX / (self.p - 1).pow(2))
    }

    #[inline(always)]
    fn splat(self, digit: u64) -> L::V {
        from_lanes(|_| digit as u16 * self.scale % self.p)
    }

    #[inline(always)]
    fn mul_add(self, sum: L::V, a: L::V, b: L::V) -> L::V {
        self.lanes.add16(sum, self.lanes.mul_low16(a, b))
    }

    #[inline(always)]
    fn reduce(self, sum: L::V) -> L::V {
        let l = self.lanes;
        l.mul_high16(l.mul_low16(sum, l.splat16(self.inverse)), l.splat16(self.p))
    }

    #[inline(always)]
    fn add(self, a: L::V, b: L::V) -> L::V {
        let l = self.lanes;
        let sum = self.lanes.add16(a, b);
        l.min16(sum, l.sub16(sum, l.splat16(self.p)))
    }

    #[inline(always)]
    fn sub(self, a: L::V, b: L::V) -> L::V {
        let l = self.lanes;
        let difference = self.lanes.sub16(a, b);
        l.min16(difference, l.add16(difference, l.splat16(self.p)))
    }

    #[inline(always)]
    fn load(self, codes: &[u64], digits: &mut [L::V]) {
        let l = self.lanes;
        let p = u64::from(self.p);
        let scale_squared = l.splat16(self.scale * self.scale % self.p);
        let mut place = 1;
        for digit in digits {
            let plain = from_lanes(|i| (codes[i] / place % p) as u16);
            *digit = self.reduce(l.mul_low16(plain, scale_squared));
            place *= p;
        }
    }

    /// Horner's rule, in 16-bit lanes for as many digits as they hold.
    #[inline(always)]
    fn store(self, digits: &[L::V], codes: &mut [u64]) {
        let l = self.lanes;
        let codes = &mut codes[..Self::COUNT];
        let mut part = l.splat(0);
        let mut radix = 1u32;
        codes.fill(0);
        for (i, &digit) in digits.iter().enumerate().rev() {
            part = self.mul_add(self.reduce(digit), part, l.splat16(self.p));
            radix *= u32::from(self.p);
            if i == 0 || radix * u32::from(self.p) > 1 << 16 {
                for (code, &lane) in codes.iter_mut().zip(lanes_of::<u16, _>(&part)) {
                    *code = *code * u64::from(radix) + u64::from(lane);
                }
                (part, radix) = (l.splat(0), 1);
            }
        }
    }
}

/// The low halves of 64-bit lanes, holding x as 2^32 x mod p, for any odd p below 2^31.
#[derive(Clone, Copy)]
struct Wide<L>(Montgomery32<L>);

pub fn wide<L: Lanes>(lanes: L, field: &WordField) -> Option<Box<dyn Arithmetic>> {
    extension::new(Wide(Montgomery32::new(lanes, field.p).filter(|_| field.degree > 1)?), field)
}

impl<L: Lanes> Digits for Wide<L> {
    type D = L::V;
    const COUNT: usize = L::WORDS;
    const TILE: usize = 6;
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

    #[inline(always)]
    fn mul_add(self, sum: L::V, a: L::V, b: L::V) -> L::V {
        self.0.lanes.add64(sum, self.0.lanes.mul_halves(a, b))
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
    fn store(self, digits: &[L::V], codes: &mut [u64]) {
        let codes = &mut codes[..Self::COUNT];
        codes.fill(0);
        for &digit in digits.iter().rev() {
            for (code, &lane) in codes.iter_mut().zip(lanes_of::<u64, _>(&self.reduce(digit))) {
                *code = *code * u64::from(self.0.p) + lane;
            }
        }
    }
}
