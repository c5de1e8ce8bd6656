//! From values to keys: batched division for a projective sequence, a power for an affine one.

use std::ops::Range;

use crate::divide::Divider;
use crate::evaluate::{Block, Evaluator, Relations};
use crate::fields::{Arithmetic, Row};
use crate::key_sink::{KeySink, first_zero, widening};
use crate::powers::Powers;
use crate::reader::{Reader, Root, Sink};
use crate::scatter::Idle;
use crate::sequence::{Sequence, Shape};
use crate::tower::{Tower, TowerKeyer};
use crate::tuning::TOWER_BLOCK_POINTS;

/// Gives the keys of blocks of values.
pub(crate) enum Keyer<'a> {
    Quotient(Divider<'a>),
    Power { arithmetic: &'a dyn Arithmetic, power: u64, powers: Powers, codes: Vec<u64> },
}

impl<'a> Keyer<'a> {
    pub fn new(sequence: &'a Sequence, arithmetic: &'a dyn Arithmetic) -> Self {
        let lanes = arithmetic.lanes();
        match sequence.shape {
            Shape::Projective { .. } => Self::Quotient(Divider::new(arithmetic, &sequence.field)),
            Shape::Affine { power } => {
                let powers = Powers::new(arithmetic, lanes);
                Self::Power { arithmetic, power, powers, codes: vec![0; lanes] }
            }
        }
    }

    /// `values` has each coordinate, with room for whole rows.
    pub fn keys(&mut self, values: &mut [Row], block: Block, key_sink: &mut dyn KeySink) -> Result<(), Root> {
        let (a, power, powers, codes) = match self {
            Self::Quotient(divider) => {
                let (u, others) = values.split_first_mut().expect("a value has a coordinate");
                return divider.divide(u, &mut others[0], block, key_sink);
            }
            Self::Power { arithmetic, power, powers, codes } => (*arithmetic, *power, powers, codes),
        };
        for (first, mut row) in
            (0..block.len).step_by(codes.len()).zip(values[0].chunks(a.lines(codes.len())))
        {
            if power > 1 {
                powers.raise(a, row, power);
                row = &powers.result;
            }
            let start = block.start + first as u64;
            let keys = a.keys(row, codes).first(block.len - first);
            if let Some(lane) = keys.first_zero() {
                return Err(Root(start + lane as u64));
            }
            key_sink.take(start, keys);
        }
        Ok(())
    }
}

/// What the keys of a reader are.
enum Keying<'a> {
    Codes(Box<Keyer<'a>>),
    Logarithms(TowerKeyer<'a>),
}

/// Reads the keys of a [`Sequence`].
pub struct KeyReader<'a> {
    evaluator: Evaluator<'a>,
    keying: Keying<'a>,
}

impl<'a> KeyReader<'a> {
    /// A reader of `sequence`; `arithmetic` must be for its field, and `relations` for both.
    pub fn new(
        sequence: &'a Sequence,
        arithmetic: &'a dyn Arithmetic,
        relations: Option<&'a Relations>,
    ) -> Self {
        let evaluator = Evaluator::new(sequence, arithmetic, relations);
        Self { evaluator, keying: Keying::Codes(Box::new(Keyer::new(sequence, arithmetic))) }
    }

    /// In a projective sequence over the tower's field, gives [`Tower::key`] of each key.
    #[must_use]
    pub fn by_logarithms(self, tower: &'a Tower) -> Self {
        Self { keying: Keying::Logarithms(TowerKeyer::new(tower)), ..self }
    }

    /// In a projective sequence, gives a root the key after all others, where it would end a read.
    #[must_use]
    pub fn keying_roots(mut self) -> Self {
        if let Keying::Codes(keyer) = &mut self.keying
            && let Keyer::Quotient(divider) = &mut **keyer
        {
            divider.keys_roots = true;
        }
        self
    }

    /// The points at which the last coordinate is 0, in order. This needs no division.
    pub fn zeros(&mut self, mut points: Range<u64>) -> Vec<u64> {
        let a = self.evaluator.arithmetic;
        let mut codes = vec![0; a.lanes()];
        let mut zeros = Vec::new();
        while !points.is_empty() {
            let block = self.evaluator.block(points.start, points.end, &mut Idle);
            let end = block.start + block.len as u64;
            let rows =
                self.evaluator.values.last().into_iter().flat_map(|values| values.chunks(a.lines(a.lanes())));
            for (start, row) in (block.start..end).step_by(codes.len()).zip(rows) {
                a.store(row, &mut codes);
                if first_zero(&codes).is_some() {
                    zeros.extend(
                        (start..end).zip(&codes).filter(|(_, code)| **code == 0).map(|(point, _)| point),
                    );
                }
            }
            points.start = end;
        }
        zeros
    }
}

impl Reader for KeyReader<'_> {
    fn read(&mut self, points: Range<u64>, sink: &mut Sink) -> Result<(), Root> {
        self.read_into(points, &mut widening(sink))
    }

    fn read_into(&mut self, mut points: Range<u64>, key_sink: &mut dyn KeySink) -> Result<(), Root> {
        while !points.is_empty() {
            let block = match &mut self.keying {
                Keying::Codes(keyer) => {
                    let block = self.evaluator.block(points.start, points.end, key_sink);
                    keyer.keys(&mut self.evaluator.values, block, key_sink)?;
                    block
                }
                Keying::Logarithms(tower) => {
                    let end = points.end.min(points.start + TOWER_BLOCK_POINTS);
                    let block = self.evaluator.halves(points.start, end, key_sink);
                    let lanes = block.len.next_multiple_of(self.evaluator.arithmetic.step());
                    tower.keys(&mut self.evaluator.values, lanes, block, key_sink)?;
                    block
                }
            };
            points.start += block.len as u64;
        }
        Ok(())
    }
}
