//! Decides candidates in the kernels' codes: by one rank, or by their first keys on the vector kernels.

use std::ops::ControlFlow;

use permpoly_kernels::{Progression, Selection, Trials};
use rustc_hash::FxHashSet;

use crate::algebra::WordRing;
use crate::family::NeedsExact;
use crate::map::WordTerm;
use crate::scan::Codes;
use crate::search::small::patience;
use crate::search::{Compiled, Pattern, Status, Test};

/// With more keys, the setup of a check no longer counts, and its probe keeps to the memory limit.
pub const MAX_KEYS: u64 = 1 << 34;

pub struct OnKernels<'a> {
    family: &'a Compiled<Codes>,
    selection: &'a Selection,
    /// Made when it is first needed.
    trials: Option<Trials<'a>>,
    space: Vec<u64>,
    terms: Vec<WordTerm>,
    /// For f and for its companion, since their exponents seldom change.
    latest: [Latest; 2],
    seen: FxHashSet<u64>,
}

/// What depends on the exponents alone.
struct Latest {
    exponents: Vec<u64>,
    pattern: Pattern,
    progressions: Vec<Progression>,
}

impl Test for OnKernels<'_> {
    type Ring = Codes;

    fn forget(&mut self) {}

    fn status(&mut self, values: &[i64]) -> Result<Status, NeedsExact> {
        let family = self.family;
        let summands = family.summands.as_ref().ok_or(NeedsExact)?;
        self.terms.clear();
        family.gather(&summands.fixed, values, &mut self.space, &mut self.terms)?;
        family.gather(&summands.varying, values, &mut self.space, &mut self.terms)?;
        Status::by(family.property, self.permutes(0)?, || {
            let Some(addend) = family.addend() else { return family.is_involution(values, &mut self.space) };
            self.terms.push(addend);
            self.permutes(1)
        })
    }
}

impl<'a> OnKernels<'a> {
    pub fn new(family: &'a Compiled<Codes>, selection: &'a Selection) -> Self {
        let constant =
            || Latest { exponents: Vec::new(), pattern: Pattern::Flawed, progressions: Vec::new() };
        let (latest, seen) = ([constant(), constant()], FxHashSet::default());
        Self { family, selection, trials: None, space: Vec::new(), terms: Vec::new(), latest, seen }
    }

    fn permutes(&mut self, part: usize) -> Result<bool, NeedsExact> {
        let codes = &*self.family.ring;
        let latest = &mut self.latest[part];
        latest.update(self.family, &self.terms);
        let (power, keys) = match &latest.pattern {
            Pattern::Flawed => return Ok(false),
            Pattern::Linearized(_) if self.terms.len() == 1 => return Ok(true),
            Pattern::Linearized(indices) => {
                let coefficients = self.terms.iter().map(|term| term.value);
                return Ok(codes.is_invertible(indices.iter().copied().zip(coefficients)));
            }
            Pattern::Cosets { keys, .. } if *keys > MAX_KEYS => return Err(NeedsExact),
            Pattern::Cosets { power, keys } => (*power, *keys),
        };
        for (progression, term) in latest.progressions.iter_mut().zip(&self.terms) {
            progression.first = term.value;
        }
        let trials =
            self.trials.get_or_insert_with(|| Trials::new(codes.words(), &*self.selection.arithmetic));
        let seen = &mut self.seen;
        seen.clear();
        seen.insert(0);
        let mut mark = |keys: &[u64]| match keys.iter().all(|&key| seen.insert(key)) {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        };
        match trials.read(&latest.progressions, power, patience(keys), &mut mark) {
            ControlFlow::Break(()) => Ok(false),
            ControlFlow::Continue(()) if patience(keys) == keys => Ok(true),
            ControlFlow::Continue(()) => Err(NeedsExact),
        }
    }
}

impl Latest {
    fn update(&mut self, family: &Compiled<Codes>, terms: &[WordTerm]) {
        let exponents = terms.iter().map(|term| term.exponent);
        if exponents.clone().eq(self.exponents.iter().copied()) {
            return;
        }
        self.exponents.clear();
        self.exponents.extend(exponents.clone());
        self.pattern = Pattern::of(family.sizes, &self.exponents);
        let progression =
            |exponent| Progression { first: 0, ratio: family.ring.of_log(family.units.reduce(exponent)) };
        self.progressions.clear();
        self.progressions.extend(exponents.map(progression));
    }
}
