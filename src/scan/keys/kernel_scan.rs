//! A scan laid out for the kernels: one key for each class.
//!
//! The points are numbered through D segments, and point i of segment k is the class at position
//! k + Di.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use num_traits::ToPrimitive;
use permpoly_kernels::{
    Fingerprint, KeySink, Product, Reader, Root, Run, Selection, Sink, Strands, Tower, WordField,
    key_sink_through, widening,
};

use crate::algebra::Residue;
use crate::cost;
use crate::error::Result;
use crate::scan::key_source::find_key;
use crate::scan::{Embedding, Induced, KeySource, Space};
use crate::shape::Collision;

/// One read in this many has its last key compared with the exact layer.
pub const AUDIT_PERIOD: u64 = 32;

/// The order of the keys, which is what stored state depends on.
pub struct Order {
    pub segments: u64,
    pub digest: String,
}

/// What computes the keys.
pub trait Evaluator: Sync {
    fn selection(&self) -> &Selection;
    fn segments(&self) -> u64;
    /// A name for the keys and their order.
    fn digest(&self) -> String;
    /// The geometric sequences that each run must start.
    fn terms(&self) -> usize;
    fn reader(&self) -> Box<dyn Reader + '_>;
    /// The keys of some points of one segment, numbered from 0. The run may wrap round the segment.
    fn read_run(&self, segment: u64, run: Run, sink: &mut Sink) -> Result<(), Root>;
    fn product(&self, fingerprint: &Fingerprint, points: Range<u64>) -> Result<Product, Root>;
    /// For a source in one segment. They take the stride if they can.
    fn strands(&self, stride: u64) -> Box<dyn Strands + '_>;

    /// The arithmetic in the field of the keys.
    fn key_selection(&self) -> &Selection {
        self.selection()
    }

    /// The memory of a reader, beyond what a marker's layout allows for.
    fn reader_bytes(&self) -> u64;
}

/// How a value becomes a key.
pub enum Keying {
    /// The kernels' code of the name of its class.
    Code(Arc<Embedding>),
    /// The slope of its line in the plane over F_q, or q.
    Slope(Arc<Embedding>),
    /// The logarithm of that slope. Nothing that is stored has these keys.
    SlopeLogarithm(Arc<Embedding>, Arc<Tower>),
    /// The number of its line over a smaller subfield.
    Line(Box<Space>),
    /// The digits of the name of its class, as an element of this field.
    Digits(WordField),
}

impl Keying {
    /// The key of a value by the exact layer, or `None` for a root.
    pub fn key(&self, induced: &Induced, value: &Residue) -> Option<u64> {
        let name = || induced.classes.name(value);
        match self {
            Self::Code(embedding) => Some(embedding.code(&name())).filter(|&key| key != 0),
            Self::Digits(_) => induced.map.field().encode(&name()).to_u64().filter(|&key| key != 0),
            Self::Slope(embedding) => embedding.slope(value),
            Self::SlopeLogarithm(embedding, tower) => embedding.slope(value).map(|slope| tower.key(slope)),
            Self::Line(space) => (!value.is_zero()).then(|| space.key(value)),
        }
    }
}

pub struct Scan<'a> {
    pub induced: Induced<'a>,
    pub keying: Keying,
    pub evaluator: Box<dyn Evaluator + 'a>,
    audit_failed: AtomicBool,
}

impl<'a> Scan<'a> {
    pub fn new(induced: Induced<'a>, keying: Keying, evaluator: impl Evaluator + 'a) -> Self {
        Self { induced, keying, evaluator: Box::new(evaluator), audit_failed: AtomicBool::new(false) }
    }

    pub fn segment_len(&self) -> u64 {
        self.points() / self.evaluator.segments()
    }

    /// The field that the keys lie in, apart from infinity.
    pub fn key_field(&self) -> &WordField {
        match &self.keying {
            Keying::Code(embedding) | Keying::Slope(embedding) | Keying::SlopeLogarithm(embedding, _) => {
                &embedding.words
            }
            Keying::Line(space) => &space.coordinates.words,
            Keying::Digits(words) => words,
        }
    }

    pub fn is_projective(&self) -> bool {
        matches!(self.keying, Keying::Slope(_) | Keying::SlopeLogarithm(..))
    }

    pub fn position(&self, point: u64) -> u64 {
        point / self.segment_len() + point % self.segment_len() * self.evaluator.segments()
    }

    /// Whether the exact layer gives `point` this key.
    pub fn has_key(&self, point: u64, key: u64) -> bool {
        self.keying.key(&self.induced, &self.induced.value(self.position(point))) == Some(key)
    }

    /// Notes that a kernel gave a wrong key.
    pub fn fail_audit(&self) {
        self.audit_failed.store(true, Relaxed);
    }

    /// The x with f(x) = `image`, for an f that permutes.
    pub fn preimage(&self, image: &Residue) -> Result<Residue> {
        let target = self.induced.centred(image);
        let Some(key) = self.keying.key(&self.induced, &target) else {
            return Ok(self.induced.preimage(None, &target));
        };
        match find_key(self, key, 0..self.points(), 1)?[..] {
            [point] => Ok(self.induced.preimage(Some(self.position(point)), &target)),
            _ => Err(internal!("a permutation misses a value")),
        }
    }
}

impl KeySource for Scan<'_> {
    fn points(&self) -> u64 {
        self.induced.classes.count()
    }

    fn classes(&self) -> u64 {
        self.points()
    }

    fn keys(&self) -> u64 {
        self.points()
    }

    fn key_bound(&self) -> u64 {
        match &self.keying {
            Keying::Line(space) => space.lines.points(),
            _ => self.key_field().order() + u64::from(self.is_projective()),
        }
    }

    fn digest(&self) -> String {
        self.evaluator.digest()
    }

    fn bytes(&self, threads: usize) -> u64 {
        self.evaluator.reader_bytes() * threads as u64
    }

    fn is_dear(&self) -> bool {
        self.evaluator.terms() > cost::DEAR_SEED_TERMS
    }

    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(AuditedReader { scan: self, inner: self.evaluator.reader(), reads: 0 })
    }

    fn finder(&self) -> Box<dyn Reader + '_> {
        self.evaluator.reader()
    }

    fn root(&self, point: u64) -> Collision {
        self.induced.root(self.position(point))
    }

    fn collision(&self, first: u64, second: u64) -> Result<Collision> {
        Ok(self.induced.collision(self.position(first), self.position(second)))
    }

    fn audit(&self) -> Result<()> {
        if self.audit_failed.load(Relaxed) {
            let Selection { backend, kernel, .. } = self.evaluator.selection();
            let complaint =
                format!("the {} kernel on {} disagrees with exact arithmetic", kernel.name(), backend.name());
            return Err(internal!("{complaint}"));
        }
        Ok(())
    }
}

struct AuditedReader<'a> {
    scan: &'a Scan<'a>,
    inner: Box<dyn Reader + 'a>,
    reads: u64,
}

impl Reader for AuditedReader<'_> {
    fn read(&mut self, points: Range<u64>, sink: &mut Sink) -> Result<(), Root> {
        self.read_into(points, &mut widening(sink))
    }

    fn read_into(&mut self, points: Range<u64>, key_sink: &mut dyn KeySink) -> Result<(), Root> {
        self.reads += 1;
        if self.reads % AUDIT_PERIOD != 1 {
            return self.inner.read_into(points, key_sink);
        }
        let scan = self.scan;
        let end = points.end;
        let mut audited = key_sink_through(key_sink, |key_sink, start, keys| {
            let is_wrong = |&key: &u64| !scan.has_key(end - 1, key);
            if start + keys.count() as u64 == end
                && keys.widened(&mut Vec::new()).last().is_some_and(is_wrong)
            {
                scan.fail_audit();
            }
            key_sink.take(start, keys);
        });
        self.inner.read_into(points, &mut audited)
    }
}
