//! A box as its algebraic normal form: `y0 = x0 + x1*x2`, and so on for each bit of the value.

use super::Reader;
use crate::algebra::bits::{MAX_INPUT_BITS, MAX_OUTPUT_BITS, moebius};
use crate::error::{Result, Setting, brief};
use crate::run::limits;

/// The bits that a product of x0, x1, ... has, or `None` for the product 0.
fn monomial(term: &str) -> Result<Option<u32>> {
    let unreadable = || invalid!("`{}` is no product of bits such as x0*x2", brief(term));
    if ["0", "1"].contains(&term) {
        return Ok((term == "1").then_some(0));
    }
    let indices = term.strip_prefix('x').ok_or_else(unreadable)?.split('x');
    let bit = |index: &str| {
        let index: u32 =
            index.strip_suffix(['*', '&', '·']).unwrap_or(index).parse().map_err(|_| unreadable())?;
        ensure!(index < MAX_INPUT_BITS, limit!("there is no x{index}: the limit is {MAX_INPUT_BITS} bits"));
        Ok(1 << index)
    };
    indices.map(bit).try_fold(0, |bits, bit: Result<u32>| Ok(bits | bit?)).map(Some)
}

/// The index of y, and the sum.
fn equation(line: &str) -> Option<(u32, &str)> {
    let (index, sum) = line.strip_prefix('y')?.split_once('=')?;
    Some((index.parse().ok()?, sum))
}

impl Reader<'_> {
    /// `None` unless the text starts with such an equation in a bit that has no other meaning.
    pub(super) fn normal_form(&self, text: &str) -> Result<Option<Vec<u64>>> {
        let is_filler = |c: char| "_[]{} \t".contains(c);
        if !text.trim_start().starts_with('y') {
            return Ok(None);
        }
        let text = text.replace(is_filler, "");
        let lines = text.split(['\n', '\r', ';', ',']).filter(|line| !line.is_empty());
        // x_1 alone is GAP's variable.
        let is_bit =
            |i: u32| text.contains(&format!("x{i}")) && self.scope.declared(&format!("x{i}")).is_none();
        let has_bit = (0..MAX_INPUT_BITS).filter(|&i| i != 1 || lines.clone().count() > 1).any(is_bit);
        if lines.clone().next().and_then(equation).is_none() || !has_bit {
            return Ok(None);
        }
        let mut outputs = 0u64;
        let mut terms = Vec::new();
        for line in lines {
            let (bit, sum) = equation(line)
                .ok_or_else(|| invalid!("`{}` is no equation such as y0 = x0 + 1", brief(line)))?;
            ensure!(bit < MAX_OUTPUT_BITS, limit!("there is no y{bit}: the limit is {MAX_OUTPUT_BITS} bits"));
            ensure!(outputs >> bit & 1 == 0, invalid!("y{bit} is given twice"));
            outputs |= 1 << bit;
            for term in sum.split(['+', '^', '⊕']).inspect(|_| limits::tick()) {
                terms.extend(monomial(term)?.map(|monomial| (monomial as usize, bit)));
            }
        }
        let missing = outputs.trailing_ones();
        ensure!(
            outputs >> missing == 0,
            invalid!("y{missing} is missing; bits are counted from 0, the lowest")
        );
        let needed = terms.iter().map(|(monomial, _)| (monomial + 1).next_power_of_two()).max().unwrap_or(2);
        let len = self.len.unwrap_or(needed);
        ensure!(
            len.is_power_of_two() && (needed..=1 << MAX_INPUT_BITS).contains(&len),
            invalid!(
                "these bits need a field of 2^{} to 2^{MAX_INPUT_BITS} elements; set {}",
                needed.ilog2(),
                Setting::Order
            )
        );
        let mut values = vec![0; len];
        terms.into_iter().for_each(|(monomial, bit)| values[monomial] ^= 1 << bit);
        moebius(&mut values);
        Ok(Some(values.into_iter().map(u64::from).collect()))
    }
}
