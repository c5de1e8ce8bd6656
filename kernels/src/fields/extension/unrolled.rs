//! The stages of a [`hankel`](super::hankel) product at a small degree, unrolled in full.

use bytemuck::Zeroable;

use super::Turn;
use super::hankel::{Stages, Trinomial};
use crate::fields::Line;
use crate::fields::coefficients::{Digits, by_degree, downwards};
use crate::fields::row::{view, view_mut};
use crate::lanes::Token;
use crate::scalar::WordField;
use crate::scatter::ScatterBatch;

/// A matrix is 2N vectors, the last unused. Each has a value, packed with the next.
#[derive(Clone, Copy)]
struct Unrolled<C: Digits, const N: usize> {
    digits: C,
    modulus: Trinomial,
    places: [usize; N],
    /// Whether a matrix can hold its values unreduced.
    is_lazy: bool,
    /// The constant and the coefficient, as factors in the recurrence.
    tail: [C::D; 2],
    constant: C::D,
    inverse: C::D,
}

pub fn new<C: Digits>(digits: C, field: &WordField) -> Option<Box<dyn Stages>> {
    let modulus = Trinomial::of(field)?;
    by_degree!(C, field.degree, N => return Some(Box::new(Unrolled::<C, N>::new(digits, field, modulus))));
    None
}

impl<C: Digits, const N: usize> Unrolled<C, N> {
    fn new(digits: C, field: &WordField, modulus: Trinomial) -> Self {
        let Trinomial { constant, coefficient, exponent, .. } = modulus;
        // Unreduced, a value is at most this many digits. Past exponent 1, some are made of other new ones.
        let growth = constant + coefficient * if exponent > 1 { constant + coefficient } else { 1 };
        let can_pack = C::PACKED == 1 || growth * (field.p - 1) < C::PACKED_BOUND;
        let is_lazy = can_pack && growth * N as u64 <= digits.capacity() as u64;
        Self {
            digits,
            modulus,
            places: std::array::from_fn(|row| modulus.place(row)),
            is_lazy,
            tail: [constant, coefficient].map(|c| if is_lazy { digits.integer(c) } else { digits.splat(c) }),
            constant: digits.splat(constant),
            inverse: digits.splat(field.inv(constant)),
        }
    }

    /// Writes the matrix of a factor. `exponent` is that of the modulus, as far as the compiler knows it.
    #[inline(always)]
    fn expand_one(&self, matrix: &mut [C::D], factor: &[C::D; N], exponent: usize) {
        let Self { digits: c, ref places, is_lazy, tail: [constant, coefficient], inverse, .. } = *self;
        let scaled = self.modulus.scaled().min(exponent);
        let mut last = C::D::zeroed();
        downwards!(left < N => {
            let m = N - 1 - left;
            let mut next = factor[places[m]];
            if m < N / 2 && m < scaled {
                next = c.reduce(c.mul(next, inverse));
            }
            if m > 0 {
                matrix[m - 1] = c.pack(last, next);
            }
            last = next;
        });
        downwards!(left < N - 1 => {
            let m = N - 2 - left;
            let far = c.mul_packed(matrix[m], constant);
            let sum = c.sum(far, c.mul_packed(matrix[m + exponent], coefficient));
            let next = if is_lazy { sum } else { c.reduce(sum) };
            matrix[N + m - 1] = c.pack(last, next);
            last = next;
        });
        matrix[2 * N - 2] = last;
    }

    #[inline(always)]
    fn apply_one(&self, out: &mut [C::D; N], element: &[C::D; N], matrix: &[C::D]) {
        let Self { digits: c, ref places, constant, .. } = *self;
        let mut packed = *element;
        for i in 0..N / 2 {
            packed[2 * i] = c.pack(element[2 * i], element[2 * i + 1]);
        }
        downwards!(row < N => {
            let mut sum = C::D::zeroed();
            for i in 0..N.div_ceil(C::PACKED) {
                sum = c.sum(sum, c.mul_packed(packed[C::PACKED * i], matrix[row + C::PACKED * i]));
            }
            out[places[row]] = c.reduce(sum);
        });
        for digit in &mut out[..self.modulus.scaled()] {
            *digit = c.reduce(c.mul(*digit, constant));
        }
    }

    /// Registers cannot be indexed, so the exponent must be a constant. It is 0 or 1.
    fn turn<const EXPONENT: usize>(
        &self,
        turn: &mut Turn,
        running: &mut [Line],
        keys: &mut ScatterBatch<u32>,
    ) {
        enable!(self.digits.token(), move || {
            let modulus = Trinomial { degree: N, exponent: EXPONENT, ..self.modulus };
            let this = Self { modulus, places: std::array::from_fn(|row| modulus.place(row)), ..*self };
            let running = view_mut::<C::D>(running).as_chunks_mut::<N>().0;
            let [u, v] = [turn.u, turn.v].map(|lines| view::<C::D>(lines).as_chunks::<N>().0);
            let steps = turn.places(u.len(), running.len());
            let out = view_mut(turn.out).as_chunks_mut().0;
            let mut keys = keys.part(u.len() * (C::COUNT / 2));
            for step in steps {
                let factors = u[step.clone()].iter().zip(&v[step.clone()]);
                for ((out, running), (u, v)) in out[step].iter_mut().zip(&mut *running).zip(factors) {
                    let mut matrix = [[C::D::zeroed(); 2]; N];
                    let matrix = matrix.as_flattened_mut();
                    this.expand_one(matrix, running, EXPONENT);
                    this.apply_one(running, v, matrix);
                    this.apply_one(out, u, matrix);
                    keys.run(C::COUNT / 2);
                }
            }
        });
    }
}

impl<C: Digits, const N: usize> Stages for Unrolled<C, N> {
    fn scatters(&self) -> bool {
        true
    }

    fn expand(&self, matrices: &mut [Line], factors: &[Line]) {
        enable!(self.digits.token(), move || {
            let this = *self;
            let exponent = self.modulus.exponent.min(N / 2);
            let factors = view::<C::D>(factors).as_chunks::<N>().0;
            for (matrix, factor) in view_mut::<C::D>(matrices).chunks_exact_mut(2 * N).zip(factors) {
                this.expand_one(matrix, factor, exponent);
            }
        });
    }

    fn apply(
        &self,
        out: &mut [Line],
        elements: &[Line],
        matrices: &mut [Line],
        keys: &mut ScatterBatch<u32>,
    ) {
        enable!(self.digits.token(), move || {
            let this = *self;
            let mut keys = keys.part(view::<C::D>(out).len() / N * (C::COUNT / 4));
            let elements = view::<C::D>(elements).as_chunks::<N>().0;
            let operands = elements.iter().zip(view::<C::D>(matrices).chunks_exact(2 * N));
            for (out, (element, matrix)) in view_mut(out).as_chunks_mut::<N>().0.iter_mut().zip(operands) {
                this.apply_one(out, element, matrix);
                keys.run(C::COUNT / 4);
            }
        });
    }

    fn turn_in_registers(&self, turn: &mut Turn, running: &mut [Line], keys: &mut ScatterBatch<u32>) -> bool {
        if const { N <= C::IN_REGISTERS } {
            match self.modulus.exponent {
                0 => self.turn::<0>(turn, running, keys),
                1 => self.turn::<1>(turn, running, keys),
                _ => return false,
            }
            return true;
        }
        false
    }
}
