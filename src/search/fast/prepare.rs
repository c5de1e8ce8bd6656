//! Chooses and compiles the fast path of a row: logarithm tables, or the kernels' codes.

use std::sync::Arc;

use num_traits::ToPrimitive;
use permpoly_kernels::Selection;

use crate::algebra::{Divisor, Field, Logs, WordRing};
use crate::check::{Checker, Method};
use crate::cost;
use crate::family::{Compiler, OpenTerm, Template};
use crate::notation::{Binding, Scope};
use crate::scan::Codes;
use crate::search::{Compiled, Keys, Parsed, Pattern, Program, Row, Sizes, large, small};

/// A row in machine words.
pub enum FastPath {
    Small(Program<Logs>, Option<Arc<Keys>>),
    Large(Program<Codes>, Arc<Selection>),
}

/// How a row's candidates are decided, and what that costs.
#[derive(Clone)]
pub struct Decider {
    pub fast: Option<Arc<FastPath>>,
    /// Roughly, for a candidate that does not permute.
    pub nanoseconds: f64,
    /// Whether a candidate may need all the threads and all the memory.
    pub is_heavy: bool,
}

#[derive(Clone)]
enum CompiledFamily {
    Small(Arc<Compiled<Logs>>, Option<Arc<Keys>>),
    Large(Arc<Compiled<Codes>>, Arc<Selection>),
}

/// What some candidates of a row are like.
#[derive(Clone, Copy)]
struct Sample {
    keys: u64,
    is_linearized: bool,
}

/// What is kept from row to row in one field.
#[derive(Default)]
pub struct Preparer {
    field: Option<Field>,
    /// The candidates so far, since tables pay off over all of them.
    candidates: u64,
    for_short_rows: Option<Option<(CompiledFamily, Sample)>>,
    warnings: Vec<String>,
}

impl Preparer {
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    pub fn decider(&mut self, parsed: &Parsed, checker: &Checker, row: &Row) -> Decider {
        if self.field != row.scope.field {
            *self = Self { field: row.scope.field.clone(), ..Self::default() };
        }
        self.candidates = self.candidates.saturating_add(row.len);
        let has_loops = row.inner.as_ref().is_ok_and(|inner| !inner.is_empty());
        let is_worthwhile = self.candidates >= cost::MIN_COMPILED || parsed.search.shortcuts.is_eager;
        let is_in_words = checker.options.allows_tables() && !checker.options.property.bounds_repeats();
        let may_compile = has_loops && is_worthwhile && is_in_words;
        may_compile.then(|| self.fast(parsed, checker, row)).flatten().unwrap_or_else(|| Decider::exact(row))
    }

    fn fast(&mut self, parsed: &Parsed, checker: &Checker, row: &Row) -> Option<Decider> {
        if row.len < cost::SHORT_ROW && parsed.field_depth < row.outer.len() {
            if self.for_short_rows.is_none() {
                let mut scope = row.scope.clone();
                for each in &parsed.loops[parsed.field_depth..] {
                    scope.names[each.slot].1 = Binding::Open { integer: each.recipe.is_integer() };
                }
                let is_terms = |(family, _): &(CompiledFamily, _)| family.has_terms();
                self.for_short_rows = Some(self.compile(parsed, checker, row, &scope).filter(is_terms));
            }
            match &self.for_short_rows {
                Some(Some((family, sample))) => {
                    return family.decider(parsed, row, parsed.field_depth, *sample);
                }
                _ if row.len < cost::MIN_COMPILED => return None,
                _ => {}
            }
        }
        let (family, sample) = self.compile(parsed, checker, row, &row.scope)?;
        family.decider(parsed, row, row.outer.len(), sample)
    }

    fn compile(
        &mut self,
        parsed: &Parsed,
        checker: &Checker,
        row: &Row,
        scope: &Scope,
    ) -> Option<(CompiledFamily, Sample)> {
        let field = scope.field.as_ref()?;
        let sizes = Sizes::of(field)?;
        let compiler = Compiler { scope, field };
        // Without terms, a candidate needs a stamp for every unit.
        let mut short = scope.clone();
        short.shortens_dickson = sizes.units <= small::MAX_KEYS;
        let template = |scope| Compiler { scope, field }.template(&parsed.family.expr);
        let template = template(&short).or_else(|_| template(scope)).ok()?;
        let terms = compiler.terms(&template).ok();
        let last = row.scope_of(parsed, row.len - 1);
        let mut sample = match &terms {
            Some(terms) => Sample::of(sizes, terms, [&row.scope_of(parsed, row.len / 2), &last]),
            None => Sample { keys: sizes.units, is_linearized: false },
        };
        let tables = checker.tables(field);
        // Tables cost about q products to build, and save about a kernel's setup for each candidate.
        let has_logs =
            Logs::size(field).is_some_and(|size| size <= cost::QUICK_TABLES || self.candidates >= size >> 11);
        let fits_logs = has_logs && sample.keys <= small::MAX_KEYS;
        let fits_codes = terms.is_some()
            && checker.options.method == Method::Auto
            && (sample.is_linearized || sample.keys <= large::MAX_KEYS);
        let prefers_codes = parsed.search.shortcuts.prefers_codes || sample.prefers_codes(sizes);
        let family = if fits_codes && (prefers_codes || !fits_logs) {
            let codes = tables.codes(field)?.clone();
            let selection = checker.options.select(codes.words()).ok()?;
            let compiled =
                Compiled::new(parsed, &compiler, (codes, sizes), &template, terms.as_deref()).ok()?;
            CompiledFamily::Large(Arc::new(compiled), Arc::new(selection))
        } else if fits_logs || (has_logs && terms.is_none() && sizes.s > 1) {
            let logs = tables.logs(field)?.clone();
            let compiled =
                Compiled::new(parsed, &compiler, (logs, sizes), &template, terms.as_deref()).ok()?;
            if terms.is_none() && compiled.translates(&last) {
                sample.keys = sizes.s;
            } else if !fits_logs {
                return None;
            }
            let sweep_keys = sweep_keys(parsed, row, &compiled);
            CompiledFamily::Small(Arc::new(compiled), sweep_keys.map(Arc::new))
        } else {
            return None;
        };
        last.warn_of_wrapping(&parsed.family.expr);
        self.warnings.extend([&short, scope, &last].into_iter().flat_map(Scope::take_warnings));
        Some((family, sample))
    }
}

fn sweep_keys(parsed: &Parsed, row: &Row, family: &Compiled<Logs>) -> Option<Keys> {
    let [varying] = &family.summands.as_ref()?.varying[..] else { return None };
    let Sizes { units, s, .. } = family.sizes;
    let sweeps = !varying.monomial.uses(parsed.innermost().slot) && row.line_len() >= units / 2;
    sweeps.then(|| Keys::new(&family.ring, units / s)).flatten()
}

impl Sample {
    fn of(sizes: Sizes, terms: &[OpenTerm<Template>], candidates: [&Scope; 2]) -> Self {
        let exponents = candidates.map(|scope| {
            let integer = |(_, value): &(_, Binding)| match value {
                Binding::Integer(integer) => integer.to_i64().unwrap_or(0),
                _ => 0,
            };
            let values: Vec<i64> = scope.names.iter().map(integer).collect();
            let exponent = |term: &OpenTerm<Template>| {
                term.monomial.exponent(Divisor::new(sizes.units), &values, &mut Vec::new()).ok()
            };
            terms.iter().filter_map(exponent).filter(|&exponent| exponent > 0).collect::<Vec<_>>()
        });
        let is_linearized =
            |exponents: &Vec<u64>| matches!(Pattern::of(sizes, exponents), Pattern::Linearized(_));
        let keys = sizes.keys(&exponents[0]).max(sizes.keys(&exponents[1]));
        Self { keys, is_linearized: exponents.iter().all(is_linearized) }
    }

    fn prefers_codes(self, sizes: Sizes) -> bool {
        let has_cheap_products = sizes.p == 2 || sizes.degree <= 2;
        (self.is_linearized && self.keys >= cost::RANK_KEYS)
            || (has_cheap_products && self.keys >= cost::KERNEL_KEYS)
    }
}

impl CompiledFamily {
    fn has_terms(&self) -> bool {
        match self {
            Self::Small(compiled, _) => compiled.summands.is_some(),
            Self::Large(..) => true,
        }
    }

    fn decider(&self, parsed: &Parsed, row: &Row, first_open: usize, sample: Sample) -> Option<Decider> {
        let Sample { keys, is_linearized } = sample;
        let (fast, nanoseconds) = match self {
            Self::Small(compiled, sweep_keys) => {
                let Compiled { ring, sizes, summands, whole, .. } = &**compiled;
                let is_swept = sweep_keys.is_some() && keys * sizes.s == sizes.units;
                let sums = summands.as_ref().map_or(whole.nodes().len(), |summands| summands.varying.len());
                let cost = cost::table_candidate(keys, ring.is_direct(), (!is_swept).then_some(sums));
                (FastPath::Small(Program::new(parsed, row, compiled, first_open)?, sweep_keys.clone()), cost)
            }
            Self::Large(compiled, selection) => {
                let cost = cost::kernel_candidate(compiled.ring.field(), (!is_linearized).then_some(keys));
                (FastPath::Large(Program::new(parsed, row, compiled, first_open)?, selection.clone()), cost)
            }
        };
        let is_heavy = !sample.is_linearized && sample.keys > cost::HEAVY_KEYS;
        Some(Decider { fast: Some(Arc::new(fast)), nanoseconds, is_heavy })
    }
}

impl Decider {
    pub fn exact(row: &Row) -> Self {
        let q = row.q();
        Self { fast: None, nanoseconds: cost::exact_candidate(q), is_heavy: q >= cost::HEAVY_Q }
    }

    /// The candidates in a task, which should take about a millisecond.
    pub fn task_len(&self) -> u64 {
        ((1e6 / self.nanoseconds) as u64).max(1)
    }
}
