//! The sizes of the fibres.
//!
//! With e = gcd(r, s), the map takes each coset of the s-th roots of unity e-to-one onto a coset of the
//! (s/e)-th ones. The power s/e of a value is a key for that. If m cosets share a key, then s/e values
//! have me preimages each.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;

use crate::algebra::integer::gcd;
use crate::algebra::{Residue, cyclic};
use crate::check::Method;
use crate::cost::{self, cheapest};
use crate::error::{Error, Result};
use crate::map::Body;
use crate::scan::Values;
use crate::study::job::afford;
use crate::study::{Cosetwise, DenseKeys, Job, OnLine, Tally};

/// For each size, or each length of a cycle, how many have it.
pub type Histogram = BTreeMap<BigUint, BigUint>;

pub enum Way {
    Exactly,
    OnLine,
    Hashed,
    OnWholeField,
}

pub fn fibres(job: &Job) -> Result<Histogram> {
    let fibres = find(job)?;
    if fibres.iter().map(|(size, count)| size * count).sum::<BigUint>() != *job.field.order() {
        return Err(internal!("the fibres do not make up the field"));
    }
    Ok(fibres)
}

fn find(job: &Job) -> Result<Histogram> {
    if let Body::Table(table) = job.map.body() {
        let mut counts = vec![0u32; table.codes.len()];
        table.codes.iter().for_each(|&code| counts[code as usize] += 1);
        let roots = u64::from(std::mem::take(&mut counts[table.codes[0] as usize])) - 1;
        let mut tally = Tally { roots, ..Tally::default() };
        counts.into_iter().filter(|&count| count > 0).for_each(|count| tally.add(count.into(), 1));
        return Ok(fibres_of_keys(job, &tally, &BigUint::one()));
    }
    if let Some(matrix) = job.matrix()? {
        let size = matrix.kernel_size();
        return Ok([(size.clone(), job.field.order() / size)].into());
    }
    if let Some(fibres) = through_parts(job)? {
        return Ok(fibres);
    }
    let s = &job.homogeneity.s;
    let is_one_to_one = job.line().is_some_and(|q| gcd(&job.homogeneity.r, &(q - 1).into()).is_one());
    let (cost, way) = cheapest([
        (Cosetwise::cost(job), Way::Exactly),
        (OnLine::cost(job, cost::COUNT).filter(|_| is_one_to_one), Way::OnLine),
        (job.units().and(job.cosets()).map(|d| job.on_kernels(d, cost::HASH + cost::power(s))), Way::Hashed),
        (job.units().map(|units| job.on_kernels(units, cost::COUNT)), Way::OnWholeField),
    ])
    .ok_or_else(|| limit!("counting needs fewer than 2^62 points, and no shape of f saves enough"))?;
    afford(cost)?;
    by(job, way, cost)
}

/// `cost` is the nanoseconds that a pass takes.
pub fn by(job: &Job, way: Way, cost: f64) -> Result<Histogram> {
    let s = &job.homogeneity.s;
    let power = s / gcd(&job.homogeneity.r, s);
    Ok(match way {
        Way::Exactly => fibres_of_keys(job, &exactly(job, &power)?, s),
        Way::OnLine => {
            let q = job.line().ok_or_else(misrouted)?;
            let line = OnLine::new(job, job.need_form()?, q)?;
            let root = line.root_key();
            let (reader, is_dear) = (|| line.reader(), line.is_dear());
            let keys = DenseKeys { points: q + 1, bound: root + 1, root, reader, pass: cost, is_dear };
            fibres_of_keys(job, &Tally::of_dense(&keys)?, &(q - 1).into())
        }
        Way::Hashed => {
            let d = job.cosets().ok_or_else(misrouted)?;
            fibres_of_keys(job, &Tally::of_sparse(&powers_of_values(job, d, &power)?, d, cost)?, s)
        }
        Way::OnWholeField => {
            let units = job.units().ok_or_else(misrouted)?;
            let values = powers_of_values(job, units, &BigUint::one())?;
            let is_dear = values.gates() > 2 * cost::DEAR_SEED_TERMS;
            let reader = || values.reader();
            let keys = DenseKeys { points: units, bound: units + 1, root: 0, reader, pass: cost, is_dear };
            fibres_of_keys(job, &Tally::of_dense(&keys)?, &BigUint::one())
        }
    })
}

fn misrouted() -> Error {
    internal!("values were counted in a way that does not apply")
}

/// Permutations before and after a map leave the sizes of its fibres as they are.
fn through_parts(job: &Job) -> Result<Option<Histogram>> {
    let Some(parts) = job.parts() else { return Ok(None) };
    let by_structure = job.checker.clone().method(Method::Structure);
    let mut others = Vec::new();
    for (part, _) in &parts {
        if by_structure.check_map(part)?.is_permutation() != Some(true) {
            others.push(part);
        }
    }
    let [part] = others[..] else { return Ok(None) };
    find(&Job::new(part, job.checker)).map(Some)
}

fn exactly(job: &Job, power: &BigUint) -> Result<Tally> {
    let mut counts = FxHashMap::<Residue, u64>::default();
    Cosetwise::new(job)?.names(power)?.into_iter().for_each(|name| *counts.entry(name).or_default() += 1);
    let mut tally = Tally { roots: counts.remove(&Residue::zero()).unwrap_or(0), ..Tally::default() };
    counts.into_values().for_each(|count| tally.add(count, 1));
    Ok(tally)
}

/// The codes of (f - f(0))^`power` on so many cosets.
fn powers_of_values(job: &Job, cosets: u64, power: &BigUint) -> Result<Values> {
    let field = job.field;
    let whole = job.embedding(false)?;
    job.values(
        (job.map, &cyclic::word_transversal(field, cosets), cosets),
        |gates, value| {
            let centred = gates.plus_constant(value, &field.neg(&job.origin));
            gates.raise(centred, power)
        },
        |value| whole.code(&field.pow(&field.sub(value, &job.origin), power)),
    )
}

/// From the keys of the cosets of the s-th roots of unity.
fn fibres_of_keys(job: &Job, tally: &Tally, s: &BigUint) -> Histogram {
    let e = gcd(&job.homogeneity.r, s);
    let mut fibres: Histogram =
        tally.histogram.iter().map(|(&count, &keys)| (&e * count, s / &e * keys)).collect();
    *fibres.entry(s * tally.roots + 1u32).or_default() += 1u32;
    fibres.retain(|_, count| !count.is_zero());
    fibres
}
