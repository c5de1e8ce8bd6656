//! A description, and its JSON.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;
use serde_json::{Value, json};

use crate::algebra::Polynomial;
use crate::check::FieldJson;
use crate::map::{Body, Map};
use crate::store::json::json_line;
use crate::study::Histogram;

/// A part of a [`Description`] that can be asked for alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Aspect {
    /// The number of values, and the sizes of the fibres.
    Values,
    /// The number of fixed points.
    FixedPoints,
    /// For at most 2^16 elements: the algebraic degree, the differential uniformity and the nonlinearity.
    Sbox,
    /// For a permutation: its cycle type, its order, and whether it is an involution.
    Cycles,
    /// For a permutation: whether f + X is one too.
    Complete,
}

named!(
    Aspect,
    "aspect",
    Values = "values",
    FixedPoints = "fixed-points",
    Sbox = "sbox",
    Cycles = "cycles",
    Complete = "complete"
);

/// What [`Checker::describe`](crate::Checker::describe) found.
///
/// A part is `None` if it was not asked for, does not apply, or is out of reach. For the last,
/// [`Description::reasons`] says why.
#[derive(Clone, Debug)]
pub struct Description {
    pub(crate) map: Map,
    /// Those that were asked for, and apply.
    pub(crate) aspects: Vec<Aspect>,
    pub(crate) permutes: Option<bool>,
    pub(crate) fibres: Option<Histogram>,
    pub(crate) fixed_points: Option<BigUint>,
    pub(crate) cycles: Option<Histogram>,
    pub(crate) involution: Option<bool>,
    pub(crate) complete: Option<bool>,
    pub(crate) polynomial: Option<Polynomial>,
    pub(crate) algebraic_degree: Option<u64>,
    pub(crate) differential_uniformity: Option<u64>,
    pub(crate) nonlinearity: Option<u64>,
    pub(crate) output_bits: Option<u32>,
    pub(crate) reasons: Vec<String>,
}

impl Description {
    pub(crate) fn empty(map: &Map) -> Self {
        Self {
            map: map.clone(),
            aspects: Vec::new(),
            permutes: None,
            fibres: None,
            fixed_points: None,
            cycles: None,
            involution: None,
            complete: None,
            polynomial: None,
            algebraic_degree: None,
            differential_uniformity: None,
            nonlinearity: None,
            output_bits: None,
            reasons: Vec::new(),
        }
    }

    /// The function that is described.
    pub fn map(&self) -> &Map {
        &self.map
    }

    /// Whether it permutes its field.
    pub fn is_permutation(&self) -> Option<bool> {
        self.permutes
    }

    /// The size of its image.
    pub fn values(&self) -> Option<BigUint> {
        self.fibres().map(|fibres| fibres.values().sum())
    }

    /// For each positive number of preimages, how many values have it.
    pub fn fibres(&self) -> Option<&BTreeMap<BigUint, BigUint>> {
        self.fibres.as_ref()
    }

    /// The number of x with f(x) = x.
    pub fn fixed_points(&self) -> Option<&BigUint> {
        self.fixed_points.as_ref()
    }

    /// For each length, how many cycles have it.
    pub fn cycles(&self) -> Option<&BTreeMap<BigUint, BigUint>> {
        self.cycles.as_ref()
    }

    /// Its order as a permutation.
    pub fn order(&self) -> Option<BigUint> {
        self.cycles().map(|cycles| cycles.keys().fold(BigUint::one(), |order, length| order.lcm(length)))
    }

    /// Whether f(f(x)) = x for every x.
    pub fn is_involution(&self) -> Option<bool> {
        self.involution
    }

    /// Whether f + X permutes as well.
    pub fn is_complete(&self) -> Option<bool> {
        self.complete
    }

    /// Its reduced polynomial, which [`Aspect::Sbox`] finds for a table too.
    pub fn polynomial(&self) -> Option<&Polynomial> {
        self.polynomial.as_ref()
    }

    /// The greatest sum of the digits of an exponent in base p.
    pub fn algebraic_degree(&self) -> Option<u64> {
        self.algebraic_degree
    }

    /// The most solutions that f(x + a) - f(x) = b has for a != 0. It is 1 for a planar map.
    pub fn differential_uniformity(&self) -> Option<u64> {
        self.differential_uniformity
    }

    /// In characteristic 2, the least distance from a component Tr(bf) to an affine function. If there
    /// are [`Description::output_bits`], the components are the sums of those bits.
    pub fn nonlinearity(&self) -> Option<u64> {
        self.nonlinearity
    }

    /// For a table in characteristic 2 whose values have fewer bits than its arguments, their number.
    pub fn output_bits(&self) -> Option<u32> {
        self.output_bits
    }

    /// Each part that is out of reach, and why.
    pub fn reasons(&self) -> &[String] {
        &self.reasons
    }

    /// Whether everything that was asked for is out of reach.
    pub fn is_empty(&self) -> bool {
        let found = [
            self.fibres.is_some(),
            self.fixed_points.is_some(),
            self.involution.is_some(),
            self.complete.is_some(),
            self.algebraic_degree.is_some(),
        ];
        !self.reasons.is_empty() && !found.contains(&true)
    }

    /// The line that `permpoly describe --json` prints.
    pub fn to_json(&self) -> String {
        let text = |count: Option<&BigUint>| json!(count.map(BigUint::to_string));
        let table = |histogram: Option<&Histogram>| {
            let entries = histogram
                .map(|histogram| histogram.iter().map(|(size, count)| (size.to_string(), count.to_string())));
            entries.map_or(Value::Null, Iterator::collect)
        };
        let polynomial = match (self.map.body(), &self.polynomial) {
            (Body::Table(_), Some(polynomial)) => polynomial.to_string(),
            _ if self.reasons.is_empty() => self.map.canonical(),
            _ => self.map.to_string(),
        };
        let field = self.map.field();
        let mut keys = vec![
            ("field", json!(FieldJson::of(field))),
            ("polynomial", json!(polynomial)),
            ("permutation", json!(self.permutes)),
        ];
        for aspect in &self.aspects {
            let uniformity = self.differential_uniformity;
            keys.extend(match aspect {
                Aspect::Values => {
                    vec![("values", text(self.values().as_ref())), ("fibres", table(self.fibres()))]
                }
                Aspect::FixedPoints => vec![("fixed_points", text(self.fixed_points()))],
                Aspect::Sbox => vec![
                    ("algebraic_degree", json!(self.algebraic_degree)),
                    ("differential_uniformity", json!(uniformity)),
                    ("apn", json!(uniformity.map(|uniformity| uniformity == 2))),
                    ("planar", json!(uniformity.map(|uniformity| uniformity == 1))),
                ],
                Aspect::Cycles => vec![
                    ("cycles", table(self.cycles())),
                    ("order", text(self.order().as_ref())),
                    ("involution", json!(self.involution)),
                ],
                Aspect::Complete => vec![("complete", json!(self.complete))],
            });
            if *aspect == Aspect::Sbox && field.is_binary() {
                keys.push(("nonlinearity", json!(self.nonlinearity)));
                keys.extend(self.output_bits.map(|bits| ("output_bits", json!(bits))));
            }
        }
        keys.extend((!self.reasons.is_empty()).then(|| ("reason", json!(self.reasons.join(". ")))));
        json_line(Value::from_iter(keys))
    }
}
