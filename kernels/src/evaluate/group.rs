//! The recurrence by products of a few terms.
//!
//! Lane l of step k is point `start + k * step + l`, so a term goes down a lane by a constant B of
//! norm 1. The sum of G terms then obeys the recurrence of the product of Z^2 - Tr(B) Z + 1. That is
//! a palindrome, so a coordinate costs G products and one reduction. An affine sum obeys the product
//! of Z - B, at the same cost.

use std::iter::successors;
use std::mem::swap;

use super::ratios::Ratios;
use crate::fields::{Arithmetic, Recurrence, Row};
use crate::quotient::product;
use crate::sequence::{Pair, Term};

pub struct Group<'a> {
    recurrence: Recurrence<'a>,
    /// The next steps of each coordinate, as many as the order of the recurrence.
    pending: Vec<Row>,
}

impl<'a> Group<'a> {
    /// For up to `GROUP_TERMS` terms, from their point `offset` on.
    pub fn new(a: &'a dyn Arithmetic, ratios: &Ratios, terms: &[Term], offset: u64) -> Self {
        let s = ratios.sequence;
        let f = &s.field;
        let coordinates = s.coordinates();
        let step = a.lines(a.step());
        let mut pending = vec![a.zeros(coordinates * terms.len() * a.step()); coordinates];
        let mut spare = [(); 2].map(|()| a.zeros(a.step()));
        let mut polynomial = vec![1];
        for term in terms {
            let ratio = ratios.over(term, a.step());
            let factor = [1, f.neg(s.trace(ratio)), 1];
            polynomial = product(f, &polynomial, &factor[2 - coordinates..]);
            let matrix = [ratio, s.times_theta(ratio)].map(|column| column.map(|c| a.repeat(c, a.step())));
            let mut value = first_step(a, ratios, term, offset, &mut spare);
            for start in (0..pending[0].len()).step_by(step) {
                for (steps, part) in pending.iter_mut().zip(&value) {
                    a.add(&mut spare[0], &steps[start..], part);
                    steps[start..][..step].copy_from_slice(&spare[0]);
                }
                transform(a, &mut value, &matrix, &mut spare[..coordinates]);
            }
        }
        let coefficients = &polynomial[coordinates - 1..][..terms.len()];
        let constants: Vec<u64> = coefficients.iter().map(|&c| f.neg(c)).collect();
        Self { recurrence: a.recurrence(&constants, coordinates == 2), pending }
    }

    /// Puts the next `lines` lines of one coordinate at the start of `strip`.
    pub fn advance(&mut self, coordinate: usize, strip: &mut Row, lines: usize) {
        let pending = &mut self.pending[coordinate];
        strip.reserve(pending.len() + lines);
        let strip = &mut strip[..pending.len() + lines];
        strip[..pending.len()].copy_from_slice(pending);
        (self.recurrence)(strip);
        pending.copy_from_slice(&strip[lines..]);
    }
}

/// One step of a term, as the product of two short tables of powers.
fn first_step(
    a: &dyn Arithmetic,
    ratios: &Ratios,
    term: &Term,
    offset: u64,
    spare: &mut [Row; 2],
) -> [Row; 2] {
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
    let shifted: Vec<Pair> = low.iter().map(|&x| s.times_theta(x)).collect();
    let load = |table: &[Pair], shift: u32, mask: usize| {
        [0, 1]
            .map(|c| a.elements(&(0..lanes).map(|lane| table[(lane >> shift) & mask][c]).collect::<Vec<_>>()))
    };
    let mask = (1 << low_bits) - 1;
    let matrix = [load(&low, 0, mask), load(&shifted, 0, mask)];
    let mut value = load(&high, low_bits, usize::MAX);
    transform(a, &mut value, &matrix, &mut spare[..s.coordinates()]);
    value
}

/// Multiplies `value` by the element whose products with 1 and with theta are `columns`. There is
/// one spare row for each coordinate.
fn transform(a: &dyn Arithmetic, value: &mut [Row; 2], columns: &[[Row; 2]; 2], spare: &mut [Row]) {
    let coordinates = spare.len();
    for (c, out) in spare.iter_mut().enumerate() {
        let pairs = [(&value[0][..], &columns[0][c][..]), (&value[1], &columns[1][c])];
        a.dot(out, &pairs[..coordinates], None);
    }
    value.iter_mut().zip(spare).for_each(|(value, product)| swap(value, product));
}
