//! X^r h(X^(q-1)) on the q + 1 points of the projective line, by the kernels of a scan.

use std::sync::Arc;

use permpoly_kernels::{KeyReader, Relations, Selection, Sequence};

use crate::algebra::Residue;
use crate::cost;
use crate::error::Result;
use crate::scan::values::{audit, in_pieces};
use crate::scan::{Embedding, Multiples, Partition, Split, terms};
use crate::shape::Form;
use crate::study::Job;

/// Points in a piece of work, over the number of terms.
const PIECE_POINTS: u64 = 1 << 24;
const MIN_PIECE: u64 = 1 << 12;

pub struct OnLine {
    sequence: Sequence,
    selection: Selection,
    relations: Option<Relations>,
    multiples: Multiples,
}

impl OnLine {
    /// The nanoseconds that the keys take, with `more` for each.
    pub fn cost(job: &Job, more: f64) -> Option<f64> {
        let terms = job.subject.form.as_ref()?.terms.len() as f64;
        Some(cost::on_kernels(job.line()? + 1, 2.0 * terms + 4.0, more))
    }

    /// For a projective `form` over the job's field, which has this q.
    pub fn new(job: &Job, form: &Form, q: u64) -> Result<Self> {
        let plane: Arc<Embedding> = job.embedding(true)?;
        let multiples = Multiples::new(job.field, &form.homogeneity, q + 1);
        let sequence = terms::sequence(form, &plane, &multiples, Split::Worthwhile);
        let selection = job.options().select(&plane.words)?;
        let pays = sequence.segments[0].len >= cost::MIN_RELATED_POINTS;
        let relations = pays.then(|| Relations::new(&sequence, &*selection.arithmetic));
        let line = Self { sequence, selection, relations, multiples };
        let key = |point| plane.slope(&form.at(&line.element(point))).unwrap_or(line.root_key());
        audit(&mut line.reader(), q + 1, key)?;
        Ok(line)
    }

    pub fn points(&self) -> u64 {
        self.multiples.count()
    }

    /// The greatest key, which a root has. The others are slopes.
    pub fn root_key(&self) -> u64 {
        self.points()
    }

    pub fn is_dear(&self) -> bool {
        self.sequence.segments[0].terms.len() > cost::DEAR_SEED_TERMS
    }

    pub fn reader(&self) -> KeyReader<'_> {
        KeyReader::new(&self.sequence, &*self.selection.arithmetic, self.relations.as_ref()).keying_roots()
    }

    fn element(&self, point: u64) -> Residue {
        let segments = self.sequence.segments.len() as u64;
        let len = self.points() / segments;
        self.multiples.element(point / len + point % len * segments)
    }

    /// One element of each coset of F_q* whose values lie in F_q, unless there are more than `most`.
    pub fn with_rational_values(&self, most: usize) -> Result<Option<Vec<Residue>>> {
        let size = (PIECE_POINTS / self.sequence.segments[0].terms.len().max(4) as u64).max(MIN_PIECE);
        let mut points = Vec::new();
        in_pieces(
            self.points(),
            size.next_power_of_two(),
            "solving",
            |piece| self.reader().zeros(piece),
            |zeros| {
                points.extend(zeros);
                Ok(points.len() > most)
            },
        )?;
        Ok((points.len() <= most).then(|| points.into_iter().map(|point| self.element(point)).collect()))
    }
}
