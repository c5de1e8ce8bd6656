//! Equations of up to four terms that hold at a few points.
//!
//! Each sum of one or two terms is evaluated at the points. Two sums with the same values give an equation.

use std::hash::Hasher;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

use super::{Data, Region};
use crate::algebra::Random;
use crate::algebra::logs::ZERO;
use crate::conjecture::{Monomial, Parameters, Sum, Table, Test};
use crate::error::Result;
use crate::run::{limits, parallel};

/// The classes that each attempt starts from. Few are likely to lie in one component, and many leave little to chance.
const HIT_ATTEMPTS: [usize; 12] = [1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 6];
const MISS_ATTEMPTS: [usize; 4] = [1, 2, 2, 3];

/// Misses are likely to lie on an equation of their own once they are at most so many times the hits.
const FEW_MISSES: usize = 8;

const MAX_DEGREE: u32 = 10;
const MAX_PAIRS: usize = 150_000;

/// The largest coefficient of a term that stands alone on its side.
const MAX_COEFFICIENT: i32 = 27;

/// The equations that an attempt keeps, and the most that it looks at.
const KEPT: usize = 24;
const MAX_FOUND: usize = 4096;

type Point<'a> = (&'a Table, &'a [u64]);
type Values = SmallVec<[u64; 12]>;

/// One term or two.
type Side = [(i32, Monomial); 2];

pub fn propose(data: Data, region: &Region, random: &mut Random) -> Result<Vec<Test>> {
    if data.parameters.variables.is_empty() {
        return Ok(Vec::new());
    }
    let mut attempts: Vec<Vec<Point>> =
        HIT_ATTEMPTS.iter().map(|&count| draw(data, region, true, count, random)).collect();
    let misses_beside_hits: usize =
        region.points.iter().filter(|[_, hits]| !hits.is_empty()).map(|[misses, _]| misses.len()).sum();
    if misses_beside_hits <= FEW_MISSES * region.hit_count() {
        attempts.extend(MISS_ATTEMPTS.iter().map(|&count| draw(data, region, false, count, random)));
    }
    attempts.retain(|points| !points.is_empty());
    let found = parallel::map(&attempts, |points| Finder::new(data.parameters, points).run());
    Ok(found.collect::<Result<Vec<_>>>()?.into_iter().flatten().map(Test::Vanishes).collect())
}

/// Points from the larger fields that have hits. A hit comes with another of its class, if the region has that.
fn draw<'a>(
    data: Data<'a>,
    region: &Region,
    is_hit: bool,
    count: usize,
    random: &mut Random,
) -> Vec<Point<'a>> {
    let fields = data.tables.iter().zip(&region.points).filter(|(_, [_, hits])| !hits.is_empty());
    let fields: Vec<_> = fields
        .map(|(table, points)| (table, &points[usize::from(is_hit)]))
        .filter(|(_, points)| !points.is_empty())
        .collect();
    let larger = &fields[fields.len() * 2 / 3..];
    let mut points = Vec::new();
    // One field is more likely to have the hits of just one component.
    let mut field = None;
    for i in (0..count).take_while(|_| !larger.is_empty()) {
        if i == 0 || random.word_below(2) == 0 {
            field = Some(larger[random.word_below(larger.len() as u64) as usize]);
        }
        let Some((table, numbers)) = field else { break };
        let number = numbers[random.word_below(numbers.len() as u64) as usize];
        points.push((table, table.point(is_hit, number)));
        if is_hit && numbers.binary_search(&(number ^ 1)).is_ok() {
            points.push((table, table.point(true, number ^ 1)));
        }
    }
    points
}

struct Finder<'a> {
    parameters: &'a Parameters,
    points: &'a [Point<'a>],
    /// By a digest of its values.
    sides: FxHashMap<u64, Side>,
    found: IndexSet<Sum>,
}

impl<'a> Finder<'a> {
    fn new(parameters: &'a Parameters, points: &'a [Point<'a>]) -> Self {
        Self { parameters, points, sides: FxHashMap::default(), found: IndexSet::new() }
    }

    fn run(mut self) -> Result<Vec<Sum>> {
        let parameters = self.parameters;
        let variables = parameters.variables.len();
        let coefficients = parameters.coefficients(if variables <= 2 { 9 } else { 4 });
        let most = (MAX_PAIRS / coefficients.len()).isqrt();
        self.meets(&Values::from_elem(ZERO, self.points.len()), [(0, Monomial::ONE); 2]);
        // A monomial that is a multiple of an earlier one would only repeat that one's equations.
        let mut independent: Vec<(Monomial, Values)> = Vec::new();
        for monomial in Monomial::all(variables, false, MAX_DEGREE, most) {
            let sum = Sum::new([(1, monomial)]);
            let values: Values = self
                .points
                .iter()
                .map(|(table, point)| sum.in_field(parameters, table).at(point).unwrap_or(ZERO))
                .collect();
            let mut multiples = parameters.magnitudes(MAX_COEFFICIENT);
            let mut meets =
                |c: i32| self.meets_other(&self.times(c, &values), [(c, monomial), (0, monomial)]);
            if !multiples.any(|c| meets(c) && c <= 4) {
                independent.push((monomial, values));
            }
        }
        let mut multiples: Vec<Vec<Values>> = Vec::new();
        for (i, (last, values)) in independent.iter().enumerate() {
            limits::check()?;
            multiples.push(coefficients.iter().map(|&c| self.times(c, values)).collect());
            for (j, (earlier, others)) in independent[..i].iter().enumerate() {
                for (k, &c) in coefficients.iter().enumerate() {
                    self.meets(&self.sum(values, &multiples[j][k]), [(1, *last), (c, *earlier)]);
                    if c.abs() > 1 {
                        self.meets(&self.sum(others, &multiples[i][k]), [(1, *earlier), (c, *last)]);
                    }
                }
            }
            if self.found.len() > MAX_FOUND {
                break;
            }
        }
        let mut found: Vec<(f64, Sum)> =
            self.found.into_iter().map(|sum| (sum.bits(parameters), sum)).collect();
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(found.into_iter().map(|(_, sum)| sum).filter(|sum| !sum.has_rational_root()).take(KEPT).collect())
    }

    fn times(&self, c: i32, values: &Values) -> Values {
        self.points
            .iter()
            .zip(values)
            .map(|((table, _), &value)| table.logs().mul(table.integer(c), value))
            .collect()
    }

    fn sum(&self, a: &Values, b: &Values) -> Values {
        self.points.iter().zip(a.iter().zip(b)).map(|((table, _), (&a, &b))| table.logs().add(a, b)).collect()
    }

    /// The same as `meets` for one term, which may equal another multiple of itself in a small characteristic.
    fn meets_other(&mut self, values: &Values, side: Side) -> bool {
        let is_itself = self
            .sides
            .get(&self.digest(values).0)
            .is_some_and(|other| other[0].1 == side[0].1 && other[0].0 != 0);
        let vanishes = side[0].0 > 1 && values.iter().all(|&value| value == ZERO);
        !is_itself && !vanishes && self.meets(values, side)
    }

    /// One digest for the values and their negatives, and the sign that takes them to the form that was digested.
    fn digest(&self, values: &Values) -> (u64, i32) {
        let negatives = self.times(-1, values);
        let (least, sign) = if negatives < *values { (&negatives, -1) } else { (values, 1) };
        let mut hasher = FxHasher::default();
        least
            .iter()
            .for_each(|&value| hasher.write_u64(value.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)));
        (hasher.finish(), sign)
    }

    /// Notes an equation if an earlier side has these values or their negatives. Otherwise remembers this side.
    fn meets(&mut self, values: &Values, side: Side) -> bool {
        let (digest, sign) = self.digest(values);
        let side = side.map(|(c, monomial)| (sign * c, monomial));
        let earlier = *self.sides.entry(digest).or_insert(side);
        if earlier != side {
            let difference = Sum::new(side.into_iter().chain(earlier.map(|(c, monomial)| (-c, monomial))));
            self.found.extend(difference.as_equation(self.parameters.characteristic()));
        }
        earlier != side
    }
}
