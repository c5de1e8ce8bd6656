//! The values of a sequence, a block of rows at a time.
//!
//! Lane l of row k is point `start + k * lanes + l`, so a term steps down a lane by the constant
//! B = ratio^lanes. A projective value may be scaled by F_q*, which gives every B norm 1. The sum
//! of G terms then obeys the recurrence of the product of Z^2 - Tr(B) Z + 1. That polynomial is a
//! palindrome, so a coordinate costs G products and one reduction. An affine sum obeys the product
//! of Z - B, at the same cost.

use std::mem::swap;

use crate::fields::{Arithmetic, Row};
use crate::quotient::product;
use crate::sequence::{Pair, Sequence, Term};
use crate::tuning::{BLOCK_ROWS, GROUP_TERMS, KEPT_GROUPS, RESEEDED_BLOCK_ROWS};

/// The recurrence of up to `GROUP_TERMS` terms.
struct Group {
    constants: Vec<Row>,
    /// The next values of each coordinate, as many as the order of the recurrence.
    pending: Vec<Vec<Row>>,
}

/// Where a block lies.
#[derive(Clone, Copy)]
pub struct Block {
    /// The number of its first point.
    pub start: u64,
    /// Its points. Lanes of the last row past these hold values that must be ignored.
    pub len: usize,
    pub rows: usize,
}

pub struct Evaluator<'a> {
    pub sequence: &'a Sequence,
    pub arithmetic: &'a dyn Arithmetic,
    /// The rows of each coordinate of the latest block.
    pub values: Vec<Vec<Row>>,
    groups: Vec<Group>,
    /// The point that `groups` would give next.
    position: Option<u64>,
    work: Vec<Row>,
    spare: [Row; GROUP_TERMS],
}

/// Makes `rows` hold at least `count` rows.
pub fn reserve(rows: &mut Vec<Row>, count: usize, arithmetic: &dyn Arithmetic) {
    if rows.len() < count {
        rows.resize_with(count, || arithmetic.row());
    }
}

impl<'a> Evaluator<'a> {
    pub fn new(sequence: &'a Sequence, arithmetic: &'a dyn Arithmetic) -> Self {
        Self {
            sequence,
            arithmetic,
            values: vec![Vec::new(); sequence.coordinates()],
            groups: Vec::new(),
            position: None,
            work: Vec::new(),
            spare: std::array::from_fn(|_| arithmetic.row()),
        }
    }

    /// Fills `values` from point `start`, stopping at `end`, a full block or the segment's end.
    pub fn block(&mut self, start: u64, end: u64) -> Block {
        let lanes = self.arithmetic.lanes();
        let (segment, offset) = self.sequence.locate(start);
        let segment = &self.sequence.segments[segment];
        let keep = segment.terms.len() <= KEPT_GROUPS * GROUP_TERMS;
        let most = lanes * if keep { BLOCK_ROWS } else { RESEEDED_BLOCK_ROWS };
        let len = (end - start).min(segment.len - offset).min(most as u64) as usize;
        let rows = len.div_ceil(lanes);

        for coordinate in &mut self.values {
            reserve(coordinate, rows, self.arithmetic);
            if segment.terms.is_empty() {
                coordinate.fill(self.arithmetic.row());
            }
        }
        let resume = keep && offset > 0 && self.position == Some(start);
        let mut seeded = std::mem::take(&mut self.groups).into_iter().filter(|_| resume);
        for (i, terms) in segment.terms.chunks(GROUP_TERMS).enumerate() {
            let mut group = seeded.next().unwrap_or_else(|| self.seed(terms, offset));
            self.advance(&mut group, rows, i > 0);
            if keep {
                self.groups.push(group);
            }
        }
        self.position = len.is_multiple_of(lanes).then_some(start + len as u64);
        Block { start, len, rows }
    }

    /// Puts a group's next `rows` rows into `values`, or adds them if `accumulate`.
    fn advance(&mut self, group: &mut Group, rows: usize, accumulate: bool) {
        let a = self.arithmetic;
        let g = group.constants.len();
        for (pending, values) in group.pending.iter_mut().zip(&mut self.values) {
            let order = pending.len();
            reserve(&mut self.work, rows + order, a);
            self.work[..order].swap_with_slice(pending);
            for k in 0..rows {
                let (past, next) = self.work[k..].split_at_mut(order);
                let mut pairs = [(&past[0], &past[0]); GROUP_TERMS];
                if order == g {
                    for i in 0..g {
                        pairs[i] = (&group.constants[i], &past[i]);
                    }
                    a.dot(&mut next[0], &pairs[..g], None);
                } else {
                    for i in 1..g {
                        a.add(&mut self.spare[i], &past[i], &past[order - i]);
                    }
                    for i in 1..=g {
                        pairs[i - 1] =
                            (&group.constants[i - 1], if i < g { &self.spare[i] } else { &past[g] });
                    }
                    a.dot(&mut next[0], &pairs[..g], Some(&past[0]));
                }
            }
            pending.swap_with_slice(&mut self.work[rows..rows + order]);
            if accumulate {
                for (sum, row) in values[..rows].iter_mut().zip(&self.work) {
                    a.add(&mut self.spare[0], sum, row);
                    swap(sum, &mut self.spare[0]);
                }
            } else {
                values[..rows].swap_with_slice(&mut self.work[..rows]);
            }
        }
    }

    fn seed(&mut self, terms: &[Term], offset: u64) -> Group {
        let s = self.sequence;
        let f = &self.sequence.field;
        let a = self.arithmetic;
        let lanes = a.lanes() as u64;
        let coordinates = s.coordinates();
        let order = coordinates * terms.len();
        let scale = match coordinates {
            2 => f.inv(f.pow(s.norm(terms[0].ratio), lanes / 2)),
            _ => 1,
        };
        let mut pending = vec![vec![a.row(); order]; coordinates];
        let mut polynomial = vec![1];
        for term in terms {
            let step = s.pow(term.ratio, lanes).map(|c| f.mul(c, scale));
            let factor = [1, f.neg(s.trace(step)), 1];
            polynomial = product(f, &polynomial, &factor[2 - coordinates..]);
            let matrix = [step, s.times_theta(step)].map(|column| column.map(|c| a.constant(c)));
            let mut value = self.first_row(term, offset);
            for k in 0..order {
                for (rows, part) in pending.iter_mut().zip(&value) {
                    a.add(&mut self.spare[0], &rows[k], part);
                    swap(&mut rows[k], &mut self.spare[0]);
                }
                self.transform(&mut value, &matrix);
            }
        }
        let constants = polynomial[coordinates - 1..][..terms.len()].iter().map(|&c| a.constant(f.neg(c)));
        Group { constants: constants.collect(), pending }
    }

    /// A term's values at `lanes` consecutive points. The row is the product of one that changes
    /// with the low bits of the lane and one that changes with the high bits, which takes only
    /// 2 sqrt(lanes) scalar products.
    fn first_row(&mut self, term: &Term, offset: u64) -> [Row; 2] {
        let s = self.sequence;
        let a = self.arithmetic;
        let lanes = a.lanes();
        let low_bits = a.lanes().ilog2() / 2;
        let powers = |first: Pair, ratio: Pair, count: usize| -> Vec<Pair> {
            let times_ratio = s.times(ratio);
            std::iter::successors(Some(first), |&x| Some(times_ratio(x))).take(count).collect()
        };
        let low = powers([1, 0], term.ratio, (1 << low_bits) + 1);
        let high =
            powers(s.mul(term.first, s.pow(term.ratio, offset)), low[1 << low_bits], lanes >> low_bits);
        let shifted: Vec<Pair> = low.iter().map(|&x| s.times_theta(x)).collect();
        let mut codes = vec![0; lanes];
        let mut load = |table: &[Pair], shift: u32, mask: usize| {
            [0, 1].map(|c| {
                codes
                    .iter_mut()
                    .enumerate()
                    .for_each(|(lane, code)| *code = table[(lane >> shift) & mask][c]);
                let mut row = a.row();
                a.load(&mut row, &codes);
                row
            })
        };
        let mask = (1 << low_bits) - 1;
        let matrix = [load(&low, 0, mask), load(&shifted, 0, mask)];
        let mut value = load(&high, low_bits, usize::MAX);
        self.transform(&mut value, &matrix);
        value
    }

    /// Multiplies `value` by the element whose products with 1 and with theta are `columns`.
    fn transform(&mut self, value: &mut [Row; 2], columns: &[[Row; 2]; 2]) {
        let coordinates = self.sequence.coordinates();
        for (c, out) in self.spare[..coordinates].iter_mut().enumerate() {
            let pairs = [(&value[0], &columns[0][c]), (&value[1], &columns[1][c])];
            self.arithmetic.dot(out, &pairs[..coordinates], None);
        }
        value[..coordinates].swap_with_slice(&mut self.spare[..coordinates]);
    }
}
