//! A table that is no map of a field.

use super::SBox;
use crate::algebra::Field;
use crate::algebra::bits::MAX_INPUT_BITS;
use crate::error::{Result, Setting};
use crate::notation::{Notation, table};

impl Notation {
    /// Reads a table whose values have more bits than its arguments, and so is no map of `field`. Gives it with any
    /// warnings, or `None` for any other text.
    ///
    /// Without `output_bits`, a quarter of the values must have the highest bit, since a few may be slips.
    ///
    /// # Errors
    /// If the table cannot be read, has another length than the field, or has a value that is too wide.
    pub fn read_wide_box(
        &self,
        field: &Field,
        text: &str,
        output_bits: Option<u32>,
    ) -> Result<Option<(SBox, Vec<String>)>> {
        let input_bits = field.degree() as u32;
        if !field.is_binary()
            || input_bits > MAX_INPUT_BITS
            || output_bits.is_some_and(|bits| bits <= input_bits)
        {
            return Ok(None);
        }
        self.reading(field, |scope| {
            let values =
                table::read(scope, text, &self.layouts)?.filter(|values| values.len() == 1 << input_bits);
            let Some(values) = values else { return Ok(None) };
            let needed = values.iter().max().and_then(|most| most.checked_ilog2()).map_or(1, |top| top + 1);
            let is_plain =
                4 * values.iter().filter(|&value| value >> (needed - 1) == 1).count() >= values.len().max(8);
            if output_bits.is_none() {
                if needed <= input_bits || !is_plain {
                    return Ok(None);
                }
                scope.warn(format!(
                    "the values are taken to have {needed} bits; {} sets that",
                    Setting::OutputBits
                ));
            }
            Ok(Some((SBox::new(values, output_bits.unwrap_or(needed))?, scope.take_warnings())))
        })
    }
}
