//! The hits of a search, as they are printed.

use permpoly::search::Hit;
use permpoly::{Map, Notation};

use super::{Groups, Outcome, Stream, Table, console, rows};

pub enum Listing {
    /// One object a line.
    Json,
    Csv(Csv),
    Table(Box<Table>),
    Groups(Box<Groups>),
}

impl Listing {
    pub fn add(&mut self, hit: &Hit<Map>) -> Outcome<()> {
        match self {
            Self::Json => Ok(console::print(hit.to_json())?),
            Self::Csv(csv) => csv.print(hit),
            Self::Table(table) => table.add(hit),
            Self::Groups(groups) => groups.add(hit),
        }
    }

    /// Prints what has been held back.
    pub fn finish(self) -> Outcome<()> {
        match self {
            Self::Json | Self::Csv(_) => Ok(()),
            Self::Table(table) => table.finish(),
            Self::Groups(groups) => groups.print(),
        }
    }
}

/// The spelling of each hit's field.
pub struct Speller {
    notation: Notation,
    is_latex: bool,
    latest: Option<(permpoly::Field, permpoly::Spelling)>,
}

impl Speller {
    pub fn new(notation: Notation, is_latex: bool) -> Self {
        Self { notation, is_latex, latest: None }
    }

    pub fn of(&mut self, hit: &Hit<Map>) -> Outcome<&permpoly::Spelling> {
        let field = hit.map().field();
        let latest = match self.latest.take().filter(|latest| latest.0 == *field) {
            Some(latest) => latest,
            None if self.is_latex => (field.clone(), self.notation.spelling(field)?.latex()),
            None => (field.clone(), self.notation.spelling(field)?),
        };
        Ok(&self.latest.insert(latest).1)
    }
}

pub struct Csv {
    /// Whether there is a column for the degree of the extension.
    has_extension: bool,
    has_started: bool,
    line: String,
}

impl Csv {
    pub fn new(has_extension: bool) -> Self {
        Self { has_extension, has_started: false, line: String::new() }
    }

    fn print(&mut self, hit: &Hit<Map>) -> Outcome<()> {
        let line = &mut self.line;
        line.clear();
        if !std::mem::replace(&mut self.has_started, true) {
            hit.parameters().iter().for_each(|(name, _)| rows::push(line, &rows::parameter_heading(name)));
            cells(hit, self.has_extension, |heading, _| rows::push(line, heading));
            end(line);
        }
        hit.parameters().iter().for_each(|(_, value)| rows::push_plain(line, value));
        cells(hit, self.has_extension, |_, cell| match cell {
            Cell::Plain(text) => rows::push_plain(line, text),
            Cell::Any(text) => rows::push(line, text),
        });
        end(line);
        Ok(Stream::Output.write(line)?)
    }
}

/// Puts a line end in the place of the last comma.
fn end(line: &mut String) {
    line.pop();
    line.push('\n');
}

/// A listing has millions of cells, so only those that can need quotes are searched for them.
enum Cell<'a> {
    /// Text that never has a comma or a quote.
    Plain(&'a str),
    Any(&'a str),
}

/// Gives `add` each heading and cell that follows the parameters.
#[inline]
fn cells(hit: &Hit<Map>, has_extension: bool, mut add: impl FnMut(&str, Cell)) {
    let field = hit.map().field();
    match u64::try_from(field.q()) {
        Ok(q) => add(rows::size_heading(field), Cell::Plain(itoa::Buffer::new().format(q))),
        Err(_) => add(rows::size_heading(field), Cell::Plain(&field.q().to_string())),
    }
    if has_extension {
        add("extension", Cell::Plain(&field.extension().unwrap_or(1).to_string()));
    }
    let truth = |holds: bool| Cell::Plain(if holds { "true" } else { "false" });
    add("modulus", Cell::Plain(field.modulus()));
    let f = rows::function(hit.map());
    add("f", if f.contains(',') { Cell::Any(&f) } else { Cell::Plain(&f) });
    add("permutation", truth(hit.is_permutation()));
    add("counterexample", truth(hit.is_counterexample()));
    add("witness", Cell::Any(&rows::witness(hit.failure(), hit.witness())));
    if let Some(size) = hit.class_size() {
        add("class_size", Cell::Plain(&size.to_string()));
    }
    if let Some(found) = hit.identification() {
        add("identity", Cell::Any(&found.summary()));
    }
    for (heading, cell) in rows::property(hit.property(), Some(hit.failure().is_none()), hit.failure()) {
        add(&heading, Cell::Any(&cell));
    }
}
