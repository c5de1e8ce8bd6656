//! The scan on logarithm tables, for small fields. It stops at the first repeat.
//!
//! The key of a value is its logarithm modulo d, which names its coset of the s-th roots of unity.

use num_integer::Integer;
use num_traits::ToPrimitive;

use super::form::Form;
use super::witness::Collision;
use crate::algebra::logs::{Logs, ZERO, add_mod};

/// A term as the logarithm of its value at the current point, and its exponent modulo N - 1.
#[derive(Clone, Copy, Debug)]
pub struct LogTerm {
    pub value: u64,
    pub exponent: u64,
}

/// The value at the current point; moves every term on to the next.
#[inline]
pub fn step(logs: &Logs, terms: &mut [LogTerm]) -> u64 {
    terms.iter_mut().fold(ZERO, |sum, term| {
        let sum = logs.add(sum, term.value);
        term.value = add_mod(term.value, term.exponent, logs.units);
        sum
    })
}

/// Points evaluated together, so that their look-ups overlap.
const BATCH: usize = 16;

/// `BATCH` steps, one term at a time.
fn next_values(logs: &Logs, terms: &mut [LogTerm]) -> [u64; BATCH] {
    let mut sums = [ZERO; BATCH];
    for term in terms {
        let mut value = term.value;
        for sum in &mut sums {
            *sum = logs.add(*sum, value);
            value = add_mod(value, term.exponent, logs.units);
        }
        term.value = value;
    }
    sums
}

/// The number of points taken, and a collision if there is one. `d` is a multiple of the form's.
pub fn scan(logs: &Logs, form: &Form, d: u64) -> (u64, Option<Collision>) {
    let word = |exponent: &num_bigint::BigUint| exponent.to_u64().unwrap_or(0) % logs.units;
    let mut terms: Vec<LogTerm> =
        form.terms.iter().map(|(e, c)| LogTerm { value: logs.log(c), exponent: word(e) }).collect();
    // For each key: the point that had it, counted from 1, and its value's logarithm over d.
    let mut seen = vec![[0u32; 2]; d as usize];
    let mut values = [ZERO; BATCH];
    for i in 0..d {
        if i.is_multiple_of(BATCH as u64) {
            values = next_values(logs, &mut terms);
        }
        let value = values[i as usize % BATCH];
        if value == ZERO {
            return (i + 1, Some(Collision::root(logs.exp(i))));
        }
        let [earlier, quotient] =
            std::mem::replace(&mut seen[(value % d) as usize], [i as u32 + 1, (value / d) as u32]);
        if earlier > 0 {
            // Adding d * k to the logarithm of a point adds d * k * r to that of its value.
            let s = (logs.units / d) as i64;
            let k =
                (i64::from(quotient) - (value / d) as i64) * (word(&form.r) as i64 % s).extended_gcd(&s).x;
            return (
                i + 1,
                Some(Collision(logs.exp(u64::from(earlier) - 1), logs.exp(i + d * k.rem_euclid(s) as u64))),
            );
        }
    }
    (d, None)
}
