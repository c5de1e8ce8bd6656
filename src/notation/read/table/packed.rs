//! A table as one run of digits.

use super::{Layout, MIN_BARE_ENTRIES, Reader, entries, is_numeral, without_prefix};
use crate::error::{Result, Setting};

/// A run may be broken into lines of at least so many digits.
const MIN_LINE: usize = 16;

/// The most digits of a value, where the field does not say.
const MAX_WIDTH: usize = 4;

fn values(digits: &str, width: usize) -> impl DoubleEndedIterator<Item = &str> {
    (0..digits.len() / width).map(move |i| &digits[i * width..][..width])
}

/// The number of values, if there is only one width at which they fill a box of n by n bits.
fn evident_len(digits: &str) -> Result<usize> {
    let widths = (1..=MAX_WIDTH).filter(|width| digits.len().is_multiple_of(*width));
    let widths: Vec<usize> = widths.filter(|width| (digits.len() / width).is_power_of_two()).collect();
    let fills = |&&width: &&usize| {
        let len = digits.len() / width;
        let most = values(digits, width).filter_map(|value| usize::from_str_radix(value, 16).ok()).max();
        most.is_some_and(|most| (len / 2..len).contains(&most))
    };
    if let [width] = widths.iter().filter(fills).collect::<Vec<_>>()[..] {
        return Ok(digits.len() / width);
    }
    let reading = |width: &usize| format!("{} values of {width}", digits.len() / width);
    let readings = widths.iter().take(2).map(reading).collect::<Vec<_>>().join(", or ");
    let readings = if readings.is_empty() { "no table of bits".into() } else { readings };
    Err(invalid!(
        "these {} digits make {readings}; give the number of values with {}",
        digits.len(),
        Setting::Order
    ))
}

impl Reader<'_> {
    /// The run as separate entries, if it has as many digits for each element of the field.
    pub(super) fn unpacked(&self, body: &str) -> Result<Option<String>> {
        let mut lines = entries(body);
        let Some(first) = lines.next() else { return Ok(None) };
        let is_number = without_prefix(first).is_some() && lines.clone().next().is_none();
        let first = without_prefix(first).filter(|_| is_number).unwrap_or(first);
        let is_run = first.len() >= MIN_BARE_ENTRIES && is_numeral(first, 16);
        if !is_run || !lines.clone().all(|line| line.len() >= MIN_LINE && is_numeral(line, 16)) {
            return Ok(None);
        }
        let digits: String = [first].into_iter().chain(lines).collect();
        let len = self.len.map_or_else(|| evident_len(&digits), Ok)?;
        let width = digits.len() / len;
        // Entries are padded to the longest in decimal, or to whole bytes.
        let widest = (len - 1).to_string().len().next_multiple_of(2);
        if !digits.len().is_multiple_of(len) || width > widest {
            if !is_number && is_numeral(&digits, 10) && digits.len() > len.to_string().len() {
                let advice = format!("a table has {len} values, with spaces or commas between");
                self.scope.warn(format!("this is read as a constant; {advice}"));
            }
            return Ok(None);
        }
        let is_reversed = self.has(Layout::LowFirst);
        if is_number && !is_reversed && !self.has(Layout::HighFirst) {
            let choice = format!("set {} high-first, or low-first", Setting::Layout);
            return Err(invalid!(
                "does this number have the value at 0 in its highest digits, or its lowest? To say, {choice}"
            ));
        }
        self.scope.warn(format!("the digits are read as a table of {len} values, {width} to each"));
        let prefix = if is_number || self.len.is_none() { "0x" } else { "" };
        let mut entries: Vec<String> = values(&digits, width).map(|value| [prefix, value].concat()).collect();
        if is_reversed {
            entries.reverse();
        }
        Ok(Some(entries.join(" ")))
    }
}
