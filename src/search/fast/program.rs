//! A family and its conditions on machine words, and a row's values for it.

use std::sync::Arc;

use num_traits::{Signed, ToPrimitive};

use crate::algebra::{Divisor, Logs, Polynomial, WordRing, sparse};
use crate::check::Property;
use crate::error::Result;
use crate::family::{
    Compiler, Domain, Frame, NeedsExact, OpenTerm, Power, Template, Text, WordGraph, WordPredicate,
};
use crate::map::{Node, WordTerm};
use crate::notation::{Binding, Scope};
use crate::search::{Drift, Parsed, Row, Sizes, Translation};

/// The longest domain that is copied into words.
const MAX_LISTED: u64 = 1 << 22;

/// Up to this many units, an involution is proved in words. Above, a few points may refute it.
const MAX_INVOLUTION_POINTS: u64 = 1 << 12;
const INVOLUTION_SAMPLES: u64 = 16;

/// The values of an inner parameter.
pub enum Values {
    /// The integers from this one on.
    Run(i64),
    /// Perhaps 0, and then the elements whose logarithms are the multiples of `step`.
    Powers { with_zero: bool, step: u64 },
    /// The word of each value.
    Listed(Vec<i64>),
}

fn word(ring: &impl WordRing, value: &Binding) -> Option<i64> {
    match value {
        Binding::Integer(value) => value.to_i64(),
        Binding::Element(value) => Some(ring.word(value) as i64),
        Binding::Defined(_) | Binding::Open { .. } => None,
    }
}

impl Values {
    fn new(domain: &Domain, ring: &impl WordRing) -> Option<Self> {
        let word = |index| word(ring, &domain.value(index, Some(ring.field())));
        match domain {
            Domain::Subgroup { with_zero, step, .. } => {
                Some(Self::Powers { with_zero: *with_zero, step: step.to_u64()? })
            }
            Domain::Runs(runs) if runs.len() == 1 => word(domain.len() - 1).and(word(0)).map(Self::Run),
            _ if domain.len() <= MAX_LISTED => {
                (0..domain.len()).map(word).collect::<Option<_>>().map(Self::Listed)
            }
            _ => None,
        }
    }

    #[inline]
    pub fn get<R: WordRing>(&self, ring: &R, index: u64) -> i64 {
        match self {
            Self::Run(start) => start.wrapping_add(index as i64),
            Self::Powers { with_zero: true, .. } if index == 0 => R::ZERO as i64,
            Self::Powers { with_zero, step } => ring.of_log((index - u64::from(*with_zero)) * step) as i64,
            Self::Listed(words) => words[index as usize],
        }
    }
}

pub struct InnerLoop {
    pub slot: usize,
    pub values: Values,
    pub len: u64,
}

/// A family's terms: those that do not depend on the innermost parameter, and those that do.
pub struct Summands {
    pub fixed: Vec<OpenTerm>,
    pub varying: Vec<OpenTerm>,
}

/// What does not depend on the values of the open parameters.
pub struct Compiled<R> {
    pub ring: Arc<R>,
    pub sizes: Sizes,
    pub units: Divisor,
    pub property: Property,
    /// The family as it was written, and as terms if it multiplies out.
    pub whole: WordGraph,
    pub summands: Option<Summands>,
    pub filters: Vec<WordPredicate>,
    pub expectation: Option<WordPredicate>,
    /// Whether a parameter may be inverted, or stands in an exponent. Then the conventions of a candidate's text vary.
    may_invert: bool,
}

impl<R: WordRing> Compiled<R> {
    /// An error means that the exact path must do it all.
    pub fn new(
        parsed: &Parsed,
        compiler: &Compiler,
        (ring, sizes): (Arc<R>, Sizes),
        template: &Template,
        terms: Option<&[OpenTerm<Template>]>,
    ) -> Result<Self> {
        let innermost = parsed.innermost().slot;
        let words = |template: &Template| compiler.words(&*ring, template);
        let part = |terms: &[OpenTerm<Template>], varies: bool| -> Result<Vec<OpenTerm>> {
            let terms = terms.iter().filter(|term| term.uses(innermost) == varies);
            terms.map(|term| compiler.word_term(&*ring, term)).collect()
        };
        let summands =
            |terms| -> Result<_> { Ok(Summands { fixed: part(terms, false)?, varying: part(terms, true)? }) };
        let number = |number| compiler.word_number(&*ring, number);
        let predicate =
            |condition: &Text| compiler.predicate(&condition.expr, number, |template| words(&template));
        let may_invert = |node: &Node<_, Power>| match node {
            Node::Power(_, Power::Known(exponent)) => exponent.is_negative(),
            _ => matches!(node, Node::Power(..) | Node::Reciprocal(_)),
        };
        Ok(Self {
            may_invert: template.nodes().iter().any(may_invert),
            sizes,
            units: Divisor::new(sizes.units),
            property: parsed.search.checker.options.property,
            whole: words(template)?,
            summands: terms.map(summands).transpose()?,
            filters: parsed.filters.iter().map(predicate).collect::<Result<_>>()?,
            expectation: parsed.expectation.as_ref().map(predicate).transpose()?,
            ring,
        })
    }

    /// For what has no X.
    #[inline]
    pub fn frame<'a>(&'a self, values: &'a [i64]) -> Frame<'a, R> {
        Frame { ring: &self.ring, characteristic: self.sizes.p as i64, values, x: R::ONE, is_strict: true }
    }

    /// Evaluates terms, and adds those that are neither zero nor constant to `out`.
    #[inline]
    pub fn gather(
        &self,
        terms: &[OpenTerm],
        values: &[i64],
        space: &mut Vec<u64>,
        out: &mut Vec<WordTerm>,
    ) -> Result<(), NeedsExact> {
        for term in terms {
            let value = self.frame(values).value(&term.coefficient, space)?;
            let exponent = term.monomial.exponent(self.units, values, space)?;
            if value != R::ZERO && exponent > 0 {
                out.push(WordTerm { value, exponent });
            }
        }
        Ok(())
    }

    /// The X or -X that the property adds to f, unless it asks for an involution.
    pub fn addend(&self) -> Option<WordTerm> {
        let value = match self.property {
            Property::Complete => R::ONE,
            Property::Orthomorphism => self.ring.negation(R::ONE),
            _ => return None,
        };
        Some(WordTerm { value, exponent: 1 })
    }

    pub fn is_involution(&self, values: &[i64], space: &mut Vec<u64>) -> Result<bool, NeedsExact> {
        let units = self.sizes.units;
        let points = if units <= MAX_INVOLUTION_POINTS { units } else { INVOLUTION_SAMPLES };
        let mut image = |x| self.frame(values).value_at(&self.whole, x, space);
        for x in (0..points).rev().map(|log| self.ring.of_log(log)).chain([R::ZERO]) {
            if image(x).and_then(&mut image)? != x {
                return Ok(false);
            }
        }
        if points == units { Ok(true) } else { Err(NeedsExact) }
    }
}

impl Compiled<Logs> {
    /// The line whose translates the candidate permutes, if it has one.
    pub fn translation(&self, values: &[i64], space: &mut Vec<Drift>) -> Option<Translation> {
        let q = (self.sizes.s > 1).then_some(self.sizes.s + 1)?;
        Translation::of(&self.whole, self.frame(values), q, space)
    }

    /// Whether the candidate of `scope` has one.
    pub fn translates(&self, scope: &Scope) -> bool {
        let values: Vec<i64> =
            scope.names.iter().map(|(_, value)| word(&*self.ring, value).unwrap_or(0)).collect();
        self.translation(&values, &mut Vec::new()).is_some()
    }
}

/// A row's candidates.
pub struct Program<R> {
    pub family: Arc<Compiled<R>>,
    /// By slot, with those of the outer parameters that the family leaves open.
    pub values: Vec<i64>,
    pub loops: Vec<InnerLoop>,
}

impl Program<Logs> {
    /// A candidate, without reading its text again. `None` if only that can give it.
    pub fn polynomial(&self, mut index: u64) -> Option<Polynomial> {
        let family = &*self.family;
        let Summands { fixed, varying } = family.summands.as_ref().filter(|_| !family.may_invert)?;
        let mut values = smallvec::SmallVec::<[i64; 8]>::from_slice(&self.values);
        for each in self.loops.iter().rev() {
            values[each.slot] = each.values.get(&*family.ring, index % each.len);
            index /= each.len;
        }
        let mut space = Vec::new();
        let mut terms = Vec::with_capacity(fixed.len() + varying.len());
        for term in fixed.iter().chain(varying) {
            let log = family.frame(&values).value(&term.coefficient, &mut space).ok()?;
            let exponent = term.monomial.exponent(family.units, &values, &mut space).ok()?;
            terms.push((exponent.into(), family.ring.exp(log)));
        }
        let field = family.ring.field();
        Some(Polynomial { field: field.clone(), terms: sparse::normalize(field, terms) })
    }
}

impl<R: WordRing> Program<R> {
    /// The family has the parameters from number `first_open` on as open.
    pub fn new(parsed: &Parsed, row: &Row, family: &Arc<Compiled<R>>, first_open: usize) -> Option<Self> {
        let ring = &*family.ring;
        let mut values = vec![0; row.scope.names.len()];
        for each in &parsed.loops[first_open..row.outer.len()] {
            values[each.slot] = word(ring, &row.scope.names[each.slot].1)?;
        }
        let mut loops = Vec::new();
        for (each, domain) in parsed.loops[row.outer.len()..].iter().zip(row.inner.as_ref().ok()?) {
            loops.push(InnerLoop { slot: each.slot, values: Values::new(domain, ring)?, len: domain.len() });
        }
        Some(Self { family: family.clone(), values, loops })
    }
}
