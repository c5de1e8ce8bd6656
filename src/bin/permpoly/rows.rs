//! Rows of CSV, which are a batch again. No cell can start a formula in a spreadsheet.

use permpoly::{Field, Map, Witness};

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

pub fn collision(witness: Option<&Witness>) -> String {
    witness.map_or(String::new(), |w| format!("f({}) = f({})", w.x(), w.y()))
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
