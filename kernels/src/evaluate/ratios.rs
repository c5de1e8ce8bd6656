//! The scaling that gives the ratios of a projective segment norm 1.
//!
//! They share a norm N. Point i is divided by N^(i/2), which changes no key. In odd characteristic N
//! need not be a square, so there i/2 is rounded down, and only an even distance has one ratio.

use crate::sequence::{Pair, Sequence, Term};

pub struct Ratios<'a> {
    pub sequence: &'a Sequence,
    /// What scales the ratio from an even point to the next, and to the one after that.
    scales: [u64; 2],
}

impl<'a> Ratios<'a> {
    /// For the terms of one segment.
    pub fn new(sequence: &'a Sequence, terms: &[Term]) -> Self {
        let f = &sequence.field;
        let scale = match terms.first() {
            Some(term) if sequence.coordinates() == 2 => f.inv(sequence.norm(term.ratio)),
            _ => 1,
        };
        let root = if f.p == 2 && scale != 1 { f.pow(scale, f.order / 2) } else { 1 };
        Self { sequence, scales: [root, scale] }
    }

    /// The least distance over which a term has one ratio, wherever it starts.
    pub fn period(sequence: &Sequence) -> usize {
        if sequence.field.p == 2 { 1 } else { sequence.coordinates() }
    }

    /// The same term, started an even number of points earlier.
    pub fn moved_back(&self, term: &Term, distance: usize) -> Term {
        let s = self.sequence;
        Term { first: s.mul(term.first, s.inv(self.over(term, distance))), ratio: term.ratio }
    }

    /// The term's ratio from an even point over `distance` points.
    pub fn over(&self, term: &Term, distance: usize) -> Pair {
        let s = self.sequence;
        let scaled = |a: Pair, scale| a.map(|c| s.field.mul(c, scale));
        let even = s.pow(scaled(s.mul(term.ratio, term.ratio), self.scales[1]), distance as u64 / 2);
        if distance.is_multiple_of(2) { even } else { s.mul(even, scaled(term.ratio, self.scales[0])) }
    }
}
