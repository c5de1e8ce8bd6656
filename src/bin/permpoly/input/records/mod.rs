//! The records of a batch: JSON, CSV or TSV with a header, or one polynomial a line.

mod entry;
mod json;
mod numbers;
mod table;

use std::io;

pub use entry::{Entry, Key};
use json::Layout;

use super::Lines;

/// A header may follow this many lines of titles.
const MAX_TITLE_LINES: usize = 16;

#[derive(Debug)]
pub struct Record {
    /// Counted from 1.
    pub line: u64,
    pub entry: Result<Entry, String>,
}

type LineStream = Box<dyn Iterator<Item = io::Result<String>>>;
pub type Records = Box<dyn Iterator<Item = io::Result<Record>>>;

fn is_blank(line: &str) -> bool {
    line.trim().is_empty() || line.trim_start().starts_with('#')
}

/// The same before a header, whose first column may be called `#`.
fn is_comment(line: &str) -> bool {
    let may_be_header = ["#,", "#;", "#\t"].iter().any(|start| line.starts_with(start));
    is_blank(line) && !(may_be_header && table::header_delimiter(line).is_some())
}

/// Tells the format from the first lines. Also gives the title lines that it passed over.
pub fn read(mut lines: Lines) -> io::Result<(Records, Vec<String>)> {
    let mut head = Vec::new();
    let mut blanks = 0;
    let mut layout = None;
    let mut has_ended = true;
    while let Some(piece) = lines.piece(json::starts_array)? {
        let line = piece.0;
        has_ended = piece.1;
        if head.is_empty() && is_comment(&line) {
            blanks += 1;
            continue;
        }
        layout = json::layout(&line);
        if let Some(delimiter) =
            table::header_delimiter(&line).filter(|_| layout.is_none() && !is_comment(&line))
        {
            let before = blanks + head.len() as u64;
            head.retain(|title: &String| !title.trim_matches([',', ';', '\t', ' ']).is_empty());
            let rows = Box::new([Ok(line)].into_iter().chain(lines));
            return Ok((table::records(rows, delimiter, before)?, head));
        }
        head.push(line);
        if layout.is_some() || head.len() > MAX_TITLE_LINES {
            break;
        }
    }
    let records = match layout {
        Some(Layout::Free) => {
            let last = head.len() - 1;
            let head = head.into_iter().enumerate().map(move |(i, line)| Ok((line, has_ended || i < last)));
            json::records(head.chain(std::iter::from_fn(move || lines.piece(|_| true).transpose())), blanks)
        }
        _ => by_line(Box::new(head.into_iter().map(Ok).chain(lines)), layout.is_some(), blanks),
    };
    Ok((records, Vec::new()))
}

fn by_line(lines: LineStream, is_json: bool, before: u64) -> Records {
    let mut lines = lines.zip(before + 1..);
    Box::new(std::iter::from_fn(move || {
        loop {
            let (text, line) = lines.next()?;
            let mut text = match text {
                Ok(text) if is_blank(&text) => continue,
                Ok(text) => text,
                Err(error) => return Some(Err(error)),
            };
            if is_json {
                let Some(record) = json::record(line, &text) else { continue };
                return Some(Ok(record));
            }
            // GAP ends a line that goes on with a backslash.
            while text.ends_with('\\') && !text.ends_with("\\\\") {
                match lines.next() {
                    Some((Ok(more), _)) => text.replace_range(text.len() - 1.., &more),
                    Some((Err(error), _)) => return Some(Err(error)),
                    None => break,
                }
            }
            let entry = match has_columns(&text) {
                true => Err("this line has columns, but there is no header; add one such as `id,q,f`, with the same separator".into()),
                false => Entry::new([("f".into(), text.into())]),
            };
            return Some(Ok(Record { line, entry }));
        }
    }))
}

/// Whether a line is a row of a table, which could pass for a product or a difference. A list of values is none.
fn has_columns(line: &str) -> bool {
    let line = line.trim().trim_end_matches([',', ';']);
    let line = line.split('#').next().unwrap_or_default();
    let is_numeral = |word: &str| word.trim_start_matches("0x").chars().all(|c| c.is_ascii_hexdigit());
    if line.split(|c: char| c.is_whitespace() || ",;".contains(c)).all(is_numeral) {
        return false;
    }
    let mut depth = 0;
    line.char_indices().any(|(i, c)| {
        depth += i64::from("([{".contains(c)) - i64::from(")]}".contains(c));
        let (left, right) = line.split_at(i);
        let is_separator = match c {
            '\t' => true,
            ',' | ';' => !left.ends_with('\\'),
            // Aligned columns, after a number.
            ' ' => right.starts_with("  ") && i <= 20 && left.bytes().all(|byte| byte.is_ascii_digit()),
            _ => false,
        };
        let goes_on = || {
            let right = right[1..].trim_start();
            left.trim_end().ends_with(['+', '-', '*', '/', '^', '='])
                || right.starts_with(['+', '*', '/', '^', '='])
                || right.starts_with("- ")
        };
        depth == 0 && is_separator && !goes_on()
    })
}
