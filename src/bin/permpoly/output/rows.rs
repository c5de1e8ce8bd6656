//! Rows of CSV, which are a batch again. No cell can start a formula in a spreadsheet.

use permpoly::{Element, Failure, Field, Map, Property, Witness};

use super::claims;

/// Headings with their cells.
pub type Cells = Vec<(String, String)>;

/// Users' text. An apostrophe keeps it text, and a batch drops that again.
pub fn inert(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if is_formula { format!("'{text}") } else { text.into() }
}

/// An expression that starts with a minus is put in brackets.
pub fn function(map: &Map) -> String {
    let f = map.canonical();
    if f.starts_with('-') { format!("({f})") } else { f }
}

pub fn witness(failure: Option<Failure>, witness: Option<&Witness>) -> String {
    claims::equation(failure, witness, Element::to_string).unwrap_or_default()
}

/// The cells that a row has if more was asked than whether f permutes.
pub fn property(property: Property, holds: Option<bool>, failure: Option<Failure>) -> Cells {
    let cells = [
        ("property", property.to_string()),
        ("holds", holds.map_or(String::new(), |holds| holds.to_string())),
        ("fails", failure.map_or(String::new(), |failure| failure.to_string())),
    ];
    let wanted = cells.into_iter().filter(|_| property != Property::Permutation);
    wanted.map(|(heading, cell)| (heading.into(), cell)).collect()
}

/// The key that gives a field's size.
pub fn size_heading(field: &Field) -> &'static str {
    if field.extension().is_some() { "q" } else { "order" }
}

/// Without its line end.
pub fn line<T: AsRef<[u8]>>(cells: impl IntoIterator<Item = T>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(cells).expect("writing to memory");
    let bytes = writer.into_inner().expect("writing to memory");
    String::from_utf8_lossy(&bytes[..bytes.len() - 1]).into()
}
