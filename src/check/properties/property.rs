//! What can be asked of a map beside whether it permutes.

use crate::algebra::Residue;
use crate::error::Result;
use crate::map::Map;

/// What a check or a search asks of f. Each property includes that f permutes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Property {
    /// f permutes its field.
    #[default]
    Permutation,
    /// f + X permutes it as well.
    Complete,
    /// f - X permutes it as well.
    Orthomorphism,
    /// f(f(x)) = x for every x.
    Involution,
}

named!(
    Property,
    "property",
    Permutation = "permutation",
    Complete = "complete",
    Orthomorphism = "orthomorphism",
    Involution = "involution"
);

/// The part of a [`Property`] that fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Failure {
    /// f does not permute.
    Function,
    /// f + X does not permute.
    Sum,
    /// f - X does not permute.
    Difference,
    /// f(f(X)) is not X.
    Square,
}

named!(Failure, "part", Function = "f", Sum = "f + X", Difference = "f - X", Square = "f(f(X))");

impl Property {
    /// The part that fails if f permutes but lacks the property.
    pub(crate) fn second_failure(self) -> Option<Failure> {
        match self {
            Self::Permutation => None,
            Self::Complete => Some(Failure::Sum),
            Self::Orthomorphism => Some(Failure::Difference),
            Self::Involution => Some(Failure::Square),
        }
    }

    /// The other map that must permute, if there is one.
    pub(crate) fn companion(self, map: &Map) -> Result<Option<Map>> {
        let field = map.field();
        let sign = match self {
            Self::Complete => Residue::one(),
            Self::Orthomorphism => field.neg(&Residue::one()),
            Self::Permutation | Self::Involution => return Ok(None),
        };
        map.plus(&sign, &Map::identity(field)).map(Some)
    }
}
