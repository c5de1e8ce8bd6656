//! What the points of a line stand for. Each is a class of elements, and the function takes classes to classes.

use std::sync::Arc;

use crate::algebra::{Dense, Fraction, Mobius, Point, Random, Residue, Span, Subfield, roots};
use crate::shape::Homogeneity;

#[derive(Clone, Debug)]
pub enum Chart {
    /// A point is an element.
    Field,
    /// In F_{Q^2}, a point y is the line (y + g) F_Q^*. Here s = Q - 1, and r is prime to it.
    Circle(Homogeneity),
    /// A point t is the elements of norm t. Here s is their number, and r is prime to it. With the fraction F,
    /// f - f(0) is X^r F(t).
    Norm(Homogeneity, Fraction),
    /// A point t is the elements x with Tr(alpha x) = t.
    Trace(Arc<Hyperplanes>),
}

/// Adding u with Tr(alpha u) = 0 to x adds M(u) to f(x). M is one-to-one on those u, and Tr(beta M(u)) = 0.
#[derive(Debug)]
pub struct Hyperplanes {
    pub alpha: Residue,
    pub beta: Residue,
    /// It has Tr(alpha w) = 1.
    pub w: Residue,
    /// Takes M(u) to u.
    pub inverse: Span,
    /// Present if the variable of the line is not t itself.
    pub change: Option<Change>,
}

/// A new variable y, with `ratio`(t) = `root`(y)^`index`. Both take the line to the roots of unity.
#[derive(Clone, Debug)]
pub struct Change {
    pub ratio: Mobius,
    pub root: Mobius,
    pub index: usize,
}

impl Change {
    pub fn root_fraction(&self) -> Fraction {
        let [above, below] = self.root.forms();
        Fraction::new(above, below)
    }

    /// t.
    pub fn fraction(&self) -> Fraction {
        self.ratio.inverse().of(&self.root_fraction().pow(self.index as i64))
    }
}

/// A multiple of the a and b over F_q with `value` = a + bg.
pub fn coordinates(value: &Dense) -> [Dense; 2] {
    let field = value.field();
    let g = field.generator();
    let conjugate = value.conjugate();
    [&conjugate.scaled(&g) - &value.scaled(&field.conjugate(&g)), value - &conjugate]
}

impl Chart {
    /// An element of a point's class. Only the circle has any at infinity.
    pub fn element(&self, line: &Subfield, point: &Point) -> Option<Residue> {
        let field = &line.field;
        let change = if let Self::Trace(hyperplanes) = self { hyperplanes.change.as_ref() } else { None };
        match (self, change.map_or_else(|| point.clone(), |change| change.fraction().at(point))) {
            (Self::Circle(_), Point::Infinity) => Some(Residue::one()),
            (_, Point::Infinity) => None,
            (Self::Field, Point::Finite(x)) => Some(x),
            (Self::Circle(_), Point::Finite(y)) => Some(field.add(&y, &field.generator())),
            (Self::Norm(..), Point::Finite(t)) => Some(with_norm(line, &t)),
            (Self::Trace(hyperplanes), Point::Finite(t)) => Some(field.mul(&t, &hyperplanes.w)),
        }
    }

    /// The point of a value, where `origin` is f(0). The circle has none for that.
    pub fn point_of(&self, line: &Subfield, value: &Residue, origin: &Residue) -> Option<Point> {
        let field = &line.field;
        let centred = field.sub(value, origin);
        Some(match self {
            Self::Field => Point::Finite(value.clone()),
            Self::Circle(_) if centred.is_zero() => return None,
            Self::Circle(_) => {
                let [above, below] = coordinates(&Dense::constant(field, centred));
                Point::ratio(field, &above.leading(), &below.leading())
            }
            Self::Norm(..) => Point::Finite(line.norm(&centred)),
            Self::Trace(hyperplanes) => Point::Finite(line.trace(&field.mul(&hyperplanes.beta, value))),
        })
    }

    /// The element of the class of `x` that has the value `wanted`, if `found` = f(x) has the same point.
    pub fn moved(
        &self,
        line: &Subfield,
        x: &Residue,
        [found, wanted]: [&Residue; 2],
        origin: &Residue,
    ) -> Residue {
        let field = &line.field;
        match self {
            Self::Field => x.clone(),
            Self::Circle(homogeneity) | Self::Norm(homogeneity, _) => {
                homogeneity.rescale(field, x, &field.sub(found, origin), &field.sub(wanted, origin))
            }
            Self::Trace(hyperplanes) => field.add(x, &hyperplanes.inverse.image(&field.sub(wanted, found))),
        }
    }
}

/// A multiple in F_Q of a random element has that norm if its own is a k-th power apart.
fn with_norm(line: &Subfield, t: &Residue) -> Residue {
    let field = &line.field;
    let mut random = Random::seeded(0);
    let scaled = |z: Residue| {
        let equation =
            Dense::constant(field, line.norm(&z)).raised(line.index()).plus_constant(&field.neg(t));
        roots::all(&equation, &line.size).first().map(|c| field.mul(c, &z))
    };
    std::iter::repeat_with(|| random.unit(field)).find_map(scaled).expect("the stream is endless")
}
