//! Inverses of many elements for the price of one true inversion.

use std::mem::swap;

use crate::fields::{Arithmetic, Line, LinearMap, Row};
use crate::powers::Powers;
use crate::scalar::WordField;
use crate::tuning::MIN_NORM_DEGREE;

/// Inverts units, as many as a grain times a power of two.
///
/// Halves are multiplied together until one grain is left, which gets a true inversion.
pub struct UnitInverter<'a> {
    arithmetic: &'a dyn Arithmetic,
    field: &'a WordField,
    powers: Powers,
    /// Where the inversion goes through the norm.
    conjugates: Option<Conjugates<'a>>,
    /// The products of each level, the widest first.
    products: Row,
}

impl<'a> UnitInverter<'a> {
    pub fn new(arithmetic: &'a dyn Arithmetic, field: &'a WordField) -> Self {
        let powers = Powers::new(arithmetic, arithmetic.grain().lanes);
        let has_norm = field.p > 2 && field.degree >= MIN_NORM_DEGREE;
        let conjugates = has_norm.then(|| Conjugates::new(arithmetic, field));
        Self { arithmetic, field, powers, conjugates, products: Row::default() }
    }

    /// Sets `out` to the inverses of `units`.
    pub fn invert(&mut self, out: &mut [Line], units: &[Line]) {
        let mut products = std::mem::take(&mut self.products);
        products.reserve(2 * out.len());
        self.by_halves(out, units, &mut products);
        self.products = products;
    }

    fn by_halves(&mut self, out: &mut [Line], units: &[Line], room: &mut [Line]) {
        let a = self.arithmetic;
        if out.len() == a.grain().lines {
            return self.invert_grain(out, units);
        }
        let half = out.len() / 2;
        let (low, high) = units.split_at(half);
        let (products, room) = room.split_at_mut(half);
        let (inverses, room) = room.split_at_mut(half);
        a.mul(products, low, high);
        self.by_halves(inverses, products, room);
        a.mul(&mut out[..half], inverses, high);
        a.mul(&mut out[half..], inverses, low);
    }

    fn invert_grain(&mut self, out: &mut [Line], units: &[Line]) {
        let a = self.arithmetic;
        let Some(conjugates) = &self.conjugates else {
            self.powers.raise(a, units, self.field.order.max(3) - 2);
            return out.copy_from_slice(&self.powers.result);
        };
        let others = conjugates.product_of_others(a, units);
        a.mul(out, &others, units);
        self.powers.raise(a, out, self.field.p - 2);
        a.mul(out, &others, &self.powers.result);
    }
}

/// Itoh and Tsujii's product of the n - 1 other conjugates, in about log n products.
struct Conjugates<'a> {
    frobenius: LinearMap<'a>,
    /// For each lower bit of n - 1: what moves the conjugates so far past themselves, and the bit.
    doublings: Vec<(LinearMap<'a>, bool)>,
}

impl<'a> Conjugates<'a> {
    fn new(a: &'a dyn Arithmetic, field: &WordField) -> Self {
        let count = field.degree - 1;
        let frobenius = |times: usize| a.linear(&field.frobenius_images(times));
        let doubling = |bit: u32| (frobenius(count >> (bit + 1)), (count >> bit) % 2 == 1);
        Self { frobenius: frobenius(1), doublings: (0..count.ilog2()).rev().map(doubling).collect() }
    }

    fn product_of_others(&self, a: &dyn Arithmetic, units: &[Line]) -> Row {
        let [mut product, mut moved, mut spare] = [(); 3].map(|()| Row::from(units));
        for (shift, adds_one) in &self.doublings {
            shift(&mut moved, &product);
            a.mul(&mut spare, &product, &moved);
            swap(&mut product, &mut spare);
            if *adds_one {
                (self.frobenius)(&mut moved, &product);
                a.mul(&mut product, units, &moved);
            }
        }
        (self.frobenius)(&mut moved, &product);
        moved
    }
}

/// Inverts a block of rows, for three products an element.
pub struct Inverter<'a> {
    arithmetic: &'a dyn Arithmetic,
    units: UnitInverter<'a>,
    inverse: Row,
    spare: Row,
    codes: Vec<u64>,
}

impl<'a> Inverter<'a> {
    pub fn new(arithmetic: &'a dyn Arithmetic, field: &'a WordField) -> Self {
        let units = UnitInverter::new(arithmetic, field);
        let codes = vec![0; arithmetic.lanes()];
        Self { arithmetic, units, inverse: arithmetic.row(), spare: arithmetic.row(), codes }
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
            a.mul(&mut self.spare, &out[k], &a.elements(&mask));
            swap(&mut out[k], &mut self.spare);
        }
    }

    /// Montgomery's trick, with the prefix products in `out`. False if there is a zero.
    fn invert_units(&mut self, out: &mut [Row], rows: &[Row]) -> bool {
        let Self { arithmetic: a, units, inverse, spare, codes } = self;
        out[0].clone_from(&rows[0]);
        for k in 1..rows.len() {
            let (done, rest) = out.split_at_mut(k);
            a.mul(&mut rest[0], &done[k - 1], &rows[k]);
        }
        a.store(&out[rows.len() - 1], codes);
        if codes.contains(&0) {
            return false;
        }
        units.invert(inverse, &out[rows.len() - 1]);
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
