//! The inverses of a block of rows, for three products an element.

use std::mem::swap;

use crate::fields::{Arithmetic, Row};
use crate::powers::Powers;

pub struct Inverter<'a> {
    arithmetic: &'a dyn Arithmetic,
    order: u64,
    powers: Powers,
    codes: Vec<u64>,
}

impl<'a> Inverter<'a> {
    pub fn new(arithmetic: &'a dyn Arithmetic, order: u64) -> Self {
        Self { arithmetic, order, powers: Powers::new(arithmetic), codes: vec![0; arithmetic.lanes()] }
    }

    /// Sets `out` to the inverses of `rows`, with 0 for 0.
    pub fn invert(&mut self, out: &mut [Row], rows: &[Row]) {
        if self.invert_units(out, rows) {
            return;
        }
        // A zero would poison its lane, so it is inverted as 1 and cleared afterwards.
        let a = self.arithmetic;
        let mut units = rows.to_vec();
        let mut masks = Vec::new();
        for (k, row) in rows.iter().enumerate() {
            let codes = a.codes(row);
            if codes.contains(&0) {
                a.load(&mut units[k], &codes.iter().map(|&code| code.max(1)).collect::<Vec<_>>());
                masks.push((k, codes.iter().map(|&code| code.min(1)).collect::<Vec<_>>()));
            }
        }
        self.invert_units(out, &units);
        for (k, mask) in masks {
            a.load(&mut self.powers.result, &mask);
            a.mul(&mut self.powers.spare, &out[k], &self.powers.result);
            swap(&mut out[k], &mut self.powers.spare);
        }
    }

    /// Montgomery's trick, with the prefix products in `out`. False if there is a zero.
    fn invert_units(&mut self, out: &mut [Row], rows: &[Row]) -> bool {
        let a = self.arithmetic;
        if !prefix_products(a, out, rows, &mut self.codes) {
            return false;
        }
        self.powers.invert(a, &out[rows.len() - 1], self.order);
        let Powers { result: inverse, spare, .. } = &mut self.powers;
        for k in (1..rows.len()).rev() {
            let (prefixes, rest) = out.split_at_mut(k);
            a.mul(&mut rest[0], inverse, &prefixes[k - 1]);
            a.mul(spare, inverse, &rows[k]);
            swap(inverse, spare);
        }
        swap(&mut out[0], inverse);
        true
    }
}

/// Sets `out[k]` to the product of rows 0 to k. False if a lane met a zero.
pub fn prefix_products(a: &dyn Arithmetic, out: &mut [Row], rows: &[Row], codes: &mut [u64]) -> bool {
    out[0].clone_from(&rows[0]);
    for k in 1..rows.len() {
        let (done, rest) = out.split_at_mut(k);
        a.mul(&mut rest[0], &done[k - 1], &rows[k]);
    }
    a.store(&out[rows.len() - 1], codes);
    !codes.contains(&0)
}
