//! Tables of values, as papers, programs and spreadsheets write them.
//!
//! Every form is rewritten as a plain list of numerals, which is read last.

mod grids;
mod literals;
mod normal_form;
mod packed;

use std::borrow::Cow;

use num_traits::ToPrimitive;

use crate::error::{Result, Setting, brief};
use crate::map::table::MAX_ENTRIES;
use crate::notation::Scope;
use crate::notation::clean::MAX_TEXT_BYTES;
use crate::notation::subscripts::nesting;
use crate::run::{limits, memory};

named! {
    /// Which reading a table has, where its text allows two. They come in pairs.
    pub enum Layout as "layout" {
        /// Entries without a prefix are decimal.
        Decimal = "decimal",
        /// They are hexadecimal.
        Hex = "hex",
        /// In a grid, the label of a row has the high digits of the argument.
        Rows = "rows",
        /// The label of a column has them.
        Columns = "columns",
        /// The first of a row of bits is the highest. In one packed number, the highest digits are the value at 0.
        HighFirst = "high-first",
        /// The first bit is the lowest. The lowest digits are the value at 0.
        LowFirst = "low-first",
    }
}

const COMMAS: [char; 2] = [',', ';'];
const OPENERS: [char; 3] = ['[', '(', '{'];
const CLOSERS: [char; 3] = [']', ')', '}'];

/// Hexadecimal without `0x` could be a product of names, so it takes this many entries to be a table.
const MIN_BARE_ENTRIES: usize = 8;

/// A longer list of numerals is taken as it stands, with no search for labels or rows of bits.
const MAX_ARRANGED_WORDS: usize = 1 << 20;

/// The most copies of a text that are held at once.
const COPIES: u64 = 3;

/// What separates entries, apart from commas.
fn is_gap(c: char) -> bool {
    c.is_whitespace() || OPENERS.contains(&c) || CLOSERS.contains(&c) || "\"'|&\\".contains(c)
}

fn without_prefix(entry: &str) -> Option<&str> {
    entry.strip_prefix("0x").or_else(|| entry.strip_prefix("0X"))
}

fn is_numeral(digits: &str, radix: u32) -> bool {
    !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix))
}

fn is_code(entry: &str) -> bool {
    without_prefix(entry).map_or_else(|| is_numeral(entry, 10), |digits| is_numeral(digits, 16))
}

fn entries(body: &str) -> impl Iterator<Item = &str> + Clone {
    body.split(|c| is_gap(c) || COMMAS.contains(&c))
        .inspect(|_| limits::tick())
        .filter(|entry| !entry.is_empty())
}

/// A search for one character at a time is much quicker, which counts in a long table.
fn has_any(text: &str, characters: &str) -> bool {
    characters.chars().any(|c| text.contains(c))
}

/// A power or a sum. The + of `1.2e+01` is none.
fn has_operator(text: &str) -> bool {
    let is_sum = |(i, _): (usize, &str)| !matches!(text.as_bytes()[..i], [.., b'0'..=b'9', b'e' | b'E']);
    text.contains('^') || text.match_indices('+').any(is_sum)
}

fn without_comments(text: &str) -> Cow<'_, str> {
    if !has_any(text, "/#") {
        return text.into();
    }
    let mut plain = String::new();
    for (i, piece) in text.split("/*").enumerate() {
        plain += if i == 0 { piece } else { piece.split_once("*/").map_or(piece, |(_, after)| after) };
        plain.push(' ');
        limits::look();
    }
    let uncommented =
        |line: &'_ str| line.split('#').next().and_then(|line| line.split("//").next()).map_or(0, str::len);
    let lines = plain.lines().inspect(|_| limits::tick());
    lines.map(|line| &line[..uncommented(line)]).collect::<Vec<_>>().join("\n").into()
}

/// The text without its comments, and without a heading such as `uint8_t sbox[256] =` or `SBox`.
fn body(text: &str) -> String {
    let plain = without_comments(text);
    // An `=` inside brackets belongs to a sum, and values before it are no heading.
    let is_heading = |text: &str| text.chars().map(nesting).sum::<isize>() == 0 && !is_table(text);
    let headed = plain.split_once('=').filter(|(heading, _)| is_heading(heading));
    let values = headed.map_or(&plain[..], |(_, values)| values).trim();
    let is_titled = |rest: &&str| {
        rest.starts_with(' ') && rest.split_once('\n').is_some_and(|(line, _)| is_code(line.trim()))
    };
    values.strip_prefix("SBox").filter(|rest| !is_titled(rest)).unwrap_or(values).to_string()
}

/// No expression has a comma outside a function's brackets, or two numbers with nothing between.
fn is_table(body: &str) -> bool {
    let mut first = entries(body);
    let starts_with_codes = first.next().is_some_and(is_code) && first.next().is_some_and(is_code);
    let is_bare = entries(body).take(MIN_BARE_ENTRIES).filter(|entry| is_numeral(entry, 16)).count()
        == MIN_BARE_ENTRIES;
    let head =
        body.trim_start_matches(is_gap).split_inclusive(|c| is_gap(c) || c == ',').next().unwrap_or_default();
    let has_joint =
        body.contains(COMMAS) || !body.trim_matches(is_gap).contains(|c| is_gap(c) && !c.is_whitespace());
    (starts_with_codes && has_joint) || is_bare || (body.starts_with('[') && head.ends_with(','))
}

/// `(0 3)(1 2)` and `(0 3 1 2)` are cycles, and would be taken for a list of values.
fn refuse_cycles(body: &str) -> Result<()> {
    let is_product = body.split(')').skip(1).any(|after| after.trim_start().starts_with('('));
    let is_single = body.starts_with('(') && !body.contains(COMMAS) && !body.contains(['[', '{', '"', '\'']);
    if is_product || is_single {
        return Err(invalid!(
            "this looks like a permutation in cycle notation; give the list of its values, in square brackets"
        ));
    }
    Ok(())
}

fn refuse_empty_cells(body: &str) -> Result<()> {
    for line in body.lines() {
        let cells = line.trim_end_matches(|c| is_gap(c) || COMMAS.contains(&c)).split(COMMAS);
        if cells.skip(1).inspect(|_| limits::tick()).any(|cell| cell.trim().is_empty()) {
            return Err(invalid!("the table has an empty place in `{}`", brief(line.trim())));
        }
    }
    Ok(())
}

struct Reader<'a> {
    scope: &'a Scope,
    /// The number of values, if there is a field.
    len: Option<usize>,
    layouts: &'a [Layout],
}

impl Reader<'_> {
    fn has(&self, layout: Layout) -> bool {
        self.layouts.contains(&layout)
    }

    /// The radix of the entries that have no `0x`.
    fn radix(&self, body: &str) -> Result<u32> {
        if self.has(Layout::Hex) || self.has(Layout::Decimal) {
            return Ok(if self.has(Layout::Hex) { 16 } else { 10 });
        }
        let len = entries(body).count() as u64;
        let all_bare = entries(body).all(|entry| is_numeral(entry, 16));
        if len >= MIN_BARE_ENTRIES as u64 && all_bare && !entries(body).all(is_code) {
            self.scope.warn("the table has the digits a to f, so all of it is read as hexadecimal".into());
            return Ok(16);
        }
        let is_padded = entries(body).any(|entry| entry.len() > 1 && entry.starts_with('0'));
        let as_hexadecimal =
            entries(body).map(|entry| u64::from_str_radix(entry, 16).unwrap_or(u64::MAX)).max();
        if all_bare && is_padded && as_hexadecimal.is_some_and(|most| (16..len).contains(&most)) {
            return Err(invalid!(
                "is this table decimal or hexadecimal? Set {} decimal, or hex",
                Setting::Layout
            ));
        }
        Ok(10)
    }

    /// The text as a list of numerals, or `None` if it is no table.
    fn list(&self, text: &str) -> Result<Option<String>> {
        let body = body(text);
        if let Some(list) = self.unpacked(&body)? {
            return Ok(Some(list));
        }
        let is_list = is_table(&body) && (!has_operator(text) || has_any(text, ",#/"));
        let is_bare_or_code = |entry: &str| is_code(entry) || is_numeral(entry, 16);
        let needs_nothing = |count: usize| self.len == Some(count) || count > MAX_ARRANGED_WORDS;
        let is_whole =
            is_list && entries(&body).all(is_bare_or_code) && needs_nothing(entries(&body).count());
        // Only a title, or a rule between rows, may have an operator.
        let last_line = body.rsplit('\n').find(|line| !line.contains("--")).unwrap_or_default();
        let rewritten = if is_whole || has_operator(last_line) || last_line.contains('*') {
            None
        } else {
            self.rewritten(&body)?
        };
        if !is_list && rewritten.is_none() {
            return Ok(None);
        }
        let after_title = body.find("\n(").filter(|_| !is_list).map_or(&*body, |end| &body[end + 1..]);
        refuse_cycles(after_title)?;
        refuse_empty_cells(&body)?;
        Ok(rewritten.or_else(|| self.bit_words(&body)).or(Some(body)))
    }

    fn rewritten(&self, body: &str) -> Result<Option<String>> {
        /// What a word takes while the rows are held.
        const WORD_BYTES: u64 = 160;
        memory::reserve(WORD_BYTES * entries(body).count() as u64)?;
        let Some(list) = self.as_list(body)? else { return self.unpacked(&literals::lone_run(body)) };
        Ok(Some(list).filter(|list| is_table(list)))
    }
}

/// The values of the table in `text`, or `None` if it is no table. Without a field, its form gives their number.
pub fn read(scope: &Scope, text: &str, layouts: &[Layout]) -> Result<Option<Vec<u64>>> {
    for &[one, other] in Layout::ALL.as_chunks().0 {
        let has_both = layouts.contains(&one) && layouts.contains(&other);
        ensure!(!has_both, invalid!("the layouts {one} and {other} exclude each other"));
    }
    if text.len() > MAX_TEXT_BYTES {
        return Ok(None);
    }
    let len = scope.field.as_ref().map(|field| field.order().to_usize().unwrap_or(usize::MAX));
    let reader = Reader { scope, len, layouts };
    if let Some(values) = reader.normal_form(text)? {
        return Ok(Some(values));
    }
    // Nearly every expression shows itself at once.
    if has_operator(text) && !has_any(text.trim(), ",#/\n") {
        return Ok(None);
    }
    memory::reserve(COPIES * text.len() as u64)?;
    let Some(list) = reader.list(text)? else { return Ok(None) };
    let radix = reader.radix(&list)?;
    let code = |(place, entry): (usize, &str)| {
        let (digits, radix) = without_prefix(entry).map_or((entry, radix), |digits| (digits, 16));
        let code = u64::from_str_radix(digits, radix).ok().filter(|_| is_numeral(digits, radix));
        code.ok_or_else(|| {
            invalid!("value {} of the table, `{}`, is no integer code", place + 1, brief(entry))
        })
    };
    memory::reserve(COPIES * 8 * entries(&list).count() as u64)?;
    entries(&list).take(MAX_ENTRIES + 1).enumerate().map(code).collect::<Result<_>>().map(Some)
}
