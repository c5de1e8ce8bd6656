//! Differences of elements, by their codes.

use num_traits::ToPrimitive;

use crate::algebra::Field;

#[derive(Clone, Copy)]
pub struct Digits {
    p: u32,
}

impl Digits {
    /// The field has been tabulated.
    pub fn of(field: &Field) -> Self {
        Self { p: field.characteristic().to_u32().expect("the field is as small as a table") }
    }

    #[inline]
    pub fn difference(self, mut a: u32, mut b: u32) -> u32 {
        let p = self.p;
        if p == 2 {
            return a ^ b;
        }
        let mut difference = 0;
        let mut unit = 1u32;
        while a != 0 || b != 0 {
            difference += (a % p + p - b % p) % p * unit;
            (a, b, unit) = (a / p, b / p, unit.wrapping_mul(p));
        }
        difference
    }

    /// Roughly, for a point at which two differences are taken and one is counted.
    pub fn nanoseconds(field: &Field) -> f64 {
        if field.is_binary() { 1.5 } else { 6.0 * field.degree() as f64 }
    }
}
