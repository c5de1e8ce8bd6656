//! The curve F = (A(X)B(Y) - A(Y)B(X)) / (X - Y) of a map over F_p(a).

use super::Map;
use crate::algebra::{Dense, Field, Residue};
use crate::curve::exceptional;
use crate::theorem::special::Specials;
use crate::theorem::{Function, Poly};

pub struct Curve {
    pub map: Map,
    /// The coefficient of X^i Y^j is at j (d + 1) + i. They are polynomials in a, with no common factor.
    pub coefficients: Vec<Dense>,
}

/// A multiple of a list that is not all 0, whose entries are polynomials with no common factor.
pub fn cleared(list: &[Function]) -> Vec<Dense> {
    let field = list[0].field();
    let lcm = |lcm: Dense, c: &Function| &lcm * &c.below().quotient(&lcm.gcd(c.below()));
    let denominator = list.iter().fold(Dense::one(field), lcm);
    let whole: Vec<Dense> = list.iter().map(|c| c.above() * &denominator.quotient(c.below())).collect();
    let content = whole.iter().fold(Dense::zero(field), |content, c| content.gcd(c));
    whole.iter().map(|c| c.quotient(&content)).collect()
}

/// The highest degree in a.
pub fn height(list: &[Dense]) -> usize {
    list.iter().map(Dense::degree).max().unwrap_or(0)
}

/// `None` at a pole.
pub fn value(c: &Function, field: &Field, a: &Residue) -> Option<Residue> {
    let [above, below] = [c.above(), c.below()].map(|part| part.over(field).at(a));
    (!below.is_zero()).then(|| field.div(&above, &below))
}

/// `None` at a pole of a coefficient.
pub fn specialised(polynomial: &Poly, field: &Field, a: &Residue) -> Option<Dense> {
    let values = polynomial.coefficients().iter().map(|c| value(c, field, a));
    Some(Dense::new(field, values.collect::<Option<_>>()?))
}

impl Curve {
    /// For a separable map. Apart from the special values, it stays separable and keeps its degree.
    pub fn new(map: &Map, specials: &mut Specials) -> Self {
        let (above, below) = (map.above(), map.below());
        specials.add_meetings(below, above);
        if above.degree() > below.degree() {
            specials.add_zeros_and_poles(&above.leading());
        }
        let wronskian = map.wronskian();
        let zero = Dense::zero(&map.field().0);
        specials.add_roots(&wronskian.coefficients().iter().fold(zero, |content, c| content.gcd(c.above())));
        let rows = exceptional::curve(map);
        let entries: Vec<Function> =
            rows.iter().flat_map(|row| (0..rows.len()).map(|i| row.coefficient(i))).collect();
        Self { map: map.clone(), coefficients: cleared(&entries) }
    }

    /// d, its degree in each of X and Y.
    pub fn degree(&self) -> usize {
        self.map.degree() - 1
    }

    pub fn prime_field(&self) -> &Field {
        &self.map.field().0
    }

    /// The coefficients of F in Y, for one value of a.
    pub fn at(&self, field: &Field, a: &Residue) -> Vec<Dense> {
        let row = |row: &[Dense]| Dense::new(field, row.iter().map(|c| c.over(field).at(a)).collect());
        self.coefficients.chunks(self.degree() + 1).map(row).collect()
    }
}
