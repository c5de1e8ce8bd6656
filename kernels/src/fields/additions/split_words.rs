//! Additions on binary elements of 33 to 40 bits, as a plane of their low words and one of their top bytes.
//!
//! That takes five eighths of the loads that whole lanes would.

use super::{Additions, Output, Relation, Spacing, Sum, Xor};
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
    words: Sum<Xor<L>, 1>,
    bytes: Sum<Xor<L>, 1>,
    /// The top bytes of each coordinate of a block.
    tops: Vec<Row>,
    /// Their low words.
    lows: Vec<Row>,
}

impl<L: Lanes> SplitWords<L> {
    pub fn new(lanes: L) -> Self {
        let [words, bytes] = [(); 2].map(|()| Sum::new(Xor(lanes), 1));
        Self { lanes, words, bytes, tops: Vec::new(), lows: Vec::new() }
    }
}

/// Room for so many integers `T` in each row, as vectors.
fn planes<L: Lanes, T>(rows: &mut [Row], points: usize) -> Vec<&mut [L::V]> {
    rows.iter_mut().map(|row| row.room(points * size_of::<T>() / size_of::<L::V>())).collect()
}

impl<L: Lanes> Additions for SplitWords<L> {
    fn push(&mut self, relation: &Relation, past: &[&[Line]]) {
        let points = view::<u64>(past[0]).len();
        self.lows.resize(past.len(), Row::default());
        self.tops.resize(past.len(), Row::default());
        for ((lows, tops), past) in self.lows.iter_mut().zip(&mut self.tops).zip(past) {
            for ((low, top), &code) in
                lows.room(points).iter_mut().zip(tops.room(points)).zip(view::<u64>(past))
            {
                (*low, *top) = (code as u32, (code >> u32::BITS) as u8);
            }
        }
        let plus = relation.plus.iter().map(|distance| distance * size_of::<u32>()).collect();
        let in_words = Relation { plus, minus: relation.minus * size_of::<u32>() };
        self.words.push_vectors(&in_words, &planes::<L, u32>(&mut self.lows, points));
        self.bytes.push_vectors(relation, &planes::<L, u8>(&mut self.tops, points));
    }

    fn advance(&mut self, coordinates: &mut [Row], lines: usize, _wanted: Output) -> Output {
        let points = lines * size_of::<Line>() / size_of::<u64>();
        self.words.advance_vectors(&mut planes::<L, u32>(&mut self.lows, points), None);
        self.bytes.advance_vectors(&mut planes::<L, u8>(&mut self.tops, points), None);
        for ((values, lows), tops) in coordinates.iter_mut().zip(&self.lows).zip(&self.tops) {
            let parts = view::<u32>(lows).iter().zip(view::<u8>(tops));
            enable!(self.lanes, move || {
                for (code, (&low, &top)) in view_mut::<u64>(&mut values[..lines]).iter_mut().zip(parts) {
                    *code = u64::from(top) << u32::BITS | u64::from(low);
                }
            });
        }
        Output::Elements
    }
}
