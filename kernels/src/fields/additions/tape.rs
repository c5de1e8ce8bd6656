//! The latest values of a sum of sequences, and the loop that extends them.

use std::ops::Range;
use std::ptr::with_exposed_provenance_mut;

use bytemuck::Zeroable;

use super::taps::Taps;
use super::{Relation, Summands};
use crate::fields::row::{Row, view_mut};
use crate::lanes::Token;
use crate::memory;
use crate::tuning::{ADDED_VECTORS, MAX_TAPE_SLACK_BYTES, MIN_TAPE_SLACK_BYTES};

/// The latest values of every plane lie end to end, in the order of planes and terms from the tape's end.
/// Each grows over the place that the one after it leaves. So all slide along together, and nothing is
/// copied until the tape runs out.
pub struct Tape<S, const PARTS: usize> {
    summands: S,
    terms: Vec<Taps>,
    /// The vectors that all the terms of one plane remember.
    reach: usize,
    parts: [Row; PARTS],
    /// The vectors of a part that are in use.
    used: Range<usize>,
}

impl<S: Summands<PARTS>, const PARTS: usize> Tape<S, PARTS> {
    pub fn new(summands: S) -> Self {
        let parts = std::array::from_fn(|_| Row::default());
        Self { summands, terms: Vec::new(), reach: 0, parts, used: 0..0 }
    }

    /// Adds a term. `past(plane, age)` is one of its latest vectors, where the newest has age 1.
    pub fn push(&mut self, relation: &Relation, planes: usize, past: impl Fn(usize, usize) -> [S::V; PARTS]) {
        self.rewind();
        let earlier = self.reach;
        let reach = relation.minus.div_ceil(size_of::<S::V>());
        self.terms.push(Taps::new::<S::V>(relation, earlier * size_of::<S::V>()));
        self.reach += reach;
        self.used.end = planes * self.reach;
        let mut parts = self.parts.each_mut().map(|part| part.room::<S::V>(self.used.end));
        for (plane, place) in (0..planes).rev().enumerate() {
            let end = place * self.reach + reach;
            for part in &mut parts {
                part.copy_within(place * earlier..(place + 1) * earlier, end);
            }
            for age in 1..=reach {
                for (part, vector) in parts.iter_mut().zip(past(plane, age)) {
                    part[end - age] = vector;
                }
            }
        }
    }

    /// Moves what is in use to the start of each part.
    fn rewind(&mut self) {
        for part in &mut self.parts {
            view_mut::<S::V>(part).copy_within(self.used.clone(), 0);
        }
        self.used = 0..self.used.len();
    }

    /// Starts to extend every plane by `len` vectors. They must all be extended, in their order.
    pub fn slide(&mut self, len: usize) -> Slide<'_, S, PARTS> {
        let size = size_of::<[S::V; PARTS]>();
        let slack = self.used.len().clamp(MIN_TAPE_SLACK_BYTES / size, MAX_TAPE_SLACK_BYTES / size);
        let capacity = self.used.len() + len.max(slack);
        if self.used.end + len > capacity {
            self.rewind();
        }
        for part in &mut self.parts {
            part.room::<S::V>(capacity);
        }
        let end = self.used.end;
        self.used = self.used.start + len..end + len;
        Slide { tape: self, len, end }
    }
}

/// The planes that are yet to be extended.
pub struct Slide<'a, S, const PARTS: usize> {
    tape: &'a mut Tape<S, PARTS>,
    len: usize,
    /// Where the next one ends.
    end: usize,
}

impl<S: Summands<PARTS>, const PARTS: usize> Slide<'_, S, PARTS> {
    /// Extends a plane, and gives `take` the place of each new vector with the sum of the terms there.
    pub fn next_plane(&mut self, mut take: impl FnMut(usize, [S::V; PARTS])) {
        let Tape { summands, ref terms, reach, ref mut parts, .. } = *self.tape;
        let len = self.len;
        let strip = self.end - reach..self.end + len;
        self.end = strip.start;
        let strips = parts.each_mut().map(|part| view_mut::<S::V>(part)[strip.clone()].as_mut_ptr());
        let terms = &terms[..];
        enable!(summands.token(), move || {
            let whole = len - len % ADDED_VECTORS;
            for first in (0..whole).step_by(ADDED_VECTORS) {
                for strip in strips {
                    // The next plane lies before this one.
                    memory::prefetch_far(strip.wrapping_sub(first));
                }
                // SAFETY: a strip has `reach` vectors, which is the greatest distance, and then `len` more.
                let sums = unsafe { sums::<S, PARTS, ADDED_VECTORS>(summands, terms, strips, reach + first) };
                for (i, sum) in sums.into_iter().enumerate() {
                    take(first + i, sum);
                }
            }
            for i in whole..len {
                // SAFETY: as above.
                let [sum] = unsafe { sums(summands, terms, strips, reach + i) };
                take(i, sum);
            }
        });
    }
}

/// Extends each term by N vectors, and sums them. A term overwrites only what the one before it has just
/// read for the last time.
///
/// # Safety
///
/// Vector `newest` of each strip must meet the terms of [`Taps::extend`] for every term.
#[inline(always)]
unsafe fn sums<S: Summands<PARTS>, const PARTS: usize, const N: usize>(
    summands: S,
    terms: &[Taps],
    strips: [*mut S::V; PARTS],
    newest: usize,
) -> [[S::V; PARTS]; N] {
    // A pointer for each distance in each strip would not fit the registers.
    let parts = strips.map(|strip| {
        with_exposed_provenance_mut(memory::opaque(strip.wrapping_add(newest).expose_provenance()))
    });
    let mut sums = [[S::V::zeroed(); PARTS]; N];
    for (i, term) in terms.iter().enumerate() {
        // SAFETY: the caller vouches for it.
        let values = unsafe { term.extend::<S, PARTS, N>(summands, parts) };
        if i == 0 {
            sums = values;
            continue;
        }
        for (sum, value) in sums.iter_mut().zip(values) {
            *sum = summands.add(*sum, value);
        }
    }
    sums
}
