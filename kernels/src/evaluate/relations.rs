//! The search for recurrences that need only additions.
//!
//! With T(k) = B^k + B^-k, a term of ratio B obeys y(i+k) + y(i-k) = T(k) y(i). So if
//! T(a) = T(b) + T(c), then y(i+a) = y(i+b) + y(i-b) + y(i+c) + y(i-c) - y(i-a). An affine term
//! needs B^a + 1 = B^b + B^c. By counting, a is near (6q)^(1/3); a third summand brings it down to
//! (24q)^(1/4).

use std::iter::successors;

use rustc_hash::FxHashMap;

use super::ratios::Ratios;
use crate::fields::{Arithmetic, Relation, Spacing};
use crate::scalar::WordField;
use crate::sequence::{Pair, Sequence, Term};
use crate::tuning::{
    ADDITIONS_BYTES, MAX_RELATED_ORDER, MAX_RELATED_TERMS, RELATION_BYTES, RELATION_TABLE_INDEX,
    max_relation_index, relation_gap_bytes,
};

/// A relation, with what its terms must remember.
pub struct Found {
    pub relation: Relation,
    pub points: usize,
    pub bytes: usize,
}

/// The recurrences by additions of a sequence's terms, on one arithmetic.
pub struct Relations(FxHashMap<Pair, Option<Found>>);

impl Relations {
    /// The most that a reader remembers for them, with the strips that it works in.
    pub const READER_BYTES: u64 = (ADDITIONS_BYTES + RELATION_BYTES) as u64;

    /// Takes some milliseconds a term, so it pays only for a long scan.
    pub fn new(sequence: &Sequence, arithmetic: &dyn Arithmetic) -> Self {
        let mut found = FxHashMap::default();
        let suits = |spacing: &Spacing| spacing.suits_projective || sequence.coordinates() == 1;
        let Some(spacing) =
            arithmetic.spacing().filter(suits).filter(|_| sequence.field.order <= MAX_RELATED_ORDER)
        else {
            return Self(found);
        };
        for term in sequence.segments.iter().flat_map(|segment| &segment.terms) {
            found.entry(term.ratio).or_insert_with(|| find(sequence, term, spacing));
            if found.len() == MAX_RELATED_TERMS {
                break;
            }
        }
        Self(found)
    }

    /// The ratios that have a relation.
    pub fn count(&self) -> usize {
        self.0.values().flatten().count()
    }

    pub(super) fn of(&self, term: &Term) -> Option<&Found> {
        self.0.get(&term.ratio)?.as_ref()
    }
}

fn find(sequence: &Sequence, term: &Term, spacing: Spacing) -> Option<Found> {
    let f = &sequence.field;
    let coordinates = sequence.coordinates();
    let widening = Ratios::period(sequence).div_ceil(spacing.points);
    let unit = Spacing { points: widening * spacing.points, bytes: widening * spacing.bytes, ..spacing };
    let ratio = Ratios::new(sequence, &[*term]).over(term, unit.points);
    // A projective relation reaches twice as far, in twice as many coordinates.
    let bytes_an_index = coordinates * coordinates * unit.planes * unit.bytes;
    let gap = relation_gap_bytes(spacing.vector_bytes).div_ceil(unit.bytes);
    let len = (RELATION_BYTES / bytes_an_index).min(max_relation_index(sequence.points()));
    let trace = sequence.trace(ratio);
    let next_trace = |&(t, next): &(u64, u64)| Some((next, f.sub(f.mul(trace, next), t)));
    let with_summands = |count| match coordinates {
        2 => search(
            f,
            successors(Some((f.add(1, 1), trace)), next_trace).map(|(t, _)| t).take(len),
            0,
            count,
            gap,
        ),
        _ => search(f, successors(Some(1), |&power| Some(f.mul(power, trace))).take(len), 1, count, gap),
    };
    let (a, rest) = with_summands(2).or_else(|| with_summands(3))?;
    let mut plus: Vec<usize> =
        rest.iter().flat_map(|b| [a - b, a + b].into_iter().take(coordinates)).collect();
    plus.sort_unstable_by(|x, y| y.cmp(x));
    let plus = plus.iter().map(|index| index * unit.bytes).collect();
    let relation = Relation { plus, minus: coordinates * a * unit.bytes };
    Some(Found { relation, points: coordinates * a * unit.points, bytes: a * bytes_an_index })
}

/// The least a, and `count` indices at least `gap` below it whose values sum to that of a plus
/// `constant`. All but one of those come from a table of sums.
fn search(
    field: &WordField,
    values: impl Iterator<Item = u64>,
    constant: u64,
    count: usize,
    gap: usize,
) -> Option<(usize, Vec<usize>)> {
    let digits = SpacedDigits::new(field);
    let constant = digits.of(constant);
    let mut known = Vec::new();
    let mut negated = Vec::new();
    let mut table = Sums::new();
    for (a, value) in values.enumerate() {
        known.push(digits.of(value));
        negated.push(digits.of(field.neg(value)));
        let Some(newest) = a.checked_sub(gap) else { continue };
        if count == 2 {
            table.insert(known[newest], [newest as u16; 2]);
        } else if newest < RELATION_TABLE_INDEX {
            for c in 0..=newest {
                table.insert(digits.add(known[newest], known[c]), [newest as u16, c as u16]);
            }
        }
        let target = digits.add(known[a], constant);
        let mut rests =
            negated[..=newest].iter().map(|&less| table.get(digits.add(target, less))).enumerate();
        if let Some((b, Some(others))) = rests.find(|(_, others)| others.is_some()) {
            return Some((a, others[..count - 1].iter().map(|&c| c.into()).chain([b]).collect()));
        }
    }
    None
}

/// The indices that give each sum. Nearly every look-up fails, and one bit says so sooner than the map.
struct Sums {
    indices: FxHashMap<u128, [u16; 2]>,
    hashes: Vec<u64>,
}

impl Sums {
    const HASH_BITS: u32 = 18;

    fn new() -> Self {
        Self { indices: FxHashMap::default(), hashes: vec![0; (1 << Self::HASH_BITS) / 64] }
    }

    /// A word of `hashes`, and a bit of it.
    fn place(sum: u128) -> (usize, u64) {
        let hash = (sum as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - Self::HASH_BITS);
        (hash as usize / 64, 1 << (hash % 64))
    }

    fn insert(&mut self, sum: u128, indices: [u16; 2]) {
        let (word, bit) = Self::place(sum);
        self.hashes[word] |= bit;
        self.indices.insert(sum, indices);
    }

    fn get(&self, sum: u128) -> Option<&[u16; 2]> {
        let (word, bit) = Self::place(sum);
        (self.hashes[word] & bit != 0).then(|| self.indices.get(&sum))?
    }
}

/// Elements with a spare bit above each digit, so that a sum takes a few instructions.
struct SpacedDigits<'a> {
    field: &'a WordField,
    bits: u32,
    /// A one in each digit.
    ones: u128,
}

impl<'a> SpacedDigits<'a> {
    /// For q below 2^60, so that the digits fit.
    fn new(field: &'a WordField) -> Self {
        let bits = field.p.next_power_of_two().ilog2() + 1;
        Self { field, bits, ones: (0..field.degree).fold(0, |ones, _| ones << bits | 1) }
    }

    fn of(&self, code: u64) -> u128 {
        let digits = self.field.digits(code);
        digits[..self.field.degree].iter().rfold(0, |spread, &digit| spread << self.bits | u128::from(digit))
    }

    #[inline]
    fn add(&self, a: u128, b: u128) -> u128 {
        if self.field.p == 2 {
            return a ^ b;
        }
        let p = u128::from(self.field.p);
        let top = self.bits - 1;
        let excess = ((a + b + self.ones * ((1 << top) - p)) >> top) & self.ones;
        a + b - excess * p
    }
}
