//! The verdict on a property, and the steps that all four take.

use std::ops::Range;
use std::time::Instant;

use num_traits::ToPrimitive;

use super::{derivatives, slopes, two_to_one};
use crate::algebra::{Dense, Residue, roots};
use crate::check::{
    Checker, Conclusion, Engine, Excess, Method, Name, Proof, Property, SecondPart, Verdict, Witness, Work,
};
use crate::error::{Result, Setting};
use crate::map::Map;
use crate::run::Limits;
use crate::scan::values::in_pieces;
use crate::study::job::{afford, prepared};
use crate::study::{Coding, Job, codes};

/// The most elements of a field that is tabulated.
const MAX_TABLE: u32 = 1 << 28;

/// Above so many elements, a table is dear enough to look for a witness first.
const SMALL_TABLE: u32 = 1 << 16;

/// The highest degree of a polynomial whose roots may give a witness.
const MAX_DEGREE: usize = 256;

/// The seconds that it is worth to learn whether f permutes, if the property does not ask that.
const SIDE_QUESTION: f64 = 10.0;

pub struct Decision {
    /// `None` if the property holds.
    pub excess: Option<Excess>,
    pub work: Work,
}

impl Decision {
    pub fn by(route: &'static str, excess: Option<Excess>) -> Self {
        Self { excess, work: Work::by(Name(route)) }
    }

    pub fn from_table(route: &'static str, table: &[u32], excess: Option<Excess>) -> Self {
        Self { excess, work: Work { route: Name(route), engine: Engine::Table, points: table.len() as u64 } }
    }
}

/// Decides the checker's property, which is one of these four.
pub fn check_property<F>(checker: &Checker, map: Map) -> Result<Verdict<F>> {
    let (property, method) = (checker.options.property, checker.options.method);
    ensure!(
        checker.options.checkpoint.is_none() && !method.is_probable(),
        invalid!("a check of the property {property} takes no checkpoint or fingerprint")
    );
    let started = Instant::now();
    let checker = prepared(checker)?.method(method);
    let limits = &checker.options.limits;
    let second_part = || {
        let decide = || {
            let job = Job::new(&map, &checker);
            let Decision { excess, work } = match property {
                Property::OPolynomial => slopes::decide(&job)?,
                Property::TwoToOne => two_to_one::decide(&job)?,
                _ => derivatives::decide(&job, if property == Property::Planar { 1 } else { 2 })?,
            };
            let witness = excess.map(|excess| Witness::verify_excess(&map, property, excess)).transpose()?;
            Ok((witness.map_or(Conclusion::Yes(Proof::Plain), |witness| Conclusion::No(Some(witness))), work))
        };
        let (conclusion, work) = limits
            .enforce(decide)
            .or_else(|error| Conclusion::stopped_by(error).map(|open| (open, Work::default())))?;
        Result::<_>::Ok(SecondPart { companion: None, conclusion, work })
    };
    if property.needs_permutation() {
        let verdict: Verdict<F> = checker.check_with(map.clone(), &crate::scan::Alone)?;
        let part = (verdict.is_permutation() == Some(true)).then(second_part).transpose()?;
        return Ok(verdict.with_property(property, part, started.elapsed()));
    }
    let part = second_part()?;
    let briefly = checker.nested(Limits { horizon: Some(SIDE_QUESTION), ..limits.clone() });
    let verdict: Verdict<F> = briefly.check_with(map.clone(), &crate::scan::Alone)?;
    Ok(verdict.with_property(property, Some(part), started.elapsed()))
}

/// The codes of all values.
pub fn tabulate(job: &Job) -> Result<Vec<u32>> {
    ensure!(
        job.options().method != Method::Structure,
        limit!("no proof by structure was found; {} auto may go through all values", Setting::Method)
    );
    ensure!(
        job.field.order().to_u32().is_some_and(|order| order <= MAX_TABLE),
        limit!("no witness was found, and a proof for this map needs a field of at most 2^28 elements")
    );
    codes::table(job, Coding::Coefficients)
}

/// In a large field, the polynomial of f, if it is small enough to find the roots of its like.
pub fn small_roots(job: &Job) -> Option<(Dense, impl Fn(&Dense) -> Vec<Residue>)> {
    let field = job.field;
    let is_large = *field.order() > SMALL_TABLE.into() && job.options().may_prove();
    let polynomial = job.subject.polynomial.filter(|_| is_large)?;
    let any_three = || (0..3u32).map(|code| field.decode(&code.into())).collect();
    let all = move |a: &Dense| if a.is_zero() { any_three() } else { roots::all(a, field.order()) };
    Some((Dense::of_terms(field, &polynomial.terms, MAX_DEGREE)?, all))
}

/// The first thing that `find` gives for a range of 0..`count`, where each number takes so many nanoseconds.
///
/// Most maps fail at once, so the first numbers are tried even if all of them would take too long.
pub fn in_turn<T: Send>(
    count: u64,
    nanoseconds: f64,
    find: impl Fn(Range<u64>) -> Option<T> + Sync,
) -> Result<Option<T>> {
    const FIRST: u64 = 16;
    const PIECE_NANOSECONDS: f64 = 1e6;
    let first = count.min(FIRST);
    let mut found = find(0..first);
    if found.is_none() && first < count {
        afford(count as f64 * nanoseconds)?;
        let size = (PIECE_NANOSECONDS / nanoseconds).ceil() as u64;
        let later = |piece: Range<u64>| find(first + piece.start..first + piece.end);
        in_pieces(count - first, size, "testing the property", later, |piece| {
            found = piece;
            Ok(found.is_some())
        })?;
    }
    Ok(found)
}

/// `most` + 1 of the `points` that have one key, if there are such. Keys are below the length of `counts`.
pub fn repeated(
    points: impl Iterator<Item = u32> + Clone,
    key: impl Fn(u32) -> u32,
    most: u8,
    counts: &mut [u8],
) -> Option<Vec<u32>> {
    counts.fill(0);
    let crowded = points.clone().map(&key).find(|&key| {
        counts[key as usize] += 1;
        counts[key as usize] > most
    })?;
    Some(points.filter(|&x| key(x) == crowded).take(usize::from(most) + 1).collect())
}
