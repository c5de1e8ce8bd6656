//! A sieve for a last parameter that enters linearly.
//!
//! S + cT takes one value at x and y exactly for c = (S(y) - S(x)) / (T(x) - T(y)). So each pair of points
//! strikes out a candidate, for the price of one division. A round takes the pairs x, x^k for every x.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use permpoly_kernels::Gate;

use crate::algebra::{Field, Random, Residue};
use crate::check::Checker;
use crate::cost;
use crate::error::Result;
use crate::family::template::uses;
use crate::family::{Domain, Template};
use crate::map::{Algebra, Map, Node};
use crate::notation::Binding;
use crate::run::{Limits, limits, memory};
use crate::scan::{Abscissa, Embedding, Gates, Values};
use crate::search::{InnerRange, Parsed, Row};

/// The largest field, and the largest for a search that may stop at its first hits.
const MAX_ORDER: u64 = 1 << 34;
const MAX_LIMITED_ORDER: u64 = 1 << 24;

/// Below this order, one thread sifts a line and decides what is left.
const MIN_SHARED_ORDER: u64 = 1 << 18;

/// From this order on, a round shows its own progress.
const MIN_SHOWN_ORDER: u64 = 1 << 28;

pub struct Sieve {
    row: Arc<Row>,
    field: Field,
    embedding: Arc<Embedding>,
    /// The primitive element, and the generator of the last domain.
    primitive: Residue,
    generator: Residue,
    with_zero: bool,
    /// Nanoseconds for a round, and those that striking a class saves.
    round: f64,
    saving: f64,
    is_eager: bool,
}

/// A bit for each place of a line, set where the candidate does not permute.
pub struct Struck(Bits);

struct Bits(Vec<AtomicU64>);

impl Bits {
    fn new(len: u64) -> Result<Self> {
        let words = len.div_ceil(64) as usize;
        let mut bits = memory::vector(words as u64)?;
        bits.resize_with(words, AtomicU64::default);
        Ok(Self(bits))
    }

    #[inline]
    fn get(&self, i: u64) -> bool {
        (self.0[(i / 64) as usize].load(Relaxed) >> (i % 64)) & 1 == 1
    }

    /// Another thread may undo it, which only leaves one more candidate to decide.
    #[inline]
    fn set(&self, i: u64) {
        let word = &self.0[(i / 64) as usize];
        word.store(word.load(Relaxed) | 1 << (i % 64), Relaxed);
    }
}

impl Struck {
    #[inline]
    pub fn has(&self, place: u64) -> bool {
        self.0.get(place)
    }
}

/// Whether the family is S + cT for the parameter c in `slot`.
fn is_linear(template: &Template, slot: usize) -> bool {
    let mut degrees: Vec<u8> = Vec::new();
    for node in template.nodes() {
        let operands = node.operands().map(|id| degrees[id]);
        degrees.push(match node {
            Node::Leaf(_) => uses(node, slot).into(),
            Node::Sum(_) | Node::Negation(_) => operands.max().unwrap_or(0),
            Node::Product(..) => operands.sum::<u8>().min(2),
            Node::Power(..) | Node::Reciprocal(_) | Node::Trace(..) | Node::Call(..) => {
                2 * operands.sum::<u8>().min(1)
            }
        });
    }
    degrees.last() == Some(&1)
}

impl Sieve {
    /// `saving` is the nanoseconds that deciding a class would take.
    pub fn new(parsed: &Parsed, row: &Arc<Row>, template: &Template, saving: f64) -> Option<Self> {
        let search = parsed.search;
        let field =
            row.scope.field.as_ref().filter(|_| search.checker.options.property.needs_permutation())?;
        let Domain::Subgroup { with_zero, base, step, .. } = &**row.domains().last()? else { return None };
        let most = if search.limit.is_some() { MAX_LIMITED_ORDER } else { MAX_ORDER };
        let order = u64::try_from(field.order()).ok().filter(|order| (4..=most).contains(order))?;
        let round = cost::sieve_round(field, order, template.nodes().len());
        let pays = search.shortcuts.is_eager || row.line_len() as f64 * saving > round * std::f64::consts::E;
        if !search.shortcuts.sieve || !pays || !is_linear(template, parsed.innermost().slot) {
            return None;
        }
        (order / 2 <= memory::available(order)).then_some(Self {
            row: row.clone(),
            embedding: search.checker.tables(field).embedding(field, false).ok()?,
            primitive: base.clone(),
            generator: field.pow(base, step),
            with_zero: *with_zero,
            field: field.clone(),
            round,
            saving,
            is_eager: search.shortcuts.is_eager,
        })
    }

    fn order(&self) -> u64 {
        self.embedding.words.order()
    }

    /// Whether all threads should sift one line together.
    pub fn is_shared(&self) -> bool {
        self.order() >= MIN_SHARED_ORDER
    }

    /// A round leaves about 1/e of the candidates that do not permute, so they pay until this many.
    pub fn rounds(&self, line: &InnerRange) -> u32 {
        let rounds = (line.classes() as f64 * self.saving / self.round).ln() as u32;
        rounds.max(2 * u32::from(self.is_eager))
    }

    /// `None` if the line's candidates have no value, or are past a limit.
    pub fn sift(&self, parsed: &Parsed, checker: &Checker, line: &InnerRange) -> Result<Option<Struck>> {
        let Ok(parts) = self.parts(parsed, line) else { return Ok(None) };
        let outer = limits::current();
        let listener = outer.listener.filter(|_| self.order() >= MIN_SHOWN_ORDER);
        let sifted = Limits { listener, ..outer }.enforce(|| {
            let codes = Bits::new(self.order())?;
            let mut random = Random::seeded(line.start);
            for _ in 0..self.rounds(line) {
                let exponent = 2 + random.word_below(self.order() - 3);
                self.round(&parts, &self.field.pow(&self.primitive, &exponent.into()), &codes, checker)?;
            }
            self.by_place(&codes, line, checker)
        });
        sifted.map(Some).or_else(|error| error.into_reason().map(|_| None))
    }

    /// S and T.
    fn parts(&self, parsed: &Parsed, line: &InnerRange) -> Result<[Map; 2]> {
        let mut scope = self.row.scope_of(parsed, line.start);
        let mut candidate = |c: Residue| {
            scope.names[parsed.innermost().slot].1 = Binding::Element(c);
            scope.map(&parsed.family.expr, None)
        };
        let fixed = candidate(Residue::zero())?;
        let scaled = candidate(Residue::one())?.plus(&self.field.neg(&Residue::one()), &fixed)?;
        Ok([fixed, scaled])
    }

    /// Strikes out the code of the c of each pair of powers of the primitive element and of `other`.
    fn round(&self, parts: &[Map; 2], other: &Residue, codes: &Bits, checker: &Checker) -> Result<()> {
        let mut gates = Gates::new(&self.field, &self.embedding, Abscissa::Powers(other));
        let mut difference = |map: &Map, minuend, subtrahend| -> Result<_> {
            let first = gates.map(map, minuend)?;
            let second = gates.map(map, subtrahend)?;
            let Ok(negative) = gates.negation(second);
            Ok(gates.gate(Gate::Add(first, negative)))
        };
        let above = difference(&parts[0], other, &self.primitive)?;
        let below = difference(&parts[1], &self.primitive, other)?;
        let inverse = gates.gate(Gate::Inverse(below));
        let quotient = gates.gate(Gate::Mul(above, inverse));
        let values = Values::new(gates, quotient, &|words| checker.options.select(words))?;
        let strike = |piece: Range<u64>| {
            let mut sample = None;
            values.read(piece, &mut |start, keys| {
                keys.iter().for_each(|&key| codes.set(key));
                sample = keys.last().map(|&key| (start + keys.len() as u64 - 1, key));
            });
            sample
        };
        let audit = |sample: Option<(u64, u64)>| {
            sample.map_or(Ok(()), |(position, key)| self.audit(parts, other, position, key)).map(|()| false)
        };
        values.in_pieces(self.order() - 1, "sieve", strike, audit)
    }

    /// Holds one key against the exact layer.
    fn audit(&self, [fixed, scaled]: &[Map; 2], other: &Residue, position: u64, key: u64) -> Result<()> {
        let field = &self.field;
        let [x, y] = [&self.primitive, other].map(|base| field.pow(base, &position.into()));
        let above = field.sub(&fixed.at(&y), &fixed.at(&x));
        let below = field.sub(&scaled.at(&x), &scaled.at(&y));
        if self.embedding.code(&field.mul(&above, &field.inv(&below))) != key {
            return Err(internal!("the sieve and the exact layer disagree"));
        }
        Ok(())
    }

    /// The code 0 is left out, since a pair that gives no c has it too.
    fn by_place(&self, codes: &Bits, line: &InnerRange, checker: &Checker) -> Result<Struck> {
        let identity = Map::identity(&self.field);
        let powers = (&self.generator, line.limit - u64::from(self.with_zero));
        let values =
            Values::of_map(&identity, &self.embedding, powers, &|words| checker.options.select(words))?;
        let places = Bits::new(line.limit)?;
        let origin = u64::from(self.with_zero);
        let look_up = |piece| {
            values.read(piece, &mut |start, keys| {
                let struck = keys.iter().zip(origin + start..).filter(|(key, _)| codes.get(**key));
                struck.for_each(|(_, place)| places.set(place));
            });
        };
        values.in_pieces(line.limit - origin, "sieve", look_up, |()| Ok(false))?;
        Ok(Struck(places))
    }
}
