//! The measures of a table of bits, whose length is a power of two up to 2^16.

use std::ops::Range;

use permpoly_kernels::{Components, Differences};

use crate::error::Result;
use crate::run::limits;
use crate::scan::values::in_pieces;

/// Table entries that a piece of work visits.
const PIECE_WORK: usize = 1 << 21;

/// The greatest that `measure` gives for a piece of `items`, each of which visits a table of `len` entries.
pub fn greatest<T: Sync>(
    stage: &'static str,
    items: &[T],
    len: usize,
    measure: impl Fn(&[T]) -> u32 + Sync,
) -> Result<u32> {
    let mut greatest = 0;
    let piece = |piece: Range<u64>| measure(&items[piece.start as usize..piece.end as usize]);
    in_pieces(items.len() as u64, PIECE_WORK.div_ceil(len) as u64, stage, piece, |found| {
        greatest = greatest.max(found);
        Ok(false)
    })?;
    Ok(greatest)
}

fn in_16_bits(table: &[u32]) -> Vec<u16> {
    table.iter().map(|&code| code as u16).collect()
}

/// The most x that have one S(x + a) + S(x), for any a among `steps`.
pub fn differential_uniformity(table: &[u32], steps: &[u32]) -> Result<u32> {
    if table.iter().all(|&value| (value as usize) < table.len()) {
        let table = in_16_bits(table);
        let differences = Differences::new(&table);
        return greatest("differences", steps, table.len(), |steps| differences.most(steps));
    }
    // Counters for wide values would be too many, so their differences are sorted.
    let most = |&a: &u32| {
        let halves = (0..table.len()).filter(|x| *x < x ^ a as usize);
        let mut differences: Vec<u32> = halves.map(|x| table[x] ^ table[x ^ a as usize]).collect();
        differences.sort_unstable();
        2 * differences.chunk_by(u32::eq).map(<[u32]>::len).max().unwrap_or(0) as u32
    };
    greatest("differences", steps, table.len(), |steps| steps.iter().map(most).max().unwrap_or(0))
}

/// The least distance to an affine function from a sum of the bits in one of `masks`. Values have at most 16 bits.
pub fn nonlinearity(table: &[u32], masks: &[u32]) -> Result<u32> {
    let components = Components::new(&in_16_bits(table));
    let bias = greatest("components", masks, table.len(), |masks| components.greatest_bias(masks))?;
    Ok(table.len() as u32 / 2 - bias)
}

/// The fewest bits in which two different arguments and their values differ, in all.
pub fn branch_number(table: &[u32]) -> u32 {
    let mut steps: Vec<usize> = (1..table.len()).collect();
    steps.sort_by_key(|a| a.count_ones());
    let mut least = u32::MAX;
    for a in steps {
        if a.count_ones() >= least {
            break;
        }
        limits::look();
        let changed = (0..table.len()).map(|x| (table[x] ^ table[x ^ a]).count_ones()).min();
        least = least.min(a.count_ones() + changed.unwrap_or(0));
    }
    least
}
