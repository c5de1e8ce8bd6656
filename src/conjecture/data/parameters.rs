//! What a condition can speak of.

use super::{Family, Size, Table};
use crate::algebra::logs::ZERO;
use crate::conjecture::MAX_VARIABLES;
use crate::error::Result;
use crate::search::Parsed;

/// A parameter to the power q^`conjugate`.
#[derive(Clone, Copy)]
pub struct Variable {
    pub parameter: usize,
    pub conjugate: u32,
}

pub struct Parameters {
    /// Of those that do not choose the field, in the order of a point.
    pub names: Vec<String>,
    pub can_vanish: Vec<bool>,
    /// The conjugates of the elements among them.
    pub variables: Vec<Variable>,
    /// The places of the integers.
    pub integers: Vec<usize>,
    /// The name of X.
    pub unknown: String,
    /// Every field of the family, searched or not.
    pub sizes: Vec<Size>,
}

impl Parameters {
    pub fn new(family: &Family, parsed: &Parsed, tables: &[Table]) -> Result<Self> {
        let loops = &parsed.loops[family.depth..];
        let any = |i: usize, test: fn(&Table, u64) -> bool| {
            tables
                .iter()
                .any(|table| table.points(false).chain(table.points(true)).any(|point| test(table, point[i])))
        };
        let (integers, elements): (Vec<usize>, Vec<usize>) =
            (0..loops.len()).partition(|&i| loops[i].recipe.is_integer());
        let conjugates = |&parameter: &usize| {
            let leaves_subfield = any(parameter, |table, y| table.place(y).is_none());
            let count = if leaves_subfield { family.sizes[0].extension() } else { 1 };
            (0..count as u32).map(move |conjugate| Variable { parameter, conjugate })
        };
        let variables: Vec<Variable> = elements.iter().flat_map(conjugates).collect();
        let too_many =
            || limit!("there are too many coefficients: the limit is {MAX_VARIABLES}, with their conjugates");
        ensure!(variables.len() <= MAX_VARIABLES, too_many());
        Ok(Self {
            names: loops.iter().map(|each| parsed.scope.names[each.slot].0.clone()).collect(),
            can_vanish: (0..loops.len()).map(|i| any(i, |_, y| y == ZERO)).collect(),
            variables,
            integers,
            unknown: parsed.scope.variable.clone().unwrap_or_else(|| "X".into()),
            sizes: family.sizes.clone(),
        })
    }

    /// The characteristic, if it is the same in every field.
    pub fn characteristic(&self) -> Option<u64> {
        Some(self.sizes[0].p).filter(|&p| self.sizes.iter().all(|size| size.p == p))
    }

    /// The integers from 1 up to `most` that differ in the family's fields, apart from their signs.
    pub fn magnitudes(&self, most: i32) -> impl Iterator<Item = i32> + Clone + use<> {
        1..=self.characteristic().map_or(most, |p| (p / 2).min(most as u64) as i32)
    }

    /// The same with both signs, where those differ.
    pub fn coefficients(&self, most: i32) -> Vec<i32> {
        let signs = if self.characteristic() == Some(2) { 1 } else { 2 };
        self.magnitudes(most).flat_map(|c| [c, -c].into_iter().take(signs)).collect()
    }
}
