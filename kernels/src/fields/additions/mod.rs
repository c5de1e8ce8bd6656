//! Recurrences with the coefficients 1 and -1, which need no product.
//!
//! Such a rule acts on each digit alone. So every digit has a *plane*: a strip of bytes in the
//! order of the points, where an earlier point is an unaligned load away.

pub mod split_words;
mod sum;
mod tape;
mod taps;

use bytemuck::Pod;
use sum::Sum;

use super::row::{Line, Row};
use crate::lanes::{Lanes, Token};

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
    /// Two, three, four or six distances in bytes of a plane, from `minus` down to four vectors.
    pub plus: Vec<usize>,
    /// In bytes of a plane.
    pub minus: usize,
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

/// An empty sum, for rows in which `width` vectors hold one element for each lane.
pub fn new<S: Summands<PARTS>, const PARTS: usize>(summands: S, width: usize) -> Box<dyn Additions> {
    Box::new(Sum::new(summands, width))
}
