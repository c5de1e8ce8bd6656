//! The recurrence by products of a few terms.
//!
//! Lane l of step k is point `start + k * step + l`, so a term goes down a lane by a constant B of
//! norm 1. The sum of G terms then obeys the recurrence of the product of Z^2 - Tr(B) Z + 1. That is
//! a palindrome, so a coordinate costs G products and one reduction. An affine sum obeys the product
//! of Z - B, at the same cost.

use std::iter::successors;

use super::Plane;
use super::ratios::Ratios;
use crate::fields::{Arithmetic, Recurrence, Row};
use crate::quotient::product;
use crate::scatter::ScatterQueue;
use crate::sequence::{Pair, Sequence, Term};

pub struct Group<'a> {
    recurrence: Recurrence<'a>,
    /// The next steps of each coordinate, as many as the order of the recurrence.
    pending: Vec<Row>,
}

impl<'a> Group<'a> {
    /// For up to `GROUP_TERMS` terms, from their point `offset` on.
    pub fn new(a: &'a dyn Arithmetic, ratios: &Ratios, terms: &[Term], offset: u64) -> Self {
        let first_steps =
            terms.iter().map(|term| (first_step(a, ratios, term, offset), ratios.over(term, a.step())));
        Self::from_first_steps(a, ratios.sequence, first_steps)
    }

    /// Each term comes as its first step, and its ratio from one step to the next.
    pub fn from_first_steps(
        a: &'a dyn Arithmetic,
        s: &Sequence,
        terms: impl ExactSizeIterator<Item = ([Row; 2], Pair)>,
    ) -> Self {
        let f = &s.field;
        let count = terms.len();
        let coordinates = s.coordinates();
        let step = a.lines(a.step());
        let mut pending = vec![a.zeros(coordinates * count * a.step()); coordinates];
        let mut plane = Plane::new(a, s, a.step());
        let mut sum = a.zeros(a.step());
        let mut polynomial = vec![1];
        for (mut value, ratio) in terms {
            let factor = [1, f.neg(s.trace(ratio)), 1];
            polynomial = product(f, &polynomial, &factor[2 - coordinates..]);
            let columns = plane.constant(ratio);
            for start in (0..pending[0].len()).step_by(step) {
                if start > 0 {
                    plane.multiply(&mut value, &columns);
                }
                for (steps, part) in pending.iter_mut().zip(&value) {
                    a.add(&mut sum, &steps[start..], part);
                    steps[start..][..step].copy_from_slice(&sum);
                }
            }
        }
        let coefficients = &polynomial[coordinates - 1..][..count];
        let constants: Vec<u64> = coefficients.iter().map(|&c| f.neg(c)).collect();
        Self { recurrence: a.recurrence(&constants, coordinates == 2), pending }
    }

    /// Puts the next `lines` lines of one axis at the start of `strip`.
    pub fn advance(&mut self, axis: usize, strip: &mut Row, lines: usize, queue: &mut dyn ScatterQueue) {
        let pending = &mut self.pending[axis];
        strip.reserve(pending.len() + lines);
        let strip = &mut strip[..pending.len() + lines];
        strip[..pending.len()].copy_from_slice(pending);
        (self.recurrence)(strip, queue);
        pending.copy_from_slice(&strip[lines..]);
    }
}

/// One step of a term, as the product of two short tables of powers.
fn first_step(a: &dyn Arithmetic, ratios: &Ratios, term: &Term, offset: u64) -> [Row; 2] {
    let s = ratios.sequence;
    let lanes = a.step();
    let low_bits = lanes.ilog2().div_ceil(2);
    let powers = |first: Pair, distance: usize, count: usize| -> Vec<Pair> {
        let times_ratio = s.times(ratios.over(term, distance));
        successors(Some(first), |&x| Some(times_ratio(x))).take(count).collect()
    };
    let times_odd = s.times(ratios.over(term, 1));
    let evens = powers([1, 0], 2, 1 << (low_bits - 1));
    let low: Vec<Pair> = evens.into_iter().flat_map(|even| [even, times_odd(even)]).collect();
    let high = powers(s.mul(term.first, s.pow(term.ratio, offset)), 1 << low_bits, lanes >> low_bits);
    let mut plane = Plane::new(a, s, lanes);
    let columns = plane.columns(plane.load((0..lanes).map(|lane| low[lane % low.len()])));
    let mut value = plane.load((0..lanes).map(|lane| high[lane >> low_bits]));
    plane.multiply(&mut value, &columns);
    value
}
