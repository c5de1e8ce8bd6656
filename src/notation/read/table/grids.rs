//! Tables that are more than a list: with a title, with labels, or in rows of bits.

use super::literals::{Word, rows};
use super::{Layout, Reader};
use crate::error::{Result, Setting, brief};

/// The most rows above the values, and the most words in one of them.
const MAX_TITLE_ROWS: usize = 4;
const MAX_TITLE_WORDS: usize = 40;

/// With fewer values, a text could be a call of a function.
const MIN_VALUES: usize = 4;

type Row = Vec<Word>;

fn number(word: &Word, radix: u32) -> Option<u64> {
    match word {
        Word::Bare(digits) => u64::from_str_radix(digits, radix).ok(),
        Word::Value(value) => Some(*value),
        _ => None,
    }
}

/// The step of labels that count from 0, in one radix.
fn step<'a>(labels: impl Iterator<Item = &'a Word> + Clone, steps: [u64; 2]) -> Option<u64> {
    let counts =
        |radix, step| labels.clone().zip(0..).all(|(label, i)| number(label, radix) == Some(i * step));
    steps.into_iter().find(|&step| [10, 16, 2].into_iter().any(|radix| counts(radix, step)))
}

/// The words after a label that is no number.
fn unnamed(row: &[Word]) -> &[Word] {
    // The x of S(x) is a word of its own.
    &row[row.iter().take(3).take_while(|word| **word == Word::Other).count()..]
}

/// Without a field, only the length says what a table is. So it must not look like labels beside values, or like a
/// sheet that has lost a cell.
fn refuse_doubtful_length(rows: &[Row], has_title: bool) -> Result<()> {
    let len: usize = rows.iter().map(Vec::len).sum();
    let advice = format!("if all {len} numbers are values, give {} {len}", Setting::Order);
    let is_even = rows.iter().all(|row| row.len() == rows[0].len());
    let has_two = is_even && (rows.len() == 2 || rows[0].len() == 2);
    let is_small =
        |word: &Word| number(word, 10).or(number(word, 16)).is_some_and(|value| value <= len as u64 / 2);
    ensure!(
        !(has_two && len >= 2 * MIN_VALUES && rows.iter().flatten().all(is_small)),
        invalid!("this looks like arguments beside values, but they do not count 0, 1, 2, ...; {advice}")
    );
    let is_ragged = rows[..rows.len() - 1].iter().any(|row| row.len() != rows[0].len());
    ensure!(
        len.is_power_of_two() || !(has_title || is_ragged),
        invalid!("the table has {len} values, so a cell may be missing or misread; {advice}")
    );
    Ok(())
}

impl Reader<'_> {
    /// The values in `body` as a plain list, if it holds a table in any of these forms.
    pub(super) fn as_list(&self, body: &str) -> Result<Option<String>> {
        let mut rows = rows(body).peekable();
        let is_title = |row: &Row| {
            let others = row.iter().filter(|word| **word == Word::Other).count();
            row.len() <= MAX_TITLE_WORDS
                && 2 * others >= row.len()
                && (row.len() > 2 || row[0] == Word::Other)
        };
        let has_title = (0..MAX_TITLE_ROWS).take_while(|_| rows.next_if(is_title).is_some()).count() > 0;
        let is_data = |row: &Row| !unnamed(row).contains(&Word::Other);
        let Some(rows) = rows.map(|row| is_data(&row).then_some(row)).collect::<Option<Vec<Row>>>() else {
            return Ok(None);
        };
        let flat = rows.concat();
        let is_plain = !flat.contains(&Word::Other) && flat.len() >= MIN_VALUES;
        let arranged = match is_plain && self.len == Some(flat.len()) {
            true => None,
            false => self.without_labels(&rows).or_else(|| self.of_bits(&rows)),
        };
        if arranged.is_none() && is_plain && self.len.is_none() {
            refuse_doubtful_length(&rows, has_title)?;
        }
        let Some(words) = arranged.or(is_plain.then_some(flat)).filter(|words| words.len() >= MIN_VALUES)
        else {
            return Ok(None);
        };
        if has_title {
            let title = body.lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
            self.scope.warn(format!("`{}` is passed over as the table's title", brief(title.trim())));
        }
        let entry = |word: &Word| match word {
            Word::Bare(digits) => Some(digits.clone()),
            Word::Value(value) => Some(format!("{value:#x}")),
            Word::Negative(byte) if words.len() == 256 => {
                self.scope.warn("negative values are read as bytes with a sign, so -1 is 255".into());
                Some(format!("{byte:#x}"))
            }
            _ => None,
        };
        Ok(words.iter().map(entry).collect::<Option<Vec<_>>>().map(|entries| entries.join(",")))
    }

    fn fits(&self, len: usize) -> bool {
        self.len.is_none_or(|wanted| wanted == len)
    }

    /// The values of two rows or two columns of which one holds the arguments, or of a grid with labels.
    fn without_labels(&self, rows: &[Row]) -> Option<Row> {
        let (head, rest) = rows.split_first()?;
        let arguments = unnamed(head);
        let beside_arguments = |values: Row| {
            let all =
                format!("to read every number as a value, give {} {}", Setting::Order, 2 * values.len());
            self.scope.warn(format!("the numbers 0, 1, 2, ... are read as the arguments; {all}"));
            values
        };
        if let [values] = rest
            && unnamed(values).len() == arguments.len()
            && arguments.len() >= MIN_VALUES
            && self.fits(arguments.len())
            && step(arguments.iter(), [1, 1]).is_some()
        {
            return Some(beside_arguments(unnamed(values).to_vec()));
        }
        let has_pairs = rows.len() >= MIN_VALUES && rows.iter().all(|row| row.len() == 2);
        let has_arguments = |&column: &usize| step(rows.iter().map(|row| &row[column]), [1, 1]).is_some();
        if let Some(column) = (0..2).filter(|_| has_pairs && self.fits(rows.len())).find(has_arguments) {
            return Some(beside_arguments(rows.iter().map(|row| row[1 - column].clone()).collect()));
        }
        self.grid(arguments, rest)
    }

    /// Each row has its label first.
    fn grid(&self, columns: &[Word], rows: &[Row]) -> Option<Row> {
        let (height, width) = (rows.len(), columns.len());
        let is_grid = height > 1 && width > 1 && rows.iter().all(|row| row.len() == width + 1);
        if !is_grid || !self.fits(height * width) {
            return None;
        }
        let across = step(columns.iter(), [1, height as u64])?;
        let down = step(rows.iter().map(|row| &row[0]), [1, width as u64])?;
        let by_columns = match (across, down) {
            (1, 1) if self.has(Layout::Rows) || self.has(Layout::Columns) => self.has(Layout::Columns),
            (1, 1) => {
                let other = format!("if it has the low digits, set {} columns", Setting::Layout);
                self.scope.warn(format!("a row's label is read as the high digits of the argument; {other}"));
                false
            }
            (1, _) => false,
            (_, 1) => true,
            _ => return None,
        };
        let place = |i: usize| if by_columns { (i % height, i / height) } else { (i / width, i % width) };
        Some((0..height * width).map(place).map(|(row, column)| rows[row][column + 1].clone()).collect())
    }

    /// Each value as a row of bits, or as a word of them.
    fn of_bits(&self, rows: &[Row]) -> Option<Row> {
        let bits = |word: &Word| match word {
            Word::Bare(digits) if super::is_numeral(digits, 2) => Some(digits.clone()),
            _ => None,
        };
        let rows: Vec<Vec<String>> =
            rows.iter().map(|row| row.iter().map(bits).collect()).collect::<Option<_>>()?;
        let is_spaced = rows.iter().flatten().all(|digits| digits.len() == 1);
        let values: Vec<String> =
            if is_spaced { rows.iter().map(|row| row.concat()).collect() } else { rows.concat() };
        let width = values.first()?.len();
        let is_box = values.len().is_power_of_two() && values.iter().all(|value| value.len() == width);
        // Without a field, rows of any other width are those of a truth table.
        let is_square = self.len.is_some() || !is_spaced || width == values.len().ilog2() as usize;
        if !(is_box && is_square && self.fits(values.len()) && (2..=32).contains(&width)) {
            return None;
        }
        if !self.has(Layout::HighFirst) && !self.has(Layout::LowFirst) {
            let other = format!("if that is the lowest, set {} low-first", Setting::Layout);
            self.scope.warn(format!(
                "each value is read as {width} bits, of which the first is the highest; {other}"
            ));
        }
        let value = |digits: &String| {
            let digits =
                if self.has(Layout::LowFirst) { digits.chars().rev().collect() } else { digits.clone() };
            u64::from_str_radix(&digits, 2).ok().map(Word::Value)
        };
        values.iter().map(value).collect()
    }

    /// The values, if the entries are words of bits that would be too large in decimal.
    pub(super) fn bit_words(&self, body: &str) -> Option<String> {
        let has_radix = self.has(Layout::Decimal) || self.has(Layout::Hex);
        if has_radix || !super::entries(body).all(|entry| super::is_numeral(entry, 2)) {
            return None;
        }
        let len = super::entries(body).count();
        super::entries(body).find(|entry| entry.parse().map_or(true, |value: usize| value >= len))?;
        let words = self.of_bits(&[super::entries(body).map(|entry| Word::Bare(entry.into())).collect()])?;
        Some(words.iter().filter_map(|word| number(word, 2)).map(|value| format!("{value:#x},")).collect())
    }
}
