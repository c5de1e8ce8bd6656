//! The kind of map that a function comes to on its line.

mod decompose;
mod lattes;
mod text;

use num_bigint::BigUint;
use num_traits::Zero;

use super::equivalence::within_reach;
use crate::algebra::{Dense, Fraction, Subfield, sparse};
use crate::check::Checker;
use crate::cost::{self, MAX_PROVED_DEGREE};
use crate::curve::named::{self, NamedMap};
use crate::curve::{Finder, LineMap};
use crate::error::Result;
use crate::map::Map;
use crate::study::Job;

/// What a rational map is.
#[derive(Clone, Debug)]
pub enum Kind {
    /// Of degree 0 or 1.
    Trivial(Fraction),
    Named(Box<NamedMap>),
    /// With the order of the group of automorphisms that it is a quotient by.
    Lattes(Fraction, usize),
    /// The innermost first.
    Composition(Vec<Kind>),
    /// None of those.
    Other(Fraction),
}

/// What a function is.
#[derive(Clone, Debug)]
pub enum Name {
    /// aX^e + c, with this e.
    Monomial(BigUint),
    OnLine(Box<LineMap<Kind>>),
    /// Functions that are applied in turn, of which some have no line in common.
    Parts(Vec<Name>),
}

impl Name {
    /// `None` if no rational map was found. `checker` has been prepared.
    pub fn of(map: &Map, checker: &Checker) -> Result<Option<Self>> {
        let job = Job::new(map, checker);
        if let Some([(exponent, _)]) =
            job.subject.polynomial.map(|polynomial| sparse::split_constant(&polynomial.terms).0)
        {
            return Ok(Some(Self::Monomial(exponent.clone())));
        }
        let finder = Finder { function: map, limit: cost::refutable_degree(job.field, None) };
        if let Some(line) = finder.find_any(&job.subject)
            && let Some(kind) = within_reach(Kind::of(&line.line, &line.map))?
        {
            return Ok(Some(Self::OnLine(line.with_map(kind).into())));
        }
        if let Some(line) = named::of_call(map).or_else(|| named::of_sparse_terms(&job.subject)) {
            return Ok(Some(Self::OnLine(line.with_map(Kind::Named(line.map.clone().into())).into())));
        }
        let Some(parts) = job.parts() else { return Ok(None) };
        let names =
            parts.iter().map(|(part, _)| Self::of(part, checker)).collect::<Result<Option<Vec<_>>>>()?;
        Ok(names.map(Self::Parts))
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Self::Monomial(_) => "power",
            Self::OnLine(line) => line.map.name(),
            Self::Parts(parts) if parts.iter().any(|part| part.kind() == OTHER) => OTHER,
            Self::Parts(_) => "composition",
        }
    }

    pub fn degree(&self) -> BigUint {
        match self {
            Self::Monomial(exponent) => exponent.clone(),
            Self::OnLine(line) => line.map.degree(),
            Self::Parts(parts) => parts.iter().map(Self::degree).product(),
        }
    }
}

/// The kind of a map that has no name.
const OTHER: &str = "other";

impl Kind {
    /// For a separable or constant map.
    fn of(line: &Subfield, map: &Fraction) -> Result<Self> {
        if map.degree() <= 1 {
            return Ok(Self::Trivial(map.clone()));
        }
        if let Some(named) = named::recognise(line, &[map.above(), map.below()].map(Dense::terms)) {
            return Ok(Self::Named(named.into()));
        }
        ensure!(
            map.degree() <= MAX_PROVED_DEGREE,
            limit!("its degree is past the limit of {MAX_PROVED_DEGREE}")
        );
        if let Some(order) = lattes::order(line, map)? {
            return Ok(Self::Lattes(map.clone(), order));
        }
        let Some([inner, outer]) = decompose::split(line, map)? else { return Ok(Self::Other(map.clone())) };
        let rest = match Self::of(line, &outer)? {
            Self::Composition(parts) => parts,
            outer => vec![outer],
        };
        Ok(Self::Composition([vec![Self::of(line, &inner)?], rest].concat()))
    }

    fn name(&self) -> &'static str {
        match self {
            Self::Trivial(_) if self.degree().is_zero() => "constant",
            Self::Trivial(_) => "mobius",
            Self::Named(named) => named.standard.name(),
            Self::Lattes(..) => "lattes",
            Self::Composition(parts) if parts.iter().all(|part| part.name() != OTHER) => "composition",
            Self::Composition(_) | Self::Other(_) => OTHER,
        }
    }

    fn degree(&self) -> BigUint {
        match self {
            Self::Trivial(map) | Self::Lattes(map, _) | Self::Other(map) => map.degree().into(),
            Self::Named(named) => named.standard.degree(),
            Self::Composition(parts) => parts.iter().map(Self::degree).product(),
        }
    }
}
