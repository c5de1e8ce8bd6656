//! The hot path for small fields, with no allocation for a candidate.
//!
//! Only the innermost parameter changes between most candidates. So the sum of the terms that do
//! not depend on it is computed once for each point, and shared.

use num_integer::Integer;

use super::compile::OpenTerm;
use super::program::{Candidates, MAX_KEYS, Program};
use super::sweep::Sweep;
use super::words::{Frame, Unusual, WordGraph};
use crate::algebra::logs::{Divisor, ZERO};
use crate::map::logs::LogTerm;
use crate::scan::logs::{Stamps, step};

/// A candidate that survives this many points, and 8 sqrt(keys), likely permutes. The kernels
/// finish it faster.
const PATIENCE: u64 = 1 << 14;

/// What became of a candidate.
#[derive(Clone, Copy, PartialEq)]
pub enum Fate {
    Filtered,
    Decided { permutes: bool, expected: Option<bool> },
}

/// Goes through consecutive candidates of a row.
pub struct Cursor<'a> {
    program: &'a Program,
    stamps: &'a mut Stamps,
    places: Vec<u64>,
    values: Vec<i64>,
    space: Vec<u64>,
    /// Whether the fixed terms have values; `None` until they are up to date with the outer places.
    shared: Option<Result<(), Unusual>>,
    /// The fixed terms, at the first point that `sums` does not hold.
    fixed: Vec<LogTerm>,
    sums: Vec<u64>,
    varying: Vec<LogTerm>,
    sweep: Sweep,
    /// The latest r modulo s, and whether it is a unit.
    unit: (u64, bool),
}

/// At the primitive element.
#[inline]
fn frame<'a>(program: &'a Program, values: &'a [i64]) -> Frame<'a> {
    let logs = &*program.logs;
    Frame {
        logs,
        characteristic: program.characteristic,
        values,
        x: u64::from(logs.units > 1),
        is_strict: true,
    }
}

/// 0 for a constant, and otherwise from 1 to N - 1.
#[inline]
fn exponent(term: &OpenTerm, frame: Frame, space: &mut Vec<u64>) -> Result<u64, Unusual> {
    match frame.value(&term.monomial, space)? {
        0 if frame.value_at(&term.monomial, ZERO, space)? == ZERO => Ok(frame.logs.units),
        exponent => Ok(exponent),
    }
}

/// Evaluates terms, and drops those that are zero or constant.
fn gather(
    terms: &[OpenTerm],
    frame: Frame,
    space: &mut Vec<u64>,
    out: &mut Vec<LogTerm>,
) -> Result<(), Unusual> {
    out.clear();
    for term in terms {
        let value = frame.value(&term.coefficient, space)?;
        let exponent = exponent(term, frame, space)?;
        if value != ZERO && exponent > 0 {
            out.push(LogTerm { value, exponent });
        }
    }
    Ok(())
}

/// Whether the values at the first of `keys` points show that it permutes, or that it does not.
#[inline]
fn permutes(
    stamps: &mut Stamps,
    keys: Divisor,
    value: impl FnMut(u64) -> Result<u64, Unusual>,
) -> Result<bool, Unusual> {
    let all = keys.value();
    let points = if all <= PATIENCE { all } else { all.min(PATIENCE.max(8 * all.isqrt())) };
    match stamps.first_clash(keys, points, value)? {
        Some(_) => Ok(false),
        None if points == all => Ok(true),
        None => Err(Unusual),
    }
}

impl<'a> Cursor<'a> {
    pub fn new(program: &'a Program, stamps: &'a mut Stamps, mut index: u64) -> Self {
        let mut places = vec![0; program.loops.len()];
        let mut values = vec![0; program.slots];
        for (place, each) in places.iter_mut().zip(&program.loops).rev() {
            (index, *place) = index.div_rem(&each.len);
            values[each.slot] = each.values.get(*place);
        }
        Self {
            program,
            stamps,
            places,
            values,
            space: Vec::new(),
            shared: None,
            fixed: Vec::new(),
            sums: Vec::new(),
            varying: Vec::new(),
            sweep: Sweep::default(),
            unit: (0, program.s.value() == 1),
        }
    }

    /// Decides the current candidate, unless it needs the exact path, and moves to the next.
    #[inline]
    pub fn take(&mut self) -> Option<Fate> {
        let fate = self.decide().ok();
        for (place, each) in self.places.iter_mut().zip(&self.program.loops).rev() {
            let carries = *place + 1 == each.len;
            *place = if carries { 0 } else { *place + 1 };
            self.values[each.slot] = each.values.get(*place);
            if !carries {
                break;
            }
            self.shared = None;
        }
        fate
    }

    #[inline]
    fn decide(&mut self) -> Result<Fate, Unusual> {
        let program = self.program;
        for filter in &program.filters {
            if !frame(program, &self.values).holds(filter, &mut self.space)? {
                return Ok(Fate::Filtered);
            }
        }
        let expected = match &program.expectation {
            Some(expectation) => Some(frame(program, &self.values).holds(expectation, &mut self.space)?),
            None => None,
        };
        let permutes = match &program.candidates {
            Candidates::Pointwise(graph) => self.pointwise(graph)?,
            Candidates::Terms { fixed, varying } => {
                if self.shared.is_none() {
                    self.shared = Some(self.share(fixed, varying));
                }
                if let Some(Err(unusual)) = self.shared {
                    return Err(unusual);
                }
                !self.sweep_finds_flaw(varying) && self.scan(varying)?
            }
        };
        Ok(Fate::Decided { permutes, expected })
    }

    #[inline(never)]
    fn share(&mut self, fixed: &[OpenTerm], varying: &[OpenTerm]) -> Result<(), Unusual> {
        let Program { logs, s, sweep_keys, .. } = self.program;
        let frame = frame(self.program, &self.values);
        self.sums.clear();
        self.sweep.clear();
        gather(fixed, frame, &mut self.space, &mut self.fixed)?;
        let (Some(keys), [term]) = (sweep_keys, varying) else { return Ok(()) };
        let exponent = exponent(term, frame, &mut self.space)?;
        if exponent > 0 && self.fixed.iter().all(|other| s.reduce(other.exponent) == s.reduce(exponent)) {
            self.sums.extend((0..keys.points()).map(|_| step(logs, &mut self.fixed)));
            self.sweep.start(logs, keys, &self.sums, exponent);
        }
        Ok(())
    }

    #[inline]
    fn sweep_finds_flaw(&mut self, varying: &[OpenTerm]) -> bool {
        let Some(keys) = &self.program.sweep_keys else { return false };
        let coefficient = frame(self.program, &self.values).value(&varying[0].coefficient, &mut self.space);
        coefficient.is_ok_and(|log| self.sweep.refutes(keys, log))
    }

    #[inline(never)]
    fn scan(&mut self, varying: &[OpenTerm]) -> Result<bool, Unusual> {
        let Program { logs, s, .. } = self.program;
        gather(varying, frame(self.program, &self.values), &mut self.space, &mut self.varying)?;
        let mut residues = self.fixed.iter().chain(&self.varying).map(|term| s.reduce(term.exponent));
        let Some(r) = residues.next() else { return Ok(false) };
        let projective = residues.all(|other| other == r);
        if projective && self.unit.0 != r {
            self.unit = (r, r.gcd(&s.value()) == 1);
        }
        if projective && !self.unit.1 {
            return Ok(false);
        }
        let keys = if projective { self.program.cosets } else { self.program.units };
        if keys.value() > MAX_KEYS {
            return Err(Unusual);
        }
        permutes(self.stamps, keys, |i| {
            if i as usize == self.sums.len() {
                self.sums.push(step(logs, &mut self.fixed));
            }
            Ok(logs.add(self.sums[i as usize], step(logs, &mut self.varying)))
        })
    }

    #[inline(never)]
    fn pointwise(&mut self, graph: &WordGraph) -> Result<bool, Unusual> {
        let logs = &self.program.logs;
        // Any point shows a divisor that is 0 everywhere. One that is not special is seldom a pole.
        let frame = Frame { x: logs.units * 5 / 13, ..frame(self.program, &self.values) };
        frame.value(graph, &mut self.space)?;
        let origin = frame.value_at(graph, ZERO, &mut self.space)?;
        // Swapping f(0) with 0 changes no verdict, and is cheaper than subtracting it.
        permutes(self.stamps, self.program.units, |x| match frame.value_at(graph, x, &mut self.space)? {
            value if value == origin => Ok(ZERO),
            ZERO => Ok(origin),
            value => Ok(value),
        })
    }
}
