//! The values of a sequence, a block at a time.
//!
//! A projective value may be scaled by F_q*, which gives every term's ratio norm 1 (`ratios`). Terms
//! with a short relation over F_p then advance by additions (`relations`), and the others in groups
//! by products (`group`).

mod group;
mod plane;
mod ratios;
mod relations;
mod seeds;
mod strands;

use std::mem::swap;

use group::Group;
use plane::Plane;
use ratios::Ratios;
pub use relations::Relations;
pub use seeds::{Seeds, Windows};
pub use strands::TermStrands;

use crate::fields::{Additions, Arithmetic, Line, Output, Row};
use crate::heartbeat;
use crate::scatter::{Idle, ScatterQueue};
use crate::sequence::{Sequence, Term};
use crate::tuning::{
    ADDITIONS_BYTES, BLOCK_BYTES, GROUP_TERMS, KEPT_GROUPS, MIN_BLOCK_STEPS, RESEEDED_BLOCK_BYTES,
};

/// Where a block lies.
#[derive(Clone, Copy)]
pub struct Block {
    /// The number of its first point.
    pub start: u64,
    /// Its points.
    pub len: usize,
    /// The lines of its steps. Lanes of the last step past its points must be ignored.
    pub lines: usize,
}

/// The recurrences of one segment, at some point.
#[derive(Default)]
struct State<'a> {
    additions: Option<Box<dyn Additions>>,
    /// The terms that have no relation.
    groups: Vec<Group<'a>>,
}

pub struct Evaluator<'a> {
    pub sequence: &'a Sequence,
    pub arithmetic: &'a dyn Arithmetic,
    pub relations: Option<&'a Relations>,
    /// Each coordinate of the latest block, with room for whole rows.
    pub values: Vec<Row>,
    state: State<'a>,
    /// The point that `state` would give next.
    position: Option<u64>,
    strip: Row,
    sum: Row,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        sequence: &'a Sequence,
        arithmetic: &'a dyn Arithmetic,
        relations: Option<&'a Relations>,
    ) -> Self {
        Self {
            sequence,
            arithmetic,
            relations,
            values: vec![Row::default(); sequence.coordinates()],
            state: State::default(),
            position: None,
            strip: Row::default(),
            sum: Row::default(),
        }
    }

    /// Fills `values` from point `start`, stopping at `end`, a full block or the segment's end.
    pub fn block(&mut self, start: u64, end: u64, queue: &mut dyn ScatterQueue) -> Block {
        self.block_as(Output::Elements, start, end, queue)
    }

    /// The same, but each coordinate is left as [`Arithmetic::halve`] writes it.
    pub fn halves(&mut self, start: u64, end: u64, queue: &mut dyn ScatterQueue) -> Block {
        self.block_as(Output::Halves, start, end, queue)
    }

    fn block_as(&mut self, output: Output, start: u64, end: u64, queue: &mut dyn ScatterQueue) -> Block {
        let a = self.arithmetic;
        let (segment, offset) = self.sequence.locate(start);
        let segment = &self.sequence.segments[segment];
        let keep = segment.terms.len() <= KEPT_GROUPS * GROUP_TERMS;
        let most = block_points(a, if keep { BLOCK_BYTES } else { RESEEDED_BLOCK_BYTES });
        let len = (end - start).min(segment.len - offset).min(most as u64) as usize;
        let lines = a.lines(len.next_multiple_of(a.step()));
        let room = a.lines(len.next_multiple_of(a.lanes()));

        let mut state = std::mem::take(&mut self.state);
        let mut written = Output::Elements;
        if !keep {
            let ratios = Ratios::new(self.sequence, &segment.terms);
            for (i, terms) in segment.terms.chunks(GROUP_TERMS).enumerate() {
                self.advance(&mut Group::new(a, &ratios, terms, offset), lines, i > 0, queue);
            }
        } else {
            if offset == 0 || self.position != Some(start) {
                state = self.seed(&segment.terms, offset);
            }
            written = self.resume(&mut state, output, lines, queue);
        }
        if written != output {
            for values in &mut self.values {
                self.sum.reserve(lines);
                a.halve(&mut self.sum, &values[..lines]);
                swap(values, &mut self.sum);
            }
        }
        self.state = state;
        self.values.iter_mut().for_each(|values| values.reserve(room));
        self.position = len.is_multiple_of(a.step()).then_some(start + len as u64);
        Block { start, len, lines }
    }

    fn seed(&mut self, terms: &[Term], offset: u64) -> State<'a> {
        let a = self.arithmetic;
        let ratios = Ratios::new(self.sequence, terms);
        let mut state = State::default();
        let mut multiplied = Vec::new();
        let mut bytes = 0;
        for term in terms {
            let found = self.relations.and_then(|relations| relations.of(term));
            let Some(found) = found.filter(|found| bytes + found.bytes <= ADDITIONS_BYTES) else {
                multiplied.push(*term);
                continue;
            };
            bytes += found.bytes;
            let points = found.points.next_multiple_of(a.step());
            let lines = a.lines(points);
            let mut group = Group::new(a, &ratios, &[ratios.moved_back(term, points)], offset);
            self.advance(&mut group, lines, false, &mut Idle);
            let past: Vec<&[Line]> = self.values.iter().map(|values| &values[..lines]).collect();
            let additions = state.additions.get_or_insert_with(|| a.additions().expect("there is a spacing"));
            additions.push(&found.relation, &past);
        }
        state.groups =
            multiplied.chunks(GROUP_TERMS).map(|terms| Group::new(a, &ratios, terms, offset)).collect();
        state
    }

    /// Gives what it wrote, which is `wanted` only where that saves work.
    fn resume(
        &mut self,
        state: &mut State,
        wanted: Output,
        lines: usize,
        queue: &mut dyn ScatterQueue,
    ) -> Output {
        self.values.iter_mut().for_each(|values| values.reserve(lines));
        match &mut state.additions {
            Some(additions) if state.groups.is_empty() => {
                return additions.advance(&mut self.values, lines, wanted);
            }
            Some(additions) => _ = additions.advance(&mut self.values, lines, Output::Elements),
            None if state.groups.is_empty() => {
                self.values.iter_mut().for_each(|values| values.fill(bytemuck::Zeroable::zeroed()));
            }
            None => {}
        }
        for (i, group) in state.groups.iter_mut().enumerate() {
            self.advance(group, lines, i > 0 || state.additions.is_some(), queue);
        }
        Output::Elements
    }

    /// Puts a group's next lines into `values`, or adds them if `accumulate`.
    fn advance(&mut self, group: &mut Group, lines: usize, accumulate: bool, queue: &mut dyn ScatterQueue) {
        heartbeat::beat();
        let a = self.arithmetic;
        for (coordinate, values) in self.values.iter_mut().enumerate() {
            if accumulate {
                group.advance(coordinate, &mut self.strip, lines, queue);
                self.sum.reserve(lines);
                a.add(&mut self.sum[..lines], values, &self.strip);
                swap(values, &mut self.sum);
            } else {
                group.advance(coordinate, values, lines, queue);
            }
        }
    }
}

/// The points in a block whose coordinates each take about so many bytes: a power of two.
fn block_points(a: &dyn Arithmetic, bytes: usize) -> usize {
    let steps = bytes / (a.lines(a.step()) * size_of::<Line>());
    a.step() << steps.max(MIN_BLOCK_STEPS).ilog2()
}
