//! Rows of CSV, which are a batch again. No cell can start a formula in a spreadsheet.

use permpoly::{Element, Failure, Field, Map, Property, Witness};

use super::claims;
use crate::input::Key;

/// Headings with their cells.
pub type Cells = Vec<(String, String)>;

/// Users' text. An apostrophe keeps it text, and a batch drops that again.
pub fn inert(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if is_formula { format!("'{text}") } else { text.into() }
}

/// One that starts with a minus is put in brackets.
pub fn expression(text: String) -> String {
    if text.starts_with('-') { format!("({text})") } else { text }
}

pub fn function(map: &Map) -> String {
    expression(map.canonical())
}

pub fn witness(failure: Option<Failure>, witness: Option<&Witness>) -> String {
    claims::equation(failure, witness, Element::to_string).unwrap_or_default()
}

/// The cells that a row has if more was asked than whether f permutes.
pub fn property(property: Property, holds: Option<bool>, failure: Option<Failure>) -> Cells {
    if property == Property::Permutation {
        return Cells::new();
    }
    let cells = [
        ("property", property.to_string()),
        ("holds", holds.map_or(String::new(), |holds| holds.to_string())),
        ("fails", failure.map_or(String::new(), |failure| failure.to_string())),
    ];
    cells.map(|(heading, cell)| (heading.into(), cell)).into()
}

/// A parameter's column must not pass for a key of a batch.
pub fn parameter_heading(name: &str) -> String {
    if Key::of_heading(name).is_some() { format!("for:{name}") } else { name.into() }
}

/// The key that gives a field's size.
pub fn size_heading(field: &Field) -> &'static str {
    if field.extension().is_some() { "q" } else { "order" }
}

/// Adds a cell and its comma. As in RFC 4180, it is quoted if it has a comma, a quote or a line end.
pub fn push(line: &mut String, cell: &str) {
    // With no early exit, this vectorises.
    if cell.bytes().fold(false, |any, byte| any | matches!(byte, b',' | b'"' | b'\n' | b'\r')) {
        line.extend(["\"", &cell.replace('"', "\"\""), "\""]);
    } else {
        line.push_str(cell);
    }
    line.push(',');
}

/// For a cell that is known to have none of those.
pub fn push_plain(line: &mut String, cell: &str) {
    line.push_str(cell);
    line.push(',');
}

/// Without its line end.
pub fn line<T: AsRef<str>>(cells: impl IntoIterator<Item = T>) -> String {
    let mut line = String::new();
    cells.into_iter().for_each(|cell| push(&mut line, cell.as_ref()));
    line.pop();
    line
}
