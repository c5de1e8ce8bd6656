//! The values of a map at the powers of an element, on the kernels.

use std::ops::Range;

use permpoly_kernels::{Circuit, CircuitReader, Reader, Root, Run, Selection, Sink, Tap, Wire, WordField};

use crate::algebra::Residue;
use crate::error::{Error, Result};
use crate::map::Map;
use crate::run::memory;
use crate::run::{limits, parallel};
use crate::scan::{Abscissa, Embedding, Gates};

/// Gates times positions in one piece of work, which is a few milliseconds.
const PIECE_WORK: u64 = 1 << 22;
const MIN_PIECE: u64 = 1 << 10;

/// The budget that a position of a piece is given. Its result takes up to 16 bytes, so most is left for others.
const POSITION_BYTES: u64 = 64;

/// Pieces for each thread between two checks of the limits.
const ROUND_PIECES: u64 = 4;

/// The points that are read to hold a kernel against the exact layer.
const AUDITED_POINTS: u64 = 1 << 11;

/// Picks the arithmetic for a field.
pub type Select<'a> = &'a dyn Fn(&WordField) -> Result<Selection>;

/// A code for each position.
pub struct Values {
    circuit: Circuit,
    selection: Selection,
}

impl Values {
    /// The output of `wire`.
    pub fn new(gates: Gates, wire: Wire, select: Select) -> Result<Self> {
        let circuit = gates.into_circuit(Tap::Value(wire));
        Ok(Self { selection: select(&circuit.field)?, circuit })
    }

    /// The codes of f(z^i) in the kernels' copy of the whole field, for i below `count`. Some are compared
    /// with the exact layer.
    pub fn of_map(map: &Map, whole: &Embedding, (z, count): (&Residue, u64), select: Select) -> Result<Self> {
        let mut gates = Gates::new(map.field(), whole, Abscissa::Powers(z));
        let wire = gates.map(map, z)?;
        let values = Self::new(gates, wire, select)?;
        let exact = |position: u64| whole.code(&map.at(&map.field().pow(z, &position.into())));
        audit(&mut values.reader(), count, exact)?;
        Ok(values)
    }

    pub fn selection(&self) -> &Selection {
        &self.selection
    }

    /// For many reads on one thread.
    pub fn reader(&self) -> impl Reader + '_ {
        InOrder(CircuitReader::new(&self.circuit, &*self.selection.arithmetic))
    }

    /// The gates that a position takes.
    pub fn gates(&self) -> usize {
        self.circuit.gates.len()
    }

    /// Gives `sink` the codes at `positions` in order, each run with its first position.
    pub fn read(&self, positions: Range<u64>, sink: &mut Sink) {
        self.reader().read(positions, sink).expect("this tap knows no roots");
    }

    /// Has `visit` turn pieces of 0..`count` into results on all threads, and gives those to `take` in
    /// order, until it says that it has had enough.
    pub fn in_pieces<T: Send>(
        &self,
        count: u64,
        stage: &'static str,
        visit: impl Fn(Range<u64>) -> T + Sync,
        take: impl FnMut(T) -> Result<bool, Error>,
    ) -> Result<()> {
        let fitting =
            memory::available(count) / (POSITION_BYTES * ROUND_PIECES * rayon::current_num_threads() as u64);
        let size =
            (PIECE_WORK / self.circuit.gates.len() as u64).min(fitting).max(MIN_PIECE).next_power_of_two();
        in_pieces(count, size, stage, visit, take)
    }
}

struct InOrder<'a>(CircuitReader<'a>);

impl Reader for InOrder<'_> {
    fn read(&mut self, positions: Range<u64>, sink: &mut Sink) -> Result<(), Root> {
        let run = Run { first: positions.start, stride: 1, len: positions.end - positions.start };
        self.0.read(run, &mut |i, codes| sink(positions.start + i, codes))
    }
}

/// Compares the last keys of some runs with the exact layer.
pub fn audit(reader: &mut impl Reader, points: u64, exact: impl Fn(u64) -> u64) -> Result<()> {
    for end in [points.div_ceil(3), points].into_iter().filter(|&end| end > 0) {
        let run: Range<u64> = end.saturating_sub(AUDITED_POINTS)..end;
        let mut last = None;
        let read = reader.read(run, &mut |start, keys| {
            if start + keys.len() as u64 == end {
                last = keys.last().copied();
            }
        });
        if read.is_err() || last != Some(exact(end - 1)) {
            return Err(internal!("a kernel disagrees with exact arithmetic"));
        }
    }
    Ok(())
}

/// As [`Values::in_pieces`], for pieces of `size`.
pub fn in_pieces<T: Send>(
    count: u64,
    size: u64,
    stage: &'static str,
    visit: impl Fn(Range<u64>) -> T + Sync,
    mut take: impl FnMut(T) -> Result<bool, Error>,
) -> Result<()> {
    let round = ROUND_PIECES * rayon::current_num_threads() as u64;
    let pieces = count.div_ceil(size);
    for first in (0..pieces).step_by(round as usize) {
        limits::progress(stage, first * size, count)?;
        let piece = |i: u64| Ok(visit(i * size..count.min((i + 1) * size)));
        for result in parallel::map(first..pieces.min(first + round), piece) {
            if take(result?)? {
                return Ok(());
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Checker, ErrorKind, Field};

    #[test]
    fn a_kernel_that_computes_in_another_field_is_caught() {
        let checker = Checker::new();
        let embedding = |field: &Field| checker.tables(field).embedding(field, false).unwrap();
        let [field, other] = ["65537", "65539"].map(|order| Field::with_order(order).unwrap());
        let map = Map::parse(&field, "1/(X^2 + 3) + X").unwrap();
        let values =
            |select: Select| Values::of_map(&map, &embedding(&field), (&field.generator(), 1 << 16), select);
        assert!(values(&|words| checker.options.select(words)).is_ok());
        let wrong = crate::scan::embedding::word_field(&other, false).unwrap();
        let error = values(&|_| checker.options.select(&wrong)).err().unwrap();
        assert_eq!(error.kind(), ErrorKind::Internal);
    }
}
