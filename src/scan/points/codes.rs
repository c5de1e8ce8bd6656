//! A field below 2^62 in the kernels' codes, one element at a time.

use std::sync::Arc;

use permpoly_kernels::WordField;

use crate::algebra::{Field, Residue, WordRing, cyclic};
use crate::scan::Embedding;

/// The bits of a logarithm that one table covers.
const WINDOW: u32 = 8;

pub struct Codes {
    field: Field,
    /// Onto the kernels' copy of the whole field.
    embedding: Arc<Embedding>,
    /// Entry b of table i is the primitive element to the power b * 256^i.
    windows: Vec<Vec<u64>>,
    /// Entry j of table k is x^j to the power p^k.
    conjugates: Vec<Vec<u64>>,
}

impl Codes {
    pub fn new(field: &Field, embedding: Arc<Embedding>) -> Self {
        let words = &embedding.words;
        let units = words.order() - 1;
        let primitive = cyclic::word_transversal(field, units);
        let powers = |base: u64, count: usize| -> Vec<u64> {
            std::iter::successors(Some(1), |&power| Some(words.mul(power, base))).take(count).collect()
        };
        let gamma = embedding.code(&primitive);
        let window =
            |shift: u32| powers(words.pow(gamma, 1 << shift), (units >> shift).min(255) as usize + 1);
        let p = words.characteristic();
        let roots = std::iter::successors(Some(p % words.order()), |&root| Some(words.pow(root, p)));
        let windows = (0..=units.ilog2()).step_by(WINDOW as usize).map(window).collect();
        let conjugates = roots.take(words.degree()).map(|root| powers(root, words.degree())).collect();
        Self { field: field.clone(), embedding, windows, conjugates }
    }

    pub fn words(&self) -> &WordField {
        &self.embedding.words
    }

    /// Whether the sum of the c X^(p^k) permutes, given each k with its c.
    pub fn is_invertible(&self, terms: impl Iterator<Item = (usize, u64)> + Clone) -> bool {
        let image = |j: usize| {
            terms.clone().fold(0, |sum, (k, c)| self.sum(sum, self.product(c, self.conjugates[k][j])))
        };
        self.words().are_independent((0..self.conjugates.len()).map(image))
    }
}

impl WordRing for Codes {
    const ZERO: u64 = 0;
    const ONE: u64 = 1;

    fn field(&self) -> &Field {
        &self.field
    }

    fn units(&self) -> u64 {
        self.words().order() - 1
    }

    fn word(&self, x: &Residue) -> u64 {
        if x.is_one() { 1 } else { self.embedding.code(x) }
    }

    fn of_log(&self, log: u64) -> u64 {
        let factors =
            self.windows.iter().zip(log.to_le_bytes()).map(|(window, byte)| window[usize::from(byte)]);
        factors.fold(1, |product, factor| self.product(product, factor))
    }

    fn sum(&self, a: u64, b: u64) -> u64 {
        if a == 0 { b } else { self.words().add(a, b) }
    }

    fn negation(&self, a: u64) -> u64 {
        self.words().neg(a)
    }

    fn product(&self, a: u64, b: u64) -> u64 {
        match (a, b) {
            (1, other) | (other, 1) => other,
            _ => self.words().mul(a, b),
        }
    }

    fn power(&self, a: u64, exponent: i64) -> u64 {
        self.words().pow(a, exponent.rem_euclid(self.units() as i64) as u64)
    }
}
