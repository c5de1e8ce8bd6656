//! A search with every text read.

use crate::algebra::Field;
use crate::check::Property;
use crate::error::{ErrorKind, Result, Setting};
use crate::family::{Recipe, Text};
use crate::notation::{Binding, FieldSize, Scope};
use crate::search::Search;
use crate::store::digest;

/// The most parameters.
const MAX_LOOPS: usize = 32;

pub struct Loop {
    pub name: String,
    /// Its place among the scope's names.
    pub slot: usize,
    pub recipe: Recipe,
}

pub struct Parsed<'a> {
    pub search: &'a Search,
    /// Every name, with the parameters open.
    pub scope: Scope,
    pub loops: Vec<Loop>,
    pub size: Text,
    extension: Option<Text>,
    /// How many loops must have values before the field is known.
    pub field_depth: usize,
    /// Whether every one of those shapes the field, so that a field never comes back.
    pub field_is_outermost: bool,
    pub family: Text,
    pub filters: Vec<Text>,
    pub expectation: Option<Text>,
}

pub fn validate(search: &Search) -> Result<()> {
    search.checker.options.validate()?;
    if search.checker.options.method.is_probable() {
        return Err(invalid!("a search reports only proved results, so it cannot use the fingerprint"));
    }
    if search.lists_only_counterexamples && search.expectation.is_none() {
        return Err(invalid!("there are no counterexamples without a condition; set {}", Setting::Expect));
    }
    if !(1..=MAX_LOOPS).contains(&search.loops.len()) {
        return Err(invalid!("a search needs from 1 to {MAX_LOOPS} parameters, each with its domain"));
    }
    Ok(())
}

impl<'a> Parsed<'a> {
    pub fn new(search: &'a Search) -> Result<Self> {
        validate(search)?;
        ensure!(!search.is_in_ring, invalid!("this search is over a ring, so run_in_ring gives its hits"));
        // A first scope, with the parameters in the first slots, tells what depends on which.
        let count = search.loops.len();
        let mut probe = search.notation.bare_scope(None)?;
        for (name, _) in &search.loops {
            probe.bind(name, Binding::Open { integer: true })?;
        }
        for (name, text) in &search.notation.definitions {
            probe.define(name, text).ok();
        }
        let uses_loops = |text: &str, first: usize| {
            probe.parse(text).is_ok_and(|expr| probe.uses(&expr, &|slot| (first..count).contains(&slot)))
        };
        // A fixed field is built now, so that its faults are errors and its names can be used.
        let spec = &search.field;
        let varies = spec.extension.iter().chain([&spec.size]).any(|text| uses_loops(text, 0));
        ensure!(!(varies && spec.is_tower()), invalid!("a search in a tower needs a field of a fixed size"));
        let field = if varies { None } else { Some(search.checker.field(&search.notation, spec)?) };

        let mut scope = search.notation.bare_scope(field.as_ref())?;
        scope.spans_fields = varies;
        let mut waiting = search.notation.definitions.iter().peekable();
        let mut loops = Vec::new();
        for (name, domain) in &search.loops {
            // A definition comes as early as it can, so that a domain may use it.
            while let Some((defined, text)) = waiting.peek()
                && !uses_loops(text, loops.len())
                && scope.define(defined, text).is_ok()
            {
                waiting.next();
            }
            let recipe = Recipe::parse(&scope, domain)
                .map_err(|error| error.about(format_args!("in the domain of {name}")))?;
            scope.bind(name, Binding::Open { integer: recipe.is_integer() })?;
            loops.push(Loop { name: name.clone(), slot: scope.names.len() - 1, recipe });
        }
        waiting.try_for_each(|(name, text)| scope.define(name, text))?;

        let read = |text: &str, part: &dyn std::fmt::Display| {
            Text::parse(&scope, text).map_err(|error| error.about(format_args!("in {part}")))
        };
        let size = read(&spec.size, &"the size of the field")?;
        let extension = spec.extension.as_ref().map(|text| read(text, &"the extension")).transpose()?;
        let shapes_field = |each: &Loop| {
            extension.iter().chain([&size]).any(|text| scope.uses(&text.expr, &|slot| slot == each.slot))
        };
        let field_depth = loops.iter().rposition(shapes_field).map_or(0, |last| last + 1);
        Ok(Self {
            field_depth,
            field_is_outermost: loops[..field_depth].iter().all(shapes_field),
            family: Text { text: search.family.clone(), expr: scope.parse_statement(&search.family)? },
            filters: search.filters.iter().map(|text| read(text, &Setting::Where)).collect::<Result<_>>()?,
            expectation: search.expectation.as_ref().map(|text| read(text, &Setting::Expect)).transpose()?,
            search,
            size,
            extension,
            loops,
            scope,
        })
    }

    pub fn innermost(&self) -> &Loop {
        &self.loops[self.loops.len() - 1]
    }

    /// The seed of the samples, if a domain is one.
    pub fn seed(&self) -> Option<u64> {
        let is_sampled = self.loops.iter().any(|each| matches!(each.recipe, Recipe::Sample { .. }));
        is_sampled.then(|| self.search.checker.options.seed.unwrap_or(0))
    }

    /// Each loop draws from a stream of its own.
    pub fn seed_of(&self, i: usize) -> u64 {
        self.seed().unwrap_or(0).wrapping_mul(MAX_LOOPS as u64 + 1).wrapping_add(i as u64)
    }

    /// The filters and the expectation.
    pub fn conditions(&self) -> impl Iterator<Item = &Text> {
        self.filters.iter().chain(&self.expectation)
    }

    /// The size of the field, once its parameters have their values in `scope`.
    pub fn field_size(&self, scope: &Scope) -> Result<FieldSize> {
        let natural = |text: &Text| scope.natural(&text.expr).map_err(|error| error.within(&text.text));
        FieldSize::new(natural(&self.size)?, self.extension.as_ref().map(natural).transpose()?)
    }

    pub fn field(&self, scope: &Scope) -> Result<Field> {
        let size = self.field_size(scope)?;
        // A modulus that suits some sizes and not others only skips those.
        self.search.field.build(&size).map_err(|error| match error.kind() {
            ErrorKind::Invalid => undefined!("{}", error.message()),
            _ => error,
        })
    }

    /// A name for the search, from everything that determines its hits, with `more` to tell it apart.
    pub fn name(&self, more: &str) -> String {
        let Search { field, family, loops, filters, expectation, notation, .. } = self.search;
        let kind = match field.extension.as_deref() {
            None => false.into(),
            Some("2") => true.into(),
            Some(other) => serde_json::Value::from(other),
        };
        let texts = serde_json::json!([field.size, kind, field.modulus, family, loops, filters, expectation]);
        let property = self.search.checker.options.property;
        let named = (property != Property::Permutation).then(|| property.name());
        let seed = self.seed().map(|seed| format!("seed {seed}"));
        let [classes, counterexamples] = [self.search.by_classes, self.search.lists_only_counterexamples];
        let extras = [
            named,
            classes.then_some("classes"),
            counterexamples.then_some("counterexamples"),
            seed.as_deref(),
        ];
        let parts = ["search", &texts.to_string(), &notation.identity(), more];
        digest(&parts.into_iter().chain(extras.into_iter().flatten()).collect::<Vec<_>>())
    }
}
