//! A condition on n and on the coefficient.

use num_integer::Integer;

use super::{Dialect, Test};
use crate::algebra::Dense;

/// More values than these may be written as the roots of one polynomial.
const MAX_LISTED: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    All(Vec<Self>),
    Any(Vec<Self>),
    /// That n, or its residue, is one of these; or that it is none.
    Degrees {
        modulus: Option<u64>,
        values: Vec<u64>,
        is_among: bool,
    },
    /// That the coefficient is a root of one of these polynomials over F_p, or of none.
    Values {
        minimal: Vec<Dense>,
        is_among: bool,
    },
    Test(Test),
}

impl Condition {
    pub const ALWAYS: Self = Self::All(Vec::new());
    pub const NEVER: Self = Self::Any(Vec::new());

    pub fn single(values: Vec<u64>) -> Self {
        Self::Degrees { modulus: None, values, is_among: true }
    }

    pub fn not_single(values: Vec<u64>) -> Self {
        Self::Degrees { modulus: None, values, is_among: false }
    }

    pub fn among(minimal: Vec<Dense>) -> Self {
        Self::Values { minimal, is_among: true }
    }

    pub fn not_among(minimal: Vec<Dense>) -> Self {
        Self::Values { minimal, is_among: false }
    }

    /// A short congruence for a function of n with this period. Where that is `None`, either answer will do.
    pub fn residues(period: u64, holds: impl Fn(u64) -> Option<bool>) -> Self {
        let mut truths: Vec<Option<bool>> = (period..2 * period).map(holds).collect();
        if !truths.contains(&Some(false)) {
            return Self::ALWAYS;
        }
        if !truths.contains(&Some(true)) {
            return Self::NEVER;
        }
        let has = |truths: &[Option<bool>], modulus: u64, residue: u64, truth: bool| {
            truths[residue as usize..].iter().step_by(modulus as usize).any(|&other| other == Some(truth))
        };
        let having = |truths: &[Option<bool>], modulus: u64, truth: bool| -> Vec<u64> {
            (0..modulus).filter(|&residue| has(truths, modulus, residue, truth)).collect()
        };
        let divisors = || (2..=period).filter(|&modulus| period.is_multiple_of(modulus));
        let is_enough = |&modulus: &u64| {
            (0..modulus).all(|r| !(has(&truths, modulus, r, true) && has(&truths, modulus, r, false)))
        };
        let least = divisors().find(is_enough).unwrap_or(period);
        let whole = Self::shorter(least, having(&truths, least, true), having(&truths, least, false));
        // Several moduli may say it in fewer words, as n % 2 != 0 and n % 3 != 0 do.
        let mut parts = Vec::new();
        for modulus in divisors() {
            let allowed = having(&truths, modulus, true);
            let mut barred = having(&truths, modulus, false);
            barred.retain(|residue| allowed.binary_search(residue).is_err());
            for (n, truth) in (0..).zip(&mut truths) {
                *truth = truth.filter(|_| barred.binary_search(&(n % modulus)).is_err());
            }
            parts.extend((!barred.is_empty()).then(|| Self::shorter(modulus, allowed, barred)));
        }
        let parts = Self::All(parts).simplified();
        if parts.length() < whole.length() { parts } else { whole }
    }

    /// The same, but it never holds if it need not.
    pub fn residues_or_never(period: u64, holds: impl Fn(u64) -> Option<bool>) -> Self {
        if (period..2 * period).any(|n| holds(n) == Some(true)) {
            Self::residues(period, holds)
        } else {
            Self::NEVER
        }
    }

    fn shorter(modulus: u64, allowed: Vec<u64>, barred: Vec<u64>) -> Self {
        let is_among = allowed.len() <= barred.len();
        Self::Degrees { modulus: Some(modulus), values: if is_among { allowed } else { barred }, is_among }
    }

    /// Of a congruence.
    fn length(&self) -> usize {
        match self {
            Self::All(parts) => parts.iter().map(Self::length).sum(),
            Self::Degrees { values, .. } => 1 + values.len(),
            _ => 0,
        }
    }

    /// The values that come with each condition.
    pub fn grouped(pairs: &[(Self, Dense)]) -> impl Iterator<Item = (Self, Vec<Dense>)> {
        let is_first =
            |&(i, (when, _)): &(usize, &(Self, Dense))| pairs[..i].iter().all(|(earlier, _)| earlier != when);
        pairs.iter().enumerate().filter(is_first).map(|(_, (when, _))| {
            (
                when.clone(),
                pairs.iter().filter(|(other, _)| other == when).map(|(_, value)| value.clone()).collect(),
            )
        })
    }

    /// Without parts that change nothing, and without needless levels.
    pub fn simplified(self) -> Self {
        let (is_all, parts) = match self {
            Self::All(parts) => (true, parts),
            Self::Any(parts) => (false, parts),
            atom => return atom,
        };
        let mut kept = Vec::new();
        for part in parts.into_iter().map(Self::simplified) {
            match (is_all, part) {
                (true, Self::All(inner)) | (false, Self::Any(inner)) => kept.extend(inner),
                (_, decisive) if [Self::ALWAYS, Self::NEVER].contains(&decisive) => return decisive,
                (_, part) => kept.push(part),
            }
        }
        match (kept.len(), is_all) {
            (1, _) => kept.remove(0),
            (_, true) => Self::All(kept),
            (_, false) => Self::Any(kept),
        }
    }

    /// Whether its congruences alone make it hold.
    pub fn covers_every_residue(&self) -> bool {
        (0..self.period()).all(|n| self.holds_by_residue(n))
    }

    fn period(&self) -> u64 {
        match self {
            Self::All(parts) | Self::Any(parts)
                if parts.iter().all(|part| !matches!(part, Self::Values { .. })) =>
            {
                parts.iter().fold(1, |period, part| period.lcm(&part.period()))
            }
            Self::Degrees { modulus, .. } => modulus.unwrap_or(1),
            _ => 1,
        }
    }

    fn holds_by_residue(&self, n: u64) -> bool {
        match self {
            Self::All(parts) => parts.iter().all(|part| part.holds_by_residue(n)),
            Self::Any(parts) => parts.iter().any(|part| part.holds_by_residue(n)),
            Self::Degrees { modulus: Some(modulus), values, is_among } => {
                values.contains(&(n % modulus)) == *is_among
            }
            _ => false,
        }
    }

    pub fn add_single_fields(&self, fields: &mut Vec<u64>) {
        match self {
            Self::All(parts) | Self::Any(parts) => {
                parts.iter().for_each(|part| part.add_single_fields(fields))
            }
            Self::Degrees { modulus: None, values, .. } => fields.extend(values),
            _ => {}
        }
    }

    pub fn text(&self, dialect: &Dialect) -> String {
        self.clone().simplified().write(dialect, false)
    }

    /// A conjunction's part is enclosed if it has an `or`.
    fn write(&self, dialect: &Dialect, is_conjunct: bool) -> String {
        let each =
            |parts: &[Self], is_conjunct| parts.iter().map(|part| part.write(dialect, is_conjunct)).collect();
        match self {
            Self::All(parts) if parts.is_empty() => "q > 0".into(),
            Self::Any(parts) if parts.is_empty() => "q < 0".into(),
            Self::All(parts) => dialect.all(each(parts, true)),
            Self::Any(parts) => dialect.any(each(parts, false), is_conjunct),
            Self::Degrees { modulus, values, is_among } => dialect.degrees(*modulus, values, *is_among),
            Self::Values { minimal, is_among } => {
                let product =
                    minimal.iter().fold(Dense::one(minimal[0].field()), |product, factor| &product * factor);
                let each = minimal.iter().map(|factor| dialect.equation(factor, *is_among)).collect();
                let listed = if *is_among { dialect.any(each, is_conjunct) } else { dialect.all(each) };
                let joined = dialect.equation(&product, *is_among);
                let is_plainer =
                    product.terms().len() == 2 || minimal.len() > MAX_LISTED && joined.len() < listed.len();
                if is_plainer { joined } else { listed }
            }
            Self::Test(test) => test.text(dialect),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_congruence_holds_for_just_its_residues() {
        for period in [1, 2, 4, 6, 8] {
            for code in 0..3u64.pow(period as u32) {
                let truth = |n: u64| {
                    [None, Some(false), Some(true)][(code / 3u64.pow((n % period) as u32) % 3) as usize]
                };
                for condition in
                    [Condition::residues(period, truth), Condition::residues_or_never(period, truth)]
                {
                    assert!(
                        (0..period)
                            .all(|n| truth(n).is_none_or(|truth| condition.holds_by_residue(n) == truth)),
                        "{condition:?}"
                    );
                }
            }
        }
    }

    #[test]
    fn several_moduli_are_used_where_that_is_shorter() {
        let condition = Condition::residues(15, |n| Some(n % 3 != 0 && n % 5 != 0));
        let barred =
            |modulus| Condition::Degrees { modulus: Some(modulus), values: vec![0], is_among: false };
        assert_eq!(condition, Condition::All(vec![barred(3), barred(5)]));
    }
}
