//! APN and planar maps: how often a derivative f(X + a) - f(X) takes one value.
//!
//! If f(cx) - f(0) = c^r (f(x) - f(0)), then the derivatives by a and by ca are alike, and so are those by a and -a.
//! So a power needs one derivative. Those of a quadratic map are affine, and each needs one rank.

use std::ops::Range;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use super::digits::Digits;
use super::{Decision, in_turn, repeated, small_roots, tabulate};
use crate::algebra::integer::digits;
use crate::algebra::{Field, Random, Residue, Span, cyclic};
use crate::check::{Excess, Method};
use crate::error::Result;
use crate::run::{limits, memory};
use crate::study::Job;

/// Up to so many elements, a table is quicker than ranks in the exact layer.
const TABLE_BEATS_RANKS: u32 = 1 << 14;

/// Derivatives whose roots are found.
const SAMPLES: usize = 32;

/// Whether no derivative takes a value more than `most` times, which is 1 or 2.
pub fn decide(job: &Job, most: u8) -> Result<Decision> {
    let field = job.field;
    if most == 1 && field.is_binary() {
        let points = vec![Residue::zero(), Residue::one()];
        return Ok(Decision::by("characteristic", Some(Excess::derivative(Residue::one(), points))));
    }
    let wants_ranks = job.options().method == Method::Structure || *field.order() > TABLE_BEATS_RANKS.into();
    if wants_ranks && job.options().may_prove() && is_quadratic(job) {
        return Ok(Decision::by("ranks", by_ranks(job, most)?));
    }
    if let Some(excess) = by_roots(job, most) {
        return Ok(Decision::by("sample", Some(excess)));
    }
    let table = tabulate(job)?;
    Ok(Decision::from_table("derivatives", &table, by_table(job, &table, most)?))
}

fn is_quadratic(job: &Job) -> bool {
    let weight = |exponent: &BigUint| digits(exponent, job.field.characteristic()).sum::<BigUint>();
    job.subject
        .polynomial
        .is_some_and(|f| f.terms.iter().all(|(exponent, _)| weight(exponent) <= 2u32.into()))
}

/// One step a of each kind, as the first so many powers of an element. `alike` more roots of unity keep the kind.
struct Steps {
    base: Residue,
    count: u64,
    /// False if there are too many to count, and these are only some.
    is_complete: bool,
}

impl Steps {
    fn new(job: &Job, alike: &BigUint) -> Self {
        const SOME: u64 = 64;
        let field = job.field;
        let order = if job.options().may_prove() { job.homogeneity.s.lcm(alike) } else { BigUint::one() };
        match (field.units() / order).to_u64() {
            Some(count) => Self { base: cyclic::word_transversal(field, count), count, is_complete: true },
            None => Self { base: Random::seeded(0).unit(field), count: SOME, is_complete: false },
        }
    }

    fn among<'a>(&'a self, field: &'a Field, places: Range<u64>) -> impl Iterator<Item = Residue> + 'a {
        let first = field.pow(&self.base, &places.start.into());
        let steps = std::iter::successors(Some(first), |a| Some(field.mul(a, &self.base)));
        steps.take((places.end - places.start) as usize).inspect(|_| limits::look())
    }
}

/// For a quadratic map, f(x + a) - f(x) - f(a) + f(0) is linear in x and in a.
fn by_ranks(job: &Job, most: u8) -> Result<Option<Excess>> {
    let (field, map) = (job.field, job.map);
    let steps = Steps::new(job, &(field.characteristic() - 1u32));
    let basis: Vec<(Residue, Residue)> = field.basis().map(|x| (job.centred(&x), x)).collect();
    let excess = |a: Residue| {
        let at_step = map.at(&a);
        let linear = |x: &Residue, at_x| field.sub(&field.sub(&map.at(&field.add(x, &a)), at_x), &at_step);
        let mut span = Span::new(field);
        let mut kernel = basis.iter().filter_map(|(at_x, x)| span.insert(linear(x, at_x), x.clone()));
        let first = kernel.next()?;
        let second = if field.is_binary() { kernel.next()? } else { field.neg(&first) };
        let points = [Residue::zero(), first, second].into_iter().take(usize::from(most) + 1).collect();
        Some(Excess::derivative(a.clone(), points))
    };
    let nanoseconds = 400.0 * (field.degree() * field.order().bits() as usize) as f64;
    let found = in_turn(steps.count, nanoseconds, |places| steps.among(field, places).find_map(excess))?;
    ensure!(
        found.is_some() || steps.is_complete,
        limit!("no witness was found, and there are too many derivatives")
    );
    Ok(found)
}

fn by_roots(job: &Job, most: u8) -> Option<Excess> {
    let field = job.field;
    let (f, roots) = small_roots(job)?;
    let mut random = Random::seeded(0);
    let excess = |_| {
        let a = random.unit(field);
        let derivative = &f.translated(&a) - &f;
        let value = derivative.at(&random.element(field));
        let mut points = roots(&derivative.plus_constant(&field.neg(&value)));
        points.truncate(usize::from(most) + 1);
        (points.len() > most.into()).then(|| Excess::derivative(a, points))
    };
    (0..SAMPLES).find_map(excess)
}

fn by_table(job: &Job, table: &[u32], most: u8) -> Result<Option<Excess>> {
    let field = job.field;
    let steps = Steps::new(job, &BigUint::from(1 + u32::from(!field.is_binary())));
    let digits = Digits::of(field);
    memory::reserve(table.len() as u64 * steps.count.min(rayon::current_num_threads() as u64))?;
    let find = |places| {
        let mut counts = vec![0; table.len()];
        steps.among(field, places).find_map(|a| {
            let opposite = field.encode(&field.neg(&a)).to_u32()?;
            let derivative =
                |x: u32| digits.difference(table[digits.difference(x, opposite) as usize], table[x as usize]);
            let points = repeated(0..table.len() as u32, derivative, most, &mut counts)?;
            Some(Excess::derivative(a, points.into_iter().map(|x| field.decode(&x.into())).collect()))
        })
    };
    in_turn(steps.count, table.len() as f64 * Digits::nanoseconds(field), find)
}
