//! A function as a rational map of the projective line over F_Q.
//!
//! Either Q is the field's order and a point is an element, or the field is F_{Q^2} and a point y is
//! the coset (y + g) F_Q^*, which stands for a root of unity. The function permutes exactly when it
//! permutes the points, and it agrees with the rational map at all but a few special ones.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::twist::range;
use super::{Fractions, NoMap, twist};
use crate::algebra::integer::{centered, coprime, modulo};
use crate::algebra::sparse::split_constant;
use crate::algebra::{Dense, Field, Fraction, Point, Polynomial, Random, Residue, Terms, roots};
pub use crate::curve::Twist;
use crate::curve::fractions::Value;
use crate::map::{Algebra, Formula, Map};
use crate::shape::{Collision, Homogeneity};

/// Maps up to this degree are sought on a line of any length.
const SMALL_DEGREE: usize = 9;

#[derive(Clone, Debug)]
pub enum Chart {
    Field,
    /// With s = Q - 1, and r prime to it.
    Circle(Homogeneity),
}

/// What the rational map was read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Terms,
    Formula,
}

#[derive(Clone, Debug)]
pub struct LineMap {
    pub function: Map,
    pub source: Source,
    pub chart: Chart,
    /// Q.
    pub size: BigUint,
    pub twist: Twist,
    /// A point is the power p^depth of its y, which makes the map separable.
    pub depth: u32,
    pub map: Fraction,
    /// Polynomials in y, whose roots are special.
    divisors: Vec<Dense>,
}

/// The search for a line.
pub struct Finder<'a> {
    pub function: &'a Map,
    /// The highest degree that is of use.
    pub limit: usize,
}

impl Finder<'_> {
    /// The first of low degree: on the circle or on the field, from the terms or from the formula.
    pub fn find(&self, polynomial: Option<&Polynomial>) -> Option<LineMap> {
        let circle = self.function.field().half().map(Some);
        for q in circle.into_iter().chain([None]).filter(|_| self.limit > 0) {
            // On a short line every function has some degree, and a high one says nothing.
            let size = q.unwrap_or(self.function.field().order());
            let telling =
                usize::try_from(size).map_or(usize::MAX, |size| (size.isqrt() / 4).max(SMALL_DEGREE));
            let finder = Self { limit: self.limit.min(telling), ..*self };
            let from_terms =
                polynomial.map_or(Err(NoMap), |polynomial| finder.of_terms(&polynomial.terms, q));
            let found = match (from_terms, self.function.formula()) {
                (Err(NoMap), Some(formula)) => finder.of_formula(formula, q),
                (found, _) => found,
            };
            if found.is_ok() {
                return found.ok();
            }
        }
        None
    }

    fn of_terms(&self, terms: &Terms, q: Option<&BigUint>) -> Result<LineMap, NoMap> {
        ensure!(terms.len() <= self.limit + 2, NoMap);
        let (terms, twist) = match q {
            Some(q) => (split_constant(terms).0.to_vec(), self.circle_twist(split_constant(terms).0, q)),
            None => (terms.clone(), self.field_twist(terms.iter())),
        };
        let twist = twist.ok_or(NoMap)?;
        let mut fractions = self.fractions(q, &twist);
        let value = fractions.leaf(&terms)?;
        self.line(Source::Terms, fractions, value)
    }

    fn of_formula(&self, formula: &Formula, q: Option<&BigUint>) -> Result<LineMap, NoMap> {
        let twist = match q {
            Some(_) => Twist { k: BigUint::one(), shift: BigUint::ZERO },
            None => self.field_twist(formula.graph.leaves().flatten()).ok_or(NoMap)?,
        };
        let mut fractions = self.fractions(q, &twist);
        let value = formula.graph.evaluate(&mut fractions)?;
        self.line(Source::Formula, fractions, value)
    }

    fn field_twist<'t>(&self, terms: impl Iterator<Item = &'t (BigUint, Residue)>) -> Option<Twist> {
        let units = self.function.field().units();
        let exponents: Vec<BigUint> = terms.map(|(exponent, _)| exponent.clone()).collect();
        let k = twist::best(&exponents, units, self.limit, |residues| range(residues).1 - range(residues).0)?;
        Some(Twist { k: if k.is_zero() { BigUint::one() } else { k }, shift: BigUint::ZERO })
    }

    /// For X^r h(X^(q-1)), it makes r and the exponents of h small modulo q + 1.
    fn circle_twist(&self, terms: &[(BigUint, Residue)], q: &BigUint) -> Option<Twist> {
        let ((r, _), rest) = terms.split_first()?;
        let in_h = |(exponent, _): &(BigUint, Residue)| {
            ((exponent - r) % (q - 1u32)).is_zero().then(|| (exponent - r) / (q - 1u32))
        };
        let exponents: Vec<BigUint> =
            rest.iter().map(in_h).chain([Some(r.clone())]).collect::<Option<_>>()?;
        let degree = |residues: &[i64]| {
            let (low, high) = range(&residues[..rest.len()]);
            high - low + (residues[rest.len()] - low - high).abs()
        };
        let k = twist::best(&exponents, &(q + 1u32), self.limit, degree)?;
        let twisted = BigInt::from(r * &k);
        let shift = modulo(&(centered(&twisted, &(q + 1u32)) - twisted), self.function.field().units());
        Some(Twist { k, shift })
    }

    /// Common factors may still cancel, so its limit is higher.
    fn fractions<'f>(&'f self, q: Option<&'f BigUint>, twist: &'f Twist) -> Fractions<'f> {
        let field = self.function.field();
        Fractions { field, q, twist, limit: 2 * self.limit, divisors: Vec::new() }
    }

    fn line(&self, source: Source, fractions: Fractions, value: Value) -> Result<LineMap, NoMap> {
        let Value { fraction: value, weight } = value;
        let Fractions { field, q, twist, mut divisors, .. } = fractions;
        let (chart, map) = match q {
            None => {
                divisors.push(Dense::x(field));
                (Chart::Field, value)
            }
            // A formula's value at 0 follows from its weight only if F_q has a unit other than 1.
            Some(q) if coprime(&weight, &(q - 1u32)) && *q > 2u32.into() => {
                divisors.extend(Some(value.above().clone()).filter(|above| !above.is_zero()));
                let [above, below] = coordinates(&(value.above() * &value.below().conjugate()));
                (Chart::Circle(Homogeneity { r: weight, s: q - 1u32 }), Fraction::new(above, below))
            }
            Some(_) => return Err(NoMap),
        };
        let (map, depth) = map.separable();
        let size = q.unwrap_or(field.order()).clone();
        let function = self.function.clone();
        let line = LineMap { function, source, chart, size, twist: twist.clone(), depth, map, divisors };
        (line.map.degree() <= self.limit).then_some(line).ok_or(NoMap)
    }
}

/// A multiple of the a and b over F_q with `value` = a + bg.
fn coordinates(value: &Dense) -> [Dense; 2] {
    let field = value.field();
    let g = field.generator();
    let conjugate = value.conjugate();
    [&conjugate.scaled(&g) - &value.scaled(&field.conjugate(&g)), value - &conjugate]
}

impl LineMap {
    pub fn field(&self) -> &Field {
        self.function.field()
    }

    pub fn random(&self, random: &mut Random) -> Residue {
        let field = self.field();
        let x = random.element(field);
        match self.chart {
            Chart::Field => x,
            Chart::Circle(_) => field.add(&x, &field.conjugate(&x)),
        }
    }

    fn repeat_power(&self, y: &Residue, exponent: &BigUint) -> Residue {
        (0..self.depth).fold(y.clone(), |y, _| self.field().pow(&y, exponent))
    }

    /// An element that a point stands for. The whole field has none at infinity.
    fn element(&self, point: &Point) -> Option<Residue> {
        let field = self.field();
        let y = |x: &Residue| self.repeat_power(x, &(&self.size / field.characteristic()));
        let untwisted = match (point, &self.chart) {
            (Point::Finite(x), Chart::Field) => y(x),
            (Point::Finite(x), Chart::Circle(_)) => field.add(&y(x), &field.generator()),
            (Point::Infinity, Chart::Field) => return None,
            (Point::Infinity, Chart::Circle(_)) => Residue::one(),
        };
        Some(field.pow(&untwisted, &self.twist.k))
    }

    fn above_origin(&self, value: &Residue) -> Residue {
        self.field().sub(value, &self.function.at(&Residue::zero()))
    }

    /// The point that a value of the function stands for. The circle has none for f(0).
    pub fn point_of(&self, value: &Residue) -> Option<Point> {
        let Chart::Circle(_) = self.chart else { return Some(Point::Finite(value.clone())) };
        let value = Some(self.above_origin(value)).filter(|value| !value.is_zero())?;
        let [above, below] = coordinates(&Dense::constant(self.field(), value));
        Some(Point::ratio(self.field(), &above.leading(), &below.leading()))
    }

    /// Where the function itself takes a point, or its collision with 0.
    pub fn image(&self, point: &Point) -> Result<Point, Collision> {
        let Some(x) = self.element(point) else { return Ok(Point::Infinity) };
        self.point_of(&self.function.at(&x)).ok_or(Collision::root(x))
    }

    /// The element over `point` that has this value, if there is one.
    pub fn lift(&self, point: &Point, value: &Residue) -> Option<Residue> {
        let mut x = self.element(point)?;
        if let Chart::Circle(homogeneity) = &self.chart {
            let found = self.function.at(&x);
            // At a special point the function may leave the value's coset, and no multiple in F_Q helps.
            if self.point_of(&found) != self.point_of(value) {
                return None;
            }
            x = homogeneity.rescale(self.field(), &x, &self.above_origin(&found), &self.above_origin(value));
        }
        (self.function.at(&x) == *value).then_some(x)
    }

    /// A collision over two points, if they differ and have one.
    pub fn collision(&self, first: &Point, second: &Point) -> Option<Collision> {
        if let Err(collision) = self.image(first).and(self.image(second)) {
            return Some(collision);
        }
        let x = self.element(first)?;
        let y = self.lift(second, &self.function.at(&x))?;
        (x != y).then_some(Collision(x, y))
    }

    /// The points at which the function may differ from the map, each once.
    pub fn special_points(&self) -> Vec<Point> {
        let mut points = vec![Point::Infinity];
        for divisor in &self.divisors {
            for root in roots::all(divisor, &self.size) {
                let point = Point::Finite(self.repeat_power(&root, self.field().characteristic()));
                if !points.contains(&point) {
                    points.push(point);
                }
            }
        }
        points
    }

    /// Every x with f(x) = `value`, unless the map is constant, or this is the circle and `value` is f(0).
    pub fn preimages(&self, value: &Residue) -> Option<Vec<Residue>> {
        let fibre =
            self.point_of(value).map(|image| self.map.fibre(&image)).filter(|fibre| !fibre.is_zero())?;
        let mut points = self.special_points();
        for root in roots::all(&fibre, &self.size).into_iter().map(Point::Finite) {
            if !points.contains(&root) {
                points.push(root);
            }
        }
        Some(points.iter().filter_map(|point| self.lift(point, value)).collect())
    }

    /// The x with f(x) = `value`, for a function that permutes.
    pub fn only_preimage(&self, value: &Residue) -> Option<Residue> {
        let Some(image) = self.point_of(value) else { return Some(Residue::zero()) };
        let mut points = self.special_points();
        points.extend(self.preimage(&image, &points));
        points.iter().find_map(|point| self.lift(point, value))
    }

    /// A finite point, other than those in `except`, that the map takes to `image`.
    pub fn preimage(&self, image: &Point, except: &[Point]) -> Option<Point> {
        let field = self.field();
        let mut fibre = self.map.fibre(image);
        if fibre.is_zero() {
            let mut random = Random::seeded(1);
            let points = (0..except.len() + 64).map(|_| Point::Finite(self.random(&mut random)));
            return points.into_iter().find(|point| !except.contains(point));
        }
        for point in except {
            if let Point::Finite(x) = point {
                fibre = fibre.without(&Dense::linear(field, field.neg(x)));
            }
        }
        let split = roots::split_part(&fibre, &self.size);
        (split.degree() > 0).then(|| Point::Finite(roots::of_split(split)))
    }
}
