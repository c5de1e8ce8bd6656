//! A homogeneous function on F_{q^k} as a map of the norms.
//!
//! Only the product t of the conjugates of X matters, so they are taken as (t, 1, ..., 1).

use num_bigint::BigUint;

use super::{Ring, Split, Tuple, Tuples, no_map};
use crate::algebra::{Dense, Field, Fraction, Residue};
use crate::error::Result;

/// Only a power of 0 can reach this without passing the limit on the degree.
const MAX_WEIGHT: i64 = 1 << 20;

pub struct Norms {
    pub tuples: Tuples,
}

#[derive(Clone)]
pub struct Weighted {
    tuple: Tuple,
    /// Its degree in each conjugate of X, less that in the last.
    pub weights: Vec<i64>,
}

impl Weighted {
    fn new(tuple: Tuple, weights: Vec<i64>) -> Self {
        let last = weights[weights.len() - 1];
        Self { tuple, weights: weights.into_iter().map(|weight| weight - last).collect() }
    }

    /// Its norm, as a function of t.
    pub fn norm(&self) -> Fraction {
        self.tuple[1..].iter().fold(self.tuple[0].clone(), |product, entry| product.times(entry))
    }

    /// The F for which it is F(t) times the monomial that has its weights.
    pub fn cofactor(&self) -> Fraction {
        self.tuple[0].times(&Fraction::from(Dense::x(self.tuple[0].field())).pow(-self.weights[0]))
    }
}

impl Norms {
    /// `step` and `limit` are as in [`Tuples`].
    pub fn new(field: &Field, step: &BigUint, count: usize, limit: usize) -> Self {
        let mut variable = vec![Fraction::constant(field, Residue::one()); count];
        variable[0] = Dense::x(field).into();
        Self { tuples: Tuples::new(step, variable, limit) }
    }
}

impl Ring for Norms {
    type Element = Weighted;

    fn constant(&self, c: &Residue) -> Weighted {
        let tuple = self.tuples.constant(c);
        Weighted { weights: vec![0; tuple.len()], tuple }
    }

    fn variable(&self) -> Weighted {
        let tuple = self.tuples.variable();
        Weighted { weights: (0..tuple.len()).map(|i| i64::from(i == 0)).collect(), tuple }
    }

    fn is_zero(&self, a: &Weighted) -> bool {
        self.tuples.is_zero(&a.tuple)
    }

    fn add(&self, a: &Weighted, b: &Weighted) -> Result<Weighted> {
        ensure!(a.weights == b.weights, no_map());
        Ok(Weighted { tuple: self.tuples.add(&a.tuple, &b.tuple)?, weights: a.weights.clone() })
    }

    fn mul(&self, a: &Weighted, b: &Weighted) -> Result<Weighted> {
        let weights: Vec<i64> = a.weights.iter().zip(&b.weights).map(|(a, b)| a + b).collect();
        ensure!(weights.iter().all(|weight| weight.abs() <= MAX_WEIGHT), no_map());
        Ok(Weighted { tuple: self.tuples.mul(&a.tuple, &b.tuple)?, weights })
    }

    fn conjugate(&self, a: &Weighted) -> Weighted {
        let mut weights = a.weights.clone();
        weights.rotate_right(1);
        Weighted::new(self.tuples.conjugate(&a.tuple), weights)
    }

    fn inv(&self, a: &Weighted) -> Weighted {
        Weighted {
            tuple: self.tuples.inv(&a.tuple),
            weights: a.weights.iter().map(|weight| -weight).collect(),
        }
    }

    fn divides_by(&mut self, a: &Weighted) {
        self.tuples.divides_by(&a.tuple);
    }

    fn split_power(&mut self, base: &Weighted, exponent: &Split) -> Result<Weighted> {
        ensure!(base.weights.iter().all(|&weight| weight == 0), no_map());
        Ok(Weighted { tuple: self.tuples.split_power(&base.tuple, exponent)?, weights: base.weights.clone() })
    }
}
