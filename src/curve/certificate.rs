//! The proofs that a referee can check.

use std::sync::Arc;

use super::named::NamedMap;
use super::pieces::{Pieces, Root};
use super::plane::Birational;
use super::{LineMap, Source};
use crate::algebra::{Dense, Residue};
use crate::map::Map;

/// A proof by exceptionality.
#[derive(Clone, Debug)]
pub struct Certificate {
    pub line: LineMap,
    /// x0.
    pub base: Residue,
    /// Of the constants, as polynomials modulo F(x0, Z).
    pub basis: Vec<Dense>,
}

#[derive(Debug)]
pub struct ProvedPieces {
    pub pieces: Pieces,
    pub roots: Vec<Root>,
    /// For each root, its proof, or those of its parts.
    pub proofs: Vec<Vec<Certified>>,
}

/// A proof that a function permutes.
#[derive(Clone, Debug)]
pub enum Certified {
    Exceptional(Arc<Certificate>),
    Named(Arc<LineMap<NamedMap>>),
    Birational(Arc<Birational>),
    Pieces(Arc<ProvedPieces>),
}

impl Certified {
    pub fn function(&self) -> &Map {
        match self {
            Self::Exceptional(certificate) => &certificate.line.function,
            Self::Named(line) => &line.function,
            Self::Birational(birational) => &birational.map.function,
            Self::Pieces(proved) => &proved.pieces.function,
        }
    }

    pub fn source(&self) -> Source {
        match self {
            Self::Exceptional(certificate) => certificate.line.source,
            Self::Named(line) => line.source,
            Self::Birational(birational) => birational.map.source,
            Self::Pieces(_) => Source::Terms,
        }
    }

    /// The x with f(x) = `value`.
    pub fn preimage(&self, value: &Residue) -> Option<Residue> {
        match self {
            Self::Exceptional(certificate) => certificate.line.only_preimage(value),
            Self::Named(line) => line.only_preimage(value),
            Self::Birational(birational) => birational.only_preimage(value),
            Self::Pieces(proved) => proved.pieces.preimages(value)?.pop(),
        }
    }
}
