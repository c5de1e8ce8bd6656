//! Decides a candidate as `check` does, unless an equivalent one has been.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::check::Checker;
use crate::error::Result;
use crate::map::Map;
use crate::notation::Scope;
use crate::search::{Evidence, Filtering, Parsed, Status, equivalence};

/// From this q on, a check costs more than the name of a class.
const MIN_REMEMBERED_Q: u64 = 1 << 12;

/// The most verdicts that are remembered.
const MAX_REMEMBERED: usize = 1 << 18;

/// The candidate whose parameters have their values in `scope`.
pub fn candidate(parsed: &Parsed, scope: &Scope) -> Result<Map> {
    scope.map(&parsed.family.expr, None).map_err(|error| error.within(&parsed.family.text))
}

pub fn passes_filters(parsed: &Parsed, scope: &Scope) -> Result<bool> {
    let mut truths = parsed.filters.iter().map(|filter| filter.truth(scope));
    truths.find(|truth| *truth != Ok(true)).unwrap_or(Ok(true))
}

pub fn expectation(parsed: &Parsed, scope: &Scope) -> Result<Option<bool>> {
    parsed.expectation.as_ref().map(|expectation| expectation.truth(scope)).transpose()
}

pub fn filtering(parsed: &Parsed, scope: &Scope) -> Result<Filtering> {
    if passes_filters(parsed, scope)? {
        expectation(parsed, scope).map(Filtering::Wanted)
    } else {
        Ok(Filtering::Filtered)
    }
}

/// Verdicts by the names of their classes. These join candidates across rows and across exponents.
#[derive(Default)]
pub struct KnownClasses(Mutex<HashMap<String, Status>>);

impl KnownClasses {
    fn lock(&self) -> MutexGuard<'_, HashMap<String, Status>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// An undecided check comes back as the error of its limit.
    pub fn status(
        &self,
        parsed: &Parsed,
        checker: &Checker,
        q: u64,
        map: &Map,
    ) -> Result<(Status, Evidence)> {
        let search = parsed.search;
        let pays =
            search.shortcuts.is_eager || (q >= MIN_REMEMBERED_Q && parsed.field_depth < parsed.loops.len());
        let polynomial =
            map.quick_polynomial().filter(|_| pays && search.shortcuts.exponents && search.may_share());
        let name = polynomial.and_then(|polynomial| equivalence::name(polynomial, checker.options.property));
        if let Some(status) = name.as_ref().and_then(|name| self.lock().get(name).copied()) {
            return Ok((status, Evidence::Unaudited));
        }
        let verdict = checker.check_map(map)?;
        let status = Status::of(&verdict)?;
        if let Some(name) = name {
            let mut remembered = self.lock();
            if remembered.len() == MAX_REMEMBERED {
                remembered.clear();
            }
            remembered.insert(name, status);
        }
        Ok((status, Evidence::Checked(verdict.witness().cloned().map(Box::new))))
    }
}
