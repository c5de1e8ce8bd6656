//! The cycle type of a permutation.
//!
//! If f(0) = 0, it permutes the cosets of the s-th roots of unity. After a cycle of L cosets it has taken
//! cx to m c^(r^L) x for some multiplier m, which in logarithms is an affine map modulo s.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use crate::algebra::{Divisor, Residue};
use crate::cost::{self, cheapest};
use crate::error::Result;
use crate::run::limits;
use crate::study::affine::within_limit;
use crate::study::job::afford;
use crate::study::{Coding, Cosetwise, Cycles, Histogram, Job, Modulus, Walker, codes, logarithms};

pub enum Way {
    Exactly,
    OnLine,
    OnWholeField,
}

/// For each length of a cycle of cosets, and the gcd of s and its multiplier's logarithm: how many.
type Rounds = BTreeMap<(u64, BigUint), u64>;

pub fn cycles(job: &Job) -> Result<Histogram> {
    let exactly = Cosetwise::cost(job).filter(|_| job.origin.is_zero()).map(|cost| 3.0 * cost);
    let walk = job.field.order().to_f64().unwrap_or(f64::MAX) * cost::CYCLE_STEP;
    let whole = codes::cost(job).map(|table| table + walk);
    let ways = [(exactly, Way::Exactly), (logarithms::cost(job), Way::OnLine), (whole, Way::OnWholeField)];
    let needs = "a table of fewer than 2^32 elements, or of fewer than 2^31 cosets of F_q*";
    let (cost, way) = cheapest(ways).ok_or_else(|| limit!("they need {needs}"))?;
    afford(cost)?;
    by(job, way)
}

pub fn by(job: &Job, way: Way) -> Result<Histogram> {
    let cycles = match (way, job.line()) {
        (Way::Exactly, _) => {
            let modulus = Modulus::new(job.field, &job.homogeneity.s)?;
            lift(job, &modulus, &job.homogeneity.s, exactly(job, &modulus)?)?
        }
        (Way::OnLine, Some(q)) => {
            let r = (&job.homogeneity.r % (q - 1)).to_u64().unwrap_or(0);
            let walker = Walker { table: logarithms::hops(job, q)?, r, s: Divisor::new(q - 1) };
            let rounds: Cycles = walker.cycles(|exponent| exponent.gcd(&(q - 1)))?;
            let rounds = rounds.into_iter().map(|((len, common), count)| ((len, common.into()), count));
            let s = BigUint::from(q - 1);
            lift(job, &Modulus::new(job.field, &s)?, &s, rounds.collect())?
        }
        _ => {
            let walker = Walker { table: codes::table(job, Coding::Quickest)?, r: 0, s: Divisor::new(1) };
            walker.cycles(|_| 0)?.into_iter().map(|((len, _), count)| (len.into(), count.into())).collect()
        }
    };
    if cycles.iter().map(|(length, count)| length * count).sum::<BigUint>() != *job.field.order() {
        return Err(internal!("the cycles do not make up the field"));
    }
    Ok(cycles)
}

fn exactly(job: &Job, modulus: &Modulus) -> Result<Rounds> {
    let field = job.field;
    let s = &job.homogeneity.s;
    let r = &job.homogeneity.r % s;
    let mut steps: Vec<_> = Cosetwise::new(job)?.steps()?.into_iter().map(Some).collect();
    let mut rounds = Rounds::new();
    for first in 0..steps.len() {
        let (mut at, mut len, mut multiplier) = (first, 0, Residue::one());
        while let Some(step) = steps[at].take() {
            multiplier = field.mul(&field.pow(&multiplier, &r), &step.multiplier);
            at = step.next;
            len += 1;
        }
        if len > 0 {
            let mut order = s.clone();
            for prime in modulus.primes() {
                while order.is_multiple_of(prime) && field.pow(&multiplier, &(&order / prime)).is_one() {
                    order /= prime;
                }
            }
            *rounds.entry((len, s / order)).or_default() += 1;
        }
    }
    Ok(rounds)
}

/// From the cycles of the cosets to those of the elements, with that of 0.
fn lift(job: &Job, modulus: &Modulus, s: &BigUint, rounds: Rounds) -> Result<Histogram> {
    let mut cycles = Histogram::from([(BigUint::one(), BigUint::one())]);
    for ((len, common), times) in rounds {
        limits::check()?;
        for (length, count) in modulus.cycles(&job.homogeneity.r.modpow(&len.into(), s), &common)? {
            *cycles.entry(length * len).or_default() += count * times;
        }
        cycles = within_limit(cycles)?;
    }
    Ok(cycles)
}
