//! All the measures of a box, and their JSON.

use itertools::Itertools;
use serde_json::json;

use super::{SBox, boomerang, measures};
use crate::check::Checker;
use crate::error::Result;
use crate::store::json::json_line;
use crate::study::job::{attempt, prepared};

/// The most bits of a value whose components are all gone through.
const MAX_COMPONENT_BITS: u32 = 16;

/// What [`Checker::measure`] found. A measure is `None` if it does not apply, or if [`Measures::reasons`] says why.
#[derive(Clone, Debug)]
pub struct Measures {
    sbox: SBox,
    values: usize,
    algebraic_degree: u32,
    differential_uniformity: Option<u32>,
    nonlinearity: Option<u32>,
    branch_number: Option<u32>,
    boomerang_uniformity: Option<u32>,
    reasons: Vec<String>,
}

impl Checker {
    /// Finds what designers of S-boxes ask. [`Checker::describe`] does the same, and more, for a map of a field.
    ///
    /// # Errors
    /// If an option cannot be met, or the work is cancelled.
    pub fn measure(&self, sbox: &SBox) -> Result<Measures> {
        let checker = prepared(self)?;
        let (table, bits) = (sbox.values(), sbox.output_bits());
        let mut reasons = Vec::new();
        let mut part = |name: &str, work: &dyn Fn() -> Result<u32>| {
            let found = attempt(&checker, work)?;
            Result::<_>::Ok(found.map_err(|reason| reasons.push(format!("{name}: {reason}"))).ok())
        };
        let steps: Vec<u32> = (1..table.len() as u32).collect();
        let nonlinearity = || {
            ensure!(bits <= MAX_COMPONENT_BITS, limit!("the limit is {MAX_COMPONENT_BITS} bits in a value"));
            measures::nonlinearity(table, &(1..1 << bits).collect::<Vec<_>>())
        };
        let values = table.iter().unique().count();
        let permutes = values == table.len() && bits == sbox.input_bits();
        let degrees = sbox.coefficients().into_iter().positions(|c| c != 0).map(usize::count_ones);
        Ok(Measures {
            values,
            algebraic_degree: degrees.max().unwrap_or(0),
            differential_uniformity: part("differential uniformity", &|| {
                measures::differential_uniformity(table, &steps)
            })?,
            nonlinearity: part("nonlinearity", &nonlinearity)?,
            branch_number: part("branch number", &|| Ok(measures::branch_number(table)))?,
            boomerang_uniformity: match permutes {
                true => part("boomerang uniformity", &|| boomerang::uniformity(table, &steps))?,
                false => None,
            },
            sbox: sbox.clone(),
            reasons,
        })
    }
}

impl Measures {
    /// The box that was measured.
    pub fn sbox(&self) -> &SBox {
        &self.sbox
    }

    /// The size of its image.
    pub fn values(&self) -> u64 {
        self.values as u64
    }

    /// The greatest degree of a bit's normal form.
    pub fn algebraic_degree(&self) -> u64 {
        self.algebraic_degree.into()
    }

    /// The most solutions that S(x + a) + S(x) = b has for a != 0.
    pub fn differential_uniformity(&self) -> Option<u64> {
        self.differential_uniformity.map(u64::from)
    }

    /// The least distance from a sum of bits of the value to an affine function.
    pub fn nonlinearity(&self) -> Option<u64> {
        self.nonlinearity.map(u64::from)
    }

    /// The differential branch number: the least wt(x + y) + wt(S(x) + S(y)) for x != y, where wt counts bits.
    pub fn branch_number(&self) -> Option<u64> {
        self.branch_number.map(u64::from)
    }

    /// For a permutation, the most solutions that S^-1(S(x) + b) + S^-1(S(x + a) + b) = a has for a, b != 0.
    pub fn boomerang_uniformity(&self) -> Option<u64> {
        self.boomerang_uniformity.map(u64::from)
    }

    /// Each measure that is out of reach, and why.
    pub fn reasons(&self) -> &[String] {
        &self.reasons
    }

    /// The line that `permpoly describe --json` prints for a box whose values are wider than its arguments.
    pub fn to_json(&self) -> String {
        let sbox = &self.sbox;
        let mut line = json!({
            "table": sbox.values(),
            "input_bits": sbox.input_bits(),
            "output_bits": sbox.output_bits(),
            "permutation": self.values == sbox.values().len() && sbox.input_bits() == sbox.output_bits(),
            "values": self.values.to_string(),
            "algebraic_degree": self.algebraic_degree,
            "differential_uniformity": self.differential_uniformity,
            "nonlinearity": self.nonlinearity,
            "boomerang_uniformity": self.boomerang_uniformity,
            "branch_number": self.branch_number,
        });
        if !self.reasons.is_empty() {
            line["reason"] = self.reasons.join(". ").into();
        }
        json_line(line)
    }
}
