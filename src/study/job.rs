//! A map that is studied, with the limits on the work.

use std::sync::Arc;
use std::time::Instant;

use bytesize::ByteSize;
use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};
use permpoly_kernels::Wire;

use crate::algebra::{Field, Residue};
use crate::check::{Checker, Method, Options, Property, Subject, Verdict};
use crate::cost;
use crate::error::{Error, Result, Setting};
use crate::map::Map;
use crate::run::monitor::{Halt, Monitor, span};
use crate::scan::embedding::Embedding;
use crate::scan::gates::{Abscissa, Gates};
use crate::scan::tables::Tables;
use crate::scan::values::{Values, audit};
use crate::shape::homogeneous::Homogeneity;

/// Work that would take more seconds than this is left out, unless the time limit is longer.
const HORIZON: f64 = 3600.0;

pub struct Job<'a> {
    pub map: &'a Map,
    pub field: &'a Field,
    pub subject: Subject<'a>,
    /// f(0).
    pub origin: Residue,
    /// A table's has s = 1.
    pub homogeneity: Homogeneity,
    pub checker: &'a Checker,
    pub monitor: Monitor<'a>,
    tables: Arc<Tables>,
}

/// The checker for a study, with its clock started.
pub fn prepared(checker: &Checker) -> Result<Checker> {
    checker.options.validate()?;
    let mut checker = checker.clone().method(Method::Auto).property(Property::Permutation);
    let options = &mut checker.options;
    if options.shard.is_some() || options.checkpoint.is_some() {
        return Err(Error::invalid("a description or an inverse takes no shard or checkpoint"));
    }
    options.started.get_or_insert_with(Instant::now);
    options.horizon = Some(options.time_limit.map_or(HORIZON, |limit| limit.as_secs_f64().max(HORIZON)));
    Ok(checker)
}

/// What `work` finds, or why that is out of reach.
pub fn attempt<T>(checker: &Checker, work: impl FnOnce() -> Result<T, Halt>) -> Result<Result<T, String>> {
    match checker.options.monitor().watch(work) {
        Ok(found) => Ok(Ok(found)),
        // There are no checkpoints to go on from.
        Err(Halt::Undecided(reason)) => {
            Ok(Err(reason.split(", and use option").next().unwrap_or_default().into()))
        }
        Err(Halt::Failed(error)) if error.kind() == crate::ErrorKind::Limit => {
            Ok(Err(error.message().into()))
        }
        Err(Halt::Failed(error)) => Err(error),
    }
}

/// Whether the property holds, or why that is undecided.
pub fn answer(verdict: &Verdict<Map>) -> Result<bool, Halt> {
    verdict.holds().ok_or_else(|| Halt::Undecided(verdict.reason().unwrap_or_default().into()))
}

/// The way that costs least, among those that apply.
pub fn cheapest<T>(ways: impl IntoIterator<Item = (Option<f64>, T)>) -> Option<(f64, T)> {
    ways.into_iter().filter_map(|(cost, way)| Some((cost?, way))).min_by(|a, b| a.0.total_cmp(&b.0))
}

impl<'a> Job<'a> {
    /// `checker` has been [`prepared`].
    pub fn new(map: &'a Map, checker: &'a Checker) -> Self {
        let subject = Subject::of(map);
        let none = || Homogeneity { r: BigUint::one(), s: BigUint::one() };
        Self {
            map,
            field: map.field(),
            origin: map.at(&Residue::zero()),
            homogeneity: subject.homogeneity().cloned().unwrap_or_else(none),
            subject,
            checker,
            monitor: checker.options.monitor(),
            tables: checker.tables(map.field()),
        }
    }

    pub fn options(&self) -> &Options {
        &self.checker.options
    }

    /// f(x) - f(0).
    pub fn centred(&self, x: &Residue) -> Residue {
        self.field.sub(&self.map.at(x), &self.origin)
    }

    /// The cosets on which it is a monomial, if a word can count them.
    pub fn cosets(&self) -> Option<u64> {
        self.homogeneity.d(self.field).to_u64()
    }

    /// The number of units, if the kernels can evaluate the map in the whole field.
    pub fn units(&self) -> Option<u64> {
        self.subject.homogeneity().and(self.field.units().to_u64()).filter(|&units| units < (1 << 62) - 1)
    }

    /// The q for which it is X^r h(X^(q-1)) over F_{q^2}, if the kernels have F_q.
    pub fn line(&self) -> Option<u64> {
        self.subject.homogeneity()?.projective(self.field)?.to_u64().filter(|&q| q < 1 << 62)
    }

    /// Nanoseconds for so many points on the kernels, in the whole field, with `more` for each.
    pub fn on_kernels(&self, points: u64, more: f64) -> f64 {
        let terms = self.subject.form.as_ref().map(|form| form.terms.len() as f64);
        let products = self.map.formula().map(|formula| formula.products()).or(terms).unwrap_or(1.0);
        cost::on_kernels(points, cost::QUADRATIC_PRODUCT * products, more)
    }

    /// Refuses work of so many nanoseconds if it is too long.
    pub fn afford(&self, nanoseconds: f64) -> Result<(), Halt> {
        let seconds = nanoseconds / 1e9 / rayon::current_num_threads() as f64;
        if self.options().horizon.is_some_and(|horizon| seconds > horizon) {
            let (time, setting) = (span(seconds), Setting::TimeLimit);
            return Err(Halt::Undecided(format!(
                "it would take about {time}; a longer {setting} allows that"
            )));
        }
        Ok(())
    }

    /// Refuses work that needs more than the memory limit.
    pub fn hold(&self, bytes: u64) -> Result<(), Halt> {
        if bytes > self.options().memory_for(bytes >> 3) {
            return Err(Halt::Undecided(format!("it needs {}; raise {}", ByteSize(bytes), Setting::Memory)));
        }
        Ok(())
    }

    pub fn embedding(&self, projective: bool) -> Result<Arc<Embedding>> {
        self.tables.embedding(self.field, projective)
    }

    /// What `finish` makes of the values of `map` at the first `count` powers of `z`. `exact` does the
    /// same to one value, and the two must agree.
    pub fn values(
        &self,
        (map, z, count): (&Map, &Residue, u64),
        finish: impl FnOnce(&mut Gates, Wire) -> Wire,
        exact: impl Fn(&Residue) -> u64,
    ) -> Result<Values> {
        let whole = self.embedding(false)?;
        let mut gates = Gates::new(self.field, &whole, Abscissa::Powers(z));
        let value = gates.map(map, z)?;
        let wire = finish(&mut gates, value);
        let values = Values::new(gates, wire, &|words| self.options().select_any(words))?;
        audit(&mut values.reader(), count, |position| exact(&map.at(&self.field.pow(z, &position.into()))))?;
        Ok(values)
    }
}

/// So many copies of `value`, unless the system refuses the memory.
pub fn filled<T: Clone>(value: T, len: u64) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(len as usize).map_err(|_| Error::out_of_memory("a table of values"))?;
    items.resize(len as usize, value);
    Ok(items)
}
