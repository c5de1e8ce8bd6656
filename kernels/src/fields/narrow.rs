//! Coefficients modulo a small odd p, with lazy Montgomery reduction.

use super::additions::{self, Halve, Summands, by_horner};
use super::coefficients::Digits;
use super::convolve::Products;
use super::nibbles::Nibbles;
use super::row::starts;
use super::{
    Additions, Arithmetic, Spacing, convolve, extension, from_lanes, inverse_mod_word, lanes_of,
    power_of_two_mod,
};
use crate::key_sink::Code;
use crate::lanes::{Lanes, Token};
use crate::scalar::WordField;
use crate::tuning::{MIN_ADDED_DEGREE, MIN_PAIRED_DEGREE};

/// Elements in the widest vector.
const MAX_COUNT: usize = 32;

/// 16-bit lanes, holding x as -2^16 x mod p.
///
/// A sum t has no high half, so its Montgomery reduction is just -high(low(t / p) * p). With the
/// sign moved into the representation, that is two instructions and lands in 0..p. With `PAIRS`, p is
/// below 128 and one instruction takes two products of bytes.
#[derive(Clone, Copy)]
struct Narrow<L, const PAIRS: bool> {
    lanes: L,
    p: u16,
    inverse: u16,
    scale: u16,
    /// The most digits whose value fits a lane, and p to that power.
    part_digits: usize,
    part_radix: u16,
}

pub fn new<L: Lanes>(lanes: L, field: &WordField) -> Option<Box<dyn Arithmetic>> {
    match field.p {
        3..128 if const { L::HAS_BYTE_OPERATIONS } => {
            extension::new(Narrow::<L, true>::new(lanes, field), field)
        }
        3..256 => extension::new(Narrow::<L, false>::new(lanes, field), field),
        _ => None,
    }
}

impl<L: Lanes, const PAIRS: bool> Narrow<L, PAIRS> {
    fn new(lanes: L, field: &WordField) -> Self {
        let p = field.p;
        let part_digits = u64::from(u16::MAX).ilog(p);
        Self {
            lanes,
            p: p as u16,
            inverse: inverse_mod_word(p) as u16,
            scale: (p - power_of_two_mod(16, p)) as u16,
            part_digits: part_digits as usize,
            part_radix: p.pow(part_digits) as u16,
        }
    }

    /// From 0..2m to 0..m, in each byte.
    #[inline(always)]
    fn trim_bytes(self, a: L::V, m: u16) -> L::V {
        let l = self.lanes;
        l.min8(a, l.sub8(a, l.splat16(m * 0x101)))
    }

    /// From planes of bytes, each with an even digit and an odd one.
    fn halve(self, even: &mut [L::V], odd: &mut [L::V], planes: &[L::V]) {
        enable!(self.lanes, move || {
            let l = self.lanes;
            let step = |higher, pair| self.mul_add(l.and(pair, l.splat16(0xff)), higher, l.splat16(self.p));
            by_horner(even, odd, planes, |[even, odd], pair| [step(even, pair), step(odd, l.shr64(pair, 8))]);
        });
    }
}

impl<L: Lanes, const PAIRS: bool> Products for Narrow<L, PAIRS> {
    type D = L::V;

    #[inline(always)]
    fn mul(self, a: Self::D, b: Self::D) -> Self::D {
        self.lanes.mul_low16(a, b)
    }

    #[inline(always)]
    fn sum(self, a: Self::D, b: Self::D) -> Self::D {
        self.lanes.add16(a, b)
    }
}

impl<L: Lanes, const PAIRS: bool> Digits for Narrow<L, PAIRS> {
    const COUNT: usize = 4 * L::WORDS;
    // From 128 on, only three digits have sums that fit. The largest degrees are slow to compile, so the back
    // ends that x86-64 keeps only for old CPUs do without them.
    const UNROLLED: usize = match (L::HAS_BYTE_OPERATIONS, PAIRS) {
        (false, _) if cfg!(target_arch = "x86_64") => 0,
        (true, true) if L::WORDS <= 2 => 6,
        (true, false) => 3,
        _ => 16,
    };
    const IN_REGISTERS: usize = if L::REGISTERS >= 32 { 7 } else { 0 };
    const PACKED: usize = if PAIRS { 2 } else { 1 };

    fn token(self) -> impl Token {
        self.lanes
    }

    fn capacity(self) -> usize {
        usize::from(u16::MAX / (self.p - 1).pow(2))
    }

    #[inline(always)]
    fn splat(self, digit: u64) -> L::V {
        self.splat_packed(&[digit])
    }

    fn integer(self, value: u64) -> L::V {
        from_lanes(|_| value as u16)
    }

    fn splat_packed(self, digits: &[u64]) -> L::V {
        let lane = digits.iter().rfold(0, |lane, &digit| lane << 8 | (digit as u16 * self.scale % self.p));
        from_lanes(|_| lane)
    }

    #[inline(always)]
    fn pack(self, low: L::V, high: L::V) -> L::V {
        if PAIRS { self.lanes.pair_bytes(low, high) } else { low }
    }

    #[inline(always)]
    fn mul_packed(self, a: L::V, b: L::V) -> L::V {
        if PAIRS { self.lanes.mul_pairs(a, b) } else { self.mul(a, b) }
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
        // With the reciprocal rounded up, a product gives the exact quotient of any code below 2^62.
        let shift = 64 + p.ilog2();
        let reciprocal = u128::from((1u128 << shift).div_ceil(p.into()) as u64);
        let mut rests = [0; MAX_COUNT];
        rests[..Self::COUNT].copy_from_slice(codes);
        for digit in digits {
            let plain = from_lanes(|i| {
                let quotient = ((u128::from(rests[i]) * reciprocal) >> 64) as u64 >> (shift - 64);
                (std::mem::replace(&mut rests[i], quotient) - quotient * p) as u16
            });
            *digit = self.reduce(l.mul_low16(plain, scale_squared));
        }
    }

    /// Horner's rule, in 16-bit lanes for as many digits as they hold, and then in integers `T`.
    #[inline(always)]
    fn join<T: Code>(self, digits: &[L::V], unscale: impl Fn(L::V) -> L::V, codes: &mut [T]) {
        let l = self.lanes;
        let mut sums = [T::from(0); MAX_COUNT];
        let mut weight = T::from(1);
        for start in starts(digits.len(), self.part_digits) {
            let mut part = l.splat(0);
            for &digit in digits[start..digits.len().min(start + self.part_digits)].iter().rev() {
                part = self.mul_add(unscale(digit), part, l.splat16(self.p));
            }
            for (sum, &lane) in sums.iter_mut().zip(lanes_of::<u16, _>(&part)) {
                *sum = *sum + weight * u32::from(lane).into();
            }
            weight = T::truncate(weight.into().wrapping_mul(self.part_radix.into()));
        }
        codes[..Self::COUNT].copy_from_slice(&sums[..Self::COUNT]);
    }

    #[inline(always)]
    fn convolve<const N: usize>(self, a: &[L::V; N], b: &[L::V; N], emit: impl FnMut(usize, L::V)) {
        if const { PAIRS && N >= MIN_PAIRED_DEGREE } {
            convolve::paired(self.lanes, a, b, emit);
        } else {
            convolve::unrolled(self, a, b, emit);
        }
    }

    fn spacing(self, degree: usize) -> Option<Spacing> {
        let pays = 7 * self.p <= 256 && degree >= MIN_ADDED_DEGREE;
        let span = Nibbles::new(self.lanes, self.p).map_or(Self::SPAN, |_| Nibbles::<L>::SPAN);
        let planes = degree.div_ceil(span);
        pays.then_some(Spacing {
            points: 1,
            bytes: 2,
            vector_bytes: size_of::<L::V>(),
            planes,
            suits_projective: true,
        })
    }

    fn additions(self, degree: usize) -> Option<Box<dyn Additions>> {
        #[cfg(target_arch = "x86_64")]
        if L::WORDS == 8
            && let Some(nibbles) =
                crate::lanes::avx512::IceLake::new().and_then(|token| Nibbles::new(token, self.p))
        {
            return Some(additions::new(nibbles, degree));
        }
        Some(match Nibbles::new(self.lanes, self.p) {
            Some(nibbles) => additions::new(nibbles, degree),
            None => additions::new(self, degree),
        })
    }
}

/// Two digits share a 16-bit lane of a plane, as bytes.
impl<L: Lanes, const PAIRS: bool> Summands<1> for Narrow<L, PAIRS> {
    type V = L::V;
    const SPAN: usize = 2;
    const HALVE: Option<Halve<Self, L::V>> = Some(Self::halve);

    fn token(self) -> impl Token {
        self.lanes
    }

    /// Built without the token, since this runs outside `enable`.
    fn gather(self, vectors: &[L::V]) -> [L::V; 1] {
        [from_lanes(|i| vectors.iter().rfold(0, |pair, digits| pair << 8 | lanes_of::<u16, _>(digits)[i]))]
    }

    #[inline(always)]
    fn scatter(self, [pair]: [L::V; 1], vectors: &mut [L::V]) {
        let l = self.lanes;
        vectors[0] = l.and(pair, l.splat16(0xff));
        if let Some(high) = vectors.get_mut(1) {
            *high = l.and(l.shr64(pair, 8), l.splat16(0xff));
        }
    }

    #[inline(always)]
    fn add(self, a: [L::V; 1], b: [L::V; 1]) -> [L::V; 1] {
        [self.trim_bytes(self.lanes.add16(a[0], b[0]), self.p)]
    }

    /// Unreduced it is below 7p, which fits a byte.
    #[inline(always)]
    fn total<const K: usize>(self, plus: [[L::V; 1]; K], [minus]: [L::V; 1]) -> [L::V; 1] {
        let l = self.lanes;
        let mut sum = l.sub8(l.splat16(self.p * 0x101), minus);
        for [summand] in plus {
            sum = l.add16(sum, summand);
        }
        for bit in (0..=K.ilog2()).rev() {
            sum = self.trim_bytes(sum, self.p << bit);
        }
        [sum]
    }
}
