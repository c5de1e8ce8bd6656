//! Möbius maps of the projective line.

use crate::algebra::{Dense, Field, Fraction, Point, Residue};

/// x -> (ax + b) / (cx + d), as the rows [a, b] and [c, d]. Its determinant is not 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mobius {
    field: Field,
    rows: [[Residue; 2]; 2],
}

impl Mobius {
    /// `None` if the determinant is 0.
    pub fn new(field: &Field, rows: [[Residue; 2]; 2]) -> Option<Self> {
        let [[a, b], [c, d]] = &rows;
        (field.mul(a, d) != field.mul(b, c)).then(|| Self { field: field.clone(), rows })
    }

    /// x -> ax + b, for a unit a.
    pub fn affine(field: &Field, a: Residue, b: Residue) -> Self {
        Self { field: field.clone(), rows: [[a, b], [Residue::zero(), Residue::one()]] }
    }

    pub fn identity(field: &Field) -> Self {
        Self::affine(field, Residue::one(), Residue::zero())
    }

    /// One that takes the first point to 0 and the second to infinity, if they differ.
    pub fn separating(field: &Field, zero: &Point, pole: &Point) -> Option<Self> {
        let vanishing_at = |point: &Point| match point {
            Point::Finite(x) => [Residue::one(), field.neg(x)],
            Point::Infinity => [Residue::zero(), Residue::one()],
        };
        Self::new(field, [vanishing_at(zero), vanishing_at(pole)])
    }

    /// `None` unless the degree is 1.
    pub fn of_fraction(fraction: &Fraction) -> Option<Self> {
        let row = |part: &Dense| [part.coefficient(1), part.coefficient(0)];
        Self::new(fraction.field(), [fraction.above(), fraction.below()].map(row))
            .filter(|_| fraction.degree() == 1)
    }

    pub fn rows(&self) -> &[[Residue; 2]; 2] {
        &self.rows
    }

    /// The numerator and the denominator.
    pub fn forms(&self) -> [Dense; 2] {
        self.rows.clone().map(|[a, b]| Dense::new(&self.field, vec![b, a]))
    }

    pub fn inverse(&self) -> Self {
        let [[a, b], [c, d]] = self.rows.clone();
        Self { field: self.field.clone(), rows: [[d, self.field.neg(&b)], [self.field.neg(&c), a]] }
    }

    /// `inner` first.
    pub fn after(&self, inner: &Self) -> Self {
        let entry =
            |i: usize, j: usize| self.field.dot((0..2).map(|k| (&self.rows[i][k], &inner.rows[k][j])));
        Self { field: self.field.clone(), rows: [0, 1].map(|i| [0, 1].map(|j| entry(i, j))) }
    }

    /// With each entry raised to a power of p.
    pub fn conjugated(&self, power: &num_bigint::BigUint) -> Self {
        let rows = self.rows.each_ref().map(|row| row.each_ref().map(|entry| self.field.pow(entry, power)));
        Self { field: self.field.clone(), rows }
    }

    pub fn at(&self, point: &Point) -> Point {
        let field = &self.field;
        let [above, below] = self.rows.each_ref().map(|[a, b]| match point {
            Point::Finite(x) => field.add(&field.mul(a, x), b),
            Point::Infinity => a.clone(),
        });
        Point::ratio(field, &above, &below)
    }

    /// The same map at a rational function.
    pub fn of(&self, inner: &Fraction) -> Fraction {
        let [above, below] =
            self.rows.each_ref().map(|[a, b]| &inner.above().scaled(a) + &inner.below().scaled(b));
        Fraction::new(above, below)
    }
}
