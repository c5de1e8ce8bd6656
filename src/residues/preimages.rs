//! The solutions of f(x) = y in Z/M.

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};
use serde_json::json;

use super::ring::Factor;
use super::verdict::{for_ring, line};
use super::{Local, RingPolynomial};
use crate::check::Checker;
use crate::error::{Error, Result};
use crate::study::job::attempt;

/// The most solutions, modulo M or modulo a divisor on the way.
const MAX_SOLUTIONS: usize = 1 << 20;

/// What [`Checker::ring_preimages`] found.
#[derive(Clone, Debug)]
pub struct RingPreimages {
    polynomial: RingPolynomial,
    value: BigUint,
    elements: Result<Vec<BigUint>, String>,
}

fn too_many() -> Error {
    limit!("there are more than {MAX_SOLUTIONS} solutions modulo M or a divisor of it, which is the limit")
}

impl Checker {
    /// Finds every x with f(x) = `value` modulo M, up to 2^20 of them. Each is verified. `f` need not permute.
    ///
    /// # Errors
    /// As for [`Checker::check_ring`].
    pub fn ring_preimages(&self, f: &RingPolynomial, value: &BigUint) -> Result<RingPreimages> {
        let checker = for_ring(self)?;
        let value = value % f.ring().modulus();
        let elements = attempt(&checker, || solutions(f, &value, &checker))?;
        Ok(RingPreimages { polynomial: f.clone(), value, elements })
    }
}

fn solutions(f: &RingPolynomial, value: &BigUint, checker: &Checker) -> Result<Vec<BigUint>> {
    let ring = f.ring();
    let parts: Vec<_> = Local::all(f, checker).map(|local| local_solutions(&local, value)).collect();
    if parts.iter().flatten().any(Vec::is_empty) {
        return Ok(Vec::new());
    }
    let mut sums = vec![BigUint::ZERO];
    for (part, factor) in parts.into_iter().zip(ring.factors()) {
        let (part, unit) = (part?, ring.idempotent(factor));
        ensure!(sums.len() * part.len() <= MAX_SOLUTIONS, too_many());
        sums =
            sums.iter().cartesian_product(&part).map(|(sum, x)| (sum + x * &unit) % ring.modulus()).collect();
    }
    ensure!(sums.iter().all(|x| f.at(x) == *value), internal!("a preimage in a ring fails"));
    sums.sort();
    Ok(sums)
}

fn local_solutions(local: &Local, value: &BigUint) -> Result<Vec<BigUint>> {
    let Factor { p, e, power } = local.factor;
    let value = value % power;
    let (mut critical, simple): (Vec<_>, Vec<_>) =
        local.solutions(&local.terms, &value)?.into_iter().partition(|x| local.is_critical(x));
    // Over a critical solution, either all p lifts to the next power are solutions, or none is.
    let mut place = p.clone();
    for _ in 1..*e {
        let next = &place * p;
        critical.retain(|x| ((local.at(x) + power - &value) % &next).is_zero());
        let lifts =
            (p * critical.len()).to_usize().filter(|&lifts| lifts <= MAX_SOLUTIONS).ok_or_else(too_many)?;
        critical =
            (0..lifts).map(|i| &critical[i % critical.len()] + &place * (i / critical.len())).collect();
        place = next;
    }
    Ok(simple.into_iter().map(|x| local.lifted(x, &value)).chain(critical).collect())
}

impl RingPreimages {
    /// All of them, rising, unless they are out of reach.
    pub fn elements(&self) -> Option<&[BigUint]> {
        self.elements.as_deref().ok()
    }

    /// Why they are out of reach.
    pub fn reason(&self) -> Option<&str> {
        self.elements.as_ref().err().map(String::as_str)
    }

    /// The line that `permpoly invert --ring --at --json` prints.
    pub fn to_json(&self) -> String {
        let texts =
            self.elements().map(|elements| elements.iter().map(BigUint::to_string).collect::<Vec<_>>());
        line(&self.polynomial, json!({ "at": self.value.to_string(), "preimages": texts }), self.reason())
    }
}
