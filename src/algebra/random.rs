//! Seeded randomness. The streams are part of what a `--seed` reproduces, so they never change.

use num_bigint::BigUint;
use rand_chacha::ChaCha12Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::{Field, Residue};
use crate::error::{Error, ErrorKind, Result};

#[derive(Clone, Debug)]
pub struct Random(ChaCha12Rng);

impl Random {
    pub fn seeded(seed: u64) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        Self(ChaCha12Rng::from_seed(key))
    }

    /// From `seed`, or from the operating system without one.
    pub fn new(seed: Option<u64>) -> Result<Self> {
        if let Some(seed) = seed {
            return Ok(Self::seeded(seed));
        }
        let mut key = [0; 32];
        getrandom::fill(&mut key)
            .map_err(|error| Error::new(ErrorKind::Io, format!("no system randomness: {error}")))?;
        Ok(Self(ChaCha12Rng::from_seed(key)))
    }

    /// Uniform in 0..`bound`, for a positive bound.
    pub fn below(&mut self, bound: &BigUint) -> BigUint {
        let words = bound.bits().div_ceil(32);
        loop {
            let value =
                BigUint::new((0..words).map(|_| self.0.next_u32()).collect()) >> (32 * words - bound.bits());
            if value < *bound {
                return value;
            }
        }
    }

    /// Uniform in 0..`bound`, for a positive bound.
    pub fn word_below(&mut self, bound: u64) -> u64 {
        self.below(&bound.into()).iter_u64_digits().next().unwrap_or(0)
    }

    pub fn element(&mut self, field: &Field) -> Residue {
        field.decode(&self.below(field.order()))
    }

    pub fn unit(&mut self, field: &Field) -> Residue {
        field.decode(&(self.below(field.units()) + 1u32))
    }
}
