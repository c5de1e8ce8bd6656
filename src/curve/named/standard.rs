//! The standard form of each named map: its values, whether it permutes a line, and its inverse there.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use crate::algebra::integer::{coprime, gcd};
use crate::algebra::{
    Dense, Field, Point, Quotient, Random, Residue, Span, Subfield, Terms, cyclic, forms, sparse,
};
use crate::map::{At, Call, Callee};

/// The most classes of d-th powers that a subadditive polynomial is tested on.
const MAX_CLASSES: u64 = 256;

/// Random points that are tried for a collision. About half will do.
const TRIES: usize = 64;

#[derive(Clone, Debug)]
pub enum Standard {
    /// X^degree. If `is_twisted`, the Möbius maps take the line to the roots of unity of order Q + 1, and the whole is a Rédei function.
    Power { degree: BigUint, is_twisted: bool },
    /// U / V, where (X - t)^degree = U - Vt for a root t of a monic irreducible quadratic.
    Redei { degree: BigUint, quadratic: Dense },
    /// With a unit a.
    Dickson { degree: BigUint, a: Residue },
    /// A linearized polynomial.
    Additive(Terms),
    /// The S with S(X^power) = L(X)^power, for the linearized L(X) = X h(X^power).
    Subadditive { h: Terms, power: BigUint },
}

/// The cz^d for units z. There a subadditive polynomial is c L(z)^d, for another linearized L.
pub struct Class {
    pub c: Residue,
    pub linearized: Terms,
}

fn dickson(field: &Field, degree: &BigUint, x: &Residue, a: &Residue) -> Residue {
    let call = Call { callee: Callee::Dickson, degree: degree.clone() };
    let Ok(value) = call.by_doubling(&mut At { field, x }, x.clone(), a.clone());
    value
}

/// The point of the line that a + bt stands for, as x - t stands for x.
fn point_of(field: &Field, element: &Dense) -> Point {
    Point::ratio(field, &element.coefficient(0), &field.neg(&element.coefficient(1)))
}

fn x_less_root(field: &Field, x: &Residue) -> Dense {
    -&Dense::linear(field, field.neg(x))
}

impl Standard {
    /// As the commands print it.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Power { is_twisted: false, .. } => "power",
            Self::Power { is_twisted: true, .. } | Self::Redei { .. } => "redei",
            Self::Dickson { .. } => "dickson",
            Self::Additive(_) => "additive",
            Self::Subadditive { .. } => "subadditive",
        }
    }

    pub fn degree(&self) -> BigUint {
        match self {
            Self::Power { degree, .. } | Self::Redei { degree, .. } | Self::Dickson { degree, .. } => {
                degree.clone()
            }
            Self::Additive(terms) => forms::degree(terms),
            Self::Subadditive { h, power } => forms::degree(h) * power + 1u32,
        }
    }

    /// What the degree must be prime to, if a gcd decides.
    pub fn cycle(&self, size: &BigUint) -> Option<BigUint> {
        match self {
            Self::Power { is_twisted: false, .. } => Some(size - 1u32),
            Self::Power { is_twisted: true, .. } | Self::Redei { .. } => Some(size + 1u32),
            Self::Dickson { .. } => Some(size * size - 1u32),
            Self::Additive(_) | Self::Subadditive { .. } => None,
        }
    }

    pub fn at(&self, field: &Field, point: &Point) -> Point {
        let Point::Finite(x) = point else { return Point::Infinity };
        Point::Finite(match self {
            Self::Power { degree, .. } => field.pow(x, degree),
            Self::Redei { degree, quadratic } => {
                return point_of(field, &Quotient::new(quadratic).pow(&x_less_root(field, x), degree));
            }
            Self::Dickson { degree, a } => dickson(field, degree, x, a),
            Self::Additive(terms) => sparse::evaluate(field, terms, x),
            Self::Subadditive { h, power } => field.mul(x, &field.pow(&sparse::evaluate(field, h, x), power)),
        })
    }

    /// Those of an additive or subadditive polynomial, unless they are too many. An additive one has d = 1.
    pub fn classes(&self, line: &Subfield) -> Option<Vec<Class>> {
        let field = &line.field;
        let (h, power) = match self {
            Self::Additive(terms) => {
                return Some(vec![Class { c: Residue::one(), linearized: terms.clone() }]);
            }
            Self::Subadditive { h, power } => (h, power),
            _ => return None,
        };
        let count = gcd(power, &(&line.size - 1u32)).to_u64().filter(|&count| count <= MAX_CLASSES)?;
        let step = line.norm(&cyclic::word_transversal(field, count));
        let class = |c: Residue| {
            let linearized =
                h.iter().map(|(e, a)| (e * power + 1u32, field.mul(a, &field.pow(&c, e)))).collect();
            Class { c, linearized }
        };
        Some(cyclic::powers(field, step).take(count as usize).map(class).collect())
    }

    /// `None` if there are too many classes to tell.
    pub fn permutes(&self, line: &Subfield) -> Option<bool> {
        match self.cycle(&line.size) {
            Some(cycle) => Some(coprime(&self.degree(), &cycle)),
            None => Some(self.classes(line)?.iter().all(|class| line.inverse_of(&class.linearized).is_ok())),
        }
    }

    /// For a permutation that a gcd decides.
    pub fn inverse(&self, line: &Subfield) -> Option<Self> {
        let cycle = self.cycle(&line.size)?;
        let degree = self.degree().modinv(&cycle)?.max(BigUint::one());
        Some(match self {
            Self::Redei { quadratic, .. } => Self::Redei { degree, quadratic: quadratic.clone() },
            Self::Dickson { a, .. } => Self::Dickson { degree, a: line.field.pow(a, &self.degree()) },
            _ => Self::Power { degree, is_twisted: cycle > line.size },
        })
    }

    /// For a permutation.
    pub fn preimage(&self, line: &Subfield, image: &Point) -> Option<Point> {
        let field = &line.field;
        if let Some(inverse) = self.inverse(line) {
            return Some(inverse.at(field, image));
        }
        let Point::Finite(y) = image else { return Some(Point::Infinity) };
        let power = if let Self::Subadditive { power, .. } = self { power.clone() } else { BigUint::one() };
        let in_class = |class: &Class| {
            let inverse: Span = line.inverse_of(&class.linearized).ok()?;
            let w = dth_root(line, &field.div(y, &class.c), &power)?;
            Some(Point::Finite(field.mul(&class.c, &field.pow(&inverse.image(&w), &power))))
        };
        self.classes(line)?.iter().find_map(in_class)
    }

    /// Two points with one image, for a map that does not permute. `point` gives random points.
    pub fn collision(
        &self,
        line: &Subfield,
        mut point: impl FnMut(&mut Random) -> Point,
    ) -> Option<[Point; 2]> {
        let field = &line.field;
        let mut random = Random::seeded(0);
        if self.cycle(&line.size).is_none() {
            let power =
                if let Self::Subadditive { power, .. } = self { power.clone() } else { BigUint::one() };
            let root = |class: &Class| {
                Some(field.mul(&class.c, &field.pow(&line.inverse_of(&class.linearized).err()?, &power)))
            };
            let root = self.classes(line)?.iter().find_map(root)?;
            // An additive map collides all along the line, and so away from any special point.
            let x = if power.is_one() { line.random(&mut random) } else { Residue::zero() };
            return Some([Point::Finite(field.add(&x, &root)), Point::Finite(x)]);
        }
        (0..TRIES).find_map(|_| {
            let Point::Finite(x) = point(&mut random) else { return None };
            let other = self.partner(line, &x, &mut random)?;
            let first = Point::Finite(x);
            (other != first && self.at(field, &other) == self.at(field, &first)).then_some([first, other])
        })
    }

    /// A point that a root of unity takes `x` to, and that may have the same image.
    fn partner(&self, line: &Subfield, x: &Residue, random: &mut Random) -> Option<Point> {
        let field = &line.field;
        let degree = self.degree();
        let index = |cycle: BigUint| &cycle / gcd(&degree, &cycle);
        let mut unit = || Dense::new(field, vec![line.random(random), line.random(random)]);
        match self {
            Self::Power { .. } => {
                let cycle = self.cycle(&line.size)?;
                let root = field.pow(&random.unit(field), &(field.units() / &cycle * index(cycle)));
                Some(Point::Finite(field.mul(x, &root)))
            }
            Self::Redei { quadratic, .. } => {
                let ring = Quotient::new(quadratic);
                Some(point_of(
                    field,
                    &ring.mul(&x_less_root(field, x), &ring.pow(&unit(), &index(&line.size + 1u32))),
                ))
            }
            // x = z + a/z, and z turns by a root of unity of norm 1.
            Self::Dickson { a, .. } => {
                let ring = Quotient::new(&Dense::new(field, vec![a.clone(), field.neg(x), Residue::one()]));
                let conjugate = |u: &Dense| {
                    x_less_root(field, x).scaled(&u.coefficient(1)).plus_constant(&u.coefficient(0))
                };
                let u = unit();
                let of_norm_one = ring.mul(&u, &ring.inverse(&conjugate(&u))?);
                let is_split = ring.pow(&Dense::x(field), &line.size) == Dense::x(field);
                let cycle = if is_split { &line.size - 1u32 } else { &line.size + 1u32 };
                let turned = ring.mul(&Dense::x(field), &ring.pow(&of_norm_one, &index(cycle)));
                Some(Point::Finite((&turned + &conjugate(&turned)).coefficient(0)))
            }
            Self::Additive(_) | Self::Subadditive { .. } => None,
        }
    }
}

/// A w of the line with w^d = y, if there is one.
fn dth_root(line: &Subfield, y: &Residue, d: &BigUint) -> Option<Residue> {
    let field = &line.field;
    let units = &line.size - 1u32;
    let common = gcd(d, &units);
    let rest = &units / &common;
    if y.is_zero() || !field.pow(y, &rest).is_one() {
        return y.is_zero().then(Residue::zero);
    }
    let power = field.pow(y, &(d / &common).modinv(&rest).unwrap_or_default());
    cyclic::root(field, &power, &common, &units)
}
