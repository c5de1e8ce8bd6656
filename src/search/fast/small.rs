//! Decides candidates on logarithm tables.
//!
//! Only the innermost parameter changes between most candidates. So the sum of the terms that do
//! not depend on it is computed once for each point, and shared.

use std::array::from_fn;

use num_integer::Integer;

use crate::algebra::logs::ZERO;
use crate::algebra::{Divisor, Logs, WordRing};
use crate::family::{Frame, NeedsExact, OpenTerm};
use crate::map::WordTerm;
use crate::map::columns::{COLUMN, Column};
use crate::scan::Stamps;
use crate::scan::logs::step;
use crate::search::{Compiled, Drift, Keys, Status, Summands, Sweep, Test, Translation};

/// The most keys, which bounds a thread's table of stamps.
pub const MAX_KEYS: u64 = 1 << 22;

/// A candidate that survives this many points, and 8 sqrt(keys), likely permutes. A check
/// finishes it faster.
const PATIENCE: u64 = 1 << 14;

/// The points that a candidate with so many keys is tried at.
pub fn patience(keys: u64) -> u64 {
    if keys <= PATIENCE { keys } else { keys.min(PATIENCE.max(8 * keys.isqrt())) }
}

pub struct OnTables<'a> {
    family: &'a Compiled<Logs>,
    /// Present if one coefficient varies, and goes through most of the field.
    sweep_keys: Option<&'a Keys>,
    stamps: &'a mut Stamps,
    criterion: Criterion,
    space: Vec<u64>,
    /// Whether the fixed terms have values; `None` until they are up to date with the outer places.
    shared: Option<Result<(), NeedsExact>>,
    /// The fixed terms, at the first point that `sums` does not hold.
    fixed: Vec<WordTerm>,
    sums: Vec<u64>,
    varying: Vec<WordTerm>,
    sweep: Sweep,
    drifts: Vec<Drift>,
    columns: Vec<Column>,
}

/// Which keys must differ.
struct Criterion {
    /// q - 1 in F_{q^2}, else 1: the s that is used when the exponents allow it.
    s: Divisor,
    /// The number of keys with that s, and without.
    cosets: Divisor,
    units: Divisor,
    /// The latest r modulo s, and whether it is a unit.
    latest: (u64, bool),
}

impl Criterion {
    /// `None` if the exponents alone show that the sum does not permute.
    #[inline]
    fn keys<'a>(&mut self, terms: impl Iterator<Item = &'a WordTerm>) -> Result<Option<Divisor>, NeedsExact> {
        let s = self.s;
        let mut residues = terms.map(|term| s.reduce(term.exponent));
        let Some(r) = residues.next() else { return Ok(None) };
        let projective = residues.all(|other| other == r);
        if projective && self.latest.0 != r {
            self.latest = (r, r.gcd(&s.value()) == 1);
        }
        if projective && !self.latest.1 {
            return Ok(None);
        }
        let keys = if projective { self.cosets } else { self.units };
        if keys.value() > MAX_KEYS { Err(NeedsExact) } else { Ok(Some(keys)) }
    }
}

/// Whether the values at the first of `keys` points show that it permutes, or that it does not.
#[inline]
fn permutes(
    stamps: &mut Stamps,
    keys: Divisor,
    value: impl FnMut(u64) -> Result<u64, NeedsExact>,
) -> Result<bool, NeedsExact> {
    let points = patience(keys.value());
    match stamps.first_clash(keys, points, value)? {
        Some(_) => Ok(false),
        None if points == keys.value() => Ok(true),
        None => Err(NeedsExact),
    }
}

/// Swapping the value at 0 with 0 changes no verdict, and is cheaper than subtracting it.
#[inline]
fn swapped(value: u64, origin: u64) -> u64 {
    match value {
        _ if value == origin => ZERO,
        ZERO => origin,
        _ => value,
    }
}

impl Test for OnTables<'_> {
    type Ring = Logs;

    fn forget(&mut self) {
        self.shared = None;
        self.sweep.clear();
    }

    #[inline]
    fn status(&mut self, values: &[i64]) -> Result<Status, NeedsExact> {
        let permutes = match &self.family.summands {
            None => self.pointwise(values, ZERO)?,
            Some(summands) => {
                if self.shared.is_none() {
                    self.shared = Some(self.share(summands, values));
                }
                if let Some(Err(needs_exact)) = self.shared {
                    return Err(needs_exact);
                }
                !self.is_swept(values) && self.scan(&summands.varying, values)?
            }
        };
        Status::by(self.family.property, permutes, || self.has_property(values))
    }

    #[inline(always)]
    fn is_swept(&mut self, values: &[i64]) -> bool {
        let (Some(keys), Some(summands)) = (self.sweep_keys, &self.family.summands) else { return false };
        let coefficient = self.family.frame(values).value(&summands.varying[0].coefficient, &mut self.space);
        coefficient.is_ok_and(|log| self.sweep.refutes(keys, log))
    }
}

impl<'a> OnTables<'a> {
    pub fn new(family: &'a Compiled<Logs>, sweep_keys: Option<&'a Keys>, stamps: &'a mut Stamps) -> Self {
        let s = family.sizes.s;
        let cosets = Divisor::new(family.sizes.units / s);
        Self {
            family,
            sweep_keys,
            stamps,
            criterion: Criterion { s: Divisor::new(s), cosets, units: family.units, latest: (0, s == 1) },
            space: Vec::new(),
            shared: None,
            fixed: Vec::new(),
            sums: Vec::new(),
            varying: Vec::new(),
            sweep: Sweep::default(),
            drifts: Vec::new(),
            columns: Vec::new(),
        }
    }

    #[inline(never)]
    fn share(&mut self, summands: &Summands, values: &[i64]) -> Result<(), NeedsExact> {
        let logs = &*self.family.ring;
        let s = self.criterion.s;
        self.sums.clear();
        self.fixed.clear();
        self.family.gather(&summands.fixed, values, &mut self.space, &mut self.fixed)?;
        let (Some(keys), [term]) = (self.sweep_keys, &summands.varying[..]) else { return Ok(()) };
        let exponent = term.monomial.exponent(self.family.units, values, &mut self.space)?;
        if exponent > 0 && self.fixed.iter().all(|other| s.reduce(other.exponent) == s.reduce(exponent)) {
            self.sums.extend((0..keys.points()).map(|_| step(logs, &mut self.fixed)));
            self.sweep.start(logs, keys, &self.sums, exponent);
        }
        Ok(())
    }

    #[inline(never)]
    fn scan(&mut self, varying: &[OpenTerm], values: &[i64]) -> Result<bool, NeedsExact> {
        let logs = &*self.family.ring;
        self.varying.clear();
        self.family.gather(varying, values, &mut self.space, &mut self.varying)?;
        let Some(keys) = self.criterion.keys(self.fixed.iter().chain(&self.varying))? else {
            return Ok(false);
        };
        permutes(self.stamps, keys, |i| {
            if i as usize == self.sums.len() {
                self.sums.push(step(logs, &mut self.fixed));
            }
            Ok(logs.add(self.sums[i as usize], step(logs, &mut self.varying)))
        })
    }

    /// Whether f plus `slope` times X permutes.
    #[inline(never)]
    fn pointwise(&mut self, values: &[i64], slope: u64) -> Result<bool, NeedsExact> {
        let Compiled { ring: logs, whole, units, .. } = self.family;
        // Any point shows a divisor that is 0 everywhere. One that is not special is seldom a pole.
        let frame = Frame { x: logs.units * 5 / 13, ..self.family.frame(values) };
        frame.value(whole, &mut self.space)?;
        let origin = frame.value_at(whole, ZERO, &mut self.space)?;
        if let Some(translation) = self.family.translation(values, &mut self.drifts) {
            return self.by_translates(frame, translation, slope, origin);
        }
        ensure!(units.value() <= MAX_KEYS, NeedsExact);
        self.has_distinct_names(frame, slope, *units, (0, 1), origin, |value| value)
    }

    /// The same at one point of each translate of the line through u, where f(0) is `origin`.
    fn by_translates(
        &mut self,
        frame: Frame<Logs>,
        translation: Translation,
        slope: u64,
        origin: u64,
    ) -> Result<bool, NeedsExact> {
        let logs = &*self.family.ring;
        let image = logs.add(translation.image, logs.mul(slope, translation.step));
        if image == ZERO {
            return Ok(false);
        }
        // Two values lie on one translate if their quotients by M(u) have one ordinate.
        let scale = logs.power(image, -1);
        let name = |value| logs.ordinate(logs.mul(value, scale));
        let points = (logs.mul(translation.step, 1), self.criterion.cosets.value());
        self.has_distinct_names(frame, slope, self.criterion.s, points, origin, name)
    }

    /// Whether the names of f + `slope` X differ, at 0 and at `count` points whose logarithms rise by `step`.
    #[inline]
    fn has_distinct_names(
        &mut self,
        frame: Frame<Logs>,
        slope: u64,
        count: Divisor,
        (first, step): (u64, u64),
        origin: u64,
        name: impl Fn(u64) -> u64,
    ) -> Result<bool, NeedsExact> {
        let Compiled { ring: logs, whole, .. } = self.family;
        let origin = name(origin);
        let mut next = first;
        let mut names = [ZERO; COLUMN];
        permutes(self.stamps, count, |i| {
            if i.is_multiple_of(COLUMN as u64) {
                let points: Column = from_fn(|_| {
                    let point = next;
                    next = logs.mul(next, step);
                    point
                });
                let values = frame.values_at(whole, points, &mut self.columns)?;
                names = from_fn(|k| name(logs.add(values[k], logs.mul(slope, points[k]))));
            }
            Ok(swapped(names[i as usize % COLUMN], origin))
        })
    }

    #[inline(never)]
    fn has_property(&mut self, values: &[i64]) -> Result<bool, NeedsExact> {
        let family = self.family;
        let Some(addend) = family.addend() else { return family.is_involution(values, &mut self.space) };
        let Some(summands) = &family.summands else { return self.pointwise(values, addend.value) };
        let terms = &mut self.varying;
        terms.clear();
        terms.push(addend);
        family.gather(&summands.fixed, values, &mut self.space, terms)?;
        family.gather(&summands.varying, values, &mut self.space, terms)?;
        let Some(keys) = self.criterion.keys(terms.iter())? else { return Ok(false) };
        permutes(self.stamps, keys, |_| Ok(step(&family.ring, terms)))
    }
}
