//! Additions on digits below 5, at four bits each. They take half the loads of bytes.

use super::additions::Summands;
use super::{from_lanes, lanes_of};
use crate::lanes::{Lanes, Token};

/// Four digits share a 16-bit lane of a plane.
#[derive(Clone, Copy)]
pub struct Nibbles<L: Lanes> {
    lanes: L,
    p: u16,
    /// Each nibble modulo p, in the low half of a byte and in the high half.
    residues: [L::V; 2],
}

impl<L: Lanes> Nibbles<L> {
    /// `None` unless a nibble holds the sum of three digits, and `look_up` is one instruction.
    pub fn new(lanes: L, p: u16) -> Option<Self> {
        let residues = |shift: u32| from_lanes(|byte| ((byte % 16 % usize::from(p)) << shift) as u8);
        (L::HAS_BYTE_OPERATIONS && p <= 5).then(|| Self { lanes, p, residues: [0, 4].map(residues) })
    }

    #[inline(always)]
    fn reduce(self, sum: L::V) -> L::V {
        let l = self.lanes;
        let low = l.look_up(self.residues[0], l.and(sum, l.splat16(0x0f0f)));
        let high = l.look_up(self.residues[1], l.and(l.shr64(sum, 4), l.splat16(0x0f0f)));
        l.or(low, high)
    }
}

impl<L: Lanes> Summands<1> for Nibbles<L> {
    type V = L::V;
    const SPAN: usize = 4;

    fn token(self) -> impl Token {
        self.lanes
    }

    /// Built without the token, since this runs outside `enable`.
    fn gather(self, vectors: &[L::V]) -> [L::V; 1] {
        [from_lanes(|i| vectors.iter().rfold(0, |lane, digits| lane << 4 | lanes_of::<u16, _>(digits)[i]))]
    }

    #[inline(always)]
    fn scatter(self, [mut nibbles]: [L::V; 1], vectors: &mut [L::V]) {
        let l = self.lanes;
        for vector in vectors.iter_mut().take(Self::SPAN) {
            *vector = l.and(nibbles, l.splat16(0xf));
            nibbles = l.shr64(nibbles, 4);
        }
    }

    #[inline(always)]
    fn add(self, [a]: [L::V; 1], [b]: [L::V; 1]) -> [L::V; 1] {
        [self.reduce(self.lanes.add16(a, b))]
    }

    #[inline(always)]
    fn total<const K: usize>(self, plus: [[L::V; 1]; K], [minus]: [L::V; 1]) -> [L::V; 1] {
        let l = self.lanes;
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
