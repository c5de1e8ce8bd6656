//! The description of a scan: sums of geometric sequences, and how their values become keys.

use crate::scalar::{WordField, power};

/// u + v * theta in F_{q^2}, as two codes. A sequence that stays in F_q has v = 0.
pub type Pair = [u64; 2];

/// The sequence `first * ratio^i`. The ratio is not zero.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    /// The value at i = 0.
    pub first: Pair,
    /// The factor from one point to the next.
    pub ratio: Pair,
}

/// A run of points that share their terms.
#[derive(Clone, Debug)]
pub struct Segment {
    /// The value at a point is the sum of these. In a projective sequence all ratios have one norm.
    pub terms: Vec<Term>,
    /// The number of points.
    pub len: u64,
}

/// How a value becomes a key. A value of zero is a root, and has no key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// The key is u / v, or q when v = 0. Theta is a root of X^2 - trace X + norm.
    Projective {
        /// The trace of theta.
        trace: u64,
        /// The norm of theta.
        norm: u64,
    },
    /// Values lie in F_q, and the key is the value to this power.
    Affine {
        /// At least 1.
        power: u64,
    },
}

/// Segments laid end to end, with points numbered from 0.
#[derive(Clone, Debug)]
pub struct Sequence {
    /// F_q.
    pub field: WordField,
    /// How values become keys.
    pub shape: Shape,
    /// The points.
    pub segments: Vec<Segment>,
}

impl Sequence {
    /// The number of points.
    pub fn points(&self) -> u64 {
        self.segments.iter().map(|segment| segment.len).sum()
    }

    /// Every key is below this.
    pub fn key_bound(&self) -> u64 {
        self.field.order + self.coordinates() as u64 - 1
    }

    /// The segment that holds a point, and the point's place in it.
    pub fn locate(&self, mut point: u64) -> (usize, u64) {
        let mut segment = 0;
        while point >= self.segments[segment].len {
            point -= self.segments[segment].len;
            segment += 1;
        }
        (segment, point)
    }

    /// The key of one point by the definition, or `None` at a root.
    pub fn key_at(&self, point: u64) -> Option<u64> {
        let f = &self.field;
        let (segment, i) = self.locate(point);
        let [u, v] = self.segments[segment].terms.iter().fold([0, 0], |sum, term| {
            let value = self.mul(term.first, self.pow(term.ratio, i));
            [f.add(sum[0], value[0]), f.add(sum[1], value[1])]
        });
        match self.shape {
            _ if [u, v] == [0, 0] => None,
            Shape::Affine { power } => Some(f.pow(u, power)),
            Shape::Projective { .. } if v == 0 => Some(f.order),
            Shape::Projective { .. } => Some(f.mul(u, f.inv(v))),
        }
    }

    /// The points `offset + i * stride` of one segment, for i below `len`.
    pub fn strided(&self, segment: usize, offset: u64, stride: u64, len: u64) -> Segment {
        let terms = self.segments[segment].terms.iter().map(|term| Term {
            first: self.mul(term.first, self.pow(term.ratio, offset)),
            ratio: self.pow(term.ratio, stride),
        });
        Segment { terms: terms.collect(), len }
    }

    /// Coordinates that a value has: 2 if projective, else 1.
    pub(crate) fn coordinates(&self) -> usize {
        if matches!(self.shape, Shape::Projective { .. }) { 2 } else { 1 }
    }

    /// `a * theta`.
    pub(crate) fn times_theta(&self, a: Pair) -> Pair {
        let (f, Shape::Projective { trace, norm }) = (&self.field, self.shape) else { return [0, 0] };
        [f.neg(f.mul(a[1], norm)), f.add(a[0], f.mul(a[1], trace))]
    }

    /// The product of two values.
    pub fn mul(&self, a: Pair, b: Pair) -> Pair {
        self.times(a)(b)
    }

    /// Multiplication by `a`, with the work on `a` done once.
    pub(crate) fn times(&self, a: Pair) -> impl Fn(Pair) -> Pair {
        let f = &self.field;
        let shifted = self.times_theta(a);
        move |b| match self.coordinates() {
            1 => [f.mul(a[0], b[0]), 0],
            _ => [
                f.add(f.mul(a[0], b[0]), f.mul(shifted[0], b[1])),
                f.add(f.mul(a[1], b[0]), f.mul(shifted[1], b[1])),
            ],
        }
    }

    /// A value to a power.
    pub fn pow(&self, a: Pair, exponent: u64) -> Pair {
        power([1, 0], &a, exponent, |x, y| self.mul(*x, *y))
    }

    /// The trace of a value down to F_q.
    pub(crate) fn trace(&self, a: Pair) -> u64 {
        let (f, Shape::Projective { trace, .. }) = (&self.field, self.shape) else { return a[0] };
        f.add(f.add(a[0], a[0]), f.mul(a[1], trace))
    }

    fn conjugate(&self, a: Pair) -> Pair {
        [self.field.sub(self.trace(a), a[0]), self.field.neg(a[1])]
    }

    /// The norm of a projective value down to F_q.
    pub(crate) fn norm(&self, a: Pair) -> u64 {
        self.mul(a, self.conjugate(a))[0]
    }

    /// The inverse of a value that is not zero.
    pub(crate) fn inv(&self, a: Pair) -> Pair {
        match self.shape {
            Shape::Affine { .. } => [self.field.inv(a[0]), 0],
            Shape::Projective { .. } => self.mul([self.field.inv(self.norm(a)), 0], self.conjugate(a)),
        }
    }
}
