//! A scan laid out for the kernels: one key for each class.
//!
//! The points are numbered through D segments, and point i of segment k is the class at position
//! k + Di.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use num_traits::ToPrimitive;
use permpoly_kernels::{Fingerprint, Product, Reader, Root, Run, Selection, Sink, WordField};

use super::classes::Induced;
use super::embedding::Embedding;
use crate::algebra::Residue;
use crate::error::{Error, Result};
use crate::shape::Collision;

/// One read in this many has its last key compared with the exact layer.
const AUDIT_PERIOD: u64 = 32;

/// The order of the keys, which is what stored state depends on.
pub struct Order {
    pub segments: u64,
    pub digest: String,
}

/// What computes the keys.
pub trait Source: Sync {
    fn selection(&self) -> &Selection;
    fn segments(&self) -> u64;
    /// A name for the keys and their order.
    fn digest(&self) -> String;
    /// Whether starting a run costs more than a short run does.
    fn has_dear_seeds(&self) -> bool;
    fn reader(&self) -> Box<dyn Reader + '_>;
    /// The keys of some points of one segment, numbered from 0. The run may wrap round the segment.
    fn read_run(&self, segment: u64, run: Run, sink: &mut Sink) -> Result<(), Root>;
    fn product(&self, fingerprint: &Fingerprint, points: Range<u64>) -> Result<Product, Root>;

    /// The memory of a reader, beyond what a marker's layout allows for.
    fn reader_bytes(&self) -> u64 {
        0
    }
}

/// How a value becomes a key.
pub enum Keying {
    /// The kernels' code of the name of its class.
    Code(Arc<Embedding>),
    /// The slope of its line in the plane over F_q, or q.
    Slope(Arc<Embedding>),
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
            Self::Slope(embedding) => match embedding.pair(value) {
                [0, 0] => None,
                [_, 0] => Some(embedding.words.order()),
                [u, v] => Some(embedding.words.mul(u, embedding.words.inv(v))),
            },
        }
    }
}

pub struct Plan<'a> {
    pub induced: Induced<'a>,
    pub keying: Keying,
    pub source: Box<dyn Source + 'a>,
    audit_failed: AtomicBool,
}

impl<'a> Plan<'a> {
    pub fn new(induced: Induced<'a>, keying: Keying, source: impl Source + 'a) -> Self {
        Self { induced, keying, source: Box::new(source), audit_failed: AtomicBool::new(false) }
    }

    pub fn points(&self) -> u64 {
        self.induced.classes.count()
    }

    pub fn segment_len(&self) -> u64 {
        self.points() / self.source.segments()
    }

    /// The field that the keys lie in, apart from infinity.
    pub fn key_field(&self) -> &WordField {
        match &self.keying {
            Keying::Code(embedding) | Keying::Slope(embedding) => &embedding.words,
            Keying::Digits(words) => words,
        }
    }

    pub fn is_projective(&self) -> bool {
        matches!(self.keying, Keying::Slope(_))
    }

    /// Every key is below this.
    pub fn key_bound(&self) -> u64 {
        self.key_field().order() + u64::from(self.is_projective())
    }

    pub fn position(&self, point: u64) -> u64 {
        point / self.segment_len() + point % self.segment_len() * self.source.segments()
    }

    pub fn root(&self, point: u64) -> Collision {
        self.induced.root(self.position(point))
    }

    /// From two points with one key.
    pub fn collision(&self, first: u64, second: u64) -> Collision {
        self.induced.collision(self.position(first), self.position(second))
    }

    /// Whether the exact layer gives `point` this key.
    pub fn has_key(&self, point: u64, key: u64) -> bool {
        self.keying.key(&self.induced, &self.induced.value(self.position(point))) == Some(key)
    }

    /// A reader whose keys are spot-checked against the exact layer.
    pub fn reader(&self) -> AuditedReader<'_> {
        AuditedReader { plan: self, inner: self.source.reader(), reads: 0 }
    }

    /// Fails if any reader gave a wrong key.
    pub fn audit(&self) -> Result<()> {
        if self.audit_failed.load(Relaxed) {
            let Selection { backend, kernel, .. } = self.source.selection();
            let complaint =
                format!("the {} kernel on {} disagrees with exact arithmetic", kernel.name(), backend.name());
            return Err(Error::internal(&complaint));
        }
        Ok(())
    }
}

pub struct AuditedReader<'a> {
    plan: &'a Plan<'a>,
    inner: Box<dyn Reader + 'a>,
    reads: u64,
}

impl Reader for AuditedReader<'_> {
    fn read(&mut self, points: Range<u64>, sink: &mut Sink) -> Result<(), Root> {
        self.reads += 1;
        if self.reads % AUDIT_PERIOD != 1 {
            return self.inner.read(points, sink);
        }
        let plan = self.plan;
        let end = points.end;
        self.inner.read(points, &mut |start, keys| {
            if start + keys.len() as u64 == end && !plan.has_key(end - 1, keys[keys.len() - 1]) {
                plan.audit_failed.store(true, Relaxed);
            }
            sink(start, keys);
        })
    }
}
