//! Additions on binary elements of 33 to 40 bits, as a plane of their low words and one of their top bytes.
//!
//! That takes five eighths of the loads that whole lanes would.

use bytemuck::Pod;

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
    words: Tape<Xor<L>, 1>,
    bytes: Tape<Xor<L>, 1>,
    /// The top bytes of one coordinate of a block.
    tops: Row,
}

impl<L: Lanes> SplitWords<L> {
    pub fn new(lanes: L) -> Self {
        Self { lanes, words: Tape::new(Xor(lanes)), bytes: Tape::new(Xor(lanes)), tops: Row::default() }
    }
}

/// One of the latest vectors of a plane that has some part of each code.
fn latest<V: Pod, T: Pod>(codes: &[Line], age: usize, part: impl Fn(u64) -> T) -> [V; 1] {
    let codes = view::<u64>(codes);
    let codes = &codes[codes.len() - age * size_of::<V>() / size_of::<T>()..];
    [from_lanes(|lane| part(codes[lane]))]
}

impl<L: Lanes> Additions for SplitWords<L> {
    fn push(&mut self, relation: &Relation, past: &[&[Line]]) {
        let plus = relation.plus.iter().map(|distance| distance * size_of::<u32>()).collect();
        let in_words = Relation { plus, minus: relation.minus * size_of::<u32>() };
        let low = |code| code as u32;
        let top = |code| (code >> u32::BITS) as u8;
        self.words.push(&in_words, past.len(), |plane, age| latest(past[plane], age, low));
        self.bytes.push(relation, past.len(), |plane, age| latest(past[plane], age, top));
    }

    fn advance(&mut self, coordinates: &mut [Row], lines: usize, _wanted: Output) -> Output {
        let points = lines * size_of::<Line>() / size_of::<u64>();
        let lanes = self.lanes;
        let mut words = self.words.slide(points / (2 * L::WORDS));
        let mut bytes = self.bytes.slide(points / size_of::<L::V>());
        for row in coordinates {
            let tops = self.tops.room::<L::V>(points / size_of::<L::V>());
            bytes.next_plane(
                #[inline(always)]
                move |i, [sum]| tops[i] = sum,
            );
            let tops = view::<u8>(&self.tops);
            let codes = view_mut::<L::V>(&mut row[..lines]).as_chunks_mut::<2>().0;
            words.next_plane(
                #[inline(always)]
                move |i, [lows]| {
                    let tops = &tops[i * 2 * L::WORDS..][..2 * L::WORDS];
                    codes[i] = lanes.join_halves(lows, from_lanes(|lane| u32::from(tops[lane])));
                },
            );
        }
        Output::Elements
    }
}
