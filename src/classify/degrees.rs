//! The verdict for every n, where q = p^n.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::coefficients::CoefficientField;
use super::period::{Known, joined};
use super::{Answer, ByDegree, Classes, PeriodFinder, Problem, guard};
use crate::algebra::Field;
use crate::error::Result;
use crate::run::limits;

/// From `first` on, the verdict depends only on n modulo the number of classes, and on the gcd of the
/// class's period with the degree of q.
type Periods = Classes<u64>;

impl Periods {
    fn common(&self) -> Result<u64> {
        self.classes
            .iter()
            .flatten()
            .try_fold(self.classes.len() as u64, |period, &other| joined(period, other))
    }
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

fn periods(problem: &Problem, p: &BigUint) -> Result<Periods> {
    let extension = problem.extension.unwrap_or(1);
    let degree = problem.root.map_or(1, |root| root.degree());
    let scope = problem.scope(p, (degree / degree.gcd(&extension)) as u64)?;
    let field = if degree == 1 { Field::of_size(p, None)? } else { scope.need_field()?.clone() };
    let coefficients = CoefficientField { field };
    let mut known = Known::default();
    Classes::find(p, problem.progression, |exponents| {
        let (scope, coefficients, known) = (&scope, &coefficients, &mut known);
        let mut finder = PeriodFinder { problem, p, scope, coefficients, exponents, period: 1, known };
        let outcome = limits::interruptible(|| limits::stage("finding the period", || finder.analyse()));
        (outcome.map(|()| finder.period), finder.exponents)
    })
}

fn decide(problem: &Problem, p: &BigUint, periods: &Periods) -> Result<ByDegree> {
    let count = periods.classes.len() as u64;
    let period = periods.common()?;
    let mut known: HashMap<(u64, u64), Answer> = HashMap::new();
    let mut used = BTreeSet::new();
    let mut by_residue = vec![Answer::Undefined; period as usize];
    for n in periods.first..periods.first + period {
        by_residue[(n % period) as usize] = match &periods.classes[(n % count) as usize] {
            Err(answer) => answer.clone(),
            Ok(own_period) => match known.entry((n % count, problem.progression.degree(n).gcd(own_period))) {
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
    let steps = problem.extension.unwrap_or(1) as u64 * problem.progression.slope;
    let bits_per_degree = p.to_f64().map_or(f64::MAX, f64::log2) * steps as f64;
    let unused = degrees_to_try(periods.first, period, bits_per_degree, &used);
    guard::try_claims(problem, unused.map(|n| guard::Claim { p: p.clone(), n, answer: classes.at(n) }))?;
    Ok(classes)
}

fn degrees_to_try(
    first: u64,
    period: u64,
    bits_per_degree: f64,
    used: &BTreeSet<u64>,
) -> impl Iterator<Item = u64> {
    let end = (first + 2 * period).max((CHEAP_BITS / bits_per_degree) as u64 + 1);
    (first..end).filter(|n| !used.contains(n))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::MAX_FIELD_BITS;
    use crate::{Checker, Notation};

    fn periods_of(extension: Option<usize>, p: u32, text: &str) -> Result<Periods> {
        let expr = Notation::new().bare_scope(None).unwrap().parse_statement(text).unwrap();
        periods(&Problem::new(&expr, extension, &Checker::new()), &p.into())
    }

    /// These periods are too long for scans to show them.
    #[test]
    fn the_period_is_a_multiple_of_each_that_the_verdict_has() {
        for (extension, p, text, period) in [
            // 11 divides 2^n - 1, and then the exponent, exactly when 10 divides n.
            (None, 2, "X^((q+32)/3)", 10),
            (None, 2, "X^5*X^6", 10),
            (Some(2), 2, "X^(6q+5)*(1 + X^(q-1) + X^(3(q-1)))", 10),
            // 3 divides the exponent when q is 7 modulo 9.
            (None, 2, "X^((q+2)/3)", 6),
            // Modulo q + 1 the exponent is 15, and 7 has order 4 modulo 5.
            (Some(2), 7, "X^(q^2-7q+7)", 4),
            // The power of 3 is 3^n.
            (None, 7, "X*(3^((q-1)/6) - 2)", 6),
            (None, 7, "1/((X - X + 3)^((q-1)/6) - 1)", 6),
            // The kernel has x^6 = 3.
            (None, 7, "X^7 - (3^2 + 1)*X", 6),
            // The divisor has its roots in F_8.
            (None, 2, "X*(X^3 + X + 1)^(q-1)", 3),
            // For odd n the kernel lies in F_8, and for even n in F_128.
            (None, 2, "X^2 + X + (q%3 - 1)*X^4 + (2 - q%3)*X^8", 42),
        ] {
            let found = periods_of(extension, p, text).unwrap();
            assert!(found.classes.iter().any(Result::is_ok), "{text}");
            assert!(found.common().unwrap().is_multiple_of(period), "{text}");
        }
    }

    #[test]
    fn the_periods_start_after_the_last_exception() {
        // The first is X^3 up to q = 512, and then X^2. At q = 64, the second is X^2 and the third is X.
        for (text, last) in [("X^(q%1024 + 2)", 8), ("X^(2(q-1)/63)", 6), ("X*(1 - (X^64 + X)^(q-1))", 6)] {
            assert!(periods_of(None, 2, text).unwrap().first > last, "{text}");
        }
        let error = periods_of(None, 2, &format!("X^(q - 4^{})", MAX_FIELD_BITS / 2 + 1)).err().unwrap();
        assert!(error.message().contains("needs a field of more than"), "{error}");
    }

    #[test]
    fn the_guard_tries_each_class_again_and_every_cheap_field() {
        let used = BTreeSet::from([7, 9]);
        assert!(degrees_to_try(7, 3, 30.0, &used).eq([8, 10, 11, 12]));
        assert!(degrees_to_try(7, 1, 5.0, &used).eq([8, 10, 11, 12]));
    }
}
