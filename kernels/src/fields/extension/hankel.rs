//! Products in F_{p^n} as matrices, where x^n = constant + coefficient * x^exponent.
//!
//! Take the digits of a factor downwards and round from place exponent - 1, and continue them by the
//! recurrence of the modulus. Multiplying by that factor is then the Hankel matrix of those 2n - 1
//! values (Mastrovito), with its rows in the same order of places. The places below the exponent are
//! divided by the constant before, and multiplied by it after. Two products can share a matrix.

use super::Turn;
use crate::fields::Line;
use crate::fields::row::with_scratch;
use crate::scalar::WordField;
use crate::scatter::ScatterBatch;
use crate::tuning::ROW_BYTES;

/// A matrix, with what its products need, takes at most the room of so many elements.
pub const ROOM: usize = 4;

/// A modulus of at most three terms, with the exponent at most n / 2 and at most n - 2.
#[derive(Clone, Copy)]
pub struct Trinomial {
    pub degree: usize,
    pub constant: u64,
    pub coefficient: u64,
    pub exponent: usize,
}

impl Trinomial {
    pub fn of(field: &WordField) -> Option<Self> {
        let degree = field.degree;
        let (constant, (exponent, coefficient)) = match field.tail[..] {
            [(_, constant)] => (constant, (0, 0)),
            [(_, constant), term] if term.0 + 2 <= degree => (constant, term),
            _ => return None,
        };
        Some(Self { degree, constant, coefficient, exponent })
    }

    /// The place of a row of the matrix, and of one of its first n values.
    pub fn place(self, row: usize) -> usize {
        (self.exponent + self.degree - 1 - row) % self.degree
    }

    /// Those of all the rows.
    pub fn places(self) -> Vec<usize> {
        (0..self.degree).map(|row| self.place(row)).collect()
    }

    /// The places that the constant changes.
    pub fn scaled(self) -> usize {
        if self.constant == 1 { 0 } else { self.exponent }
    }
}

/// The two stages of a product, for one kind of digits.
pub trait Stages: Send + Sync {
    /// Whether `apply` scatters a key for every fourth product.
    fn scatters(&self) -> bool;
    /// Writes the matrices of some factors.
    fn expand(&self, matrices: &mut [Line], factors: &[Line]);
    /// Fills `out` with the products of elements and matrices.
    fn apply(&self, out: &mut [Line], elements: &[Line], matrices: &mut [Line], keys: &mut ScatterBatch<u32>);

    /// [`Hankel::turn`] with no matrix in memory. False if it cannot, and then nothing is done.
    fn turn_in_registers(
        &self,
        _turn: &mut Turn,
        _running: &mut [Line],
        _keys: &mut ScatterBatch<u32>,
    ) -> bool {
        false
    }
}

pub struct Hankel {
    stages: Box<dyn Stages>,
    /// Lines that are multiplied at once, in whole groups.
    batch: usize,
}

impl Hankel {
    /// `grain` is the lines of the least operand.
    pub fn new(stages: Box<dyn Stages>, grain: usize) -> Self {
        Self { stages, batch: (ROW_BYTES / size_of::<Line>()).next_multiple_of(grain) }
    }

    /// The keys that one pass of a division scatters, over so many elements.
    pub fn scattered_keys(&self, elements: usize) -> usize {
        if self.stages.scatters() { elements / 2 } else { 0 }
    }

    /// `out = a * b`.
    pub fn mul(&self, out: &mut [Line], a: &[Line], b: &[Line]) {
        with_scratch(|matrices| {
            matrices.reserve(ROOM * self.batch);
            for (i, out) in out.chunks_mut(self.batch).enumerate() {
                self.stages.expand(matrices, &b[i * self.batch..][..out.len()]);
                self.stages.apply(out, &a[i * self.batch..], matrices, &mut ScatterBatch::none());
            }
        });
    }

    /// The two products of each step share a matrix.
    pub fn turn(&self, mut turn: Turn, running: &mut [Line], keys: &mut ScatterBatch<u32>) {
        if self.stages.turn_in_registers(&mut turn, running, keys) {
            return;
        }
        with_scratch(|matrices| {
            matrices.reserve(ROOM * running.len());
            for step in turn.places(turn.u.len(), running.len()) {
                self.stages.expand(matrices, running);
                self.stages.apply(&mut turn.out[step.clone()], &turn.u[step.clone()], matrices, keys);
                self.stages.apply(running, &turn.v[step], matrices, keys);
            }
        });
    }
}
