//! Tries a statement with `check`, in fields that its derivation did not use.
//!
//! This adds nothing to the proof. It is there to turn a fault in the derivation into an error.

use std::time::{Duration, Instant};

use num_bigint::BigUint;

use super::{Answer, Problem};
use crate::error::Result;
use crate::run::{Limits, limits};

/// The guard may take as long as the derivation did, and at least this long.
const LEAST_TIME: Duration = Duration::from_secs(2);

/// All that it may take for one of the many problems that a larger proof has.
const PART_TIME: Duration = Duration::from_millis(100);

/// What a statement says for q = p^n.
pub struct Claim {
    pub p: BigUint,
    pub n: u64,
    pub answer: Answer,
}

/// Tries the claims in turn, for as long as there is time. Give the cheap ones first.
pub fn try_claims(problem: &Problem, claims: impl Iterator<Item = Claim>) -> Result<()> {
    let outer = limits::current();
    let left = outer.time.map_or(Duration::MAX, |limit| limit.saturating_sub(outer.elapsed()));
    let allowed = if problem.is_part { PART_TIME } else { outer.elapsed().max(LEAST_TIME) }.min(left);
    let started = Instant::now();
    let horizon = Some(LEAST_TIME.as_secs_f64() / 20.0);
    let limits = Limits { started: Some(started), time: Some(allowed), horizon, listener: None, ..outer };
    let claims = claims.take_while(|_| started.elapsed() < allowed);
    for Claim { p, n, answer } in claims.filter(|claim| claim.answer.is_decided()) {
        let found = limits.lend(|| problem.at(&p, n))?;
        if found.is_decided() && found != answer {
            let n = problem.progression.degree(n);
            return Err(internal!(
                "for q = {p}^{n} the classification gives {answer:?}, but a check gives {found:?}"
            ));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Checker, ErrorKind, Notation};

    #[test]
    fn a_false_claim_is_an_internal_error() {
        let checker = Checker::new();
        let expr = Notation::new().bare_scope(None).unwrap().parse_statement("X^3").unwrap();
        let problem = Problem::new(&expr, None, &checker);
        let permutes = |degrees: [u64; 2]| {
            let claim = |n| Claim { p: 2u32.into(), n, answer: Answer::Permutes };
            try_claims(&problem, degrees.into_iter().map(claim))
        };
        assert!(permutes([1, 5]).is_ok());
        let error = permutes([5, 6]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Internal);
        assert!(error.message().contains("q = 2^6"), "{error}");
        let past_the_limit = problem.at(&2u32.into(), crate::algebra::MAX_FIELD_BITS + 2).unwrap();
        assert!(!past_the_limit.is_decided());
    }
}
