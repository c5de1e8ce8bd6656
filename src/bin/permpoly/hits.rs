//! The hits of a search, as they are printed.

use std::io;

use permpoly::Map;
use permpoly::search::Hit;

use crate::console;
use crate::records::Key;

pub enum Listing {
    Json,
    /// The rows are a batch. No cell can start a formula: names start with a letter, and an
    /// expression that starts with a minus is put in brackets.
    Csv {
        has_extension: bool,
    },
    /// With the modulus that was last named.
    Columns {
        modulus: String,
    },
}

pub struct Lister {
    listing: Listing,
    has_started: bool,
}

fn collision(hit: &Hit<Map>) -> Option<String> {
    hit.witness().map(|w| format!("f({}) = f({})", w.x(), w.y()))
}

impl Lister {
    pub fn new(listing: Listing) -> Self {
        Self { listing, has_started: false }
    }

    pub fn print(&mut self, hit: &Hit<Map>) -> io::Result<()> {
        let is_first = !std::mem::replace(&mut self.has_started, true);
        match &mut self.listing {
            Listing::Json => console::print(hit.to_json()),
            Listing::Csv { has_extension } => csv_row(hit, is_first, *has_extension),
            Listing::Columns { modulus } => columns(hit, is_first, modulus),
        }
    }
}

fn columns(hit: &Hit<Map>, is_first: bool, modulus: &mut String) -> io::Result<()> {
    let field = hit.map().field();
    let cell = |text: &String| format!("{text:10} ");
    if is_first {
        console::print(hit.parameters().iter().map(|(name, _)| cell(name)).collect::<String>() + "result")?;
    }
    if (hit.has_elements() || hit.witness().is_some()) && modulus != field.modulus() {
        *modulus = field.modulus().to_string();
        console::print(format_args!("# over {field} with modulus {modulus}"))?;
    }
    let result = match collision(hit) {
        Some(collision) => format!("COUNTEREXAMPLE: does not permute; {collision}"),
        None if hit.is_counterexample() => "COUNTEREXAMPLE: permutes".into(),
        None => "permutes".into(),
    };
    console::print(hit.parameters().iter().map(|(_, value)| cell(value)).collect::<String>() + &result)
}

fn csv_row(hit: &Hit<Map>, is_first: bool, has_extension: bool) -> io::Result<()> {
    let field = hit.map().field();
    let heading = |name: &String| match Key::named(&name.to_lowercase()) {
        Some(_) => format!("for:{name}"),
        None => name.clone(),
    };
    let mut cells: Vec<(String, String)> =
        hit.parameters().iter().map(|(name, value)| (heading(name), value.clone())).collect();
    let mut add = |heading: &str, value: String| cells.push((heading.into(), value));
    add(if field.extension().is_some() { "q" } else { "order" }, field.q().to_string());
    if has_extension {
        add("extension", field.extension().unwrap_or(1).to_string());
    }
    add("modulus", field.modulus().into());
    let f = hit.map().canonical();
    add("f", if f.starts_with('-') { format!("({f})") } else { f });
    add("permutation", hit.is_permutation().to_string());
    add("counterexample", hit.is_counterexample().to_string());
    add("witness", collision(hit).unwrap_or_default());

    let mut writer = csv::Writer::from_writer(Vec::new());
    if is_first {
        writer.write_record(cells.iter().map(|(heading, _)| heading))?;
    }
    writer.write_record(cells.iter().map(|(_, value)| value))?;
    let bytes = writer.into_inner().map_err(csv::IntoInnerError::into_error)?;
    console::print(String::from_utf8_lossy(&bytes).trim_end())
}
