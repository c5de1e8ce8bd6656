//! O-polynomials: permutations whose graph has no three points on a line.
//!
//! The slopes from a point of the graph to the others must all differ. If f(cx) - f(0) = c^r (f(x) - f(0)), then the
//! points over x and over cx are alike, so a power needs only those over 0 and 1.

use std::ops::Range;

use num_traits::ToPrimitive;

use super::digits::Digits;
use super::{Decision, in_turn, repeated, small_roots, tabulate};
use crate::algebra::integer::coprime;
use crate::algebra::{Dense, Polynomial, Random, Residue, cyclic, sparse};
use crate::check::Excess;
use crate::error::Result;
use crate::map::Map;
use crate::run::{limits, memory};
use crate::study::{Coding, Job, codes};

/// Lines whose points on the graph are found.
const SAMPLES: usize = 32;

/// f is known to permute.
pub fn decide(job: &Job) -> Result<Decision> {
    if job.options().may_prove() && is_translation(job) {
        return Ok(Decision::by("gcd", None));
    }
    if let Some(excess) = by_roots(job) {
        return Ok(Decision::by("sample", Some(excess)));
    }
    let table = tabulate(job)?;
    Ok(Decision::from_table("slopes", &table, by_table(job, &table)?))
}

/// The slopes of aX^(2^k) + c are a(x + y)^(2^k - 1), so they differ if that power permutes.
fn is_translation(job: &Job) -> bool {
    let field = job.field;
    let varying = job.subject.polynomial.map(|f| sparse::split_constant(&f.terms).0);
    let Some([(exponent, _)]) = varying else { return false };
    field.is_binary() && exponent.count_ones() == 1 && coprime(&(exponent - 1u32), field.units())
}

fn by_roots(job: &Job) -> Option<Excess> {
    let field = job.field;
    let (f, roots) = small_roots(job)?;
    let mut random = Random::seeded(0);
    let excess = |_| {
        let [x, y] = [(); 2].map(|()| random.element(field));
        let slope = field.div(&field.sub(&f.at(&x), &f.at(&y)), &field.sub(&x, &y));
        let line = Dense::linear(field, field.neg(&x)).scaled(&slope).plus_constant(&f.at(&x));
        let mut points = roots(&(&f - &line));
        points.truncate(3);
        (points.len() == 3).then(|| Excess::among(points))
    };
    (0..SAMPLES).find_map(excess)
}

/// The codes of the powers of a primitive element, and the logarithm of each code.
fn logarithms(job: &Job, units: u32) -> Result<[Vec<u32>; 2]> {
    let field = job.field;
    let z = cyclic::word_transversal(field, units.into());
    let times_z = Map::from(Polynomial { field: field.clone(), terms: vec![(1u32.into(), z)] });
    let next = codes::table(&Job::new(&times_z, job.checker), Coding::Coefficients)?;
    memory::reserve(9 * u64::from(units))?;
    let powers = std::iter::successors(Some(1), |&code: &u32| Some(next[code as usize]));
    let powers: Vec<u32> = powers.take(units as usize).inspect(|_| limits::tick()).collect();
    let mut logarithms = next;
    (0..).zip(&powers).for_each(|(k, &code)| logarithms[code as usize] = k);
    Ok([powers, logarithms])
}

fn by_table(job: &Job, table: &[u32]) -> Result<Option<Excess>> {
    let field = job.field;
    let units = table.len() as u32 - 1;
    let [powers, logarithms] = logarithms(job, units)?;
    let digits = Digits::of(field);
    let logarithm = |a: u32, b: u32| logarithms[digits.difference(a, b) as usize];
    let kinds =
        job.homogeneity.d(field).to_u64().filter(|_| job.options().may_prove()).unwrap_or(units.into());
    let find = |places: Range<u64>| {
        let mut counts = vec![0; table.len()];
        // The last place stands for 0.
        let from = |place: u64| if place == kinds { 0 } else { powers[place as usize] };
        places.map(from).inspect(|_| limits::look()).find_map(|x| {
            let slope =
                |y: u32| (logarithm(table[y as usize], table[x as usize]) + units - logarithm(y, x)) % units;
            let others = repeated((0..=units).filter(|&y| y != x), slope, 1, &mut counts)?;
            let element = |code: u32| -> Residue { field.decode(&code.into()) };
            Some(Excess::among([x].into_iter().chain(others).map(element).collect()))
        })
    };
    in_turn(kinds + 1, 3.0 * table.len() as f64 * Digits::nanoseconds(field), find)
}
