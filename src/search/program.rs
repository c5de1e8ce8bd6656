//! A row, compiled once for the hot path.

use std::sync::Arc;

use num_traits::ToPrimitive;

use super::compile::{Compiler, OpenTerm, uses};
use super::domain::Domain;
use super::parsed::Parsed;
use super::sweep::Keys;
use super::walk::Row;
use super::words::{WordGraph, WordPredicate};
use crate::algebra::logs::{Divisor, Logs, ZERO};
use crate::notation::Binding;

/// The most keys, which bounds a thread's table of stamps.
pub const MAX_KEYS: u64 = 1 << 22;

/// The longest domain that is copied into words.
const MAX_LISTED: u64 = 1 << 22;

/// The values of an inner parameter.
pub enum Values {
    /// Perhaps the logarithm of 0, and then `start + i * step`.
    Progression {
        with_zero: bool,
        start: i64,
        step: i64,
    },
    Listed(Vec<i64>),
}

impl Values {
    fn new(domain: &Domain, logs: &Logs) -> Option<Self> {
        let word = |index| match domain.value(index, Some(&logs.field)) {
            Binding::Integer(value) => value.to_i64(),
            Binding::Element(value) => Some(logs.log(&value) as i64),
            Binding::Defined(_) | Binding::Open { .. } => None,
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
    pub fn get(&self, index: u64) -> i64 {
        match self {
            Self::Progression { with_zero: true, .. } if index == 0 => ZERO as i64,
            Self::Progression { with_zero, start, step } => {
                start.wrapping_add((index - u64::from(*with_zero)) as i64 * step)
            }
            Self::Listed(words) => words[index as usize],
        }
    }
}

pub struct InnerLoop {
    pub slot: usize,
    pub values: Values,
    pub len: u64,
}

pub enum Candidates {
    /// The terms that do not depend on the innermost parameter, and those that do.
    Terms { fixed: Vec<OpenTerm>, varying: Vec<OpenTerm> },
    /// One expression, evaluated at every element.
    Pointwise(WordGraph),
}

pub struct Program {
    pub logs: Arc<Logs>,
    pub characteristic: i64,
    /// q - 1 in F_{q^2}, else 1: the s that the criterion uses when the exponents allow it.
    pub s: Divisor,
    /// The number of keys with that s, and without.
    pub cosets: Divisor,
    pub units: Divisor,
    /// The names in the scope.
    pub slots: usize,
    pub loops: Vec<InnerLoop>,
    pub candidates: Candidates,
    pub filters: Vec<WordPredicate>,
    pub expectation: Option<WordPredicate>,
    /// Present if one coefficient varies, and goes through most of the field.
    pub sweep_keys: Option<Keys>,
}

impl Program {
    /// `None` if the exact path must do the whole row.
    pub fn new(parsed: &Parsed, row: &Row, logs: Arc<Logs>) -> Option<Self> {
        let field = row.scope.field.as_ref()?;
        let compiler = Compiler { scope: &row.scope, field, logs: &logs };
        let mut loops = Vec::new();
        for (each, domain) in parsed.loops[row.outer.len()..].iter().zip(row.inner.as_ref().ok()?) {
            loops.push(InnerLoop { slot: each.slot, values: Values::new(domain, &logs)?, len: domain.len() });
        }
        let innermost = loops.last()?;
        let template = compiler.template(&parsed.family.expr).ok()?;
        let candidates = match compiler.terms(&template) {
            Ok(terms) => {
                let varies = |term: &OpenTerm| {
                    uses(&term.coefficient, innermost.slot) || uses(&term.monomial, innermost.slot)
                };
                let (varying, fixed) = terms.into_iter().partition(varies);
                Candidates::Terms { fixed, varying }
            }
            Err(_) if logs.units < MAX_KEYS => Candidates::Pointwise(compiler.words(&template).ok()?),
            Err(_) => return None,
        };
        let s = field.half().map_or(Some(1), |q| q.to_u64().map(|q| q - 1))?;
        let one_coefficient_varies = matches!(&candidates, Candidates::Terms { varying, .. }
            if varying.len() == 1 && !uses(&varying[0].monomial, innermost.slot));
        let sweeps = one_coefficient_varies && innermost.len >= logs.units / 2;
        let filters = parsed.filters.iter().map(|filter| compiler.predicate(&filter.expr).ok());
        let expectation = parsed.expectation.as_ref().map(|expected| compiler.predicate(&expected.expr));
        Some(Self {
            characteristic: field.characteristic().to_i64()?,
            s: Divisor::new(s),
            cosets: Divisor::new(logs.units / s),
            units: Divisor::new(logs.units),
            slots: row.scope.names.len(),
            filters: filters.collect::<Option<_>>()?,
            expectation: expectation.transpose().ok()?,
            sweep_keys: if sweeps { Keys::new(&logs, logs.units / s) } else { None },
            loops,
            candidates,
            logs,
        })
    }
}
