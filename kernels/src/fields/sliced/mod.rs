//! Bit-sliced coefficients for GF(2^n) and GF(3^n): one element in each bit of a vector, in order.

mod bits;
mod distances;
mod planes;
#[cfg(target_arch = "x86_64")]
mod trit_values;
mod trits;

use bits::Bits;
use trits::Trits;

use super::{Arithmetic, extension};
use crate::lanes::Lanes;
use crate::scalar::WordField;

pub fn new<L: Lanes>(lanes: L, field: &WordField) -> Option<Box<dyn Arithmetic>> {
    match field.p {
        2 => extension::new(Bits(lanes), field),
        3 => extension::with_stages(Trits(lanes), field, distances::new(Trits(lanes), field)),
        _ => None,
    }
}
