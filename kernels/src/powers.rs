//! Powers of a row.

use std::mem::swap;

use crate::fields::{Arithmetic, Line, Row};

/// Rows for raising a row to a power by windows of three bits.
pub struct Powers {
    pub result: Row,
    spare: Row,
    /// The powers 1, 3, 5 and 7.
    odd: [Row; 4],
}

impl Powers {
    /// For rows of so many elements.
    pub fn new(a: &dyn Arithmetic, lanes: usize) -> Self {
        Self { result: a.zeros(lanes), spare: a.zeros(lanes), odd: std::array::from_fn(|_| a.zeros(lanes)) }
    }

    /// Sets `result` to `base` to a positive power.
    pub fn raise(&mut self, a: &dyn Arithmetic, base: &[Line], exponent: u64) {
        let Self { result, spare, odd } = self;
        odd[0].copy_from_slice(base);
        a.mul(spare, base, base);
        for i in 1..odd.len() {
            let (lower, higher) = odd.split_at_mut(i);
            a.mul(&mut higher[0], &lower[i - 1], spare);
        }
        let total = exponent.ilog2() + 1;
        let mut left = total;
        while left > 0 {
            let mut width = if (exponent >> (left - 1)) & 1 == 0 { 1 } else { left.min(3) };
            while width > 1 && (exponent >> (left - width)) & 1 == 0 {
                width -= 1;
            }
            let window = ((exponent >> (left - width)) & ((1 << width) - 1)) as usize;
            if left == total {
                result.clone_from(&odd[window / 2]);
            } else {
                for _ in 0..width {
                    a.mul(spare, result, result);
                    swap(result, spare);
                }
                if window > 0 {
                    a.mul(spare, result, &odd[window / 2]);
                    swap(result, spare);
                }
            }
            left -= width;
        }
    }
}
