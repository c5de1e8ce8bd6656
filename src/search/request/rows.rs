//! The order of the candidates, as a sequence of rows.
//!
//! A row fixes the outer parameters and the field. The inner parameters then run through a box of
//! independent domains, so a candidate is just an index into its row.

use std::ops::ControlFlow;
use std::sync::Arc;

use num_traits::ToPrimitive;
use smallvec::SmallVec;

use crate::algebra::Field;
use crate::error::{ErrorKind, Result};
use crate::family::Domain;
use crate::notation::{Scope, Symbol, Syntax};
use crate::run::{Limits, limits};
use crate::search::Parsed;

#[derive(Clone)]
pub struct Row {
    /// With the outer parameters and the field in place.
    pub scope: Scope,
    /// The domain of each outer parameter, and its place in it.
    pub outer: Vec<(Arc<Domain>, u64)>,
    /// The domains of the others; or why there are none, and then the row counts as one candidate.
    pub inner: Result<Vec<Arc<Domain>>>,
    pub len: u64,
}

impl Row {
    /// The q of F_{q^2}, or the order of another field, as far as it fits.
    pub fn q(&self) -> u64 {
        let q = |field: &Field| field.half().unwrap_or(field.order()).to_u64().unwrap_or(u64::MAX);
        self.scope.field.as_ref().map_or(1, q)
    }

    pub fn domains(&self) -> &[Arc<Domain>] {
        self.inner.as_deref().unwrap_or_default()
    }

    /// The candidates in a line, along which only the innermost parameter changes.
    pub fn line_len(&self) -> u64 {
        self.domains().last().map_or(1, |domain| domain.len())
    }

    /// The part in which the first inner parameter has value number `place`.
    pub fn part(&self, parsed: &Parsed, place: u64) -> Self {
        let [first, rest @ ..] = self.domains() else { return self.clone() };
        let mut part = Self { inner: Ok(rest.to_vec()), len: self.len / first.len(), ..self.clone() };
        part.scope.names[parsed.loops[self.outer.len()].slot].1 =
            first.value(place, self.scope.field.as_ref());
        part.outer.push((first.clone(), place));
        part
    }

    /// The domain and the place in it of each parameter of a candidate.
    pub fn places(&self, mut index: u64) -> SmallVec<[(&Domain, u64); 8]> {
        let mut places: SmallVec<_> = self.outer.iter().map(|(domain, place)| (&**domain, *place)).collect();
        for domain in self.domains().iter().rev() {
            places.push((&**domain, index % domain.len()));
            index /= domain.len();
        }
        places[self.outer.len()..].reverse();
        places
    }

    /// The names and values of a candidate's parameters.
    pub fn parameters(&self, parsed: &Parsed, index: u64) -> Vec<(String, String)> {
        let field = self.scope.field.as_ref();
        let values = self.places(index).into_iter().map(|(domain, place)| domain.show(place, field));
        parsed.loops.iter().map(|each| each.name.clone()).zip(values).collect()
    }

    /// The scope of one candidate.
    pub fn scope_of(&self, parsed: &Parsed, index: u64) -> Scope {
        let mut scope = self.scope.clone();
        for (each, (domain, place)) in parsed.loops.iter().zip(self.places(index)).skip(self.outer.len()) {
            scope.names[each.slot].1 = domain.value(place, self.scope.field.as_ref());
        }
        scope
    }
}

pub type Visit<'a> = dyn FnMut(Row) -> Result<ControlFlow<()>> + 'a;

pub struct Walk<'a> {
    parsed: &'a Parsed<'a>,
    /// The number of outer parameters.
    depth: usize,
    /// For each loop, how many loops must have values before its domain is known.
    needs: Vec<usize>,
    /// The domains that are known at this point of the walk.
    known: Vec<Option<Arc<Domain>>>,
    row: Row,
}

impl<'a> Walk<'a> {
    /// When `counting`, a field for each candidate is not built, since it cannot change the count.
    pub fn new(parsed: &'a Parsed<'a>, counting: bool) -> Self {
        let is_size =
            |node: &Syntax| matches!(node, Syntax::Symbol(symbol) if !matches!(symbol, Symbol::Bound { .. }));
        let needs: Vec<usize> = parsed
            .loops
            .iter()
            .enumerate()
            .map(|(i, each)| {
                let expressions = each.recipe.expressions();
                let used = |slot: usize| {
                    expressions.iter().any(|expr| parsed.scope.uses(expr, &|other| other == slot))
                };
                let through_definition = (0..each.slot)
                    .any(|slot| parsed.loops.iter().all(|other| other.slot != slot) && used(slot));
                let needs_field = !each.recipe.is_integer()
                    || through_definition
                    || expressions.iter().any(|expr| expr.contains(&is_size));
                let direct =
                    parsed.loops[..i].iter().rposition(|other| used(other.slot)).map_or(0, |last| last + 1);
                direct.max(if needs_field { parsed.field_depth.min(i) } else { 0 })
            })
            .collect();
        let least = if counting && parsed.field_depth == needs.len() { 0 } else { parsed.field_depth };
        let depth = needs.iter().copied().fold(least, usize::max);
        let row = Row { scope: parsed.scope.clone(), outer: Vec::new(), inner: Ok(Vec::new()), len: 1 };
        Self { parsed, depth, known: vec![None; needs.len()], needs, row }
    }

    /// Visits the rows in order.
    pub fn run(&mut self, visit: &mut Visit) -> Result<ControlFlow<()>> {
        let level = self.row.outer.len();
        let levels = if level == self.depth { level..self.needs.len() } else { level..level + 1 };
        let options = &self.parsed.search.checker.options;
        // A row that fails counts as one candidate, and stored positions must not depend on the limits.
        let is_numbered =
            (options.checkpoint.is_some() || options.shard.is_some()) && level < self.needs.len();
        let limits = Limits { started: None, ..options.limits.clone() };
        self.row.scope.renew_budget();
        let domains = limits.enforce(|| {
            self.enter(level).and_then(|()| levels.map(|i| self.domain(i)).collect::<Result<Vec<_>>>())
        });
        let domains = match domains {
            Err(error) if level == 0 || matches!(error.kind(), ErrorKind::Invalid | ErrorKind::Cancelled) => {
                return Err(error);
            }
            Err(error)
                if is_numbered && matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::OutOfMemory) =>
            {
                return Err(error);
            }
            Err(error) => return visit(Row { inner: Err(error), ..self.row.clone() }),
            Ok(domains) => domains,
        };
        if level == self.depth {
            let len = domains.iter().try_fold(1u64, |len, domain| len.checked_mul(domain.len()));
            let len = len.ok_or_else(|| limit!("the search is too large: the limit is 2^64 candidates"))?;
            return visit(Row { inner: Ok(domains), len, ..self.row.clone() });
        }
        for place in 0..domains[0].len() {
            self.row.scope.names[self.parsed.loops[level].slot].1 =
                domains[0].value(place, self.row.scope.field.as_ref());
            self.row.outer.push((domains[0].clone(), place));
            let flow = self.run(visit)?;
            self.row.outer.pop();
            if flow.is_break() {
                return Ok(flow);
            }
            if level + 1 == self.parsed.field_depth {
                self.row.scope.field = None;
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Forgets what depended on the parameter that just changed, and builds the field if it is due.
    fn enter(&mut self, level: usize) -> Result<()> {
        let stale = self.known.iter_mut().zip(&self.needs).filter(|(_, needs)| **needs >= level);
        stale.for_each(|(known, _)| *known = None);
        if level > 0 && level == self.parsed.field_depth {
            self.row.scope.field = Some(self.parsed.field(&self.row.scope)?);
        }
        Ok(())
    }

    fn domain(&mut self, i: usize) -> Result<Arc<Domain>> {
        if let Some(domain) = &self.known[i] {
            return Ok(domain.clone());
        }
        let each = &self.parsed.loops[i];
        let domain = limits::stage("listing a domain", || {
            each.recipe.evaluate(&self.row.scope, self.parsed.seed_of(i))
        })
        .map_err(|error| error.about(format_args!("in the domain of {}", each.name)))?;
        Ok(self.known[i].insert(Arc::new(domain)).clone())
    }
}
