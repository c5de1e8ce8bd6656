//! What a proof has learnt. The certificate, `invert` and `describe` go on from there.

use std::sync::Arc;

use crate::curve::{CertificateText, Certified};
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
    Stored(Vec<CertificateText>),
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

    pub fn texts(&self) -> Vec<CertificateText> {
        let is_part = matches!(self, Self::Parts(_));
        match self {
            Self::Stored(texts) => texts.clone(),
            _ => self.certificates().iter().map(|proof| CertificateText::of(proof, is_part)).collect(),
        }
    }
}
