//! The fields in which a component holds, as a congruence on q or on n.

use std::collections::BTreeMap;

use super::bits_of;
use crate::conjecture::{Parameters, Size};

const MAX_DEGREE_MODULUS: u64 = 24;
const MAX_SIZE_MODULUS: u64 = 120;

/// The fields that a residue class must have on average. With fewer, any set of fields would be a congruence.
const MIN_FIELDS_PER_CLASS: f64 = 1.5;

#[derive(Clone, Copy, PartialEq)]
enum Of {
    Degree,
    Size,
}

#[derive(Clone)]
pub struct Congruence {
    of: Of,
    modulus: u64,
    residues: Vec<u64>,
    /// Whether the residues are those that hold, and not those that do not.
    is_listed: bool,
}

impl Of {
    fn value(self, size: &Size) -> u64 {
        if self == Self::Size { size.q } else { size.n.unwrap_or(0) }
    }
}

impl Congruence {
    pub const ALWAYS: Self = Self { of: Of::Size, modulus: 1, residues: Vec::new(), is_listed: false };

    /// The one that gains most, after its own bits. Each field comes with what it gains to have it, which is
    /// minus infinity if it must be left out.
    pub fn best(parameters: &Parameters, gains: &[(&Size, f64)]) -> (Self, f64) {
        let mut best = (Self::ALWAYS, gains.iter().map(|gain| gain.1).sum());
        if gains.iter().all(|gain| gain.1 >= 0.0) {
            return best;
        }
        let has_degree = parameters.sizes[0].n.is_some();
        let degrees = (2..=MAX_DEGREE_MODULUS).filter(|_| has_degree).map(|modulus| (Of::Degree, modulus));
        let has_sizes = !has_degree || parameters.characteristic().is_none();
        let sizes = (2..=MAX_SIZE_MODULUS).filter(|_| has_sizes).map(|modulus| (Of::Size, modulus));
        let telling: Vec<_> = gains.iter().filter(|gain| gain.1 != 0.0).collect();
        for (of, modulus) in sizes.chain(degrees) {
            let mut classes = BTreeMap::<u64, f64>::new();
            telling
                .iter()
                .for_each(|(size, gain)| *classes.entry(of.value(size) % modulus).or_default() += gain);
            if (telling.len() as f64) < MIN_FIELDS_PER_CLASS * classes.len() as f64 {
                continue;
            }
            let gain: f64 = classes.values().filter(|&&gain| gain > 0.0).sum();
            for is_listed in [true, false] {
                let residues = classes
                    .iter()
                    .filter(|&(_, &gain)| (gain > 0.0) == is_listed)
                    .map(|(&residue, _)| residue);
                let congruence = Self { of, modulus, residues: residues.collect(), is_listed };
                let gain = gain - congruence.bits();
                if gain > best.1 && !congruence.residues.is_empty() {
                    best = (congruence, gain);
                }
            }
        }
        best
    }

    pub fn of_size(modulus: u64, residue: u64) -> Self {
        Self { of: Of::Size, modulus, residues: vec![residue], is_listed: true }
    }

    pub fn holds(&self, size: &Size) -> bool {
        self.residues.contains(&(self.of.value(size) % self.modulus)) == self.is_listed
    }

    pub fn bits(&self) -> f64 {
        if self.modulus == 1 {
            return 0.0;
        }
        bits_of(self.modulus)
            + self.residues.len() as f64 * (self.modulus as f64).log2()
            + 0.5 * f64::from(!self.is_listed)
    }

    /// `None` if it always holds.
    pub fn text(&self) -> Option<String> {
        let remainder = format!("{} % {}", if self.of == Of::Size { "q" } else { "n" }, self.modulus);
        let listed = self.residues.iter().map(u64::to_string).collect::<Vec<_>>().join(", ");
        match (self.residues.len(), self.is_listed) {
            (0, _) => None,
            (1, true) => Some(format!("{remainder} == {listed}")),
            (1, false) => Some(format!("{remainder} != {listed}")),
            (_, true) => Some(format!("{remainder} in {{{listed}}}")),
            (_, false) => Some(format!("{remainder} not in {{{listed}}}")),
        }
    }
}
