//! What can be asked of a map beside whether it permutes.

use crate::algebra::Residue;
use crate::error::Result;
use crate::map::Map;

named! {
    /// What a check or a search asks of f. Each property includes that f permutes.
    #[derive(Default)]
    pub enum Property as "property" {
        /// f permutes its field.
        #[default]
        Permutation = "permutation",
        /// f + X permutes it as well.
        Complete = "complete",
        /// f - X permutes it as well.
        Orthomorphism = "orthomorphism",
        /// f(f(x)) = x for every x.
        Involution = "involution",
    }
}

named! {
    /// The part of a [`Property`] that fails.
    pub enum Failure as "part" {
        /// f does not permute.
        Function = "f",
        /// f + X does not permute.
        Sum = "f + X",
        /// f - X does not permute.
        Difference = "f - X",
        /// f(f(X)) is not X.
        Square = "f(f(X))",
    }
}

impl Property {
    /// What f does if it has the property, and if it has not.
    pub(crate) fn verbs(self) -> [&'static str; 2] {
        match self {
            Self::Permutation => ["permutes", "does not permute"],
            Self::Complete => ["is a complete mapping", "is not a complete mapping"],
            Self::Orthomorphism => ["is an orthomorphism", "is not an orthomorphism"],
            Self::Involution => ["is an involution", "is not an involution"],
        }
    }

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
