//! The verdict for every n, where q = p^n.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::period::{joined, order};
use super::{Answer, ByDegree, PeriodFinder, Problem, guard};
use crate::algebra::MAX_FIELD_BITS;
use crate::algebra::integer::coprime_part;
use crate::error::Result;
use crate::family::Exponents;
use crate::run::limits;

/// From `first` on, the verdict depends only on n modulo the number of classes, and on gcd(n, period).
struct Periods {
    /// For each class, its period, or the answer if there is none.
    classes: Vec<Result<u64, Answer>>,
    first: u64,
}

/// The guard goes through the period twice. It goes on while the fields have at most so many bits, which is
/// cheap, so that it also meets a factor that the period lacks.
const CHEAP_BITS: f64 = 64.0;

pub fn classify(problem: &Problem, p: &BigUint) -> Result<ByDegree> {
    match limits::interruptible(|| periods(problem, p)).and_then(|periods| decide(problem, p, &periods)) {
        Ok(classes) => Ok(classes),
        Err(error) => {
            let answer = Answer::Undecided(error.into_reason()?.cause.to_string());
            Ok(ByDegree::new(p, vec![answer], BTreeMap::new()))
        }
    }
}

fn least_in_class(residue: u64, modulus: u64, first: u64) -> u64 {
    residue + first.saturating_sub(residue).next_multiple_of(modulus)
}

/// Splits the classes and moves the start, until every choice holds for its whole class.
fn periods(problem: &Problem, p: &BigUint) -> Result<Periods> {
    let scope = problem.scope(p, 1)?;
    let power = |n: u64| BigInt::from(p.pow(n as u32));
    let mut curves = Vec::new();
    let mut count = 1;
    let mut periods = Periods { classes: Vec::new(), first: 1 };
    while (periods.classes.len() as u64) < count {
        limits::check()?;
        let n = least_in_class(periods.classes.len() as u64, count, periods.first);
        if n * (p.bits() - 1) > MAX_FIELD_BITS {
            return Err(limit!("a class needs a field of more than {MAX_FIELD_BITS} bits"));
        }
        let exponents = Exponents::new(Some((p.clone().into(), power(n))));
        let mut finder =
            PeriodFinder { problem, p, scope: &scope, exponents, period: 1, curves: &mut curves };
        let class = match limits::interruptible(|| limits::stage("finding the period", || finder.analyse())) {
            Ok(()) => Ok(finder.period),
            Err(error) => Err(Answer::of_error(error)?),
        };
        let Exponents { modulus, least, .. } = finder.exponents;
        // The powers of p repeat modulo a number once they are multiples of its part in p.
        let wild = BigInt::from(modulus.magnitude() / coprime_part(modulus.magnitude().clone(), p));
        let first = (periods.first..=MAX_FIELD_BITS).find(|&n| power(n) > least && power(n) >= wild);
        let needed = (joined(count, order(p, modulus.magnitude())?)?, first.unwrap_or(MAX_FIELD_BITS + 1));
        if needed == (count, periods.first) {
            periods.classes.push(class);
        } else {
            (count, periods.first) = needed;
            periods.classes.clear();
        }
    }
    Ok(periods)
}

fn decide(problem: &Problem, p: &BigUint, periods: &Periods) -> Result<ByDegree> {
    let count = periods.classes.len() as u64;
    let period = periods.classes.iter().flatten().try_fold(count, |period, &other| joined(period, other))?;
    let mut known: HashMap<(u64, u64), Answer> = HashMap::new();
    let mut used = BTreeSet::new();
    let mut by_residue = vec![Answer::Undefined; period as usize];
    for n in periods.first..periods.first + period {
        by_residue[(n % period) as usize] = match &periods.classes[(n % count) as usize] {
            Err(answer) => answer.clone(),
            Ok(own_period) => match known.entry((n % count, n.gcd(own_period))) {
                Entry::Occupied(entry) => entry.get().clone(),
                Entry::Vacant(entry) => {
                    used.insert(n);
                    entry.insert(problem.at(p, n)?).clone()
                }
            },
        };
    }
    let mut exceptions = BTreeMap::new();
    for n in 1..periods.first {
        let usual = &by_residue[(n % period) as usize];
        if usual.is_decided() {
            exceptions.extend(Some((n, problem.at(p, n)?)).filter(|(_, answer)| answer != usual));
        }
    }
    let classes = ByDegree::new(p, by_residue, exceptions);
    let bits_per_degree = p.to_f64().map_or(f64::MAX, f64::log2) * problem.extension.unwrap_or(1) as f64;
    let end = (periods.first + 2 * period).max((CHEAP_BITS / bits_per_degree) as u64 + 1);
    let unused = (periods.first..end).filter(|n| !used.contains(n));
    guard::try_claims(problem, unused.map(|n| guard::Claim { p: p.clone(), n, answer: classes.at(n) }))?;
    Ok(classes)
}
