//! The keys of an expression, from a circuit in the whole field.

use std::ops::Range;

use num_traits::ToPrimitive;
use permpoly_kernels::{
    Circuit, CircuitReader, CircuitStrands, Fingerprint, Gate, Product, Reader, Root, Run, Selection, Sink,
    Strands, Tap, Wire,
};

use crate::algebra::{Field, Residue};
use crate::map::Formula;
use crate::scan::{Abscissa, Embedding, Evaluator, Gates, Multiples, Order, Partition, Space, Translates};
use crate::store::digest;

pub struct CircuitEvaluator {
    pub circuit: Circuit,
    pub selection: Selection,
    /// Present if the keys lie in another field than the circuit's.
    pub key_selection: Option<Selection>,
    pub order: Order,
    pub points: u64,
}

/// The gates of f - f(0), and its wire.
fn centred<'a>(formula: &'a Formula, whole: &'a Embedding, abscissa: Abscissa<'a>) -> (Gates<'a>, Wire) {
    let mut gates = Gates::new(&formula.field, whole, abscissa);
    let Ok(image) = formula.graph.evaluate(&mut gates);
    let value = gates.plus_constant(image, &formula.field.neg(&formula.at(&Residue::zero())));
    (gates, value)
}

/// Keys that are the codes of the names of `multiples`.
pub fn on_multiples(formula: &Formula, whole: &Embedding, multiples: &Multiples) -> Circuit {
    let (mut gates, value) = centred(formula, whole, Abscissa::Powers(&multiples.z));
    let name = gates.raise(value, &multiples.homogeneity.s);
    gates.into_circuit(Tap::Code(name))
}

/// Keys that are the slopes u / v of the values u + vg, as codes of `plane`.
pub fn on_line(formula: &Formula, whole: &Embedding, plane: &Embedding, multiples: &Multiples) -> Circuit {
    let (mut gates, value) = centred(formula, whole, Abscissa::Powers(&multiples.z));
    let (denominator, slope) = gates.slope(value, plane);
    gates.into_circuit(Tap::Slope { slope, denominator, value, infinity: plane.words.order() })
}

/// Keys that number the lines of `space`.
pub fn on_space(formula: &Formula, whole: &Embedding, space: &Space, multiples: &Multiples) -> Circuit {
    let (mut gates, value) = centred(formula, whole, Abscissa::Powers(&multiples.z));
    let vector = gates.linear_to_code(value, |a| space.coordinates.digits(a));
    gates.into_circuit(Tap::Line(vector, space.lines.clone().into()))
}

/// Keys that are the digits of the names of `translates`.
pub fn on_translates(formula: &Formula, whole: &Embedding, translates: &Translates) -> Circuit {
    let (mut gates, value) = centred(formula, whole, Abscissa::Translates(translates));
    let digits =
        |a: &Residue| formula.field.encode(&translates.name(a)).to_u64().expect("the field is below 2^62");
    let name = gates.linear_to_code(value, digits);
    gates.into_circuit(Tap::Code(name))
}

/// The plain order of the parts. The digest has what fixes the points and the keys, but not the
/// gates, which later releases may improve.
pub fn plain_order(
    field: &Field,
    text: &str,
    parts: &dyn Partition,
    key: impl Fn(&Residue) -> Option<u64>,
) -> Order {
    let positions = (0..field.degree() as u64 + 2).map(|position| position % parts.count());
    let samples: Vec<_> =
        positions.map(|position| parts.element(position)).map(|x| (field.show(&x), key(&x))).collect();
    let described = serde_json::json!([parts.count(), samples]).to_string();
    Order { segments: 1, digest: digest(&["circuit", text, &described]) }
}

impl CircuitEvaluator {
    fn positions(&self, segment: u64, run: Run) -> Run {
        let segments = self.order.segments;
        Run { first: segment + segments * run.first, stride: segments * run.stride, len: run.len }
    }

    fn circuit_reader(&self) -> CircuitReader<'_> {
        CircuitReader::new(&self.circuit, &*self.selection.arithmetic)
    }
}

struct SegmentReader<'a> {
    evaluator: &'a CircuitEvaluator,
    inner: CircuitReader<'a>,
}

impl Reader for SegmentReader<'_> {
    fn read(&mut self, mut points: Range<u64>, sink: &mut Sink) -> Result<(), Root> {
        let segment_len = self.evaluator.points / self.evaluator.order.segments;
        while !points.is_empty() {
            let start = points.start;
            let first = start % segment_len;
            let len = (points.end - start).min(segment_len - first);
            let run = self.evaluator.positions(start / segment_len, Run { first, stride: 1, len });
            self.inner.read(run, &mut |i, keys| sink(start + i, keys)).map_err(|Root(i)| Root(start + i))?;
            points.start += len;
        }
        Ok(())
    }
}

impl Evaluator for CircuitEvaluator {
    fn selection(&self) -> &Selection {
        &self.selection
    }

    fn segments(&self) -> u64 {
        self.order.segments
    }

    fn digest(&self) -> String {
        self.order.digest.clone()
    }

    fn terms(&self) -> usize {
        self.circuit.gates.iter().filter(|gate| matches!(gate, Gate::Geometric { .. })).count()
    }

    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(SegmentReader { evaluator: self, inner: self.circuit_reader() })
    }

    fn read_run(&self, segment: u64, run: Run, sink: &mut Sink) -> Result<(), Root> {
        self.circuit_reader().read(self.positions(segment, run), sink)
    }

    fn product(&self, fingerprint: &Fingerprint, points: Range<u64>) -> Result<Product, Root> {
        fingerprint.product_of_keys(&mut *self.reader(), &*self.key_selection().arithmetic, points)
    }

    fn strands(&self, stride: u64) -> Box<dyn Strands + '_> {
        Box::new(CircuitStrands::new(&self.circuit, &*self.selection.arithmetic, self.points, stride))
    }

    fn key_selection(&self) -> &Selection {
        self.key_selection.as_ref().unwrap_or(&self.selection)
    }

    fn reader_bytes(&self) -> u64 {
        self.circuit.reader_bytes()
    }
}
