//! Bit-sliced coefficients for GF(2^n) and GF(3^n): one element in each bit of a vector, in order.

mod bits;
mod distances;
mod planes;
mod relative_signs;
mod tiled;
#[cfg(target_arch = "x86_64")]
mod trit_values;
mod trits;

use bits::Bits;
use distances::Distances;
use relative_signs::RelativeSigns;
use tiled::MIN_TILED_DEGREE;
use trits::Trits;

use super::extension::hankel::{Stages, Trinomial};
use super::{Arithmetic, extension};
use crate::lanes::Lanes;
use crate::scalar::WordField;

pub fn new<L: Lanes>(lanes: L, field: &WordField) -> Option<Box<dyn Arithmetic>> {
    match field.p {
        2 => extension::new(Bits(lanes), field),
        3 => extension::with_stages(Trits(lanes), field, stages(Trits(lanes), field)),
        _ => None,
    }
}

fn stages<L: Lanes>(trits: Trits<L>, field: &WordField) -> Option<Box<dyn Stages>> {
    let modulus = Trinomial::of(field).filter(|_| field.degree >= MIN_TILED_DEGREE)?;
    if L::HAS_TERNARY_LOGIC {
        return Some(Box::new(RelativeSigns::new(trits, modulus)));
    }
    Some(Box::new(Distances::new(trits, modulus)))
}
