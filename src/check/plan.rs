//! A scan laid out for the kernels.
//!
//! The points are the powers of z. If they are split into D cosets, point i of segment k is
//! z^(k + Di), and terms whose exponents agree modulo (N - 1) / D merge into one. For an output of
//! the construction, most of the merged terms vanish.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use num_bigint::BigUint;
use permpoly_kernels::{KeyReader, Reader, Root, Segment, Selection, Sequence, Shape, Sink, Term};

use super::embedding::Embedding;
use super::form::Form;
use super::witness::Collision;
use crate::algebra::{Residue, cyclic, integer};
use crate::error::{Error, Result};
use crate::run::record;

/// The most cosets that a scan is split into.
const MAX_COSETS: u64 = 4096;

/// The fewest points in a coset, so that seeding its recurrences stays cheap.
const MIN_COSET_POINTS: u64 = 1 << 13;

/// One read in this many has its last key compared with the exact layer.
const AUDIT_PERIOD: u64 = 32;

pub struct Plan<'a> {
    pub form: &'a Form<'a>,
    pub sequence: Sequence,
    pub selection: Selection,
    embedding: Arc<Embedding>,
    z: Residue,
    /// Two values have one key when their quotient is an s-th root of unity.
    s: BigUint,
    audit_failed: AtomicBool,
}

impl<'a> Plan<'a> {
    /// The scan of `points` points, a multiple of the form's d. It is projective if `embedding` is.
    pub fn new(form: &'a Form<'a>, embedding: Arc<Embedding>, selection: Selection, points: u64) -> Self {
        let (field, z) = (form.field, cyclic::word_transversal(form.field, points));
        let shape = match embedding.shape {
            Shape::Affine { .. } => Shape::Affine { power: (embedding.words.order() - 1) / points },
            projective => projective,
        };
        let ratios: Vec<Residue> = form.terms.iter().map(|(exponent, _)| field.pow(&z, exponent)).collect();
        let cosets = best_split(form, &ratios, points);
        let classes = classes(form, cosets);
        let steps: Vec<_> = classes
            .iter()
            .map(|class| embedding.pair(&field.pow(&ratios[class[0]], &cosets.into())))
            .collect();
        let mut values: Vec<Residue> = form.terms.iter().map(|(_, c)| c.clone()).collect();
        let segments = (0..cosets).map(|_| {
            let merged = sums(form, &classes, &values).zip(&steps).filter(|(first, _)| !first.is_zero());
            let terms = merged.map(|(first, &ratio)| Term { first: embedding.pair(&first), ratio }).collect();
            values.iter_mut().zip(&ratios).for_each(|(value, ratio)| *value = field.mul(value, ratio));
            Segment { terms, len: points / cosets }
        });
        let sequence = Sequence { field: embedding.words.clone(), shape, segments: segments.collect() };
        Self {
            form,
            sequence,
            selection,
            embedding,
            z,
            s: field.units() / points,
            audit_failed: AtomicBool::new(false),
        }
    }

    pub fn is_projective(&self) -> bool {
        matches!(self.sequence.shape, Shape::Projective { .. })
    }

    /// The element that a point's number stands for.
    fn element(&self, point: u64) -> Residue {
        let (segment, i) = self.sequence.locate(point);
        self.form.field.pow(&self.z, &(segment as u64 + self.sequence.segments.len() as u64 * i).into())
    }

    pub fn root(&self, point: u64) -> Collision {
        Collision::root(self.element(point))
    }

    /// From two points with one key.
    pub fn collision(&self, first: u64, second: u64) -> Collision {
        Collision::of_cosets(self.form, &self.s, self.element(first), self.element(second))
    }

    /// A name for the keys and their order, which is what stored state depends on.
    pub fn digest(&self) -> String {
        let shape = match self.sequence.shape {
            Shape::Projective { trace, norm } => [trace, norm],
            Shape::Affine { power } => [power, 0],
        };
        let mut numbers =
            [self.sequence.field.modulus(), shape.to_vec(), vec![self.sequence.key_bound()]].concat();
        for segment in &self.sequence.segments {
            numbers.extend([segment.len, segment.terms.len() as u64]);
            numbers.extend(segment.terms.iter().flat_map(|term| [term.first, term.ratio]).flatten());
        }
        record::digest(&[&serde_json::json!(numbers).to_string()])
    }

    /// A reader whose keys are spot-checked against the exact layer.
    pub fn reader(&self) -> AuditedReader<'_> {
        AuditedReader {
            plan: self,
            inner: KeyReader::new(&self.sequence, &*self.selection.arithmetic),
            reads: 0,
        }
    }

    /// Fails if any reader gave a wrong key.
    pub fn audit(&self) -> Result<()> {
        if self.audit_failed.load(Relaxed) {
            let (backend, kernel) = (self.selection.backend.name(), self.selection.kernel.name());
            return Err(Error::internal(&format!(
                "the {kernel} kernel on {backend} disagrees with exact arithmetic"
            )));
        }
        Ok(())
    }

    /// Whether the exact layer gives `point` this key.
    pub fn has_key(&self, point: u64, key: u64) -> bool {
        let (words, value) = (&self.sequence.field, self.form.at(&self.element(point)));
        if !self.is_projective() {
            return self.embedding.pair(&self.form.field.pow(&value, &self.s))[0] == key;
        }
        match self.embedding.pair(&value) {
            [u, 0] => u != 0 && key == words.order(),
            [u, v] => key < words.order() && words.mul(key, v) == u,
        }
    }
}

pub struct AuditedReader<'a> {
    plan: &'a Plan<'a>,
    inner: KeyReader<'a>,
    reads: u64,
}

impl Reader for AuditedReader<'_> {
    fn read(&mut self, points: Range<u64>, sink: &mut Sink) -> Result<(), Root> {
        self.reads += 1;
        if self.reads % AUDIT_PERIOD != 1 {
            return self.inner.read(points, sink);
        }
        let (plan, end) = (self.plan, points.end);
        self.inner.read(points, &mut |start, keys| {
            if start + keys.len() as u64 == end && !plan.has_key(end - 1, keys[keys.len() - 1]) {
                plan.audit_failed.store(true, Relaxed);
            }
            sink(start, keys);
        })
    }
}

/// The terms that merge on each of `cosets` cosets, by their places in the form.
fn classes(form: &Form, cosets: u64) -> Vec<Vec<usize>> {
    let (period, mut classes) = (form.field.units() / cosets, BTreeMap::<BigUint, Vec<usize>>::new());
    for (j, (exponent, _)) in form.terms.iter().enumerate() {
        classes.entry(exponent % &period).or_default().push(j);
    }
    classes.into_values().collect()
}

fn sums<'a>(
    form: &'a Form,
    classes: &'a [Vec<usize>],
    values: &'a [Residue],
) -> impl Iterator<Item = Residue> + 'a {
    classes.iter().map(|class| class.iter().fold(Residue::zero(), |sum, &j| form.field.add(&sum, &values[j])))
}

/// The least number of cosets that leaves the fewest terms, judged on the first two cosets.
fn best_split(form: &Form, ratios: &[Residue], points: u64) -> u64 {
    let first: Vec<Residue> = form.terms.iter().map(|(_, c)| c.clone()).collect();
    let second: Vec<Residue> = first.iter().zip(ratios).map(|(c, ratio)| form.field.mul(c, ratio)).collect();
    let terms_left = |cosets: &u64| {
        let classes = classes(form, *cosets);
        sums(form, &classes, &first).chain(sums(form, &classes, &second)).filter(|sum| !sum.is_zero()).count()
    };
    let (points_big, limit) = (points.into(), MAX_COSETS.min(points / MIN_COSET_POINTS));
    integer::small_divisors(&points_big, limit as usize)
        .map(|cosets| cosets as u64)
        .min_by_key(terms_left)
        .unwrap_or(1)
}
