//! The first keys of one short sum after another, with next to no setup for each.

use std::collections::HashMap;
use std::mem::swap;
use std::ops::ControlFlow;

use crate::fields::{Arithmetic, LinearMap, Row};
use crate::invert::Inverter;
use crate::powers::Powers;
use crate::scalar::WordField;

/// The most ratios whose rows are kept.
const KEPT_RATIOS: usize = 256;

/// The most rows that share an inversion. Fewer come first, since most trials end early.
const MAX_BLOCK_ROWS: usize = 8;

/// `first * ratio^i` at position i.
#[derive(Clone, Copy, Debug)]
pub struct Progression {
    /// The value at position 0.
    pub first: u64,
    /// Not zero.
    pub ratio: u64,
}

/// The powers of a ratio.
struct Ramp {
    /// Those of the first row.
    powers: Row,
    /// From one row to the next.
    step: Row,
}

/// Reads a power of a sum of progressions, on one thread.
pub struct Trials<'a> {
    arithmetic: &'a dyn Arithmetic,
    field: &'a WordField,
    ramps: HashMap<u64, Ramp>,
    /// In F_{q^2}: q - 1, and the map to the q-th power.
    conjugation: Option<(u64, LinearMap<'a>)>,
    inverter: Inverter<'a>,
    powers: Powers,
    terms: Vec<Row>,
    sums: Vec<Row>,
    inverses: Vec<Row>,
    spare: Row,
    keys: Vec<u64>,
}

impl<'a> Trials<'a> {
    /// `arithmetic` must be for `field`.
    pub fn new(field: &'a WordField, arithmetic: &'a dyn Arithmetic) -> Self {
        let half = field.degree / 2;
        let conjugation = || (field.p.pow(half as u32) - 1, arithmetic.linear(&field.frobenius_images(half)));
        Self {
            arithmetic,
            field,
            ramps: HashMap::new(),
            conjugation: field.degree.is_multiple_of(2).then(conjugation),
            inverter: Inverter::new(arithmetic, field),
            powers: Powers::new(arithmetic, arithmetic.lanes()),
            terms: Vec::new(),
            sums: vec![arithmetic.row(); MAX_BLOCK_ROWS],
            inverses: vec![arithmetic.row(); MAX_BLOCK_ROWS],
            spare: arithmetic.row(),
            keys: vec![0; arithmetic.lanes()],
        }
    }

    /// Gives `sink` the codes of the sum to a positive `power`, at the first `count` positions in order.
    pub fn read(
        &mut self,
        terms: &[Progression],
        power: u64,
        count: u64,
        sink: &mut dyn FnMut(&[u64]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.start(terms);
        let lanes = self.keys.len() as u64;
        let mut done = 0;
        while done < count {
            let rows = (done / lanes).clamp(1, MAX_BLOCK_ROWS as u64).min((count - done).div_ceil(lanes));
            self.advance(terms, rows as usize);
            self.raise(power, rows as usize);
            for row in &self.sums[..rows as usize] {
                self.arithmetic.store(row, &mut self.keys);
                sink(&self.keys[..lanes.min(count - done) as usize])?;
                done += lanes;
            }
        }
        ControlFlow::Continue(())
    }

    fn start(&mut self, terms: &[Progression]) {
        let a = self.arithmetic;
        if self.ramps.len() > KEPT_RATIOS {
            self.ramps.clear();
        }
        self.terms.resize_with(terms.len().max(self.terms.len()), || a.row());
        for (term, row) in terms.iter().zip(&mut self.terms) {
            let ramp = self.ramps.entry(term.ratio).or_insert_with(|| Ramp::new(a, self.field, term.ratio));
            a.splat(&mut self.spare, term.first);
            a.mul(row, &ramp.powers, &self.spare);
        }
    }

    /// Sets the first sums to the next rows.
    fn advance(&mut self, terms: &[Progression], rows: usize) {
        let a = self.arithmetic;
        let spare = &mut self.spare;
        self.sums[..rows].iter_mut().for_each(|sum| a.splat(sum, 0));
        for (term, row) in terms.iter().zip(&mut self.terms) {
            let step = &self.ramps[&term.ratio].step;
            for sum in &mut self.sums[..rows] {
                a.add(spare, sum, row);
                swap(sum, spare);
                a.mul(spare, row, step);
                swap(row, spare);
            }
        }
    }

    fn raise(&mut self, power: u64, rows: usize) {
        let a = self.arithmetic;
        let sums = &mut self.sums[..rows];
        match &self.conjugation {
            _ if power == 1 => {}
            Some((quotient, conjugate)) if *quotient == power => {
                self.inverter.invert(&mut self.inverses[..rows], sums);
                for (sum, inverse) in sums.iter_mut().zip(&self.inverses) {
                    conjugate(&mut self.spare, sum);
                    a.mul(sum, &self.spare, inverse);
                }
            }
            _ => sums.iter_mut().for_each(|sum| {
                self.powers.raise(a, sum, power);
                swap(sum, &mut self.powers.result);
            }),
        }
    }
}

impl Ramp {
    /// By doubling, since a scalar product is dear in an odd extension.
    fn new(a: &dyn Arithmetic, field: &WordField, ratio: u64) -> Self {
        let grain = a.grain().lanes;
        let mut codes: Vec<u64> = vec![1];
        let mut factor = ratio;
        while codes.len() < a.lanes() {
            let known = codes.len();
            codes.resize(known.max(grain), 0);
            let mut product = a.zeros(codes.len());
            a.mul(&mut product, &a.elements(&codes), &a.repeat(factor, codes.len()));
            codes.truncate(known);
            codes.extend(&a.codes(&product)[..known]);
            factor = field.mul(factor, factor);
        }
        Self { powers: a.elements(&codes), step: a.constant(factor) }
    }
}
