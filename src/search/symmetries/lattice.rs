//! Subgroups of (Z/U)^n, cut down by one linear condition at a time.

use std::mem::swap;

use crate::algebra::logs::add_mod;
use crate::algebra::words::mul_mod;

pub type Vector = Vec<u64>;

#[derive(Clone)]
pub struct Lattice {
    modulus: u64,
    generators: Vec<Vector>,
}

/// The least positive value that a linear form took, and a vector at which it did.
#[derive(Clone)]
pub struct Pivot {
    /// A divisor of the form's modulus.
    pub value: u64,
    pub vector: Vector,
}

/// Takes `factor` times `other` from `vector`.
pub fn subtract(vector: &mut [u64], factor: u64, other: &[u64], modulus: u64) {
    for (entry, &other) in vector.iter_mut().zip(other) {
        *entry = add_mod(*entry, modulus - mul_mod(factor, other, modulus), modulus);
    }
}

impl Lattice {
    /// All of (Z/`modulus`)^`dimension`.
    pub fn whole(modulus: u64, dimension: usize) -> Self {
        let unit = |i: usize| (0..dimension).map(|j| u64::from(i == j) % modulus).collect();
        Self { modulus, generators: (0..dimension).map(unit).collect() }
    }

    /// Keeps the vectors at which the form with these coefficients is 0.
    pub fn require_zero(&mut self, coefficients: &[u64]) {
        let modulus = self.modulus;
        let form = |vector: &[u64]| {
            let products = vector.iter().zip(coefficients).map(|(&a, &b)| mul_mod(a, b, modulus));
            products.fold(0, |sum, product| add_mod(sum, product, modulus))
        };
        self.restrict(modulus, form);
    }

    /// Keeps the vectors whose entry `i` is a multiple of `period`, which divides the modulus.
    pub fn split_off(&mut self, i: usize, period: u64) -> Pivot {
        self.restrict(period, |vector| vector[i] % period)
    }

    /// Euclid's algorithm on the values of the generators, and on `period` as that of the zero vector.
    fn restrict(&mut self, period: u64, form: impl Fn(&[u64]) -> u64) -> Pivot {
        let mut pivot = Pivot { value: period, vector: vec![0; self.generators.len()] };
        for generator in &mut self.generators {
            let mut value = form(generator);
            while value != 0 {
                subtract(&mut pivot.vector, pivot.value / value, generator, self.modulus);
                pivot.value %= value;
                swap(&mut pivot.vector, generator);
                swap(&mut pivot.value, &mut value);
            }
        }
        pivot
    }
}
