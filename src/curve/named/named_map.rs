//! A standard map between two Möbius maps.

use num_bigint::BigUint;

use super::Standard;
use crate::algebra::{Mobius, Point, Subfield};
use crate::curve::LineRule;

#[derive(Clone, Debug)]
pub struct NamedMap {
    pub line: Subfield,
    /// The Möbius maps lie over F_Q, except those of a twisted power. Its inner one is (X - t) / (X - t^Q).
    pub inner: Mobius,
    pub standard: Standard,
    pub outer: Mobius,
    /// The numerator and the denominator that it was read from share these powers of those of `inner`.
    pub shared: [BigUint; 2],
}

impl NamedMap {
    /// Two points with one image, for a map that does not permute.
    pub fn collision(&self) -> Option<[Point; 2]> {
        let points = self
            .standard
            .collision(&self.line, |random| self.inner.at(&Point::Finite(self.line.random(random))))?;
        Some(points.map(|point| self.inner.inverse().at(&point)))
    }
}

impl LineRule for NamedMap {
    fn at(&self, point: &Point) -> Point {
        self.outer.at(&self.standard.at(&self.line.field, &self.inner.at(point)))
    }

    /// For a permutation.
    fn preimage(&self, line: &Subfield, image: &Point, except: &[Point]) -> Option<Point> {
        let point = self.standard.preimage(line, &self.outer.inverse().at(image))?;
        Some(self.inner.inverse().at(&point)).filter(|point| !except.contains(point))
    }
}
