//! The cycles of a table.
//!
//! One walk would wait for memory at every step. So the cycles are cut at every 256th place, many of the
//! pieces are walked side by side, and then the pieces are joined.

use rustc_hash::FxHashMap;

use crate::algebra::Divisor;
use crate::algebra::logs::add_mod;
use crate::algebra::power;
use crate::error::{Error, Result};
use crate::run::{limits, memory};

/// The distance between cuts, and the walks that go side by side.
const CUT: u32 = 256;
const WALKS: usize = 32;

/// Places between two checks of the limits.
const POLLED: u32 = 1 << 16;

/// Stands for the next place, once a place has been visited.
const VISITED: u32 = u32::MAX;

/// A table's entry. It takes the exponent t at its place to r t + `shift` at the next, modulo s.
pub trait Entry: Copy {
    fn next(&mut self) -> &mut u32;
    fn carry(self, exponent: u64, r: u64, s: Divisor) -> u64;
}

impl Entry for u32 {
    #[inline]
    fn next(&mut self) -> &mut u32 {
        self
    }

    #[inline]
    fn carry(self, _: u64, _: u64, _: Divisor) -> u64 {
        0
    }
}

#[derive(Clone, Copy)]
pub struct Hop {
    pub next: u32,
    pub shift: u32,
}

impl Entry for Hop {
    #[inline]
    fn next(&mut self) -> &mut u32 {
        &mut self.next
    }

    #[inline]
    fn carry(self, exponent: u64, r: u64, s: Divisor) -> u64 {
        s.reduce(exponent * r + u64::from(self.shift))
    }
}

/// A walk so far: where it is, its steps, and what it has made of the exponent 0.
#[derive(Clone, Copy)]
struct Walk {
    at: u32,
    len: u64,
    exponent: u64,
}

/// For each length of a cycle, and the exponent that it takes 0 to: how many there are.
pub type Cycles = FxHashMap<(u64, u64), u64>;

pub struct Walker<E> {
    pub table: Vec<E>,
    /// Both are below 2^32.
    pub r: u64,
    pub s: Divisor,
}

impl<E: Entry> Walker<E> {
    /// `classify` may take an exponent to any that is as good.
    pub fn cycles(mut self, classify: impl Fn(u64) -> u64) -> Result<Cycles> {
        let mut cycles = Cycles::default();
        let mut count = |walk: Walk| *cycles.entry((walk.len, classify(walk.exponent))).or_default() += 1;
        let mut pieces = self.pieces()?;
        for first in 0..pieces.len() {
            let mut whole = Walk { at: first as u32 * CUT, len: 0, exponent: 0 };
            while let Some(piece) = pieces[(whole.at / CUT) as usize].take() {
                let factor = power(1, &self.r, &piece.len.into(), |a, b| self.s.product(*a, *b));
                let carried = self.s.product(whole.exponent, factor);
                let exponent = add_mod(carried, piece.exponent, self.s.value());
                whole = Walk { at: piece.at, len: whole.len + piece.len, exponent };
            }
            if whole.len > 0 {
                count(whole);
            }
        }
        // What is left are the cycles that no cut has met.
        for first in 0..self.table.len() as u32 {
            if first.is_multiple_of(POLLED) {
                limits::check()?;
            }
            if *self.table[first as usize].next() != VISITED {
                let mut walk = Walk { at: first, len: 0, exponent: 0 };
                while walk.len == 0 || walk.at != first {
                    self.step(&mut walk)?;
                }
                count(walk);
            }
        }
        Ok(cycles)
    }

    #[inline]
    fn step(&mut self, walk: &mut Walk) -> Result<(), Error> {
        let entry =
            self.table.get_mut(walk.at as usize).ok_or_else(|| internal!("a permutation repeats a value"))?;
        walk.exponent = entry.carry(walk.exponent, self.r, self.s);
        walk.at = std::mem::replace(entry.next(), VISITED);
        walk.len += 1;
        Ok(())
    }

    /// The walk from each cut to the next.
    fn pieces(&mut self) -> Result<Vec<Option<Walk>>> {
        let cuts = self.table.len().div_ceil(CUT as usize);
        let mut pieces = memory::filled(None, cuts as u64)?;
        let mut fresh = (0..cuts).map(|cut| (cut, Walk { at: cut as u32 * CUT, len: 0, exponent: 0 }));
        let mut walks: Vec<(usize, Walk)> = fresh.by_ref().take(WALKS).collect();
        let mut rounds = 0u32;
        while !walks.is_empty() {
            // No branch here depends on a load, so all the loads are in flight together.
            for (_, walk) in &mut walks {
                self.step(walk)?;
            }
            while let Some(i) = walks.iter().position(|(_, walk)| walk.at.is_multiple_of(CUT) && walk.len > 0)
            {
                let (cut, walk) = walks.swap_remove(i);
                pieces[cut] = Some(walk);
                walks.extend(fresh.next());
            }
            rounds = rounds.wrapping_add(1);
            if rounds.is_multiple_of(POLLED) {
                limits::progress("cycles", (cuts - fresh.len()) as u64, cuts as u64)?;
            }
        }
        Ok(pieces)
    }
}
