//! A function as a map of the projective line over F_Q.
//!
//! Each point stands for a class of elements, as its `chart` says. The function permutes exactly when it
//! permutes the points, and it agrees with the map at all but a few special ones.

use num_bigint::BigUint;

use super::{Chart, Twist};
use crate::algebra::{Dense, Field, Fraction, Point, Random, Residue, Subfield, roots};
use crate::map::Map;
use crate::shape::Collision;

/// What the map was read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Terms,
    Formula,
    /// Terms whose degree is too high for a dense polynomial.
    SparseTerms,
    /// One `dickson` or `redei` of X.
    Call,
}

impl Source {
    pub fn is_terms(self) -> bool {
        matches!(self, Self::Terms | Self::SparseTerms)
    }
}

/// A map of a line.
pub trait LineRule {
    fn at(&self, point: &Point) -> Point;
    /// A point, other than those in `except`, that has this image.
    fn preimage(&self, line: &Subfield, image: &Point, except: &[Point]) -> Option<Point>;
}

#[derive(Clone, Debug)]
pub struct LineMap<M = Fraction> {
    pub function: Map,
    pub source: Source,
    pub chart: Chart,
    /// F_Q.
    pub line: Subfield,
    pub twist: Twist,
    /// A point is the power p^depth of what its chart calls it, which makes the map separable.
    pub depth: u32,
    pub map: M,
    /// f(0).
    pub origin: Residue,
    /// Polynomials in the chart's variable, whose roots are special.
    pub divisors: Vec<Dense>,
}

impl LineRule for Fraction {
    fn at(&self, point: &Point) -> Point {
        Fraction::at(self, point)
    }

    /// It is finite.
    fn preimage(&self, line: &Subfield, image: &Point, except: &[Point]) -> Option<Point> {
        let field = &line.field;
        let mut fibre = self.fibre(image);
        if fibre.is_zero() {
            let mut random = Random::seeded(1);
            let points = (0..except.len() + 64).map(|_| Point::Finite(line.random(&mut random)));
            return points.into_iter().find(|point| !except.contains(point));
        }
        for point in except {
            if let Point::Finite(x) = point {
                fibre = fibre.without(&Dense::linear(field, field.neg(x)));
            }
        }
        let split = roots::split_part(&fibre, &line.size);
        (split.degree() > 0).then(|| Point::Finite(roots::of_split(split)))
    }
}

impl LineMap {
    /// It takes the powers of Frobenius out of `map`.
    pub fn new(
        function: &Map,
        source: Source,
        (chart, line): (Chart, Subfield),
        twist: Twist,
        map: Fraction,
        divisors: Vec<Dense>,
    ) -> Self {
        let (map, depth) = map.separable();
        let origin = function.at(&Residue::zero());
        Self { function: function.clone(), source, chart, line, twist, depth, map, origin, divisors }
    }

    /// Every x with f(x) = `value`, unless the map is constant, or a whole class may have that value.
    pub fn preimages(&self, value: &Residue) -> Option<Vec<Residue>> {
        if matches!(self.chart, Chart::Norm(..)) && *value == self.origin {
            return None;
        }
        let fibre =
            self.point_of(value).map(|image| self.map.fibre(&image)).filter(|fibre| !fibre.is_zero())?;
        let mut points = self.special_points();
        for root in roots::all(&fibre, &self.line.size).into_iter().map(Point::Finite) {
            if !points.contains(&root) {
                points.push(root);
            }
        }
        Some(points.iter().filter_map(|point| self.lift(point, value)).collect())
    }
}

impl<M> LineMap<M> {
    pub fn field(&self) -> &Field {
        self.function.field()
    }

    /// The same line, with the map in another form.
    pub fn with_map<N>(&self, map: N) -> LineMap<N> {
        let Self { function, source, chart, line, twist, depth, origin, divisors, .. } = self;
        let (function, chart, line, twist) = (function.clone(), chart.clone(), line.clone(), twist.clone());
        LineMap {
            function,
            source: *source,
            chart,
            line,
            twist,
            depth: *depth,
            map,
            origin: origin.clone(),
            divisors: divisors.clone(),
        }
    }

    /// p^depth, and the power that undoes it on the whole field.
    pub fn frobenius(&self) -> [BigUint; 2] {
        let field = self.field();
        let times = self.depth as usize % field.degree();
        [times, (field.degree() - times) % field.degree()]
            .map(|times| field.characteristic().pow(times as u32))
    }

    /// An element that a point stands for.
    pub fn element(&self, point: &Point) -> Option<Residue> {
        let field = self.field();
        let in_chart = match point {
            Point::Finite(x) => Point::Finite(field.pow(x, &self.frobenius()[1])),
            Point::Infinity => Point::Infinity,
        };
        Some(field.pow(&self.chart.element(&self.line, &in_chart)?, &self.twist.k))
    }

    /// The point that a value of the function stands for. The circle has none for f(0).
    pub fn point_of(&self, value: &Residue) -> Option<Point> {
        self.chart.point_of(&self.line, value, &self.origin)
    }

    /// Where the function itself takes a point, or its collision with 0.
    pub fn image(&self, point: &Point) -> Result<Point, Collision> {
        let Some(x) = self.element(point) else { return Ok(Point::Infinity) };
        self.point_of(&self.function.at(&x)).ok_or(Collision::root(x))
    }

    /// The element over `point` that has this value, if there is one.
    pub fn lift(&self, point: &Point, value: &Residue) -> Option<Residue> {
        let x = self.element(point)?;
        let found = self.function.at(&x);
        // At a special point the function may leave the value's class.
        if self.point_of(&found) != self.point_of(value) {
            return None;
        }
        let x = self.chart.moved(&self.line, &x, [&found, value], &self.origin);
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
            for root in roots::all(divisor, &self.line.size) {
                let point = Point::Finite(self.field().pow(&root, &self.frobenius()[0]));
                if !points.contains(&point) {
                    points.push(point);
                }
            }
        }
        points
    }
}

impl<M: LineRule> LineMap<M> {
    /// As [`LineRule::preimage`].
    pub fn preimage(&self, image: &Point, except: &[Point]) -> Option<Point> {
        self.map.preimage(&self.line, image, except)
    }

    /// The x with f(x) = `value`, for a function that permutes.
    pub fn only_preimage(&self, value: &Residue) -> Option<Residue> {
        let Some(image) = self.point_of(value) else { return Some(Residue::zero()) };
        let mut points = self.special_points();
        points.extend(self.preimage(&image, &points));
        points.iter().find_map(|point| self.lift(point, value))
    }
}
