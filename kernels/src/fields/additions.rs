//! Recurrences with the coefficients 1 and -1, which need no product.
//!
//! Such a rule acts on each digit alone. So every digit has a *plane*: a strip of bytes in the
//! order of the points, where an earlier point is an unaligned load away.

use bytemuck::{Pod, Zeroable};

use super::row::{Line, Row, view, view_mut};
use crate::lanes::{Lanes, Token};
use crate::memory;

/// The least distance between two points of a plane.
#[derive(Clone, Copy, Debug)]
pub struct Spacing {
    /// In points.
    pub points: usize,
    /// In bytes.
    pub bytes: usize,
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

/// A sum of sequences that each obey a [`Relation`].
pub trait Additions: Send {
    /// Adds a sequence, given for each coordinate its latest values, as far back as the relation reaches.
    fn push(&mut self, relation: &Relation, past: &[&[Line]]);
    /// Fills `out` with the next values of one coordinate.
    fn advance(&mut self, coordinate: usize, out: &mut [Line]);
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

struct Term {
    relation: Relation,
    /// The vectors of a plane that the relation reaches over.
    reach: usize,
    /// That many of the latest values of each plane, for each coordinate.
    past: Vec<Row>,
}

struct Sum<S, const PARTS: usize> {
    summands: S,
    /// The vectors in a row that hold one element for each lane.
    width: usize,
    terms: Vec<Term>,
    strips: [Row; PARTS],
    total: Row,
}

/// An empty sum, for rows in which `width` vectors hold one element for each lane.
pub fn new<S: Summands<PARTS>, const PARTS: usize>(summands: S, width: usize) -> Box<dyn Additions> {
    let strips = std::array::from_fn(|_| Row::default());
    Box::new(Sum { summands, width, terms: Vec::new(), strips, total: Row::default() })
}

impl<S: Summands<PARTS>, const PARTS: usize> Additions for Sum<S, PARTS> {
    fn push(&mut self, relation: &Relation, past: &[&[Line]]) {
        let reach = relation.minus.div_ceil(size_of::<S::V>());
        let planes = |past: &&[Line]| {
            let mut row = Row::default();
            let planes = row.room::<S::V>(self.width.div_ceil(S::SPAN) * PARTS * reach);
            let past = view(past);
            for (i, group) in past[past.len() - reach * self.width..].chunks(self.width).enumerate() {
                let parts = group.chunks(S::SPAN).flat_map(|vectors| self.summands.gather(vectors));
                parts.enumerate().for_each(|(plane, part)| planes[plane * reach + i] = part);
            }
            row
        };
        self.terms.push(Term { relation: relation.clone(), reach, past: past.iter().map(planes).collect() });
    }

    fn advance(&mut self, coordinate: usize, out: &mut [Line]) {
        let Self { summands, width, ref mut terms, ref mut strips, ref mut total } = *self;
        let len = view::<S::V>(out).len() / width;
        for (digit, start) in (0..width).step_by(S::SPAN).enumerate() {
            // With one plane, a row is that plane.
            let is_flat = width == 1 && S::SPAN == 1;
            let sums = if is_flat { view_mut(out) } else { total.room(PARTS * len) };
            for (i, term) in terms.iter_mut().enumerate() {
                let reach = term.reach;
                let past = &mut view_mut(&mut term.past[coordinate])[digit * PARTS * reach..];
                let mut strips = strips.each_mut().map(|strip| strip.room::<S::V>(reach + len));
                for (strip, past) in strips.iter_mut().zip(past.chunks(reach)) {
                    strip[..reach].copy_from_slice(past);
                }
                let next_past = past.as_ptr().wrapping_add(PARTS * reach);
                let extend = match term.relation.plus.len() {
                    2 => extend::<S, PARTS, 2>,
                    3 => extend::<S, PARTS, 3>,
                    4 => extend::<S, PARTS, 4>,
                    _ => extend::<S, PARTS, 6>,
                };
                extend(summands, &term.relation, &mut strips, sums.as_chunks_mut().0, i > 0, next_past);
                for (strip, past) in strips.iter().zip(past.chunks_mut(reach)) {
                    past.copy_from_slice(&strip[len..]);
                }
            }
            if !is_flat {
                let sums = view(total).as_chunks().0;
                let groups = view_mut(out).chunks_exact_mut(width).zip(sums);
                summands.token().enable(
                    #[inline(always)]
                    move || {
                        for (group, &sum) in groups {
                            summands.scatter(sum, &mut group[start..width.min(start + S::SPAN)]);
                        }
                    },
                );
            }
        }
    }
}

/// Fills the last `sums.len()` vectors of the strips, and puts them in `sums` too, or adds them
/// if `accumulate`. Meanwhile as many vectors are prefetched from `wanted_next`.
fn extend<S: Summands<PARTS>, const PARTS: usize, const K: usize>(
    summands: S,
    relation: &Relation,
    strips: &mut [&mut [S::V]; PARTS],
    sums: &mut [[S::V; PARTS]],
    accumulate: bool,
    wanted_next: *const S::V,
) {
    let size = size_of::<S::V>();
    let plus: [usize; K] = relation.plus[..].try_into().expect("K distances");
    let minus = relation.minus;
    let reach = minus.div_ceil(size);
    assert!(plus.iter().all(|distance| (size..=minus).contains(distance)));
    assert!(strips.iter().all(|strip| strip.len() == reach + sums.len()));
    let strips = strips.each_mut().map(|strip| strip.as_mut_ptr());
    summands.token().enable(
        #[inline(always)]
        move || {
            for (i, sum) in sums.iter_mut().enumerate() {
                memory::prefetch_far(wanted_next.wrapping_add(i));
                let before = |distance: usize| {
                    let mut digits = [S::V::zeroed(); PARTS];
                    for (part, strip) in digits.iter_mut().zip(strips) {
                        // SAFETY: vector `reach + i` is in the strip, and the assertions put the
                        // distance between one vector and `reach` of them. Any bytes are a `Pod`.
                        *part = unsafe { strip.add(reach + i).byte_sub(distance).read_unaligned() };
                    }
                    digits
                };
                let mut earlier = [[S::V::zeroed(); PARTS]; K];
                for (value, distance) in earlier.iter_mut().zip(plus) {
                    *value = before(distance);
                }
                let value = summands.total(earlier, before(minus));
                *sum = if accumulate { summands.add(*sum, value) } else { value };
                for (part, strip) in value.into_iter().zip(strips) {
                    // SAFETY: vector `reach + i` is in the strip, which is borrowed mutably.
                    unsafe { strip.add(reach + i).write(part) };
                }
            }
        },
    );
}
