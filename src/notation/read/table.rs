//! Tables of values, as papers, C, Python, Sage and spreadsheets write them.

use std::borrow::Cow;

use num_traits::ToPrimitive;

use crate::error::{Result, brief};
use crate::map::Map;
use crate::map::table::MAX_ENTRIES;
use crate::notation::Scope;
use crate::notation::clean::MAX_TEXT_BYTES;
use crate::notation::subscripts::nesting;
use crate::run::{limits, memory};

const COMMAS: [char; 2] = [',', ';'];
const OPENERS: [char; 3] = ['[', '(', '{'];
const CLOSERS: [char; 3] = [']', ')', '}'];

/// Hexadecimal without `0x` could be a product of names, so it takes this many entries to be a table.
const MIN_BARE_ENTRIES: usize = 8;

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
    values.strip_prefix("SBox").unwrap_or(values).to_string()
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

/// The radix of the entries that have no `0x`.
fn radix(scope: &Scope, body: &str) -> Result<u32> {
    let len = entries(body).count() as u64;
    let all_bare = entries(body).all(|entry| is_numeral(entry, 16));
    if len >= MIN_BARE_ENTRIES as u64 && all_bare && !entries(body).all(is_code) {
        scope.warn("the table has the digits a to f, so all of it is read as hexadecimal".into());
        return Ok(16);
    }
    let is_padded = entries(body).any(|entry| entry.len() > 1 && entry.starts_with('0'));
    let as_hexadecimal = entries(body).map(|entry| u64::from_str_radix(entry, 16).unwrap_or(u64::MAX)).max();
    if all_bare && is_padded && as_hexadecimal.is_some_and(|most| (16..len).contains(&most)) {
        return Err(invalid!("is this table decimal or hexadecimal? Drop its leading zeros, or write 0x"));
    }
    Ok(10)
}

/// One run of digits as separate entries, if it has as many digits for each element of the field.
fn unpacked(scope: &Scope, body: &str) -> Result<Option<String>> {
    let digits = body.trim_matches(|c| is_gap(c) || COMMAS.contains(&c));
    let order = scope.need_field()?.order().to_usize().unwrap_or(usize::MAX);
    if digits.len() < MIN_BARE_ENTRIES || !is_numeral(digits, 16) {
        return Ok(None);
    }
    let width = digits.len() / order;
    // Entries are padded to the longest in decimal, or to whole bytes.
    let widest = (order - 1).to_string().len().next_multiple_of(2);
    if !digits.len().is_multiple_of(order) || width > widest {
        if is_numeral(digits, 10) && digits.len() > order.to_string().len() {
            scope.warn(format!(
                "this is read as a constant; a table has {order} values, with spaces or commas between"
            ));
        }
        return Ok(None);
    }
    scope.warn(format!("the digits are read as a table of {order} values, {width} to each"));
    let entries: Vec<&str> = (0..order).map(|i| &digits[i * width..][..width]).collect();
    Ok(Some(entries.join(" ")))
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

/// The table in `text`, or `None` if it is no table.
pub fn read(scope: &Scope, text: &str) -> Result<Option<Map>> {
    // Nearly every expression shows itself at once.
    let has_operator = has_any(text, "^+") && !has_any(text, ",#/");
    if has_operator || text.len() > MAX_TEXT_BYTES {
        return Ok(None);
    }
    memory::reserve(COPIES * text.len() as u64)?;
    let body = body(text);
    let body = unpacked(scope, &body)?.unwrap_or(body);
    if !is_table(&body) {
        return Ok(None);
    }
    refuse_cycles(&body)?;
    refuse_empty_cells(&body)?;
    let radix = radix(scope, &body)?;
    let code = |(place, entry): (usize, &str)| {
        let (digits, radix) = without_prefix(entry).map_or((entry, radix), |digits| (digits, 16));
        let code = u64::from_str_radix(digits, radix).ok().filter(|_| is_numeral(digits, radix));
        code.ok_or_else(|| {
            invalid!("value {} of the table, `{}`, is no integer code", place + 1, brief(entry))
        })
    };
    memory::reserve(COPIES * 8 * entries(&body).count() as u64)?;
    let codes = entries(&body).take(MAX_ENTRIES + 1).enumerate().map(code).collect::<Result<Vec<_>>>()?;
    Map::from_table(scope.need_field()?, codes).map(Some)
}
