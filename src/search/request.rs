//! What a search is asked to do.

use std::ops::ControlFlow;

use super::domain::Recipe;
use super::driver;
use super::report::{Hit, Summary};
use crate::algebra::Residue;
use crate::check::{Checker, Method};
use crate::error::{Error, Result};
use crate::notation::syntax::{Expr, Node, Symbol};
use crate::notation::{Binding, FieldSpec, Notation, Scope};

/// The most parameters.
const MAX_LOOPS: usize = 32;

/// A family of polynomials, and the values that its parameters take.
#[derive(Clone, Debug)]
pub struct Search {
    pub(super) field: FieldSpec,
    pub(super) family: String,
    pub(super) notation: Notation,
    pub(super) loops: Vec<(String, String)>,
    pub(super) filters: Vec<String>,
    pub(super) expectation: Option<String>,
    pub(super) limit: Option<u64>,
    pub(super) checker: Checker,
}

impl Search {
    /// Parameters may stand in the field's size, and in the family's exponents and coefficients.
    pub fn new(field: FieldSpec, family: impl Into<String>) -> Self {
        let (loops, filters) = (Vec::new(), Vec::new());
        Self {
            field,
            family: family.into(),
            notation: Notation::new(),
            loops,
            filters,
            expectation: None,
            limit: None,
            checker: Checker::new(),
        }
    }

    /// Adds a parameter inside the earlier ones, with a domain such as `1..24` or `field*`.
    #[must_use]
    pub fn over(mut self, name: impl Into<String>, domain: impl Into<String>) -> Self {
        self.loops.push((name.into(), domain.into()));
        self
    }

    /// Leaves out the values for which this condition is false.
    #[must_use]
    pub fn filter(mut self, condition: impl Into<String>) -> Self {
        self.filters.push(condition.into());
        self
    }

    /// Conjectures that a candidate permutes exactly when this condition holds.
    #[must_use]
    pub fn expect(self, condition: impl Into<String>) -> Self {
        Self { expectation: Some(condition.into()), ..self }
    }

    /// Stops after this many hits.
    #[must_use]
    pub fn limit(self, hits: u64) -> Self {
        Self { limit: Some(hits), ..self }
    }

    /// Sets how text is read. Its definitions may use the parameters.
    #[must_use]
    pub fn notation(self, notation: Notation) -> Self {
        Self { notation, ..self }
    }

    /// Sets the options. The checkpoint, shard, progress and cancellation apply to the whole search;
    /// the rest, with the time limit, apply to each candidate.
    #[must_use]
    pub fn checker(self, checker: Checker) -> Self {
        Self { checker, ..self }
    }

    /// Gives `on_hit` each permutation and each counterexample, in an order that does not depend on
    /// the threads. A resumed search first repeats the hits that its checkpoint holds.
    ///
    /// # Errors
    /// If any text is invalid, or a checkpoint cannot be used. A candidate without a value is only
    /// skipped, and a cancelled search gives its summary so far.
    pub fn run(&self, mut on_hit: impl FnMut(&Hit) -> ControlFlow<()>) -> Result<Summary> {
        driver::run(&Parsed::new(self)?, Some(&mut on_hit))
    }

    /// Like [`Search::run`], but only counts.
    ///
    /// # Errors
    /// As for [`Search::run`].
    pub fn count(&self) -> Result<Summary> {
        driver::run(&Parsed::new(self)?, None)
    }
}

/// A text and its tree.
pub struct Source {
    pub text: String,
    pub expr: Expr,
}

pub struct Loop {
    pub name: String,
    /// Its place among the scope's names.
    pub slot: usize,
    pub recipe: Recipe,
}

/// A search with every text read.
pub struct Parsed<'a> {
    pub search: &'a Search,
    /// Every name, with placeholders for the parameters.
    pub scope: Scope,
    pub loops: Vec<Loop>,
    pub size: Source,
    /// How many loops must have values before the field is known.
    pub field_depth: usize,
    pub family: Source,
    pub filters: Vec<Source>,
    pub expectation: Option<Source>,
}

impl<'a> Parsed<'a> {
    fn new(search: &'a Search) -> Result<Self> {
        search.checker.options.validate()?;
        if search.checker.options.method == Method::Fingerprint {
            return Err(Error::invalid(
                "a search reports only proved results, so it cannot use the fingerprint",
            ));
        }
        if !(1..=MAX_LOOPS).contains(&search.loops.len()) {
            return Err(Error::invalid(format!(
                "a search needs from 1 to {MAX_LOOPS} parameters, each given by --for NAME=DOMAIN"
            )));
        }
        // A fixed field is built now, so that its faults are errors and its names can be used.
        let names: Vec<&String> = search.loops.iter().map(|(name, _)| name).collect();
        let mut probe = search.notation.bare_scope(None)?;
        names.iter().try_for_each(|name| probe.bind(name, Binding::Integer(0.into())))?;
        search.notation.definitions.iter().for_each(|(name, text)| drop(probe.define(name, text)));
        let varies =
            probe.parse(&search.field.size).is_ok_and(|size| uses(&probe, &size, &|slot| slot < names.len()));
        let field = (!varies).then(|| search.notation.field(&search.field)).transpose()?;

        let mut scope = search.notation.bare_scope(field.as_ref())?;
        let mut waiting = search.notation.definitions.iter().peekable();
        let mut loops = Vec::new();
        for (name, domain) in &search.loops {
            // A definition comes as early as it can, so that a domain may use it.
            while waiting
                .next_if(|(defined, text)| {
                    !mentions(&probe, text, loops.len()..names.len()) && scope.define(defined, text).is_ok()
                })
                .is_some()
            {}
            let recipe = Recipe::parse(&scope, domain)
                .map_err(|error| error.about(format_args!("in the domain of {name}")))?;
            scope.bind(
                name,
                if recipe.is_integer() {
                    Binding::Integer(0.into())
                } else {
                    Binding::Element(Residue::zero())
                },
            )?;
            loops.push(Loop { name: name.clone(), slot: scope.names.len() - 1, recipe });
        }
        waiting.try_for_each(|(name, text)| scope.define(name, text))?;

        let read = |text: &String, part: &str| {
            Ok(Source { text: text.clone(), expr: scope.parse(text).map_err(|error| error.about(part))? })
        };
        let size = read(&search.field.size, "in the size of the field")?;
        Ok(Self {
            field_depth: loops
                .iter()
                .rposition(|each| uses(&scope, &size.expr, &|slot| slot == each.slot))
                .map_or(0, |last| last + 1),
            family: Source { text: search.family.clone(), expr: scope.parse_statement(&search.family)? },
            filters: search.filters.iter().map(|text| read(text, "in --where")).collect::<Result<_>>()?,
            expectation: search.expectation.as_ref().map(|text| read(text, "in --expect")).transpose()?,
            search,
            size,
            loops,
            scope,
        })
    }
}

fn mentions(scope: &Scope, text: &str, slots: std::ops::Range<usize>) -> bool {
    scope.parse(text).is_ok_and(|expr| uses(scope, &expr, &|slot| slots.contains(&slot)))
}

/// Whether `expr` depends on a name whose slot is `wanted`, directly or through definitions.
pub fn uses(scope: &Scope, expr: &Expr, wanted: &dyn Fn(usize) -> bool) -> bool {
    let among = |expr: &Expr, marked: &[bool]| {
        expr.contains(&|node| matches!(node, Node::Symbol(Symbol::Bound { index, .. }) if marked[*index]))
    };
    let mut marked = Vec::new();
    for (slot, (_, binding)) in scope.names.iter().enumerate() {
        marked.push(
            wanted(slot)
                || matches!(binding, Binding::Defined(definition) if among(&definition.expr, &marked)),
        );
    }
    among(expr, &marked)
}
