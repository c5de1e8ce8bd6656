//! What a proof has learnt. The certificate, `invert` and `describe` go on from there.

use std::sync::Arc;

use crate::curve::{Certified, Summaries};
use crate::map::Map;
use crate::shape::{Matrix, Piecewise};

#[derive(Clone, Debug, Default)]
pub enum Proof {
    /// Nothing but the answer, as after a count of values.
    #[default]
    Plain,
    Affine(Arc<Matrix>),
    Piecewise(Arc<Piecewise>),
    Certified(Certified),
    /// The parts of a composition, the innermost first.
    Parts(Vec<(Map, Proof)>),
    /// The certificates that a shard has stored.
    Stored(Summaries),
}

impl Proof {
    /// Those of the map, or of its parts.
    pub fn certificates(&self) -> Vec<Certified> {
        match self {
            Self::Certified(certified) => vec![certified.clone()],
            Self::Parts(parts) => parts.iter().flat_map(|(_, proof)| proof.certificates()).collect(),
            _ => Vec::new(),
        }
    }

    pub fn summaries(&self) -> Summaries {
        match self {
            Self::Stored(summaries) => summaries.clone(),
            _ => Summaries::of(&self.certificates(), matches!(self, Self::Parts(_))),
        }
    }
}
