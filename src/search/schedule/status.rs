//! What becomes of a candidate.

use crate::check::{Property, Verdict};
use crate::error::Result;
use crate::map::Map;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Status {
    /// It does not permute, and lacks the property.
    Collides,
    /// It permutes, but lacks the property.
    Permutes,
    /// It permutes, and has the property.
    Holds,
    /// It has the property without permuting.
    HoldsAlone,
}

impl Status {
    #[inline]
    pub fn permutes(self) -> bool {
        matches!(self, Self::Permutes | Self::Holds)
    }

    #[inline]
    pub fn holds(self) -> bool {
        matches!(self, Self::Holds | Self::HoldsAlone)
    }

    /// An undecided check gives the error of its limit.
    pub fn of(verdict: &Verdict<Map>) -> Result<Self> {
        let holds = verdict.decided()?;
        let open = || limit!("whether it permutes is out of reach, and a search counts the permutations too");
        Ok(match (verdict.is_permutation().ok_or_else(open)?, holds) {
            (false, false) => Self::Collides,
            (false, true) => Self::HoldsAlone,
            (true, false) => Self::Permutes,
            (true, true) => Self::Holds,
        })
    }

    /// `second_part` is asked only about a permutation, and only if the property needs it.
    #[inline]
    pub fn by<E>(
        property: Property,
        permutes: bool,
        second_part: impl FnOnce() -> Result<bool, E>,
    ) -> Result<Self, E> {
        Ok(match permutes {
            false => Self::Collides,
            true if property == Property::Permutation || second_part()? => Self::Holds,
            true => Self::Permutes,
        })
    }
}

/// What the conditions say of a candidate.
#[derive(Clone, Copy, PartialEq)]
pub enum Filtering {
    Filtered,
    /// With whether it is expected to have the property.
    Wanted(Option<bool>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    Filtered,
    Decided { status: Status, expected: Option<bool> },
}
