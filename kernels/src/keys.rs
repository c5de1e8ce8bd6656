//! From values to keys: batched division for a projective sequence, a power for an affine one.

use std::mem::swap;
use std::ops::Range;

use crate::evaluate::{Block, Evaluator, reserve};
use crate::fields::{Arithmetic, Row};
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
        let (a, v) = (self.evaluator.arithmetic, &self.evaluator.values[1]);
        reserve(&mut self.prefixes, rows, a);
        self.prefixes[0].clone_from(&v[0]);
        for k in 1..rows {
            let (done, rest) = self.prefixes.split_at_mut(k);
            a.mul(&mut rest[0], &done[k - 1], &v[k]);
        }
        a.store(&self.prefixes[rows - 1], &mut self.codes);
        !self.codes.contains(&0)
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
        let (a, q) = (self.evaluator.arithmetic, self.evaluator.sequence.field.order);
        self.powers.raise(a, &self.prefixes[block.rows - 1], if q > 2 { q - 2 } else { 1 });
        let (u, v) = (&self.evaluator.values[0], &self.evaluator.values[1]);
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
            let (start, keys) = (block.start + first as u64, &self.codes[..a.lanes().min(block.len - first)]);
            // Keys are below 2^62, so only zero borrows into the top bit; this form vectorises.
            if keys.iter().fold(0, |any, key| any | key.wrapping_sub(1)) >> 63 != 0 {
                return Err(Root(start + keys.iter().take_while(|&&key| key != 0).count() as u64));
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

/// Rows for raising a row to a power by windows of three bits.
struct Powers {
    result: Row,
    spare: Row,
    /// The powers 1, 3, 5 and 7.
    odd: [Row; 4],
}

impl Powers {
    fn new(a: &dyn Arithmetic) -> Self {
        Self { result: a.row(), spare: a.row(), odd: std::array::from_fn(|_| a.row()) }
    }

    /// Sets `result` to `base` to a positive power.
    fn raise(&mut self, a: &dyn Arithmetic, base: &Row, exponent: u64) {
        let Self { result, spare, odd } = self;
        odd[0].clone_from(base);
        a.mul(spare, base, base);
        for i in 1..odd.len() {
            let (lower, higher) = odd.split_at_mut(i);
            a.mul(&mut higher[0], &lower[i - 1], spare);
        }
        let total = exponent.ilog2() + 1;
        let mut left = total;
        while left > 0 {
            let mut width = if (exponent >> (left - 1)) & 1 == 0 { 1 } else { left.min(3) };
            while width > 1 && (exponent >> (left - width)) & 1 == 0 {
                width -= 1;
            }
            let window = ((exponent >> (left - width)) & ((1 << width) - 1)) as usize;
            if left == total {
                result.clone_from(&odd[window / 2]);
            } else {
                for _ in 0..width {
                    a.mul(spare, result, result);
                    swap(result, spare);
                }
                if window > 0 {
                    a.mul(spare, result, &odd[window / 2]);
                    swap(result, spare);
                }
            }
            left -= width;
        }
    }
}
