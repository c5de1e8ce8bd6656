//! The verdict for every n, where q = p^n.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::exponents::Exponents;
use super::family::Family;
use super::guard;
use super::result::{Answer, ByDegree};
use super::rhythm::{Rhythm, joined, order};
use crate::algebra::MAX_FIELD_BITS;
use crate::algebra::integer::coprime_part;
use crate::error::{Error, ErrorKind, Result};
use crate::run::monitor::Halt;
use crate::run::watch;

/// From `first` on, the verdict depends only on n modulo the number of classes, and on gcd(n, period).
struct Plan {
    /// For each class, its period, or the answer if there is none.
    classes: Vec<Result<u64, Answer>>,
    first: u64,
}

/// The guard goes through the period twice. It goes on while the fields have at most so many bits, which is
/// cheap, so that it also meets a factor that the period lacks.
const CHEAP_BITS: f64 = 64.0;

pub fn classify(family: &Family, p: &BigUint) -> Result<ByDegree> {
    match family.monitor.watch(|| plan(family, p)).and_then(|plan| decide(family, p, &plan)) {
        Ok(classes) => Ok(classes),
        Err(halt) => Ok(ByDegree::new(p, vec![Answer::from_halt(halt)?], BTreeMap::new())),
    }
}

fn least_in_class(residue: u64, modulus: u64, first: u64) -> u64 {
    residue + first.saturating_sub(residue).next_multiple_of(modulus)
}

/// Splits the classes and moves the start, until every choice holds for its whole class.
fn plan(family: &Family, p: &BigUint) -> Result<Plan, Halt> {
    let scope = family.scope(p, 1)?;
    let power = |n: u64| BigInt::from(p.pow(n as u32));
    let mut curves = Vec::new();
    let mut count = 1;
    let mut plan = Plan { classes: Vec::new(), first: 1 };
    while (plan.classes.len() as u64) < count {
        family.monitor.poll()?;
        let n = least_in_class(plan.classes.len() as u64, count, plan.first);
        if n * (p.bits() - 1) > MAX_FIELD_BITS {
            return Err(
                Error::limit(format!("a class needs a field of more than {MAX_FIELD_BITS} bits")).into()
            );
        }
        let exponents = Exponents::new(Some((p.clone().into(), power(n))));
        let mut rhythm = Rhythm { family, p, scope: &scope, exponents, period: 1, curves: &mut curves };
        let class = match family.monitor.watch(|| watch::stage("finding the period", || rhythm.analyse())) {
            Ok(()) => Ok(rhythm.period),
            Err(Halt::Failed(error)) if error.kind() == ErrorKind::Undefined => Err(Answer::Undefined),
            Err(halt) => Err(Answer::from_halt(halt)?),
        };
        let Exponents { modulus, least, .. } = rhythm.exponents;
        // The powers of p repeat modulo a number once they are multiples of its part in p.
        let wild = BigInt::from(modulus.magnitude() / coprime_part(modulus.magnitude().clone(), p));
        let first = (plan.first..=MAX_FIELD_BITS).find(|&n| power(n) > least && power(n) >= wild);
        let needed = (joined(count, order(p, modulus.magnitude())?)?, first.unwrap_or(MAX_FIELD_BITS + 1));
        if needed == (count, plan.first) {
            plan.classes.push(class);
        } else {
            (count, plan.first) = needed;
            plan.classes.clear();
        }
    }
    Ok(plan)
}

fn decide(family: &Family, p: &BigUint, plan: &Plan) -> Result<ByDegree, Halt> {
    let count = plan.classes.len() as u64;
    let period = plan.classes.iter().flatten().try_fold(count, |period, &other| joined(period, other))?;
    let mut known: HashMap<(u64, u64), Answer> = HashMap::new();
    let mut used = BTreeSet::new();
    let mut by_residue = vec![Answer::Undefined; period as usize];
    for n in plan.first..plan.first + period {
        by_residue[(n % period) as usize] = match &plan.classes[(n % count) as usize] {
            Err(answer) => answer.clone(),
            Ok(rhythm) => match known.entry((n % count, n.gcd(rhythm))) {
                Entry::Occupied(entry) => entry.get().clone(),
                Entry::Vacant(entry) => {
                    used.insert(n);
                    entry.insert(family.at(p, n)?).clone()
                }
            },
        };
    }
    let mut exceptions = BTreeMap::new();
    for n in 1..plan.first {
        let usual = &by_residue[(n % period) as usize];
        if usual.is_decided() {
            exceptions.extend(Some((n, family.at(p, n)?)).filter(|(_, answer)| answer != usual));
        }
    }
    let classes = ByDegree::new(p, by_residue, exceptions);
    let bits_per_degree = p.to_f64().map_or(f64::MAX, f64::log2) * family.extension.unwrap_or(1) as f64;
    let end = (plan.first + 2 * period).max((CHEAP_BITS / bits_per_degree) as u64 + 1);
    let unused = (plan.first..end).filter(|n| !used.contains(n));
    guard::try_claims(family, unused.map(|n| guard::Claim { p: p.clone(), n, answer: classes.at(n) }))?;
    Ok(classes)
}
