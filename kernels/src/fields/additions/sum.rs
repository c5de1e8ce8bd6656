//! Between rows of elements and the planes of their digits.

use super::tape::{Slide, Tape};
use super::{Additions, Halve, Output, Relation, Summands};
use crate::fields::row::{Line, Row, view, view_mut};
use crate::memory;
use crate::tuning::ADDED_VECTORS;

/// The planes are in the order of coordinates and digits.
pub struct Sum<S, const PARTS: usize> {
    summands: S,
    /// The vectors in a row that hold one element for each lane.
    width: usize,
    tape: Tape<S, PARTS>,
    /// The planes of one coordinate, on their way to being halved.
    planes: Row,
}

impl<S: Summands<PARTS>, const PARTS: usize> Sum<S, PARTS> {
    pub fn new(summands: S, width: usize) -> Self {
        Self { summands, width, tape: Tape::new(summands), planes: Row::default() }
    }
}

impl<S: Summands<PARTS>, const PARTS: usize> Additions for Sum<S, PARTS> {
    fn push(&mut self, relation: &Relation, past: &[&[Line]]) {
        let Self { summands, width, .. } = *self;
        let digits = width.div_ceil(S::SPAN);
        self.tape.push(relation, past.len() * digits, |plane, age| {
            let row = view::<S::V>(past[plane / digits]);
            let group = &row[row.len() - age * width..][..width];
            summands.gather(group.chunks(S::SPAN).nth(plane % digits).expect("a group has every digit"))
        });
    }

    fn advance(&mut self, coordinates: &mut [Row], lines: usize, wanted: Output) -> Output {
        let Self { summands, width, .. } = *self;
        let len = lines * size_of::<Line>() / size_of::<S::V>() / width;
        let halve = S::HALVE.filter(|_| wanted == Output::Halves);
        let mut slide = self.tape.slide(len);
        for row in coordinates {
            let row = view_mut(&mut row[..lines]);
            match halve {
                Some(halve) => {
                    let planes = self.planes.room(width.div_ceil(S::SPAN) * len);
                    next_halves(summands, &mut slide, &mut row[..2 * len], planes, halve);
                }
                None => next_elements(summands, &mut slide, row, width),
            }
        }
        if halve.is_some() { Output::Halves } else { Output::Elements }
    }
}

fn next_elements<S: Summands<PARTS>, const PARTS: usize>(
    summands: S,
    slide: &mut Slide<S, PARTS>,
    row: &mut [S::V],
    width: usize,
) {
    for start in (0..width).step_by(S::SPAN) {
        let span = S::SPAN.min(width - start);
        let digits = &mut row[start..];
        slide.next_plane(
            #[inline(always)]
            move |i, sum| {
                // The hardware foresees the next vector, but not a long stride.
                if S::SPAN > 1 {
                    let later = digits.as_ptr().wrapping_add((i + ADDED_VECTORS) * width);
                    (0..S::SPAN).for_each(|vector| memory::prefetch_near(later.wrapping_add(vector)));
                }
                summands.scatter(sum, &mut digits[i * width..][..span]);
            },
        );
    }
}

/// The digits then need no vectors of their own.
fn next_halves<S: Summands<PARTS>, const PARTS: usize>(
    summands: S,
    slide: &mut Slide<S, PARTS>,
    halves: &mut [S::V],
    planes: &mut [S::V],
    halve: Halve<S, S::V>,
) {
    let (even, odd) = halves.split_at_mut(halves.len() / 2);
    for plane in planes.chunks_exact_mut(even.len()) {
        slide.next_plane(
            #[inline(always)]
            move |i, sum| plane[i] = sum[0],
        );
    }
    halve(summands, even, odd, planes);
}
