//! Additions on binary elements of 33 to 40 bits, as a plane of their low words and one of their top bits.
//!
//! That takes at most five eighths of the loads that whole lanes would. Coordinates whose top bits fit
//! one byte share a plane.

use super::tape::Tape;
use super::{Additions, Output, Relation, Spacing, Xor};
use crate::fields::from_lanes;
use crate::fields::row::{Line, Row, view, view_mut};
use crate::lanes::Lanes;

/// The bits that the planes hold.
pub const BITS: u32 = u32::BITS + u8::BITS;

/// Distances are in points. A step must have as many points as a vector has bytes.
pub fn spacing<L: Lanes>(suits_projective: bool) -> Spacing {
    Spacing { points: 1, bytes: 1, vector_bytes: size_of::<L::V>(), planes: 5, suits_projective }
}

/// For elements in 64-bit lanes.
pub struct SplitWords<L: Lanes> {
    lanes: L,
    /// The bits above the low word.
    top_bits: u32,
    words: Tape<Xor<L>, 1>,
    bytes: Tape<Xor<L>, 1>,
    /// One plane of bytes for a block.
    tops: Row,
}

impl<L: Lanes> SplitWords<L> {
    pub fn new(lanes: L, degree: u32) -> Self {
        let [words, bytes] = [(); 2].map(|()| Tape::new(Xor(lanes)));
        Self { lanes, top_bits: degree - u32::BITS, words, bytes, tops: Row::default() }
    }

    /// The coordinates that share a plane of bytes.
    fn sharing(&self) -> usize {
        (u8::BITS / self.top_bits) as usize
    }
}

/// The code that lies so many points before the end.
fn latest(codes: &[Line], age: usize) -> u64 {
    let codes = view::<u64>(codes);
    codes[codes.len() - age]
}

impl<L: Lanes> Additions for SplitWords<L> {
    fn push(&mut self, relation: &Relation, past: &[&[Line]]) {
        let plus = relation.plus.iter().map(|distance| distance * size_of::<u32>()).collect();
        let in_words = Relation { plus, minus: relation.minus * size_of::<u32>() };
        self.words.push(&in_words, past.len(), |plane, age| {
            [from_lanes(|lane| latest(past[plane], age * 2 * L::WORDS - lane) as u32)]
        });
        let shared: Vec<_> = past.chunks(self.sharing()).collect();
        let tops = |plane: usize, age: usize| {
            let tops = shared[plane].iter().map(|codes| latest(codes, age) >> u32::BITS);
            tops.rfold(0, |byte, top| byte << self.top_bits | top) as u8
        };
        self.bytes.push(relation, shared.len(), |plane, age| {
            [from_lanes(|lane| tops(plane, age * size_of::<L::V>() - lane))]
        });
    }

    fn advance(&mut self, coordinates: &mut [Row], lines: usize, _wanted: Output) -> Output {
        let points = lines * size_of::<Line>() / size_of::<u64>();
        let Self { lanes: l, top_bits, .. } = *self;
        let sharing = self.sharing();
        let mut words = self.words.slide(points / (2 * L::WORDS));
        let mut bytes = self.bytes.slide(points / size_of::<L::V>());
        for rows in coordinates.chunks_mut(sharing) {
            let tops = self.tops.room::<L::V>(points / size_of::<L::V>());
            bytes.next_plane(
                #[inline(always)]
                move |i, [sum]| tops[i] = sum,
            );
            let tops = view::<u8>(&self.tops);
            for (place, row) in (0..).zip(rows) {
                let codes = view_mut::<L::V>(&mut row[..lines]).as_chunks_mut::<2>().0;
                words.next_plane(
                    #[inline(always)]
                    move |i, [lows]| {
                        let tops = l.shr32(l.widen_bytes(&tops[i * 2 * L::WORDS..]), place * top_bits);
                        codes[i] = l.join_halves(lows, l.and(tops, l.splat32((1 << top_bits) - 1)));
                    },
                );
            }
        }
        Output::Elements
    }
}
