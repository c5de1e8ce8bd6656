//! Residue classes of n, split until every choice about the exponents holds for a whole class.

use num_bigint::{BigInt, BigUint};

use super::Answer;
use super::period::{joined, order};
use crate::algebra::MAX_FIELD_BITS;
use crate::algebra::integer::coprime_part;
use crate::error::Result;
use crate::family::{Exponents, Progression};
use crate::run::limits;

/// What holds for each n from `first` on, by its residue.
pub struct Classes<T> {
    /// For each class, what was found, or else the answer.
    pub classes: Vec<Result<T, Answer>>,
    pub first: u64,
}

impl<T> Classes<T> {
    /// `analyse` works at one n of a class, and gives back the exponents with the choices that it made there.
    pub fn find(
        p: &BigUint,
        sizes: &Progression,
        mut analyse: impl FnMut(Exponents) -> (Result<T>, Exponents),
    ) -> Result<Self> {
        let mut root = 1;
        let mut count = 1;
        let mut found = Self { classes: Vec::new(), first: 1 };
        while (found.classes.len() as u64) < count {
            limits::check()?;
            let n = least_in_class(found.classes.len() as u64, count, found.first);
            if sizes.degree(n) * (p.bits() - 1) > MAX_FIELD_BITS {
                return Err(limit!("a class needs a field of more than {MAX_FIELD_BITS} bits"));
            }
            let (outcome, exponents) = analyse(Exponents::in_class(p, sizes, n, root));
            let class = match outcome {
                Ok(class) => Ok(class),
                Err(error) => Err(Answer::of_error(error)?),
            };
            let Exponents { modulus, least, period, root: needed_root, .. } = exponents;
            if needed_root != root {
                (root, count) = (needed_root, needed_root);
                found = Self { classes: Vec::new(), first: 1 };
                continue;
            }
            let power = |n: u64| Exponents::in_class(p, sizes, n, root).power_of_p();
            // The powers of p repeat modulo a number once they are multiples of its part in p.
            let wild = BigInt::from(modulus.magnitude() / coprime_part(modulus.magnitude().clone(), p));
            let first = (found.first..=MAX_FIELD_BITS).find(|&n| power(n) > least && power(n) >= wild);
            let needed = (
                joined(count, root * joined(period, order(p, modulus.magnitude())?)?)?,
                first.unwrap_or(MAX_FIELD_BITS + 1),
            );
            if needed == (count, found.first) {
                found.classes.push(class);
            } else {
                (count, found.first) = needed;
                found.classes.clear();
            }
        }
        Ok(found)
    }

    pub fn at(&self, n: u64) -> &Result<T, Answer> {
        &self.classes[(n % self.classes.len() as u64) as usize]
    }
}

fn least_in_class(residue: u64, modulus: u64, first: u64) -> u64 {
    residue + first.saturating_sub(residue).next_multiple_of(modulus)
}
