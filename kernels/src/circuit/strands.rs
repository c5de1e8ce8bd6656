//! The keys of a circuit, with a different run in each lane.

use super::gates::{Circuit, Gate, Wire};
use super::reader::CircuitReader;
use crate::evaluate::{Seeds, Windows};
use crate::fields::Arithmetic;
use crate::reader::{Root, Sink, Strands};
use crate::sequence::{Sequence, Shape, Term};

/// [`Strands`] of a [`Circuit`] that has no [`Gate::Digits`].
pub struct CircuitStrands<'a> {
    reader: CircuitReader<'a>,
    arithmetic: &'a dyn Arithmetic,
    /// The circuit's field, as seeds want it.
    line: Sequence,
    /// Each geometric gate, with its ratio down a lane.
    streams: Vec<(Wire, Seeds, u64)>,
    stride: u64,
}

impl<'a> CircuitStrands<'a> {
    /// For so many positions. `arithmetic` must be for the circuit's field.
    pub fn new(circuit: &'a Circuit, arithmetic: &'a dyn Arithmetic, positions: u64, stride: u64) -> Self {
        let shape = Shape::Affine { power: 1 };
        let line = Sequence { field: circuit.field.clone(), shape, segments: Vec::new() };
        let term = |(wire, gate): (Wire, &Gate)| match *gate {
            Gate::Geometric { first, ratio } => Some((wire, Term { first: [first, 0], ratio: [ratio, 0] })),
            _ => None,
        };
        let terms: Vec<_> = circuit.gates.iter().enumerate().filter_map(term).collect();
        let windows = Windows::new(terms.len(), positions);
        let stream = |(wire, term): &(Wire, Term)| {
            (*wire, Seeds::new(&line, term, windows), line.field.pow(term.ratio[0], stride))
        };
        let streams = terms.iter().map(stream).collect();
        Self { reader: CircuitReader::new(circuit, arithmetic), arithmetic, line, streams, stride }
    }
}

impl Strands for CircuitStrands<'_> {
    fn lanes(&self) -> usize {
        self.arithmetic.lanes()
    }

    fn stride(&self) -> u64 {
        self.stride
    }

    fn read(&mut self, starts: &[u64], steps: usize, sink: &mut Sink) -> Result<(), Root> {
        for (wire, seeds, ratio) in &self.streams {
            let [first, _] = seeds.at(self.arithmetic, &self.line, starts);
            self.reader.restart(*wire, first, *ratio);
        }
        self.reader.read_on((steps * starts.len()) as u64, sink)
    }
}
