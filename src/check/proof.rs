//! What a proof has learnt. The certificate, `invert` and `describe` go on from there.

use std::sync::Arc;

use crate::curve::{Certificate, CertificateText};
use crate::map::Map;
use crate::shape::{Matrix, Piecewise};

#[derive(Clone, Debug, Default)]
pub enum Proof {
    /// Nothing but the answer, as after a count of values.
    #[default]
    Plain,
    Affine(Arc<Matrix>),
    Piecewise(Arc<Piecewise>),
    Exceptional(Arc<Certificate>),
    /// The parts of a composition, the innermost first.
    Parts(Vec<(Map, Proof)>),
    /// The certificates that a shard has stored.
    Stored(Vec<CertificateText>),
}

impl Proof {
    /// Those of the map, or of its parts.
    pub fn certificates(&self) -> Vec<Certificate> {
        match self {
            Self::Exceptional(certificate) => vec![Certificate::clone(certificate)],
            Self::Parts(parts) => parts.iter().flat_map(|(_, proof)| proof.certificates()).collect(),
            _ => Vec::new(),
        }
    }

    pub fn certificate_texts(&self) -> Vec<CertificateText> {
        match self {
            Self::Stored(texts) => texts.clone(),
            Self::Parts(_) => self.certificates().iter().map(Certificate::part_text).collect(),
            _ => self.certificates().iter().map(Certificate::text).collect(),
        }
    }
}
