//! Additions on digits below 5, at four bits each. They take half the loads of bytes.

use super::additions::{Halve, Summands, by_horner};
use super::{from_lanes, lanes_of};
use crate::lanes::{Lanes, NibbleTables, Token, Vector};

/// Four digits share a 16-bit lane of a plane.
#[derive(Clone, Copy)]
pub struct Nibbles<T: NibbleTables> {
    token: T,
    p: u16,
    /// Each nibble modulo p, in the low half of a byte and in the high half.
    residues: [Vector<T>; 2],
}

impl<T: NibbleTables> Nibbles<T> {
    /// `None` unless a nibble holds the sum of three digits, and `look_up` is one instruction.
    pub fn new(token: T, p: u16) -> Option<Self> {
        let residues = |shift: u32| from_lanes(|byte| ((byte % 16 % usize::from(p)) << shift) as u8);
        (T::Base::HAS_BYTE_OPERATIONS && p <= 5).then(|| Self { token, p, residues: [0, 4].map(residues) })
    }

    #[inline(always)]
    fn reduce(self, sum: Vector<T>) -> Vector<T> {
        let l = self.token.base();
        let low = self.token.look_up_nibbles(self.residues[0], sum);
        let high = self.token.look_up_nibbles(self.residues[1], l.shr64(sum, 4));
        l.or(low, high)
    }

    fn halve(self, even: &mut [Vector<T>], odd: &mut [Vector<T>], planes: &[Vector<T>]) {
        enable!(self.token, move || {
            let l = self.token.base();
            let shifted = |higher: Vector<T>| l.mul_low16(higher, l.splat16(self.p * self.p));
            let value = |nibbles| l.mul_pairs(l.and(nibbles, l.splat16(0x0f0f)), l.splat16(self.p << 8 | 1));
            by_horner(even, odd, planes, |[even, odd], nibbles| {
                [l.add16(shifted(even), value(nibbles)), l.add16(shifted(odd), value(l.shr64(nibbles, 4)))]
            });
        });
    }
}

impl<T: NibbleTables> Summands<1> for Nibbles<T> {
    type V = Vector<T>;
    const SPAN: usize = 4;
    const HALVE: Option<Halve<Self, Vector<T>>> = Some(Self::halve);

    fn token(self) -> impl Token {
        self.token
    }

    /// Built without the token, since this runs outside `enable`.
    fn gather(self, vectors: &[Vector<T>]) -> [Vector<T>; 1] {
        [from_lanes(|i| vectors.iter().rfold(0, |lane, digits| lane << 4 | lanes_of::<u16, _>(digits)[i]))]
    }

    #[inline(always)]
    fn scatter(self, [mut nibbles]: [Vector<T>; 1], vectors: &mut [Vector<T>]) {
        let l = self.token.base();
        for vector in vectors.iter_mut().take(Self::SPAN) {
            *vector = l.and(nibbles, l.splat16(0xf));
            nibbles = l.shr64(nibbles, 4);
        }
    }

    #[inline(always)]
    fn add(self, [a]: [Vector<T>; 1], [b]: [Vector<T>; 1]) -> [Vector<T>; 1] {
        [self.reduce(self.token.base().add16(a, b))]
    }

    #[inline(always)]
    fn total<const K: usize>(self, plus: [[Vector<T>; 1]; K], [minus]: [Vector<T>; 1]) -> [Vector<T>; 1] {
        let l = self.token.base();
        let mut sum = l.sub16(l.splat16(self.p * 0x1111), minus);
        for (i, [summand]) in plus.into_iter().enumerate() {
            sum = l.add16(sum, summand);
            if i % 2 == 1 || i + 1 == K {
                sum = self.reduce(sum);
            }
        }
        [sum]
    }
}
