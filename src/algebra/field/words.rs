//! A field whose elements are machine words, as logarithms or as codes.

use crate::algebra::{Field, Residue};

pub trait WordRing: Send + Sync {
    const ZERO: u64;
    const ONE: u64;

    fn field(&self) -> &Field;
    /// The number of units.
    fn units(&self) -> u64;
    fn word(&self, x: &Residue) -> u64;
    /// A power of the primitive element that domains are listed by. `log` is below the number of units.
    fn of_log(&self, log: u64) -> u64;
    fn sum(&self, a: u64, b: u64) -> u64;
    fn negation(&self, a: u64) -> u64;
    fn product(&self, a: u64, b: u64) -> u64;
    /// For a unit.
    fn power(&self, a: u64, exponent: i64) -> u64;
}

/// `a * b` modulo `n`.
#[inline]
pub fn mul_mod(a: u64, b: u64, n: u64) -> u64 {
    match a.checked_mul(b) {
        Some(product) => product % n,
        None => (u128::from(a) * u128::from(b) % u128::from(n)) as u64,
    }
}
