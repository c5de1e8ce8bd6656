//! From values to keys: batched division for a projective sequence, a power for an affine one.

use std::mem::swap;
use std::ops::Range;

use crate::evaluate::{Block, Evaluator, reserve};
use crate::fields::{Arithmetic, Row};
use crate::invert::prefix_products;
use crate::powers::Powers;
use crate::sequence::{Sequence, Shape};

/// The number of a point whose value is zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Root(pub u64);

/// Takes the number of a point, and the keys from that point on.
pub type Sink<'a> = dyn FnMut(u64, &[u64]) + 'a;

/// A source of keys, used by one thread.
pub trait Reader: Send {
    /// Gives `sink` the key of every point in `points` once, in runs that come in any order.
    fn read(&mut self, points: Range<u64>, sink: &mut Sink) -> Result<(), Root>;
}

/// Reads the keys of a [`Sequence`].
pub struct KeyReader<'a> {
    evaluator: Evaluator<'a>,
    prefixes: Vec<Row>,
    powers: Powers,
    codes: Vec<u64>,
    /// Places in the block where v = 0, in rising order.
    infinities: Vec<usize>,
}

impl<'a> KeyReader<'a> {
    /// A reader of `sequence`; `arithmetic` must be for its field.
    pub fn new(sequence: &'a Sequence, arithmetic: &'a dyn Arithmetic) -> Self {
        Self {
            evaluator: Evaluator::new(sequence, arithmetic),
            prefixes: Vec::new(),
            powers: Powers::new(arithmetic),
            codes: vec![0; arithmetic.lanes()],
            infinities: Vec::new(),
        }
    }

    /// Sets `prefixes[k]` to the product of v over rows 0 to k. False if a lane met a zero.
    fn multiply_denominators(&mut self, rows: usize) -> bool {
        let a = self.evaluator.arithmetic;
        reserve(&mut self.prefixes, rows, a);
        prefix_products(a, &mut self.prefixes, &self.evaluator.values[1][..rows], &mut self.codes)
    }

    /// Notes each v = 0 and replaces it with 1, so that it does not poison its lane.
    fn patch_zeros(&mut self, block: Block) -> Result<(), Root> {
        let a = self.evaluator.arithmetic;
        let mut numerators = self.codes.clone();
        for k in 0..block.rows {
            a.store(&self.evaluator.values[1][k], &mut self.codes);
            if !self.codes.contains(&0) {
                continue;
            }
            a.store(&self.evaluator.values[0][k], &mut numerators);
            for (lane, v) in self.codes.iter_mut().enumerate().filter(|(_, v)| **v == 0) {
                *v = 1;
                let place = k * a.lanes() + lane;
                match numerators[lane] {
                    _ if place >= block.len => {}
                    0 => return Err(Root(block.start + place as u64)),
                    _ => self.infinities.push(place),
                }
            }
            a.load(&mut self.evaluator.values[1][k], &self.codes);
        }
        Ok(())
    }

    /// Four products a point, and one true inversion for the block.
    fn divide(&mut self, block: Block, sink: &mut Sink) -> Result<(), Root> {
        self.infinities.clear();
        if !self.multiply_denominators(block.rows) {
            self.patch_zeros(block)?;
            self.multiply_denominators(block.rows);
        }
        let a = self.evaluator.arithmetic;
        let q = self.evaluator.sequence.field.order;
        self.powers.invert(a, &self.prefixes[block.rows - 1], q);
        let u = &self.evaluator.values[0];
        let v = &self.evaluator.values[1];
        let Powers { result: inverse, spare, odd } = &mut self.powers;
        let key = &mut odd[0];
        for k in (0..block.rows).rev() {
            if k > 0 {
                a.mul(spare, inverse, &self.prefixes[k - 1]);
                a.mul(key, spare, &u[k]);
                a.mul(spare, inverse, &v[k]);
                swap(inverse, spare);
            } else {
                a.mul(key, inverse, &u[0]);
            }
            a.store(key, &mut self.codes);
            let first = k * a.lanes();
            while let Some(place) = self.infinities.pop_if(|place| *place >= first) {
                self.codes[place - first] = q;
            }
            sink(block.start + first as u64, &self.codes[..a.lanes().min(block.len - first)]);
        }
        Ok(())
    }

    fn raise(&mut self, block: Block, power: u64, sink: &mut Sink) -> Result<(), Root> {
        let a = self.evaluator.arithmetic;
        for (k, mut row) in self.evaluator.values[0][..block.rows].iter().enumerate() {
            if power > 1 {
                self.powers.raise(a, row, power);
                row = &self.powers.result;
            }
            a.store(row, &mut self.codes);
            let first = k * a.lanes();
            let start = block.start + first as u64;
            let keys = &self.codes[..a.lanes().min(block.len - first)];
            if let Some(lane) = first_zero(keys) {
                return Err(Root(start + lane as u64));
            }
            sink(start, keys);
        }
        Ok(())
    }
}

impl Reader for KeyReader<'_> {
    fn read(&mut self, mut points: Range<u64>, sink: &mut Sink) -> Result<(), Root> {
        while !points.is_empty() {
            let block = self.evaluator.block(points.start, points.end);
            match self.evaluator.sequence.shape {
                Shape::Projective { .. } => self.divide(block, sink)?,
                Shape::Affine { power } => self.raise(block, power, sink)?,
            }
            points.start += block.len as u64;
        }
        Ok(())
    }
}

/// The place of the first key that is 0.
pub(crate) fn first_zero(keys: &[u64]) -> Option<usize> {
    // Keys are below 2^62, so only zero borrows into the top bit; this form vectorises.
    let has_zero = keys.iter().fold(0, |any, key| any | key.wrapping_sub(1)) >> 63 != 0;
    has_zero.then(|| keys.iter().take_while(|&&key| key != 0).count())
}
