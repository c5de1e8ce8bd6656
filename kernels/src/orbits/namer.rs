//! From the key of a value to the key of its orbit.

use super::necklace::least_rotations;
use super::slots::Slots;
use crate::dispatch::Selection;
use crate::fields::{LinearMap, Row};
use crate::scalar::WordField;

/// A map of keys s, after which Frobenius rotates the digits: `constant` plus a linear map of s, or of
/// (s + `centre`)^2.
#[derive(Clone, Debug)]
pub struct Naming {
    /// Present if the key is squared.
    pub centre: Option<u64>,
    /// The linear map's images of 1, x, x^2, ...
    pub images: Vec<u64>,
    /// A code.
    pub constant: u64,
    /// The places by which the group's generator rotates.
    pub digits: usize,
    /// Whether p is 2 and every image has an odd number of ones.
    pub has_odd_parity: bool,
}

pub struct Namer<'a> {
    field: &'a WordField,
    selection: &'a Selection,
    slots: &'a Slots,
    digits: usize,
    centre: Option<Row>,
    linear: LinearMap<'a>,
    constant: Row,
    row: Row,
    spare: Row,
    infinities: Vec<usize>,
}

impl<'a> Namer<'a> {
    pub fn new(field: &'a WordField, selection: &'a Selection, naming: &Naming, slots: &'a Slots) -> Self {
        let a = &*selection.arithmetic;
        Self {
            field,
            selection,
            slots,
            digits: naming.digits,
            centre: naming.centre.map(|code| a.constant(code)),
            linear: a.linear(&naming.images),
            constant: a.constant(naming.constant),
            row: a.row(),
            spare: a.row(),
            infinities: Vec::new(),
        }
    }

    /// The keys in a row.
    pub fn lanes(&self) -> usize {
        self.selection.arithmetic.lanes()
    }

    /// Replaces a row of keys.
    pub fn name(&mut self, keys: &mut [u64]) {
        let order = self.field.order;
        // Only infinity borrows into the top bit; this form vectorises.
        if keys.iter().fold(0, |any, key| any | (order - 1).wrapping_sub(*key)) >> 63 != 0 {
            self.infinities.extend((0..keys.len()).filter(|&lane| keys[lane] == order));
            self.infinities.iter().for_each(|&lane| keys[lane] = 0);
        }
        self.change_basis(keys);
        least_rotations(self.selection.backend, self.field, self.digits, keys);
        self.slots.pack(keys, order);
        self.infinities.drain(..).for_each(|lane| keys[lane] = self.slots.infinity());
    }

    fn change_basis(&mut self, keys: &mut [u64]) {
        let a = &*self.selection.arithmetic;
        let Self { row, spare, .. } = self;
        a.load(row, keys);
        if let Some(centre) = &self.centre {
            a.add(spare, row, centre);
            a.mul(row, spare, spare);
        }
        (self.linear)(spare, row);
        a.add(row, spare, &self.constant);
        a.store(row, keys);
    }
}
