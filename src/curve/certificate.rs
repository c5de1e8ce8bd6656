//! What a referee needs to check a proof by exceptionality.

use serde::{Deserialize, Serialize};

use super::{Chart, LineMap};
use crate::algebra::{Dense, Residue};

#[derive(Clone, Debug)]
pub struct Certificate {
    pub line: LineMap,
    /// x0.
    pub base: Residue,
    /// Of the constants, as polynomials modulo F(x0, Z).
    pub basis: Vec<Dense>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Domain {
    Field,
    Mu,
}

/// A certificate in JSON. Shards store it, so no key ever changes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CertificateText {
    /// Only for a part of a composition.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub polynomial: Option<String>,
    domain: Domain,
    k: String,
    frobenius: u32,
    degree: usize,
    numerator: String,
    denominator: String,
    x0: String,
    basis: Vec<String>,
}

impl Certificate {
    pub fn text(&self) -> CertificateText {
        let line = &self.line;
        CertificateText {
            polynomial: None,
            domain: match line.chart {
                Chart::Field => Domain::Field,
                Chart::Circle(_) => Domain::Mu,
            },
            k: line.twist.k.to_string(),
            frobenius: line.depth,
            degree: line.map.degree(),
            numerator: line.map.above().to_string(),
            denominator: line.map.below().to_string(),
            x0: line.field().show(&self.base),
            basis: self.basis.iter().map(Dense::to_string).collect(),
        }
    }

    pub fn part_text(&self) -> CertificateText {
        CertificateText { polynomial: Some(self.line.function.to_string()), ..self.text() }
    }
}
