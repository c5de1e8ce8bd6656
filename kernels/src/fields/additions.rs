//! Recurrences with the coefficients 1 and -1, which need no product.
//!
//! Such a rule acts on each digit alone. So every digit has a *plane*: a strip of bytes in the
//! order of the points, where an earlier point is an unaligned load away.

use std::ops::Range;
use std::ptr::with_exposed_provenance_mut;

use bytemuck::{Pod, Zeroable};

use super::row::{Line, Row, view, view_mut};
use crate::lanes::{Lanes, Token};
use crate::memory;
use crate::tuning::TAPE_SLACK_BYTES;

/// The least distance between two points of a plane.
#[derive(Clone, Copy, Debug)]
pub struct Spacing {
    /// In points.
    pub points: usize,
    /// In bytes.
    pub bytes: usize,
    /// The bytes of the vectors that go along a plane.
    pub vector_bytes: usize,
    /// The planes of one coordinate.
    pub planes: usize,
    /// Whether additions beat products for a projective term too, which has twice the summands.
    pub suits_projective: bool,
}

/// A value is the sum of those that lie `plus` before it, less the one that lies `minus` before it.
#[derive(Clone, Debug)]
pub struct Relation {
    /// Two, three, four or six distances in bytes of a plane, from `minus` down to the widest vector.
    pub plus: Vec<usize>,
    /// In bytes of a plane.
    pub minus: usize,
}

impl Relation {
    /// The vectors of a plane that it reaches over.
    fn reach<V>(&self) -> usize {
        self.minus.div_ceil(size_of::<V>())
    }
}

/// The form in which values are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Output {
    /// As every operation takes them.
    Elements,
    /// As [`Arithmetic::halve`](super::Arithmetic::halve) gives them.
    Halves,
}

/// A sum of sequences that each obey a [`Relation`].
pub trait Additions: Send {
    /// Adds a sequence, given for each coordinate its latest values, as far back as the relation reaches.
    fn push(&mut self, relation: &Relation, past: &[&[Line]]);
    /// Gives each coordinate its next values, as many as would fill so many lines. They are elements
    /// unless it can write the `wanted` form, and it tells which.
    fn advance(&mut self, coordinates: &mut [Row], lines: usize, wanted: Output) -> Output;
}

/// The digits that `PARTS` planes hold together.
pub trait Summands<const PARTS: usize>: Copy + Send + 'static {
    type V: Pod + Send;
    /// The vectors that those digits take in a row. The last digits of an element may take fewer.
    const SPAN: usize;

    fn token(self) -> impl Token;
    fn gather(self, vectors: &[Self::V]) -> [Self::V; PARTS];
    fn scatter(self, digits: [Self::V; PARTS], vectors: &mut [Self::V]);
    fn add(self, a: [Self::V; PARTS], b: [Self::V; PARTS]) -> [Self::V; PARTS];
    /// The sum of at most six, less one.
    fn total<const K: usize>(self, plus: [[Self::V; PARTS]; K], minus: [Self::V; PARTS]) -> [Self::V; PARTS];

    /// Writes the halves of elements from their planes, which lie end to end, if these digits have halves.
    const HALVE: Option<Halve<Self, Self::V>> = None;
}

/// Takes the summands, the even halves, the odd halves and the planes.
pub type Halve<S, V> = fn(S, &mut [V], &mut [V], &[V]);

/// The body of a [`Halve`]. `step` is one step of Horner's rule, from the halves of the higher digits and a plane.
#[inline(always)]
pub fn by_horner<V: Pod>(even: &mut [V], odd: &mut [V], planes: &[V], step: impl Fn([V; 2], V) -> [V; 2]) {
    let len = even.len();
    let count = planes.len() / len;
    for (i, (even, odd)) in even.iter_mut().zip(odd).enumerate() {
        let mut halves = [V::zeroed(); 2];
        for plane in (0..count).rev() {
            halves = step(halves, planes[plane * len + i]);
        }
        [*even, *odd] = halves;
    }
}

/// Digits in characteristic 2, however they are packed.
#[derive(Clone, Copy)]
pub struct Xor<L>(pub L);

impl<L: Lanes> Summands<1> for Xor<L> {
    type V = L::V;
    const SPAN: usize = 1;

    fn token(self) -> impl Token {
        self.0
    }

    #[inline(always)]
    fn gather(self, vectors: &[L::V]) -> [L::V; 1] {
        [vectors[0]]
    }

    #[inline(always)]
    fn scatter(self, digits: [L::V; 1], vectors: &mut [L::V]) {
        vectors[0] = digits[0];
    }

    #[inline(always)]
    fn add(self, a: [L::V; 1], b: [L::V; 1]) -> [L::V; 1] {
        [self.0.xor(a[0], b[0])]
    }

    #[inline(always)]
    fn total<const K: usize>(self, plus: [[L::V; 1]; K], mut minus: [L::V; 1]) -> [L::V; 1] {
        for summand in plus {
            minus = self.add(minus, summand);
        }
        minus
    }
}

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

/// An empty sum, for rows in which `width` vectors hold one element for each lane.
pub fn new<S: Summands<PARTS>, const PARTS: usize>(summands: S, width: usize) -> Box<dyn Additions> {
    Box::new(Sum::new(summands, width))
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
