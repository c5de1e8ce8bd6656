//! Two-to-one maps: each value has two preimages, but for one value in a field of odd order, which has one.

use num_bigint::BigUint;

use super::{Decision, repeated, tabulate};
use crate::algebra::{Random, Residue};
use crate::check::{Excess, Method};
use crate::error::Result;
use crate::run::{limits, memory};
use crate::study::{Job, Wanted, sizes, solve};

/// Up to so many elements, a table is quicker than what the shape gives.
const SMALL_ORDER: u32 = 1 << 20;

/// Values whose preimages are found, in search of a witness.
const SAMPLES: usize = 32;

pub fn decide(job: &Job) -> Result<Decision> {
    let is_large = *job.field.order() > SMALL_ORDER.into();
    let may_scan = job.options().method != Method::Structure;
    if is_large && job.options().may_prove() && (may_scan || job.matrix()?.is_some()) {
        if let Some(excess) = within_reach(by_preimages(job))?.flatten() {
            return Ok(Decision::by("sample", Some(excess)));
        }
        let is_allowed = |(size, count): (&BigUint, &BigUint)| {
            *size == 2u32.into() || (*size == 1u32.into() && *count == lone_values(job).into())
        };
        if within_reach(sizes::fibres(job))?.is_some_and(|fibres| fibres.iter().all(is_allowed)) {
            return Ok(Decision::by("fibres", None));
        }
    }
    let table = tabulate(job)?;
    Ok(Decision::from_table("fibres", &table, by_table(job, &table)?))
}

/// How many values have a single preimage under a two-to-one map.
fn lone_values(job: &Job) -> usize {
    usize::from(!job.field.is_binary())
}

/// `None` if it was refused as too large, while there is time left for another way.
fn within_reach<T>(found: Result<T>) -> Result<Option<T>> {
    found.map(Some).or_else(|error| error.into_reason().and_then(|_| limits::check()).map(|()| None))
}

fn by_preimages(job: &Job) -> Result<Option<Excess>> {
    let mut random = Random::seeded(0);
    let samples = (0..SAMPLES).map(|_| random.unit(job.field));
    let mut lone = Vec::new();
    for x in samples.chain([Residue::zero()]) {
        let mut fibre = solve::preimages(job, &job.map.at(&x), Wanted::List)?.elements;
        if fibre.len() > 2 {
            fibre.truncate(3);
            return Ok(Some(Excess::among(fibre)));
        }
        if fibre.len() == 1 && !lone.contains(&x) {
            lone.push(x);
        }
        if lone.len() > lone_values(job) {
            return Ok(Some(Excess::among(lone)));
        }
    }
    Ok(None)
}

fn by_table(job: &Job, table: &[u32]) -> Result<Option<Excess>> {
    let points = 0..table.len() as u32;
    let mut counts = memory::filled(0, table.len() as u64)?;
    let crowded = repeated(points.clone(), |x| table[x as usize], 2, &mut counts);
    let lone = || {
        let wanted = lone_values(job) + 1;
        let lone: Vec<u32> =
            points.filter(|&x| counts[table[x as usize] as usize] == 1).take(wanted).collect();
        (lone.len() == wanted).then_some(lone)
    };
    let elements = |codes: Vec<u32>| codes.into_iter().map(|x| job.field.decode(&x.into())).collect();
    Ok(crowded.or_else(lone).map(elements).map(Excess::among))
}
