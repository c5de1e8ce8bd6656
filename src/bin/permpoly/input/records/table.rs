//! CSV and TSV, with a header.

use std::collections::VecDeque;
use std::io::{self, Read};

use serde_json::Value;

use super::entry::{Entry, Key};
use super::{LineStream, Record, Records};

/// The delimiter of a line that names a column of functions.
pub fn header_delimiter(line: &str) -> Option<u8> {
    let names_function = |cell| matches!(Key::of_heading(cell), Some((Key::F | Key::H, _)));
    // Tab is first, so that a lone column is not cut at the commas in its polynomials.
    [b'\t', b',', b';'].into_iter().find(|&delimiter| line.split(char::from(delimiter)).any(names_function))
}

/// Lines as bytes again, for the CSV reader.
struct Joined(LineStream, VecDeque<u8>);

impl Read for Joined {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.1.is_empty()
            && let Some(line) = self.0.next().transpose()?
        {
            // The CSV reader would skip an empty line without counting it in a record's position.
            self.1.extend(if line.is_empty() { " \n".into() } else { line + "\n" }.bytes());
        }
        self.1.read(buffer)
    }
}

pub fn records(lines: LineStream, delimiter: u8, before: u64) -> io::Result<Records> {
    let bytes = Joined(lines, VecDeque::new());
    let mut reader = csv::ReaderBuilder::new().delimiter(delimiter).flexible(true).from_reader(bytes);
    let keys: Vec<String> = reader.headers()?.iter().map(|heading| heading.trim().to_string()).collect();
    let named = keys.iter().rposition(|key| !key.is_empty()).map_or(0, |last| last + 1);
    let rows = reader
        .into_records()
        .filter(|row| !row.as_ref().is_ok_and(|row| row.iter().all(|cell| cell.trim().is_empty())));
    Ok(Box::new(rows.map(move |row| {
        let row = row?;
        let entry = if row.len() < named || row.iter().skip(named).any(|cell| !cell.trim().is_empty()) {
            Err(format!("the row has {} cells and the header {named}; is a quote missing?", row.len()))
        } else {
            Entry::new(keys.iter().cloned().zip(row.iter().map(Value::from)))
        };
        Ok(Record { line: before + row.position().map_or(0, csv::Position::line), entry })
    })))
}
