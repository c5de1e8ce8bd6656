//! The scan on logarithm tables, for small fields. It stops at the first repeat.
//!
//! The key of a value is its logarithm modulo d, which names its coset of the s-th roots of unity.

use num_integer::Integer;

use crate::algebra::logs::{ZERO, add_mod};
use crate::algebra::{Divisor, Logs};
use crate::map::WordTerm;
use crate::shape::Collision;

/// The sum of terms that hold their values at the current point; moves each on to the next.
#[inline]
pub fn step(logs: &Logs, terms: &mut [WordTerm]) -> u64 {
    terms.iter_mut().fold(ZERO, |sum, term| {
        let sum = logs.add(sum, term.value);
        term.value = add_mod(term.value, term.exponent, logs.units);
        sum
    })
}

/// Points evaluated together, so that their look-ups overlap.
const BATCH: usize = 16;

/// `BATCH` steps, one term at a time.
fn next_values(logs: &Logs, terms: &mut [WordTerm]) -> [u64; BATCH] {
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

/// The values of a polynomial at the points 0, 1, 2, ..., which must be asked for in that order.
pub fn values_in_order(logs: &Logs, mut terms: Vec<WordTerm>) -> impl FnMut(u64) -> u64 {
    let mut values = [ZERO; BATCH];
    move |i| {
        if i.is_multiple_of(BATCH as u64) {
            values = next_values(logs, &mut terms);
        }
        values[i as usize % BATCH]
    }
}

/// The first point whose value is 0, or has the key of an earlier one.
#[derive(Clone, Copy)]
pub struct Clash {
    pub point: u64,
    /// `None` at a root.
    pub earlier: Option<u64>,
}

impl Clash {
    /// The witness, for a map of weight `r` with `d` keys and these values.
    pub fn collision(self, logs: &Logs, r: u64, d: u64, mut value: impl FnMut(u64) -> u64) -> Collision {
        let Some(earlier) = self.earlier else { return Collision::root(logs.exp(self.point)) };
        // Adding d * k to the logarithm of a point adds d * k * r to that of its value.
        let s = i128::from(logs.units / d);
        let gap = i128::from(value(earlier) / d) - i128::from(value(self.point) / d);
        let k = gap * (i128::from(r) % s).extended_gcd(&s).x;
        Collision(logs.exp(earlier), logs.exp(self.point + d * k.rem_euclid(s) as u64))
    }
}

/// Marks keys for one map after another, with no clearing in between.
#[derive(Default)]
pub struct Stamps {
    /// For each key, `base` plus the number of the point that had it, counted from 1.
    stamps: Vec<u32>,
    /// No stamp of an earlier map is above this.
    base: u32,
}

impl Stamps {
    /// The criterion on the first `points` of `keys` points. `value` is asked for each in order.
    #[inline]
    pub fn first_clash<E>(
        &mut self,
        keys: Divisor,
        points: u64,
        mut value: impl FnMut(u64) -> Result<u64, E>,
    ) -> Result<Option<Clash>, E> {
        if self.stamps.len() < keys.value() as usize || self.base.checked_add(points as u32).is_none() {
            *self = Self { stamps: vec![0; keys.value() as usize], base: 0 };
        }
        let stamps = &mut self.stamps[..keys.value() as usize];
        let base = self.base;
        self.base += points as u32;
        for point in 0..points {
            let value = value(point)?;
            if value == ZERO {
                return Ok(Some(Clash { point, earlier: None }));
            }
            let stamp = std::mem::replace(&mut stamps[keys.reduce(value) as usize], base + point as u32 + 1);
            if stamp > base {
                return Ok(Some(Clash { point, earlier: Some(u64::from(stamp - base) - 1) }));
            }
        }
        Ok(None)
    }
}
