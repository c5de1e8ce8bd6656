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
use crate::study::boxes::SBox;

named! {
    /// A part of a [`Description`] that can be asked for alone.
    pub enum Aspect as "aspect" {
        /// The number of values, and the sizes of the fibres.
        Values = "values",
        /// The number of fixed points.
        FixedPoints = "fixed-points",
        /// For at most 2^16 elements: the algebraic degree, the differential uniformity, and in characteristic 2
        /// the nonlinearity, the branch number and the boomerang uniformity.
        Sbox = "sbox",
        /// For a permutation: its cycle type, its order, and whether it is an involution.
        Cycles = "cycles",
        /// For a permutation: whether f + X is one too.
        Complete = "complete",
    }
}

/// What [`Checker::describe`](crate::Checker::describe) found.
///
/// A part is `None` if it was not asked for, does not apply, or is out of reach. For the last,
/// [`Description::reasons`] says why.
#[derive(Clone, Debug)]
pub struct Description {
    pub(crate) map: Map,
    pub(crate) found: Findings,
}

#[derive(Clone, Debug, Default)]
pub struct Findings {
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
    pub(crate) branch_number: Option<u64>,
    pub(crate) boomerang_uniformity: Option<u64>,
    pub(crate) output_bits: Option<u32>,
    pub(crate) sbox: Option<SBox>,
    pub(crate) reasons: Vec<String>,
}

impl Description {
    /// The function that is described.
    pub fn map(&self) -> &Map {
        &self.map
    }

    /// Whether it permutes its field.
    pub fn is_permutation(&self) -> Option<bool> {
        self.found.permutes
    }

    /// The size of its image.
    pub fn values(&self) -> Option<BigUint> {
        self.fibres().map(|fibres| fibres.values().sum())
    }

    /// For each positive number of preimages, how many values have it.
    pub fn fibres(&self) -> Option<&BTreeMap<BigUint, BigUint>> {
        self.found.fibres.as_ref()
    }

    /// The number of x with f(x) = x.
    pub fn fixed_points(&self) -> Option<&BigUint> {
        self.found.fixed_points.as_ref()
    }

    /// For each length, how many cycles have it.
    pub fn cycles(&self) -> Option<&BTreeMap<BigUint, BigUint>> {
        self.found.cycles.as_ref()
    }

    /// Its order as a permutation.
    pub fn order(&self) -> Option<BigUint> {
        self.cycles().map(|cycles| cycles.keys().fold(BigUint::one(), |order, length| order.lcm(length)))
    }

    /// Whether f(f(x)) = x for every x.
    pub fn is_involution(&self) -> Option<bool> {
        self.found.involution
    }

    /// Whether f + X permutes as well.
    pub fn is_complete(&self) -> Option<bool> {
        self.found.complete
    }

    /// Its reduced polynomial, which [`Aspect::Sbox`] finds for a table too.
    pub fn polynomial(&self) -> Option<&Polynomial> {
        self.found.polynomial.as_ref()
    }

    /// The greatest sum of the digits of an exponent in base p.
    pub fn algebraic_degree(&self) -> Option<u64> {
        self.found.algebraic_degree
    }

    /// The most solutions that f(x + a) - f(x) = b has for a != 0. It is 1 for a planar map.
    pub fn differential_uniformity(&self) -> Option<u64> {
        self.found.differential_uniformity
    }

    /// In characteristic 2, the least distance from a component Tr(bf) to an affine function. If there
    /// are [`Description::output_bits`], the components are the sums of those bits.
    pub fn nonlinearity(&self) -> Option<u64> {
        self.found.nonlinearity
    }

    /// In characteristic 2, as [`Measures::branch_number`](crate::Measures::branch_number).
    pub fn branch_number(&self) -> Option<u64> {
        self.found.branch_number
    }

    /// For a permutation in characteristic 2, as [`Measures::boomerang_uniformity`](crate::Measures::boomerang_uniformity).
    pub fn boomerang_uniformity(&self) -> Option<u64> {
        self.found.boomerang_uniformity
    }

    /// In characteristic 2, the map as a table of bits, which has the normal form and the tables of a box.
    pub fn sbox(&self) -> Option<&SBox> {
        self.found.sbox.as_ref()
    }

    /// The bits of a value, if [those were set](crate::Checker::output_bits), or if the map is a table in
    /// characteristic 2 whose values have fewer bits than its arguments.
    pub fn output_bits(&self) -> Option<u32> {
        self.found.output_bits
    }

    /// Each part that is out of reach, and why.
    pub fn reasons(&self) -> &[String] {
        &self.found.reasons
    }

    /// Whether everything that was asked for is out of reach.
    pub fn is_empty(&self) -> bool {
        let Findings { fibres, fixed_points, involution, complete, algebraic_degree, .. } = &self.found;
        let has_answer = involution.or(*complete).is_some();
        let found = [fibres.is_some(), fixed_points.is_some(), has_answer, algebraic_degree.is_some()];
        !self.found.reasons.is_empty() && !found.contains(&true)
    }

    /// The line that `permpoly describe --json` prints.
    pub fn to_json(&self) -> String {
        let text = |count: Option<&BigUint>| json!(count.map(BigUint::to_string));
        let table = |histogram: Option<&Histogram>| {
            let entries = histogram
                .map(|histogram| histogram.iter().map(|(size, count)| (size.to_string(), count.to_string())));
            entries.map_or(Value::Null, Iterator::collect)
        };
        let polynomial = match (self.map.body(), &self.found.polynomial) {
            (Body::Table(_), Some(polynomial)) => polynomial.to_string(),
            _ if self.found.reasons.is_empty() => self.map.canonical(),
            _ => self.map.to_string(),
        };
        let field = self.map.field();
        let mut keys = vec![("field", json!(FieldJson::of(field))), ("polynomial", json!(polynomial))];
        keys.push(("permutation", json!(self.found.permutes)));
        for aspect in &self.found.aspects {
            let uniformity = self.found.differential_uniformity;
            keys.extend(match aspect {
                Aspect::Values => {
                    vec![("values", text(self.values().as_ref())), ("fibres", table(self.fibres()))]
                }
                Aspect::FixedPoints => vec![("fixed_points", text(self.fixed_points()))],
                Aspect::Sbox => vec![
                    ("algebraic_degree", json!(self.found.algebraic_degree)),
                    ("differential_uniformity", json!(uniformity)),
                    ("apn", json!(uniformity.map(|uniformity| uniformity == 2))),
                    ("planar", json!(uniformity.map(|uniformity| uniformity == 1))),
                ],
                Aspect::Cycles => vec![
                    ("cycles", table(self.cycles())),
                    ("order", text(self.order().as_ref())),
                    ("involution", json!(self.found.involution)),
                ],
                Aspect::Complete => vec![("complete", json!(self.found.complete))],
            });
            if *aspect == Aspect::Sbox && field.is_binary() {
                keys.push(("nonlinearity", json!(self.found.nonlinearity)));
                keys.push(("boomerang_uniformity", json!(self.found.boomerang_uniformity)));
                keys.push(("branch_number", json!(self.found.branch_number)));
                keys.extend(self.found.output_bits.map(|bits| ("output_bits", json!(bits))));
            }
        }
        keys.extend(
            (!self.found.reasons.is_empty()).then(|| ("reason", json!(self.found.reasons.join(". ")))),
        );
        json_line(Value::from_iter(keys))
    }
}
