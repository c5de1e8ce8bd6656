//! Whether a polynomial permutes Z/M.

use std::time::{Duration, Instant};

use num_bigint::BigUint;
use serde_json::{Value, json};

use super::{Local, RingPolynomial};
use crate::check::{Checker, Property};
use crate::error::{Result, Setting};
use crate::store::json::json_line;
use crate::study::job::{attempt, prepared};

/// What [`Checker::check_ring`] found.
#[derive(Clone, Debug)]
pub struct RingVerdict {
    polynomial: RingPolynomial,
    /// A collision if there is one, or why that is undecided.
    finding: Result<Option<[BigUint; 2]>, String>,
    elapsed: Duration,
}

/// The checker for the fields under a ring, with its clock started.
pub fn for_ring(checker: &Checker) -> Result<Checker> {
    let options = &checker.options;
    ensure!(
        options.property == Property::Permutation && !options.method.is_probable(),
        invalid!("a ring takes no {} and no fingerprint", Setting::Property)
    );
    ensure!(
        options.shard.is_none() && options.checkpoint.is_none(),
        invalid!("a ring takes no shard or checkpoint")
    );
    Ok(prepared(checker)?.method(options.method))
}

impl Checker {
    /// Decides whether `f` permutes Z/M. It does exactly when it permutes F_p for each prime p of M, and f' has no
    /// root in F_p if p^2 divides M.
    ///
    /// # Errors
    /// If an option cannot be met, or the work is cancelled. A ring takes no property, fingerprint, shard or checkpoint.
    pub fn check_ring(&self, f: &RingPolynomial) -> Result<RingVerdict> {
        let started = Instant::now();
        let checker = for_ring(self)?;
        let finding = attempt(&checker, || collision(f, &checker))?;
        Ok(RingVerdict { polynomial: f.clone(), finding, elapsed: started.elapsed() })
    }
}

fn collision(f: &RingPolynomial, checker: &Checker) -> Result<Option<[BigUint; 2]>> {
    let ring = f.ring();
    let mut open = None;
    for local in Local::all(f, checker) {
        match local.collision() {
            Ok(None) => {}
            Ok(Some(pair)) => {
                let mut pair = pair.map(|x| x * ring.idempotent(local.factor) % ring.modulus());
                pair.sort();
                let [x, y] = &pair;
                ensure!(x != y && f.at(x) == f.at(y), internal!("a witness in a ring is no collision"));
                return Ok(Some(pair));
            }
            // Another factor may still give a no.
            Err(error) => open = open.or(Some(error.into_reason()?)),
        }
    }
    open.map_or(Ok(None), |reason| Err(reason.into()))
}

/// A line of JSON about `f`, with more keys.
pub(super) fn line(f: &RingPolynomial, keys: Value, reason: Option<&str>) -> String {
    let mut line = json!({ "ring": f.ring().modulus().to_string(), "polynomial": f.to_string() });
    keys.as_object().into_iter().flatten().for_each(|(key, value)| line[key] = value.clone());
    if let Some(reason) = reason {
        line["reason"] = reason.into();
    }
    if f.ring().has_probable_prime() {
        line["probable_prime"] = true.into();
    }
    json_line(line)
}

impl RingVerdict {
    /// The polynomial that was checked.
    pub fn polynomial(&self) -> &RingPolynomial {
        &self.polynomial
    }

    /// Whether it permutes its ring, or `None` if that is undecided. Either answer is proved.
    pub fn is_permutation(&self) -> Option<bool> {
        self.finding.as_ref().ok().map(Option::is_none)
    }

    /// For a no: two different residues, and the value of both.
    pub fn witness(&self) -> Option<[BigUint; 3]> {
        let [x, y] = self.finding.as_ref().ok()?.clone()?;
        let value = self.polynomial.evaluate(&x);
        Some([x, y, value])
    }

    /// When undecided: why, and what would help.
    pub fn reason(&self) -> Option<&str> {
        self.finding.as_ref().err().map(String::as_str)
    }

    /// The time taken.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// Whether a prime of M is above 2^64, and so has only passed the Baillie-PSW test. A yes then assumes that it is prime.
    pub fn rests_on_probable_prime(&self) -> bool {
        self.polynomial.ring().has_probable_prime()
    }

    pub(crate) fn witness_json(&self) -> Value {
        let texts = self.witness().map(|witness| witness.map(|x| x.to_string()));
        texts.map_or(Value::Null, |[x, y, value]| json!({ "x": x, "y": y, "value": value }))
    }

    /// The line that `permpoly check --ring --json` prints.
    pub fn to_json(&self) -> String {
        let keys = json!({
            "permutation": self.is_permutation(),
            "proved": self.is_permutation().is_some(),
            "method": "lifting",
            "witness": self.witness_json(),
            "seconds": self.elapsed.as_micros() as f64 / 1e6,
        });
        line(&self.polynomial, keys, self.reason())
    }
}
