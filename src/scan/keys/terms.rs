//! The keys of a polynomial, from one geometric sequence for each term.
//!
//! If the points are split into D segments, terms whose exponents agree modulo (N - 1) / D merge
//! into one. For an output of the construction, most of the merged terms vanish.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;
use permpoly_kernels::{
    Fingerprint, KeyReader, Product, Reader, Relations, Root, Run, Segment, Selection, Sequence, Shape, Sink,
    Strands, Term, TermStrands, Tower,
};

use crate::algebra::{Residue, integer};
use crate::cost;
use crate::run::limits;
use crate::scan::{Embedding, Evaluator, Multiples, Order, Partition};
use crate::shape::Form;
use crate::store::digest;

/// The most cosets that a scan is split into.
const MAX_COSETS: u64 = 4096;

/// The fewest points in a coset, so that seeding its recurrences stays cheap.
const MIN_COSET_POINTS: u64 = 1 << 13;

pub struct TermEvaluator {
    sequence: Sequence,
    selection: Selection,
    /// The recurrences by additions, where those are used.
    relations: Option<OnceLock<Relations>>,
    /// Present if the keys are the logarithms of the slopes.
    tower: Option<Arc<Tower>>,
}

impl TermEvaluator {
    /// `memory` is what each thread may use.
    pub fn new(sequence: Sequence, selection: Selection, memory: impl FnOnce() -> u64) -> Self {
        let pays =
            sequence.segments[0].len >= cost::MIN_RELATED_POINTS && memory() >= cost::MIN_RELATED_MEMORY;
        Self { sequence, selection, relations: pays.then(OnceLock::new), tower: None }
    }

    pub fn with_tower(self, tower: Option<Arc<Tower>>) -> Self {
        Self { tower, ..self }
    }

    fn key_reader<'a>(&'a self, sequence: &'a Sequence, relations: Option<&'a Relations>) -> KeyReader<'a> {
        let reader = KeyReader::new(sequence, &*self.selection.arithmetic, relations);
        match &self.tower {
            Some(tower) => reader.by_logarithms(tower),
            None => reader,
        }
    }

    fn relations(&self) -> Option<&Relations> {
        let find = || Relations::new(&self.sequence, &*self.selection.arithmetic);
        Some(self.relations.as_ref()?.get_or_init(find))
    }
}

/// How the points are split into cosets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Split {
    /// So that the fewest terms are left, however many cosets that takes. Stored state has this order.
    Fewest,
    /// The same if that halves the terms, and otherwise not at all.
    Worthwhile,
    Never,
}

/// The form's values on `multiples`. It is projective if `embedding` is.
pub fn sequence(form: &Form, embedding: &Embedding, multiples: &Multiples, split: Split) -> Sequence {
    let ratios = ratios(form, multiples);
    let cosets = match (split != Split::Never).then(|| best_split(form, &ratios, multiples.count())) {
        Some((cosets, left)) if split == Split::Fewest || 2 * left <= form.terms.len() => cosets,
        _ => 1,
    };
    let field = form.field;
    let points = multiples.count();
    let shape = match embedding.shape {
        Shape::Affine { .. } => Shape::Affine { power: (embedding.words.order() - 1) / points },
        projective => projective,
    };
    let groups = merged(form, cosets);
    let steps: Vec<_> =
        groups.iter().map(|group| embedding.pair(&field.pow(&ratios[group[0]], &cosets.into()))).collect();
    let mut values: Vec<Residue> = form.terms.iter().map(|(_, c)| c.clone()).collect();
    let segments = (0..cosets).map(|_| {
        let left = sums(form, &groups, &values).zip(&steps).filter(|(first, _)| !first.is_zero());
        let terms = left.map(|(first, &ratio)| Term { first: embedding.pair(&first), ratio }).collect();
        values.iter_mut().zip(&ratios).for_each(|(value, ratio)| *value = field.mul(value, ratio));
        Segment { terms, len: points / cosets }
    });
    Sequence { field: embedding.words.clone(), shape, segments: segments.collect() }
}

/// The fewest terms that a split leaves in a segment.
pub fn terms_after_split(form: &Form, multiples: &Multiples) -> usize {
    best_split(form, &ratios(form, multiples), multiples.count()).1
}

fn ratios(form: &Form, multiples: &Multiples) -> Vec<Residue> {
    form.terms.iter().map(|(exponent, _)| form.field.pow(&multiples.z, exponent)).collect()
}

/// The order in which a sequence gives its keys.
pub fn order_of(sequence: &Sequence) -> Order {
    let shape = match sequence.shape {
        Shape::Projective { trace, norm } => [trace, norm],
        Shape::Affine { power } => [power, 0],
    };
    let mut numbers = [sequence.field.modulus(), shape.to_vec(), vec![sequence.key_bound()]].concat();
    for segment in &sequence.segments {
        numbers.extend([segment.len, segment.terms.len() as u64]);
        numbers.extend(segment.terms.iter().flat_map(|term| [term.first, term.ratio]).flatten());
    }
    let digest = digest(&[&serde_json::json!(numbers).to_string()]);
    Order { segments: sequence.segments.len() as u64, digest }
}

impl Evaluator for TermEvaluator {
    fn selection(&self) -> &Selection {
        &self.selection
    }

    fn segments(&self) -> u64 {
        self.sequence.segments.len() as u64
    }

    fn digest(&self) -> String {
        order_of(&self.sequence).digest
    }

    fn terms(&self) -> usize {
        self.sequence.segments[0].terms.len()
    }

    fn reader(&self) -> Box<dyn Reader + '_> {
        Box::new(self.key_reader(&self.sequence, self.relations()))
    }

    fn read_run(&self, segment: u64, run: Run, sink: &mut Sink) -> Result<(), Root> {
        let segments = vec![self.sequence.strided(segment as usize, run.first, run.stride, run.len)];
        let sequence = Sequence { field: self.sequence.field.clone(), shape: self.sequence.shape, segments };
        self.key_reader(&sequence, None).read(0..run.len, sink)
    }

    fn product(&self, fingerprint: &Fingerprint, points: Range<u64>) -> Result<Product, Root> {
        fingerprint.product(&self.sequence, &*self.selection.arithmetic, self.relations(), points)
    }

    fn strands(&self, stride: u64) -> Box<dyn Strands + '_> {
        Box::new(TermStrands::new(&self.sequence, &*self.selection.arithmetic, stride))
    }

    fn reader_bytes(&self) -> u64 {
        let tables = self.tower.as_deref().map_or(0, Tower::bytes);
        tables + self.relations.as_ref().map_or(0, |_| Relations::READER_BYTES)
    }
}

/// The terms that merge on each of `cosets` cosets, by their places in the form.
fn merged(form: &Form, cosets: u64) -> Vec<Vec<usize>> {
    let period = form.field.units() / cosets;
    let mut groups = BTreeMap::<BigUint, Vec<usize>>::new();
    for (j, (exponent, _)) in form.terms.iter().enumerate() {
        limits::tick();
        groups.entry(exponent % &period).or_default().push(j);
    }
    groups.into_values().collect()
}

fn sums(form: &Form, groups: &[Vec<usize>], values: &[Residue]) -> impl Iterator<Item = Residue> {
    groups.iter().map(|group| form.field.sum(group.iter().map(|&j| values[j].clone())))
}

/// The least number of cosets that leaves the fewest terms, judged on the first two cosets, and those terms.
fn best_split(form: &Form, ratios: &[Residue], points: u64) -> (u64, usize) {
    let first: Vec<Residue> = form.terms.iter().map(|(_, c)| c.clone()).collect();
    let second: Vec<Residue> = first.iter().zip(ratios).map(|(c, ratio)| form.field.mul(c, ratio)).collect();
    let terms_left = |cosets: u64| {
        let groups = merged(form, cosets);
        sums(form, &groups, &first).chain(sums(form, &groups, &second)).filter(|sum| !sum.is_zero()).count()
    };
    let points_big = points.into();
    let limit = MAX_COSETS.min(points / MIN_COSET_POINTS);
    integer::small_divisors(&points_big, limit as usize)
        .map(|cosets| (cosets as u64, terms_left(cosets as u64)))
        .min_by_key(|&(_, terms)| terms)
        .map_or((1, form.terms.len()), |(cosets, terms)| (cosets, terms.div_ceil(2)))
}
