//! The hits of a search, as they are printed.

use permpoly::search::Hit;
use permpoly::{Field, Map, Notation, Property, Spelling};

use super::{Outcome, Stream, claims, console, rows};
use crate::input::Key;

pub enum Listing {
    /// One object a line.
    Json,
    /// With a column for the degree of the extension, if that was given.
    Csv { has_extension: bool },
    /// With the modulus that was last named.
    Columns { notation: Notation, modulus: String },
}

pub struct Lister {
    listing: Listing,
    has_started: bool,
    /// That of the latest hit's field.
    spelling: Option<(Field, Spelling)>,
}

impl Lister {
    pub fn new(listing: Listing) -> Self {
        Self { listing, has_started: false, spelling: None }
    }

    pub fn print(&mut self, hit: &Hit<Map>) -> Outcome<()> {
        let is_first = !std::mem::replace(&mut self.has_started, true);
        match &mut self.listing {
            Listing::Json => Ok(console::print(hit.to_json())?),
            Listing::Csv { has_extension } => csv_row(hit, is_first, *has_extension),
            Listing::Columns { notation, modulus } => {
                let field = hit.map().field();
                let (_, spelling) = match &mut self.spelling {
                    Some(latest) if latest.0 == *field => latest,
                    other => other.insert((field.clone(), notation.spelling(field)?)),
                };
                columns(hit, is_first, spelling, modulus)
            }
        }
    }
}

fn columns(hit: &Hit<Map>, is_first: bool, spelling: &Spelling, modulus: &mut String) -> Outcome<()> {
    let field = hit.map().field();
    let cell = |text: &String| format!("{text:10} ");
    if is_first {
        console::print(hit.parameters().iter().map(|(name, _)| cell(name)).collect::<String>() + "result")?;
    }
    if (hit.has_elements() || hit.witness().is_some()) && modulus != field.modulus() {
        *modulus = field.modulus().to_string();
        console::print(format_args!("# over {field} with modulus {}", spelling.modulus()))?;
    }
    let mut result = match hit.failure() {
        Some(failure) => {
            let equation = claims::equation(hit.failure(), hit.witness(), |x| spelling.element(x));
            let is_plain = hit.property() == Property::Permutation;
            let cause = if is_plain { "does not permute".into() } else { claims::cause(failure) };
            format!("COUNTEREXAMPLE: {cause}; {}", equation.unwrap_or_default())
        }
        None if hit.is_counterexample() => format!("COUNTEREXAMPLE: {}", claims::verb(hit.property())),
        None => claims::verb(hit.property()),
    };
    if let Some(size) = hit.class_size() {
        result += &format!(" (class of {size})");
    }
    // In plain notation the generator is the only letter of a value.
    let values = hit.parameters().iter().map(|(_, value)| cell(&value.replace('g', spelling.generator())));
    Ok(console::print(values.collect::<String>() + &result)?)
}

fn csv_row(hit: &Hit<Map>, is_first: bool, has_extension: bool) -> Outcome<()> {
    let field = hit.map().field();
    let mut headings = String::new();
    let mut line = String::with_capacity(256);
    let mut add = |heading: &str, value: &str| {
        if is_first {
            rows::push(&mut headings, heading);
        }
        // Only an expression and a witness can hold a comma.
        match heading {
            "f" | "witness" => rows::push(&mut line, value),
            _ => {
                line.push_str(value);
                line.push(',');
            }
        }
    };
    for (name, value) in hit.parameters() {
        match is_first && Key::of_heading(name).is_some() {
            true => add(&format!("for:{name}"), value),
            false => add(name, value),
        }
    }
    match u64::try_from(field.q()) {
        Ok(q) => add(rows::size_heading(field), itoa::Buffer::new().format(q)),
        Err(_) => add(rows::size_heading(field), &field.q().to_string()),
    }
    if has_extension {
        add("extension", &field.extension().unwrap_or(1).to_string());
    }
    let truth = |holds: bool| if holds { "true" } else { "false" };
    add("modulus", field.modulus());
    add("f", &rows::function(hit.map()));
    add("permutation", truth(hit.is_permutation()));
    add("counterexample", truth(hit.is_counterexample()));
    add("witness", &rows::witness(hit.failure(), hit.witness()));
    if let Some(size) = hit.class_size() {
        add("class_size", &size.to_string());
    }
    for (heading, cell) in rows::property(hit.property(), Some(hit.failure().is_none()), hit.failure()) {
        add(&heading, &cell);
    }
    for mut text in [headings, line] {
        if text.pop().is_some() {
            text.push('\n');
            Stream::Output.write(&text)?;
        }
    }
    Ok(())
}
