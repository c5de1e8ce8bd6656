//! Searches over Z/M. Each candidate is decided by itself, which takes microseconds for small primes.

use std::ops::ControlFlow;

use num_bigint::BigInt;
use serde_json::{Value, json};

use super::report::{MAX_EXAMPLES, omission};
use super::{Search, Summary};
use crate::error::{Error, ErrorKind, Result, Setting};
use crate::family::{Domain, Recipe, Text};
use crate::notation::{Binding, FieldSpec, Scope};
use crate::residues::{ResidueRing, RingPolynomial, RingVerdict};
use crate::run::{Limits, limits};
use crate::store::json::json_line;

/// A candidate over a ring that permutes it, or that contradicts the expectation.
#[derive(Clone, Debug)]
pub struct RingHit {
    parameters: Vec<(String, String)>,
    verdict: RingVerdict,
    contradicts: bool,
}

impl RingHit {
    /// Each parameter's name, and its value.
    pub fn parameters(&self) -> &[(String, String)] {
        &self.parameters
    }

    /// The candidate, with its answer and any witness.
    pub fn verdict(&self) -> &RingVerdict {
        &self.verdict
    }

    /// Whether it contradicts the expectation.
    pub fn is_counterexample(&self) -> bool {
        self.contradicts
    }

    /// A batch line.
    pub fn to_json(&self) -> String {
        let f = self.verdict.polynomial();
        json_line(json!({
            "ring": f.ring().modulus().to_string(),
            "f": f.to_string(),
            "parameters": self.parameters.iter().cloned().collect::<Value>(),
            "permutation": self.verdict.is_permutation(),
            "counterexample": self.contradicts,
            "witness": self.verdict.witness_json(),
        }))
    }
}

impl Search {
    /// A family over Z/M, where M may use the parameters. Domains are of integers, and `ring` is that from 0 to M - 1.
    /// Only [`Search::run_in_ring`] and [`Search::count`] take it.
    pub fn in_ring(modulus: impl Into<String>, family: impl Into<String>) -> Self {
        Self { is_in_ring: true, ..Self::new(FieldSpec::order(modulus), family) }
    }

    /// Like [`Search::run`], for a search [in a ring](Search::in_ring).
    ///
    /// # Errors
    /// If any text is invalid. It takes no classes, property, shard or checkpoint.
    pub fn run_in_ring(&self, mut on_hit: impl FnMut(&RingHit) -> ControlFlow<()>) -> Result<Summary> {
        ensure!(self.is_in_ring, invalid!("this search is over a field"));
        ensure!(!self.by_classes, invalid!("a search in a ring has no classes"));
        super::parsed::validate(self)?;
        crate::residues::for_ring(&self.checker).map(drop)?;
        let (texts, mut scope) = limits::interruptible(|| Texts::new(self))?;
        let mut walk = Walk {
            search: self,
            texts: &texts,
            ring: None,
            summary: Summary::default(),
            reported: 0,
            on_hit: &mut on_hit,
        };
        // The time limit is for each candidate.
        let limits = Limits { time: None, ..self.checker.options.limits.clone() };
        let flow = match limits.enforce(|| walk.level(0, &mut scope)) {
            Err(error) if error.kind() == ErrorKind::Cancelled => ControlFlow::Break(()),
            flow => flow?,
        };
        Ok(Summary { complete: flow.is_continue(), ..walk.summary })
    }
}

struct Texts {
    modulus: Text,
    /// The domain of each parameter, or `None` for the whole ring. The parameters have the first slots.
    domains: Vec<Option<Recipe>>,
    family: Text,
    filters: Vec<Text>,
    expectation: Option<Text>,
}

impl Texts {
    fn new(search: &Search) -> Result<(Self, Scope)> {
        let mut scope = search.notation.bare_scope(None)?;
        search.loops.iter().try_for_each(|(name, _)| scope.bind(name, Binding::Open { integer: true }))?;
        let scope = search.notation.with_definitions(scope)?;
        let domain = |(name, text): &(String, String)| {
            let recipe = (text.trim() != "ring").then(|| Recipe::parse(&scope, text)).transpose()?;
            let is_listed = recipe
                .as_ref()
                .is_none_or(|recipe| recipe.is_integer() && !matches!(recipe, Recipe::Sample { .. }));
            ensure!(
                is_listed,
                invalid!("in a ring, the domain of {name} must be `ring`, or integers, ranges or primes")
            );
            Ok(recipe)
        };
        let condition = |text: &String, setting: Setting| {
            Text::parse(&scope, text).map_err(|error| error.about(format_args!("in {setting}")))
        };
        let size = &search.field.size;
        let texts = Self {
            modulus: Text { text: size.clone(), expr: ResidueRing::parse(&scope, size)? },
            domains: search.loops.iter().map(domain).collect::<Result<_>>()?,
            family: Text { text: search.family.clone(), expr: scope.parse_statement(&search.family)? },
            filters: search
                .filters
                .iter()
                .map(|text| condition(text, Setting::Where))
                .collect::<Result<_>>()?,
            expectation: search
                .expectation
                .as_ref()
                .map(|text| condition(text, Setting::Expect))
                .transpose()?,
        };
        Ok((texts, scope))
    }
}

struct Walk<'a> {
    search: &'a Search,
    texts: &'a Texts,
    /// The latest M with its ring, since factoring can cost more than a check.
    ring: Option<(BigInt, Result<ResidueRing>)>,
    summary: Summary,
    reported: u64,
    on_hit: &'a mut dyn FnMut(&RingHit) -> ControlFlow<()>,
}

impl Walk<'_> {
    fn level(&mut self, slot: usize, scope: &mut Scope) -> Result<ControlFlow<()>> {
        let Some(recipe) = self.texts.domains.get(slot) else {
            limits::check()?;
            return self.candidate(scope).or_else(|error| self.omit(scope, error));
        };
        let whole = || {
            let len = self.texts.modulus.integer(scope)?.try_into();
            Ok(Domain::Runs(vec![(
                BigInt::ZERO,
                len.map_err(|_| limit!("the ring is no domain of fewer than 2^64 values"))?,
            )]))
        };
        let domain = match recipe.as_ref().map_or_else(whole, |recipe| recipe.evaluate(scope, 0)) {
            Err(error) if slot > 0 => return self.omit(scope, error),
            domain => domain?,
        };
        for place in 0..domain.len() {
            scope.names[slot].1 = domain.value(place, None);
            if self.level(slot + 1, scope)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        scope.names[slot].1 = Binding::Open { integer: true };
        Ok(ControlFlow::Continue(()))
    }

    /// Those that have their values.
    fn parameters(&self, scope: &Scope) -> Vec<(String, String)> {
        let value = |((name, _), (_, binding)): (&(String, String), &(String, Binding))| match binding {
            Binding::Integer(value) => Some((name.clone(), value.to_string())),
            _ => None,
        };
        self.search.loops.iter().zip(&scope.names).filter_map(value).collect()
    }

    fn ring(&mut self, scope: &Scope) -> Result<ResidueRing> {
        let Text { text, expr } = &self.texts.modulus;
        let modulus = self.texts.modulus.integer(scope)?;
        let known = self.ring.take().filter(|(known, _)| *known == modulus);
        let build = || (modulus, ResidueRing::new(scope, expr).map_err(|error| error.within(text)));
        self.ring.insert(known.unwrap_or_else(build)).1.clone()
    }

    fn candidate(&mut self, scope: &Scope) -> Result<ControlFlow<()>> {
        let Texts { family, filters, expectation, .. } = self.texts;
        scope.renew_budget();
        for filter in filters {
            if !filter.truth(scope)? {
                self.summary.counts.filtered += 1;
                return Ok(ControlFlow::Continue(()));
            }
        }
        let f = RingPolynomial::new(&self.ring(scope)?, scope, &family.expr)
            .map_err(|error| error.within(&family.text))?;
        self.summary.warn(f.warnings().to_vec());
        let expected = expectation.as_ref().map(|condition| condition.truth(scope)).transpose()?;
        let verdict = self.search.checker.check_ring(&f)?;
        let permutes =
            verdict.is_permutation().ok_or_else(|| limit!("{}", verdict.reason().unwrap_or_default()))?;
        let contradicts = expected == Some(!permutes);
        let counts = &mut self.summary.counts;
        counts.candidates += 1;
        counts.permutations += u64::from(permutes);
        counts.hits += u64::from(permutes);
        counts.counterexamples += u64::from(contradicts);
        if !contradicts && (!permutes || self.search.lists_only_counterexamples) {
            return Ok(ControlFlow::Continue(()));
        }
        let hit = RingHit { parameters: self.parameters(scope), verdict, contradicts };
        let flow = limits::without(|| (self.on_hit)(&hit));
        self.reported += 1;
        Ok(if Some(self.reported) == self.search.limit { ControlFlow::Break(()) } else { flow })
    }

    /// Counts a candidate that has no value, or is past a limit.
    fn omit(&mut self, scope: &Scope, error: Error) -> Result<ControlFlow<()>> {
        let parameters = self.parameters(scope);
        let (count, what) = self.summary.counts.of_omitted(&error)?;
        *count += 1;
        if *count <= MAX_EXAMPLES as u64 {
            self.summary.explain(omission(what, parameters, &error));
        }
        self.summary.counts.candidates += 1;
        Ok(ControlFlow::Continue(()))
    }
}
