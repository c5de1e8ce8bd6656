//! Runs a circuit, one gate at a time over a block of rows.

use std::mem::swap;

use super::gates::{Circuit, Gate, Run, Tap, Wire};
use super::registers::Allocation;
use crate::fields::{Arithmetic, LinearMap, Row};
use crate::heartbeat;
use crate::invert::Inverter;
use crate::key_sink::first_zero;
use crate::reader::{Root, Sink};
use crate::scalar::WordField;
use crate::tuning::{CIRCUIT_ROWS, MAX_CIRCUIT_BLOCK_ROWS, MIN_CIRCUIT_BLOCK_ROWS, ROW_BYTES};

/// A product by a constant. On the digits of a smaller field it can only be a linear map.
enum Factor<'a> {
    Element(Row),
    Linear(LinearMap<'a>),
}

/// The rows of a sequence `first * ratio^i`, for one stride.
struct Stream<'a> {
    /// Row 0 of the sequence that starts at 1.
    powers: Row,
    /// From one row to the next.
    step: Factor<'a>,
    next: Row,
}

/// What a gate keeps between blocks.
enum Memory<'a> {
    Nothing,
    Constant(Row),
    Linear(LinearMap<'a>),
    Stream(Stream<'a>),
}

/// Reads the keys of a [`Circuit`], on one thread.
pub struct CircuitReader<'a> {
    circuit: &'a Circuit,
    arithmetic: &'a dyn Arithmetic,
    allocation: Allocation,
    memories: Vec<Memory<'a>>,
    registers: Vec<Vec<Row>>,
    /// The stride that the streams are set up for.
    stride: Option<u64>,
    inverter: Inverter<'a>,
    keys: Vec<u64>,
}

impl<'a> Factor<'a> {
    fn new(a: &'a dyn Arithmetic, circuit: &Circuit, field: &WordField, code: u64) -> Self {
        if *field == circuit.field {
            return Self::Element(a.constant(code));
        }
        let mut images: Vec<u64> =
            (0..field.degree).map(|i| field.mul(code, field.p.pow(i as u32))).collect();
        images.resize(circuit.field.degree, 0);
        Self::Linear(a.linear(&images))
    }

    fn apply(&self, a: &dyn Arithmetic, out: &mut Row, row: &Row) {
        match self {
            Self::Element(factor) => a.mul(out, row, factor),
            Self::Linear(map) => map(out, row),
        }
    }
}

impl<'a> Stream<'a> {
    fn new(a: &'a dyn Arithmetic, circuit: &Circuit, field: &WordField, ratio: u64) -> Self {
        let codes: Vec<u64> = std::iter::successors(Some(1), |&power| Some(field.mul(power, ratio)))
            .take(a.lanes() + 1)
            .collect();
        let mut powers = a.row();
        a.load(&mut powers, &codes[..a.lanes()]);
        let ratio = codes[a.lanes()];
        let scaling = (*field == circuit.field).then(|| a.scaling(ratio)).flatten();
        let step = scaling.map_or_else(|| Factor::new(a, circuit, field, ratio), Factor::Linear);
        Self { powers, step, next: a.row() }
    }

    fn fill(&mut self, a: &dyn Arithmetic, out: &mut [Row]) {
        for row in out {
            swap(row, &mut self.next);
            self.step.apply(a, &mut self.next, row);
        }
    }
}

impl<'a> CircuitReader<'a> {
    /// A reader of `circuit`; `arithmetic` must be for its field.
    pub fn new(circuit: &'a Circuit, arithmetic: &'a dyn Arithmetic) -> Self {
        let allocation = Allocation::of(circuit);
        let mut memories: Vec<Memory> = circuit.gates.iter().map(|_| Memory::Nothing).collect();
        for &wire in &allocation.order {
            match &circuit.gates[wire] {
                Gate::Constant(code) => memories[wire] = Memory::Constant(arithmetic.constant(*code)),
                Gate::Linear(_, images) => memories[wire] = Memory::Linear(arithmetic.linear(images)),
                _ => {}
            }
        }
        let registers = vec![Vec::new(); allocation.registers];
        let inverter = Inverter::new(arithmetic, &circuit.field);
        let keys = vec![0; arithmetic.lanes()];
        Self { circuit, arithmetic, memories, registers, allocation, stride: None, inverter, keys }
    }

    /// Gives `sink` the keys of a run, in order. It and a root count the run's positions from 0.
    pub fn read(&mut self, run: Run, sink: &mut Sink) -> Result<(), Root> {
        self.seed(run);
        self.read_on(run.len, sink)
    }

    /// Makes a geometric gate go on from `first`, with each row `ratio` times the last.
    pub(super) fn restart(&mut self, wire: Wire, first: Row, ratio: u64) {
        let step = Factor::Element(self.arithmetic.constant(ratio));
        self.memories[wire] = Memory::Stream(Stream { powers: Row::default(), step, next: first });
        self.stride = None;
    }

    /// The next `count` keys.
    pub(super) fn read_on(&mut self, count: u64, sink: &mut Sink) -> Result<(), Root> {
        let lanes = self.arithmetic.lanes() as u64;
        let block_rows = (CIRCUIT_ROWS / self.registers.len().max(1))
            .clamp(MIN_CIRCUIT_BLOCK_ROWS, MAX_CIRCUIT_BLOCK_ROWS);
        for block in (0..count).step_by(block_rows * lanes as usize) {
            let rows = block_rows.min((count - block).div_ceil(lanes) as usize);
            for i in 0..self.allocation.order.len() {
                self.evaluate(self.allocation.order[i], rows);
            }
            for k in 0..rows {
                let start = block + k as u64 * lanes;
                let len = lanes.min(count - start) as usize;
                self.tap(k, len).map_err(|lane| Root(start + lane as u64))?;
                sink(start, &self.keys[..len]);
            }
        }
        Ok(())
    }

    fn seed(&mut self, run: Run) {
        let a = self.arithmetic;
        let circuit = self.circuit;
        let same_stride = self.stride.replace(run.stride) == Some(run.stride);
        for &wire in &self.allocation.order {
            let (field, first, ratio) = match &circuit.gates[wire] {
                Gate::Geometric { first, ratio } => (&circuit.field, *first, *ratio),
                Gate::Digits { field, ratio } => (field, 1, *ratio),
                _ => continue,
            };
            heartbeat::beat();
            if !same_stride {
                self.memories[wire] =
                    Memory::Stream(Stream::new(a, circuit, field, field.pow(ratio, run.stride)));
            }
            if let Memory::Stream(stream) = &mut self.memories[wire] {
                let start = field.mul(first, field.pow(ratio, run.first));
                Factor::new(a, circuit, field, start).apply(a, &mut stream.next, &stream.powers);
            }
        }
    }

    fn row(&self, wire: Wire, k: usize) -> &Row {
        match &self.memories[wire] {
            Memory::Constant(row) => row,
            _ => &self.registers[self.allocation.register[wire]][k],
        }
    }

    fn evaluate(&mut self, wire: Wire, rows: usize) {
        if matches!(self.memories[wire], Memory::Constant(_)) {
            return;
        }
        let a = self.arithmetic;
        heartbeat::beat();
        let register = self.allocation.register[wire];
        let mut block = std::mem::take(&mut self.registers[register]);
        block.resize_with(rows.max(block.len()), || a.row());
        let out = block[..rows].iter_mut().enumerate();
        match (&self.circuit.gates[wire], &self.memories[wire]) {
            (&Gate::Add(x, y), _) => out.for_each(|(k, out)| a.add(out, self.row(x, k), self.row(y, k))),
            (&Gate::Mul(x, y), _) => out.for_each(|(k, out)| a.mul(out, self.row(x, k), self.row(y, k))),
            (&Gate::Linear(x, _), Memory::Linear(map)) => out.for_each(|(k, out)| map(out, self.row(x, k))),
            (&Gate::Inverse(x), Memory::Nothing) => match &self.memories[x] {
                Memory::Constant(row) => self.inverter.invert(&mut block[..rows], &vec![row.clone(); rows]),
                _ => self
                    .inverter
                    .invert(&mut block[..rows], &self.registers[self.allocation.register[x]][..rows]),
            },
            _ => match &mut self.memories[wire] {
                Memory::Stream(stream) => stream.fill(a, &mut block[..rows]),
                _ => unreachable!("the other gates are streams, and have been seeded"),
            },
        }
        self.registers[register] = block;
    }

    /// Sets the first `len` keys from row `k`, or gives the lane of a root.
    fn tap(&mut self, k: usize, len: usize) -> Result<(), usize> {
        let (Tap::Code(wire) | Tap::Value(wire) | Tap::Line(wire, _) | Tap::Slope { slope: wire, .. }) =
            self.circuit.tap;
        let mut keys = std::mem::take(&mut self.keys);
        self.arithmetic.store(self.row(wire, k), &mut keys);
        self.keys = keys;
        if matches!(self.circuit.tap, Tap::Value(_)) {
            return Ok(());
        }
        let Some(zero) = first_zero(&self.keys[..len]) else {
            if let Tap::Line(_, space) = &self.circuit.tap {
                space.name(&mut self.keys[..len]);
            }
            return Ok(());
        };
        let Tap::Slope { denominator, value, infinity, .. } = self.circuit.tap else { return Err(zero) };
        let denominators = self.arithmetic.codes(self.row(denominator, k));
        let values = self.arithmetic.codes(self.row(value, k));
        for lane in (zero..len).filter(|&lane| denominators[lane] == 0) {
            if values[lane] == 0 {
                return Err(lane);
            }
            self.keys[lane] = infinity;
        }
        Ok(())
    }
}

impl Circuit {
    /// An upper estimate of what a reader holds beyond a block of registers of the usual size.
    pub fn reader_bytes(&self) -> u64 {
        let row = (2 * ROW_BYTES).max(128 * self.field.degree);
        let matrix = (192 * self.field.degree.pow(2)).max(ROW_BYTES * self.field.degree.div_ceil(8));
        let bytes = |gate: &Gate| match gate {
            Gate::Constant(_) => row,
            Gate::Geometric { .. } => {
                3 * row
                    + if self.field.p > 2 && self.field.degree <= 16 {
                        64 * self.field.degree.pow(2)
                    } else {
                        0
                    }
            }
            Gate::Digits { .. } | Gate::Linear(..) => 2 * row + matrix,
            Gate::Add(..) | Gate::Mul(..) | Gate::Inverse(_) => 0,
        };
        let rows = (Allocation::of(self).registers * MIN_CIRCUIT_BLOCK_ROWS).saturating_sub(CIRCUIT_ROWS);
        let table = if let Tap::Line(_, space) = &self.tap { space.bytes() } else { 0 };
        (rows * row + self.gates.iter().map(bytes).sum::<usize>()) as u64 + table
    }
}
