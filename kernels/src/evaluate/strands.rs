//! The keys of a sequence, with a different run in each lane.

use super::group::Group;
use super::ratios::Ratios;
use super::seeds::{Seeds, Windows};
use super::{Block, Evaluator};
use crate::fields::Arithmetic;
use crate::key_sink::widening;
use crate::keys::Keyer;
use crate::reader::{Root, Sink, Strands};
use crate::scatter::Idle;
use crate::sequence::{Pair, Sequence};
use crate::tuning::GROUP_TERMS;

/// [`Strands`] of a [`Sequence`] with one segment.
pub struct TermStrands<'a> {
    evaluator: Evaluator<'a>,
    keyer: Keyer<'a>,
    /// Each with its ratio down a lane.
    terms: Vec<(Seeds, Pair)>,
    stride: usize,
}

impl<'a> TermStrands<'a> {
    /// `arithmetic` must be for the sequence's field. The stride is 1 or 2, and becomes 2 if the terms need that.
    pub fn new(sequence: &'a Sequence, arithmetic: &'a dyn Arithmetic, stride: u64) -> Self {
        let stride = Ratios::period(sequence).max(stride as usize);
        let [segment] = &sequence.segments[..] else { unreachable!("strands have one segment") };
        let ratios = Ratios::new(sequence, &segment.terms);
        let windows = Windows::new(segment.terms.len(), segment.len);
        let prepare = |term| (Seeds::new(sequence, term, windows), ratios.over(term, stride));
        let terms = segment.terms.iter().map(prepare).collect();
        let evaluator = Evaluator::new(sequence, arithmetic, None);
        Self { evaluator, keyer: Keyer::new(sequence, arithmetic), terms, stride }
    }

    /// The memory of the seeds for so many terms and positions.
    pub fn bytes(terms: usize, positions: u64) -> u64 {
        Windows::new(terms, positions).bytes(terms)
    }
}

impl Strands for TermStrands<'_> {
    fn lanes(&self) -> usize {
        self.evaluator.arithmetic.step()
    }

    fn stride(&self) -> u64 {
        self.stride as u64
    }

    fn read(&mut self, starts: &[u64], steps: usize, sink: &mut Sink) -> Result<(), Root> {
        let Evaluator { sequence, arithmetic: a, .. } = self.evaluator;
        let len = steps * starts.len();
        let lines = a.lines(len);
        for (i, terms) in self.terms.chunks(GROUP_TERMS).enumerate() {
            let first_steps = terms.iter().map(|(seeds, ratio)| (seeds.at(a, sequence, starts), *ratio));
            let mut group = Group::from_first_steps(a, sequence, first_steps);
            self.evaluator.advance(&mut group, lines, i > 0, &mut Idle);
        }
        let room = a.lines(len.next_multiple_of(a.lanes()));
        self.evaluator.values.iter_mut().for_each(|values| values.reserve(room));
        let block = Block { start: 0, len, lines };
        self.keyer.keys(&mut self.evaluator.values, block, &mut widening(sink))
    }
}
