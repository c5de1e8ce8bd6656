//! The hot path for small fields: a row compiled once, and no allocation for a candidate.
//!
//! Only the innermost parameter changes between most candidates. So the sum of the terms that do
//! not depend on it is computed once for each point, and shared.

use std::cell::Cell;
use std::sync::Arc;

use num_integer::Integer;
use num_traits::ToPrimitive;

use super::compile::{Compiler, Term};
use super::domain::Domain;
use super::program::{Elem, Frame, Test};
use super::request::Parsed;
use super::sweep::{Keys, Sweep};
use super::walk::Row;
use crate::algebra::logs::{Logs, ZERO};
use crate::check::table::{LogTerm, step};
use crate::notation::Binding;

/// The most keys, which bounds a thread's table of stamps.
const MAX_KEYS: u64 = 1 << 22;

/// A candidate that survives this many points, and 8 sqrt(keys), likely permutes. The kernels
/// finish it faster.
const PATIENCE: u64 = 1 << 14;

/// The longest domain that is copied into words.
const MAX_LISTED: u64 = 1 << 22;

/// The values of an inner parameter.
enum Words {
    /// Perhaps the logarithm of 0, and then `start + i * step`.
    Progression {
        with_zero: bool,
        start: i64,
        step: i64,
    },
    Listed(Vec<i64>),
}

impl Words {
    fn new(domain: &Domain, logs: &Logs) -> Option<Self> {
        let word = |index| match domain.value(index, Some(&logs.field)) {
            Binding::Integer(value) => value.to_i64(),
            Binding::Element(value) => Some(logs.log(&value) as i64),
            Binding::Defined(_) => None,
        };
        match domain {
            Domain::Subgroup { with_zero, step, .. } => {
                Some(Self::Progression { with_zero: *with_zero, start: 0, step: step.to_i64()? })
            }
            Domain::Runs(runs) if runs.len() == 1 => word(domain.len() - 1)
                .and(word(0))
                .map(|start| Self::Progression { with_zero: false, start, step: 1 }),
            _ if domain.len() <= MAX_LISTED => {
                (0..domain.len()).map(word).collect::<Option<_>>().map(Self::Listed)
            }
            _ => None,
        }
    }

    #[inline]
    fn get(&self, index: u64) -> i64 {
        match self {
            Self::Progression { with_zero: true, .. } if index == 0 => ZERO as i64,
            Self::Progression { with_zero, start, step } => {
                start.wrapping_add((index - u64::from(*with_zero)) as i64 * step)
            }
            Self::Listed(words) => words[index as usize],
        }
    }
}

enum Family {
    /// The terms that do not depend on the innermost parameter, and those that do.
    Terms([Vec<Term>; 2]),
    /// One expression, evaluated at every element.
    Pointwise(Elem),
}

/// A compiled row.
pub struct Program {
    logs: Arc<Logs>,
    characteristic: i64,
    /// q - 1 in F_{q^2}, else 1: the s that the criterion uses when the exponents allow it.
    s: u64,
    domains: Vec<(Words, u64)>,
    family: Family,
    filter: Test,
    expectation: Option<Test>,
    /// Present if one coefficient varies, and goes through most of the field.
    sweep_keys: Option<Keys>,
}

/// What became of a candidate.
#[derive(Clone, Copy, PartialEq)]
pub enum Quick {
    Filtered,
    Decided { permutes: bool, expected: Option<bool> },
}

impl Program {
    pub fn new(parsed: &Parsed, row: &Row, logs: Arc<Logs>) -> Option<Self> {
        let slots: Vec<usize> = parsed.loops[row.outer.len()..].iter().map(|each| each.slot).collect();
        let compiler = || Compiler { scope: &row.scope, logs: &logs, slots: &slots, steps: Cell::new(0) };
        let family = match compiler().terms(&parsed.family.expr) {
            Some(terms) => Family::Terms(<(Vec<_>, Vec<_>)>::into(
                terms.into_iter().partition(|term| term.varies == [false; 2]),
            )),
            None => {
                Family::Pointwise(compiler().element(&parsed.family.expr).filter(|_| logs.units < MAX_KEYS)?)
            }
        };
        let s = logs.field.half().map_or(Some(1), |q| q.to_u64().map(|q| q - 1))?;
        let is_sweep =
            matches!(&family, Family::Terms([_, varying]) if varying.len() == 1 && !varying[0].varies[1]);
        let sweeps = is_sweep && row.inner.as_ref().ok()?.last()?.len() >= logs.units / 2;
        Some(Self {
            characteristic: logs.field.characteristic().to_i64()?,
            domains: row
                .inner
                .as_ref()
                .ok()?
                .iter()
                .map(|domain| Some((Words::new(domain, &logs)?, domain.len())))
                .collect::<Option<_>>()?,
            filter: Test::Until(
                false,
                parsed.filters.iter().map(|filter| compiler().test(&filter.expr)).collect::<Option<_>>()?,
            ),
            expectation: parsed
                .expectation
                .as_ref()
                .map_or(Some(None), |expected| compiler().test(&expected.expr).map(Some))?,
            sweep_keys: sweeps.then(|| Keys::new(&logs, logs.units / s)).flatten(),
            family,
            s,
            logs,
        })
    }
}

/// Marks keys for one candidate after another, with no clearing in between.
#[derive(Default)]
pub struct Stamps {
    stamps: Vec<u32>,
    current: u32,
}

impl Stamps {
    /// Starts a candidate; its keys are below `keys`.
    #[inline]
    fn begin(&mut self, keys: u64) -> (&mut [u32], u32) {
        if self.stamps.len() < keys as usize || self.current == u32::MAX {
            *self = Self { stamps: vec![0; keys as usize], current: 0 };
        }
        self.current += 1;
        (&mut self.stamps[..keys as usize], self.current)
    }
}

/// Goes through consecutive candidates of a row.
pub struct Cursor<'a> {
    program: &'a Program,
    stamps: &'a mut Stamps,
    places: Vec<u64>,
    values: Vec<i64>,
    /// Whether what follows is up to date with the outer places.
    shared: Option<bool>,
    /// The fixed terms, at the first point that `sums` does not hold.
    fixed: Vec<LogTerm>,
    sums: Vec<u64>,
    varying: Vec<LogTerm>,
    sweep: Sweep,
    /// The latest r modulo s, and whether it is a unit.
    unit: (u64, bool),
}

/// Evaluates terms, and drops those that are zero or constant.
fn gather(terms: &[Term], frame: Frame, out: &mut Vec<LogTerm>) -> Option<()> {
    out.clear();
    for term in terms {
        let (value, exponent) = (term.coefficient.value(frame)?, term.exponent.value(frame)?);
        if value != ZERO && exponent > 0 {
            out.push(LogTerm { value, exponent });
        }
    }
    Some(())
}

impl<'a> Cursor<'a> {
    pub fn new(program: &'a Program, stamps: &'a mut Stamps, mut index: u64) -> Self {
        let mut places = vec![0; program.domains.len()];
        for (place, (_, len)) in places.iter_mut().zip(&program.domains).rev() {
            (index, *place) = index.div_rem(len);
        }
        let values = places
            .iter()
            .zip(&program.domains)
            .map(|(&place, (words, _))| words.get(place))
            .chain([0])
            .collect();
        let (fixed, sums, varying, sweep) = Default::default();
        Self {
            program,
            stamps,
            places,
            values,
            shared: None,
            fixed,
            sums,
            varying,
            sweep,
            unit: (0, program.s == 1),
        }
    }

    /// Decides the current candidate, unless it needs the exact path, and moves to the next.
    #[inline]
    pub fn take(&mut self) -> Option<Quick> {
        let quick = self.decide();
        for (i, (words, len)) in self.program.domains.iter().enumerate().rev() {
            let carries = self.places[i] + 1 == *len;
            self.places[i] = if carries { 0 } else { self.places[i] + 1 };
            self.values[i] = words.get(self.places[i]);
            if !carries {
                break;
            }
            self.shared = None;
        }
        quick
    }

    #[inline]
    fn decide(&mut self) -> Option<Quick> {
        let program = self.program;
        let frame =
            Frame { logs: &program.logs, characteristic: program.characteristic, values: &self.values };
        if !matches!(&program.filter, Test::Until(_, tests) if tests.is_empty())
            && !program.filter.value(frame)?
        {
            return Some(Quick::Filtered);
        }
        let expected = program.expectation.as_ref().map_or(Some(None), |test| test.value(frame).map(Some))?;
        let permutes = match &program.family {
            Family::Pointwise(expression) => self.pointwise(expression)?,
            Family::Terms([fixed, varying]) => {
                if self.shared.is_none() {
                    self.shared = Some(self.share(fixed, varying).is_some());
                }
                self.shared.filter(|&defined| defined)?;
                !self.sweep_finds_flaw(varying) && self.scan(varying)?
            }
        };
        Some(Quick::Decided { permutes, expected })
    }

    #[inline(never)]
    fn share(&mut self, fixed: &[Term], varying: &[Term]) -> Option<()> {
        let Program { logs, characteristic, s, sweep_keys, .. } = self.program;
        let frame = Frame { logs, characteristic: *characteristic, values: &self.values };
        self.sums.clear();
        self.sweep.clear();
        gather(fixed, frame, &mut self.fixed)?;
        let (Some(keys), [term]) = (sweep_keys, varying) else { return Some(()) };
        let exponent = term.exponent.value(frame)?;
        if exponent > 0 && self.fixed.iter().all(|other| other.exponent % s == exponent % s) {
            self.sums.extend((0..keys.points()).map(|_| step(logs, &mut self.fixed)));
            self.sweep.start(logs, keys, &self.sums, exponent);
        }
        Some(())
    }

    #[inline]
    fn sweep_finds_flaw(&mut self, varying: &[Term]) -> bool {
        let Program { logs, characteristic, sweep_keys: Some(keys), .. } = self.program else { return false };
        let frame = Frame { logs, characteristic: *characteristic, values: &self.values };
        varying[0].coefficient.value(frame).is_some_and(|log| self.sweep.refutes(keys, log))
    }

    #[inline(never)]
    fn scan(&mut self, varying: &[Term]) -> Option<bool> {
        let Program { logs, characteristic, s, .. } = self.program;
        gather(
            varying,
            Frame { logs, characteristic: *characteristic, values: &self.values },
            &mut self.varying,
        )?;
        let mut residues = self.fixed.iter().chain(&self.varying).map(|term| term.exponent % s);
        let Some(r) = residues.next() else { return Some(false) };
        let projective = residues.all(|other| other == r);
        if projective && self.unit.0 != r {
            self.unit = (r, r.gcd(s) == 1);
        }
        if projective && !self.unit.1 {
            return Some(false);
        }
        let keys = Some(logs.units / if projective { *s } else { 1 }).filter(|&keys| keys <= MAX_KEYS)?;
        let points = if keys <= PATIENCE { keys } else { keys.min(PATIENCE.max(8 * keys.isqrt())) };
        let (stamps, current) = self.stamps.begin(keys);
        for i in 0..points as usize {
            if i == self.sums.len() {
                self.sums.push(step(logs, &mut self.fixed));
            }
            let value = logs.add(self.sums[i], step(logs, &mut self.varying));
            if value == ZERO || std::mem::replace(&mut stamps[(value % keys) as usize], current) == current {
                return Some(false);
            }
        }
        (points == keys).then_some(true)
    }

    #[inline(never)]
    fn pointwise(&mut self, expression: &Elem) -> Option<bool> {
        let Program { logs, characteristic, .. } = self.program;
        let ((stamps, current), last) = (self.stamps.begin(logs.units + 1), self.values.len() - 1);
        for x in [ZERO].into_iter().chain(0..logs.units) {
            self.values[last] = x as i64;
            let value =
                expression.value(Frame { logs, characteristic: *characteristic, values: &self.values })?;
            if std::mem::replace(&mut stamps[value.min(logs.units) as usize], current) == current {
                return Some(false);
            }
        }
        Some(true)
    }
}
