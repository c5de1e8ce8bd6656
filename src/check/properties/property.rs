//! What can be asked of a map beside whether it permutes.

use crate::algebra::Residue;
use crate::error::Result;
use crate::map::Map;

named! {
    /// What a check or a search asks of f. All but APN, planar and two-to-one include that f permutes.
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
        /// No f(X + a) - f(X) with a != 0 takes a value more than twice.
        Apn = "apn",
        /// Every f(X + a) - f(X) with a != 0 permutes.
        Planar = "planar",
        /// f permutes, and no three points of its graph lie on a line. f(0) and f(1) are free.
        OPolynomial = "o-polynomial",
        /// Each value has two preimages. In a field of odd order, one value has one.
        TwoToOne = "two-to-one",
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
        /// A derivative takes a value too often.
        Derivative = "f(X + a) - f(X)",
        /// Three points of the graph lie on a line.
        Line = "line",
        /// A value has three preimages, or too many have one.
        Fibre = "fibre",
    }
}

impl Failure {
    /// Whether its witness is two elements that f, f + X or f - X takes to one value.
    pub(crate) fn is_collision(self) -> bool {
        matches!(self, Self::Function | Self::Sum | Self::Difference)
    }
}

impl Property {
    /// Whether only permutations have it.
    pub(crate) fn needs_permutation(self) -> bool {
        !matches!(self, Self::Apn | Self::Planar | Self::TwoToOne)
    }

    /// Whether it bounds how often a derivative, a slope or f takes one value. These properties are kept by
    /// every a f(bX) + c. Neither machine words nor theorems decide them.
    pub(crate) fn bounds_repeats(self) -> bool {
        matches!(self, Self::Apn | Self::Planar | Self::OPolynomial | Self::TwoToOne)
    }

    /// Fails unless a classification can prove it.
    pub(crate) fn need_theorems(self) -> Result<()> {
        ensure!(
            !self.bounds_repeats(),
            invalid!("a classification cannot prove the property {self}; a search can test it")
        );
        Ok(())
    }

    /// What f does if it has the property, and if it has not.
    pub(crate) fn verbs(self) -> [&'static str; 2] {
        match self {
            Self::Permutation => ["permutes", "does not permute"],
            Self::Complete => ["is a complete mapping", "is not a complete mapping"],
            Self::Orthomorphism => ["is an orthomorphism", "is not an orthomorphism"],
            Self::Involution => ["is an involution", "is not an involution"],
            Self::Apn => ["is APN", "is not APN"],
            Self::Planar => ["is planar", "is not planar"],
            Self::OPolynomial => ["is an o-polynomial", "is not an o-polynomial"],
            Self::TwoToOne => ["is two-to-one", "is not two-to-one"],
        }
    }

    /// The part that fails if f lacks the property for another reason than not permuting.
    pub(crate) fn second_failure(self) -> Option<Failure> {
        match self {
            Self::Permutation => None,
            Self::Complete => Some(Failure::Sum),
            Self::Orthomorphism => Some(Failure::Difference),
            Self::Involution => Some(Failure::Square),
            Self::Apn | Self::Planar => Some(Failure::Derivative),
            Self::OPolynomial => Some(Failure::Line),
            Self::TwoToOne => Some(Failure::Fibre),
        }
    }

    /// The other map that must permute, if there is one.
    pub(crate) fn companion(self, map: &Map) -> Result<Option<Map>> {
        let field = map.field();
        let sign = match self {
            Self::Complete => Residue::one(),
            Self::Orthomorphism => field.neg(&Residue::one()),
            _ => return Ok(None),
        };
        map.plus(&sign, &Map::identity(field)).map(Some)
    }
}
