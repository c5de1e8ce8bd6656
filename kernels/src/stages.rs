//! The stages of a scan, each alone, as work that a caller can time.

use std::hint::black_box;
use std::mem::swap;
use std::ops::Range;

use crate::invert::{Inverter, UnitInverter};
use crate::tuning::MAX_CIRCUIT_BLOCK_ROWS;
use crate::{
    Arithmetic, KeyReader, Layout, Marker, Reader, Relations, Root, Segment, Sequence, Shape, Sink, Term,
    WordField, key_sink,
};

/// The points of one call, where a stage takes a run of them.
const RUN_POINTS: u64 = 1 << 16;

/// Does some work, and gives the number of elements or operations that its time is to be divided by.
pub type Work<'a> = Box<dyn FnMut() -> u64 + 'a>;

/// What is timed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    /// One element among many that are independent.
    Throughput,
    /// One operation on the fewest elements that the kernel takes, which waits for the one before it.
    Latency,
}

/// A unit with no special form.
fn unit(field: &WordField, seed: u64) -> u64 {
    1 + seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) % (field.order - 1)
}

/// Products in `field`, for which `a` is an arithmetic.
pub fn product<'a>(a: &'a dyn Arithmetic, field: &WordField, measure: Measure) -> Work<'a> {
    let lanes = if measure == Measure::Latency { a.grain().lanes } else { a.lanes() };
    let [factor, mut value, mut out] = [1, 2, 3].map(|seed| a.repeat(unit(field, seed), lanes));
    Box::new(move || {
        a.mul(&mut out, &value, &factor);
        swap(&mut value, &mut out);
        if measure == Measure::Latency { 1 } else { lanes as u64 }
    })
}

/// Inversions of a block that share one true inversion, or for the latency that one alone.
pub fn inversion<'a>(a: &'a dyn Arithmetic, field: &'a WordField, measure: Measure) -> Work<'a> {
    if measure == Measure::Latency {
        let mut inverter = UnitInverter::new(a, field);
        let [mut value, mut out] = [1, 2].map(|seed| a.repeat(unit(field, seed), a.grain().lanes));
        return Box::new(move || {
            inverter.invert(&mut out, &value);
            swap(&mut value, &mut out);
            1
        });
    }
    let mut inverter = Inverter::new(a, field);
    let rows: Vec<_> = (0..MAX_CIRCUIT_BLOCK_ROWS as u64).map(|seed| a.constant(unit(field, seed))).collect();
    let mut out = rows.clone();
    Box::new(move || {
        inverter.invert(&mut out, &rows);
        (rows.len() * a.lanes()) as u64
    })
}

/// Three terms on the q + 1 roots of unity, with their recurrences.
pub struct Trinomial {
    sequence: Sequence,
    relations: Relations,
}

impl Trinomial {
    /// The terms share their ratio. The kernels do not know that, and do the same work as for any others.
    pub fn new(a: &dyn Arithmetic, field: &WordField) -> Self {
        let term = |seed: u64| Term { first: [unit(field, seed), unit(field, seed + 3)], ratio: [0, 1] };
        let segments = vec![Segment { terms: [1, 2, 3].map(term).into(), len: field.order + 1 }];
        let shape = Shape::Projective { trace: unit(field, 7), norm: unit(field, 8) };
        let sequence = Sequence { field: field.clone(), shape, segments };
        Self { relations: Relations::new(&sequence, a), sequence }
    }

    /// The keys of consecutive points, or for the latency that of a point whose recurrences must first be seeded.
    pub fn evaluation<'a>(&'a self, a: &'a dyn Arithmetic, measure: Measure) -> Work<'a> {
        let mut reader = KeyReader::new(&self.sequence, a, Some(&self.relations)).keying_roots();
        let points = self.sequence.points();
        let len = if measure == Measure::Latency { 1 } else { RUN_POINTS.min(points) };
        let mut start = 0;
        Box::new(move || {
            let read = reader.read_into(start..start + len, &mut key_sink(|_, keys| _ = black_box(keys)));
            read.expect("a root has a key");
            start = if start + 2 * len > points { 0 } else { start + len };
            len
        })
    }
}

/// A cheap scrambled permutation of the integers below 2^bits, for from 2 to 32 bits.
pub struct Scrambled(pub u32);

impl Reader for Scrambled {
    fn read(&mut self, points: Range<u64>, sink: &mut Sink) -> Result<(), Root> {
        let mask = u32::MAX >> (32 - self.0);
        let mut keys = [0; 512];
        let mix = |x: u32, odd: &u32| (x ^ (x >> (self.0 / 2))).wrapping_mul(*odd) & mask;
        for start in points.clone().step_by(keys.len()) {
            for (key, i) in keys.iter_mut().zip(0..512) {
                *key = [0x9e37_79b1, 0x85eb_ca6b, 0xc2b2_ae35]
                    .iter()
                    .fold((start as u32).wrapping_add(i), mix)
                    .into();
            }
            sink(start, &keys[..keys.len().min((points.end - start) as usize)]);
        }
        Ok(())
    }
}

/// Rounds of marking among 2^bits keys, on one thread, with the making of those keys.
pub fn marking(bits: u32) -> std::io::Result<Work<'static>> {
    let keys = 1 << bits;
    let mut marker = Marker::new(Layout::roomy(keys, 1), 0..keys, keys)?;
    let mut next = 0;
    Ok(Box::new(move || {
        if next == keys {
            marker.bitmap().fill(0);
            next = 0;
        }
        let round = marker.round(&mut [Scrambled(bits)], next..keys, &|_| true);
        assert_eq!(round.flaw, None, "the keys all differ");
        round.next - std::mem::replace(&mut next, round.next)
    }))
}
