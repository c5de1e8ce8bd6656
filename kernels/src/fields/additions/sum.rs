//! The planes of a sum of sequences, and the loop that extends them.

use std::ops::Range;
use std::ptr::with_exposed_provenance_mut;

use bytemuck::Zeroable;

use super::{Additions, Halve, Output, Relation, Summands};
use crate::fields::row::{Line, Row, view, view_mut};
use crate::lanes::Token;
use crate::memory;
use crate::tuning::TAPE_SLACK_BYTES;

/// The latest values of every plane lie end to end on a *tape*, one for each part, in the order of
/// coordinates, digits and terms from the tape's end. Each plane in turn grows over the place that
/// the one after it has left. So all slide along together, and nothing is copied until the tape runs out.
pub struct Sum<S, const PARTS: usize> {
    summands: S,
    /// The vectors in a row that hold one element for each lane.
    width: usize,
    relations: Vec<Relation>,
    tapes: [Row; PARTS],
    /// The vectors of a tape that are in use.
    used: Range<usize>,
    total: Row,
}

impl<S: Summands<PARTS>, const PARTS: usize> Sum<S, PARTS> {
    pub fn new(summands: S, width: usize) -> Self {
        let tapes = std::array::from_fn(|_| Row::default());
        Self { summands, width, relations: Vec::new(), tapes, used: 0..0, total: Row::default() }
    }

    /// Moves what is in use to the start of each tape.
    fn rewind(&mut self) {
        for tape in &mut self.tapes {
            view_mut::<S::V>(tape).copy_within(self.used.clone(), 0);
        }
        self.used = 0..self.used.len();
    }

    /// Fills `row` from the planes that end at `end`, and moves that to the end of those before them.
    fn advance_elements(&mut self, row: &mut [S::V], end: &mut usize) {
        let Self { summands, width, .. } = *self;
        // With one plane, a row is that plane.
        if width == 1 && S::SPAN == 1 {
            return self.advance_plane(row, end);
        }
        let mut total = std::mem::take(&mut self.total);
        let sums = total.room(PARTS * row.len() / width);
        for start in (0..width).step_by(S::SPAN) {
            self.advance_plane(sums, end);
            let groups = row.chunks_exact_mut(width).zip(sums.as_chunks().0);
            enable!(summands.token(), move || {
                for (group, &sum) in groups {
                    summands.scatter(sum, &mut group[start..width.min(start + S::SPAN)]);
                }
            });
        }
        self.total = total;
    }

    /// The same for the halves of those elements, whose digits then need no vectors of their own.
    fn advance_halves(&mut self, row: &mut [S::V], end: &mut usize, halve: Halve<S, S::V>) {
        let len = row.len() / self.width;
        let mut total = std::mem::take(&mut self.total);
        let planes = total.room(self.width.div_ceil(S::SPAN) * len);
        for sums in planes.chunks_exact_mut(len) {
            self.advance_plane(sums, end);
        }
        let (even, odd) = row[..2 * len].split_at_mut(len);
        halve(self.summands, even, odd, planes);
        self.total = total;
    }

    /// Extends one plane of each term, and fills `sums` with the sum of their new values.
    fn advance_plane(&mut self, sums: &mut [S::V], end: &mut usize) {
        let sums = sums.as_chunks_mut().0;
        for (i, relation) in self.relations.iter().enumerate() {
            let strip = *end - relation.reach::<S::V>()..*end + sums.len();
            *end = strip.start;
            let mut strips = self.tapes.each_mut().map(|tape| &mut view_mut(tape)[strip.clone()]);
            let extend = match relation.plus.len() {
                2 => extend::<S, PARTS, 2>,
                3 => extend::<S, PARTS, 3>,
                4 => extend::<S, PARTS, 4>,
                _ => extend::<S, PARTS, 6>,
            };
            extend(self.summands, relation, &mut strips, sums, i > 0);
        }
    }

    /// As [`Additions::push`].
    pub fn push_vectors(&mut self, relation: &Relation, past: &[impl AsRef<[S::V]>]) {
        self.rewind();
        let reach = relation.reach::<S::V>();
        let digits = self.width.div_ceil(S::SPAN);
        let planes = past.len() * digits;
        let earlier = self.used.len() / planes;
        self.used.end += planes * reach;
        let mut tapes = self.tapes.each_mut().map(|tape| tape.room::<S::V>(self.used.end));
        for (plane, place) in (0..planes).rev().enumerate() {
            let start = place * (reach + earlier);
            for tape in &mut tapes {
                tape.copy_within(place * earlier..(place + 1) * earlier, start + reach);
            }
            let past = past[plane / digits].as_ref();
            for (i, group) in past[past.len() - reach * self.width..].chunks(self.width).enumerate() {
                let vectors = group.chunks(S::SPAN).nth(plane % digits).expect("a group has every digit");
                for (tape, part) in tapes.iter_mut().zip(self.summands.gather(vectors)) {
                    tape[start + i] = part;
                }
            }
        }
        self.relations.push(relation.clone());
    }

    /// Gives each row its next elements, or their halves.
    pub fn advance_vectors(&mut self, rows: &mut [&mut [S::V]], halve: Option<Halve<S, S::V>>) {
        let len = rows[0].len() / self.width;
        let capacity = self.used.len() + len.max(TAPE_SLACK_BYTES / size_of::<[S::V; PARTS]>());
        if self.used.end + len > capacity {
            self.rewind();
        }
        for tape in &mut self.tapes {
            tape.room::<S::V>(capacity);
        }
        let mut end = self.used.end;
        for row in rows {
            match halve {
                Some(halve) => self.advance_halves(row, &mut end, halve),
                None => self.advance_elements(row, &mut end),
            }
        }
        assert_eq!(end, self.used.start, "every coordinate advances");
        self.used = end + len..self.used.end + len;
    }
}

impl<S: Summands<PARTS>, const PARTS: usize> Additions for Sum<S, PARTS> {
    fn push(&mut self, relation: &Relation, past: &[&[Line]]) {
        self.push_vectors(relation, &past.iter().map(|lines| view(lines)).collect::<Vec<_>>());
    }

    fn advance(&mut self, coordinates: &mut [Row], lines: usize, wanted: Output) -> Output {
        let halve = S::HALVE.filter(|_| wanted == Output::Halves);
        let mut rows: Vec<_> = coordinates.iter_mut().map(|row| view_mut(&mut row[..lines])).collect();
        self.advance_vectors(&mut rows, halve);
        if halve.is_some() { Output::Halves } else { Output::Elements }
    }
}

/// Fills the last `sums.len()` vectors of the strips, and puts them in `sums` too, or adds them
/// if `accumulate`. Meanwhile as many vectors before the strips are prefetched.
fn extend<S: Summands<PARTS>, const PARTS: usize, const K: usize>(
    summands: S,
    relation: &Relation,
    strips: &mut [&mut [S::V]; PARTS],
    sums: &mut [[S::V; PARTS]],
    accumulate: bool,
) {
    let size = size_of::<S::V>();
    let plus: [usize; K] = relation.plus[..].try_into().expect("K distances");
    let minus = relation.minus;
    let reach = relation.reach::<S::V>();
    assert!(plus.iter().all(|distance| (size..=minus).contains(distance)));
    assert!(strips.iter().all(|strip| strip.len() == reach + sums.len()));
    let strips = strips.each_mut().map(|strip| strip.as_mut_ptr());
    enable!(summands.token(), move || {
        for (i, sum) in sums.iter_mut().enumerate() {
            for strip in strips {
                memory::prefetch_far(strip.wrapping_sub(i));
            }
            // A pointer for each distance in each strip would not fit the registers.
            let newest = strips.map(|strip| {
                with_exposed_provenance_mut::<S::V>(memory::opaque(
                    strip.wrapping_add(reach + i).expose_provenance(),
                ))
            });
            let before = |distance: usize| {
                let mut digits = [S::V::zeroed(); PARTS];
                for (part, newest) in digits.iter_mut().zip(newest) {
                    // SAFETY: vector `reach + i` is in the strip, and the assertions put the
                    // distance between one vector and `reach` of them. Any bytes are a `Pod`.
                    *part = unsafe { newest.byte_sub(distance).read_unaligned() };
                }
                digits
            };
            let mut earlier = [[S::V::zeroed(); PARTS]; K];
            for (value, distance) in earlier.iter_mut().zip(plus) {
                *value = before(distance);
            }
            let value = summands.total(earlier, before(minus));
            *sum = if accumulate { summands.add(*sum, value) } else { value };
            for (part, newest) in value.into_iter().zip(newest) {
                // SAFETY: vector `reach + i` is in the strip, which is borrowed mutably.
                unsafe { newest.write(part) };
            }
        }
    });
}
