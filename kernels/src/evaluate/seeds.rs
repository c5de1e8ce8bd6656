//! The value of a term at a different position in each lane, from tables of its powers.

use std::iter::successors;

use super::Plane;
use crate::fields::{Arithmetic, Row};
use crate::heartbeat;
use crate::sequence::{Pair, Sequence, Term};
use crate::tuning::{MAX_SEED_WINDOW_BITS, SEED_TABLE_BYTES};

/// The sizes of the tables for some terms. A position is cut into windows of bits, with a table for each.
#[derive(Clone, Copy)]
pub struct Windows {
    bits: u32,
    count: u32,
}

impl Windows {
    /// For positions up to a little past `positions`.
    pub fn new(terms: usize, positions: u64) -> Self {
        let all_bits = positions.ilog2().max(MAX_SEED_WINDOW_BITS) + 2;
        let with = |bits| Self { bits, count: all_bits.div_ceil(bits) };
        let mut sizes = (2..=MAX_SEED_WINDOW_BITS.min(all_bits / 4)).rev().map(with);
        sizes.find(|windows| windows.bytes(terms) <= SEED_TABLE_BYTES).unwrap_or(with(2))
    }

    pub fn bytes(self, terms: usize) -> u64 {
        (terms * size_of::<Pair>()) as u64 * u64::from(self.count << self.bits)
    }
}

pub struct Seeds {
    bits: u32,
    /// The first table has the term's coefficient in it.
    tables: Vec<Pair>,
}

impl Seeds {
    pub fn new(sequence: &Sequence, term: &Term, windows: Windows) -> Self {
        heartbeat::beat();
        let mut tables = Vec::new();
        let mut first = term.first;
        let mut ratio = term.ratio;
        for _ in 0..windows.count {
            let times_ratio = sequence.times(ratio);
            tables.extend(successors(Some(first), |&x| Some(times_ratio(x))).take(1 << windows.bits));
            first = [1, 0];
            ratio = sequence.pow(ratio, 1 << windows.bits);
        }
        Self { bits: windows.bits, tables }
    }

    /// Each coordinate of the term at `positions`. Windows in which they all agree take no vector product.
    pub fn at(&self, a: &dyn Arithmetic, sequence: &Sequence, positions: &[u64]) -> [Row; 2] {
        let varying = positions.iter().fold(0, |varying, position| varying | (position ^ positions[0]));
        let digit = |position: u64, window: usize| {
            (position >> (window as u32 * self.bits)) as usize % (1 << self.bits)
        };
        let windows = || self.tables.chunks(1 << self.bits).enumerate();
        let constant = windows().filter(|&(window, _)| digit(varying, window) == 0);
        let factors = constant
            .map(|(window, table)| table[digit(positions[0], window)])
            .filter(|&factor| factor != [1, 0]);
        let common = factors.reduce(|x, y| sequence.mul(x, y)).unwrap_or([1, 0]);
        let mut plane = Plane::new(a, sequence, positions.len());
        let mut value = plane.repeat(common);
        for (window, table) in windows().filter(|&(window, _)| digit(varying, window) != 0) {
            let factor = plane.load(positions.iter().map(|&position| table[digit(position, window)]));
            let columns = plane.columns(factor);
            plane.multiply(&mut value, &columns);
        }
        value
    }
}
