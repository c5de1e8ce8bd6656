//! What becomes of a candidate.

use crate::check::{Property, Verdict};
use crate::map::Map;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Grade {
    /// It does not permute.
    Collides,
    /// It permutes, but lacks the property.
    Permutes,
    /// It has the property.
    Holds,
}

impl Grade {
    /// `None` if it is undecided.
    pub fn of(verdict: &Verdict<Map>) -> Option<Self> {
        Some(match (verdict.is_permutation()?, verdict.holds()?) {
            (false, _) => Self::Collides,
            (true, false) => Self::Permutes,
            (true, true) => Self::Holds,
        })
    }

    /// `further` is asked only about a permutation, and only if the property needs it.
    #[inline]
    pub fn by<E>(
        property: Property,
        permutes: bool,
        further: impl FnOnce() -> Result<bool, E>,
    ) -> Result<Self, E> {
        Ok(match permutes {
            false => Self::Collides,
            true if property == Property::Permutation || further()? => Self::Holds,
            true => Self::Permutes,
        })
    }
}

/// What the conditions say of a candidate.
#[derive(Clone, Copy, PartialEq)]
pub enum Outlook {
    Filtered,
    /// With whether it is expected to have the property.
    Wanted(Option<bool>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fate {
    Filtered,
    Decided { grade: Grade, expected: Option<bool> },
}
