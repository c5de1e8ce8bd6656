//! The records of a batch: JSON Lines, CSV or TSV with a header, or one polynomial a line.

use std::collections::VecDeque;
use std::io::{self, Read};

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::Value;

use crate::files::Lines;

/// The keys that say what to check.
#[derive(Clone, Copy, PartialEq)]
pub enum Key {
    Id,
    Q,
    Extension,
    Order,
    Modulus,
    Let,
    F,
    R,
    H,
}

impl Key {
    const COUNT: usize = Self::H as usize + 1;

    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "id" => Self::Id,
            "q" => Self::Q,
            "extension" => Self::Extension,
            "order" => Self::Order,
            "modulus" => Self::Modulus,
            "let" => Self::Let,
            "f" => Self::F,
            "r" => Self::R,
            "h" => Self::H,
            _ => return None,
        })
    }
}

/// Keys of our own output, which a batch passes over in silence.
const OUTPUT_KEYS: [&str; 11] = [
    "schema",
    "d",
    "epsilon",
    "cosets",
    "a",
    "conditions",
    "class",
    "parameters",
    "permutation",
    "counterexample",
    "witness",
];

/// A header may follow this many lines of titles.
const MAX_TITLE_LINES: usize = 16;

/// What to check, by `Key`.
#[derive(Debug, Default)]
pub struct Entry {
    values: [Option<String>; Key::COUNT],
    pub definitions: Vec<(String, String)>,
    pub unknown: Vec<String>,
}

#[derive(Debug)]
pub struct Record {
    /// Counted from 1.
    pub line: u64,
    pub entry: Result<Entry, String>,
}

fn key_name(key: &str) -> String {
    let key = key.trim().trim_matches('"').trim().to_lowercase();
    if key == "polynomial" { "f".into() } else { key }
}

fn scalar(value: Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

/// An object, or text such as `a=g^3; b=2`.
fn definitions(value: Value) -> Option<Vec<(String, String)>> {
    match value {
        Value::Object(map) => map.into_iter().map(|(name, value)| Some((name, scalar(value)?))).collect(),
        Value::String(text) if text.trim_start().starts_with('{') => {
            definitions(Value::Object(serde_json::from_str(&text).ok()?))
        }
        Value::String(text) => {
            let parts = text.split(';').filter(|part| !part.trim().is_empty());
            parts
                .map(|part| part.split_once('=').map(|(name, value)| (name.trim().into(), value.into())))
                .collect()
        }
        _ => None,
    }
}

impl Entry {
    pub fn get(&self, key: Key) -> Option<&str> {
        self.values[key as usize].as_deref()
    }

    fn new(pairs: impl IntoIterator<Item = (String, Value)>) -> Result<Self, String> {
        let mut entry = Self::default();
        let mut seen = [false; Key::COUNT];
        for (key, value) in pairs {
            let Some(known) = Key::named(&key) else {
                if !OUTPUT_KEYS.contains(&key.as_str()) && !key.is_empty() && !key.starts_with("for:") {
                    entry.unknown.push(key);
                }
                continue;
            };
            let slot = known as usize;
            if std::mem::replace(&mut seen[slot], true) {
                return Err(format!("the key {key} comes twice"));
            }
            if value.is_null() || value.as_str().is_some_and(|text| text.trim().is_empty()) {
                continue;
            }
            if known == Key::F && value.is_array() {
                entry.values[slot] = Some(value.to_string());
            } else if known == Key::Let {
                entry.definitions =
                    definitions(value).ok_or("let must be an object, or text such as `a=g^3; b=2`")?;
            } else {
                entry.values[slot] =
                    Some(scalar(value).ok_or_else(|| format!("{key} must be text or a number"))?);
            }
        }
        Ok(entry)
    }
}

/// The pairs of a JSON object, with any repeated key kept.
struct Pairs(Vec<(String, Value)>);

impl<'de> Visitor<'de> for Pairs {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("one JSON object on each line")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut map: M) -> Result<Self, M::Error> {
        while let Some((key, value)) = map.next_entry::<String, Value>()? {
            self.0.push((key_name(&key), value));
        }
        Ok(self)
    }
}

impl<'de> Deserialize<'de> for Pairs {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

fn is_blank(line: &str) -> bool {
    line.trim().is_empty() || line.trim_start().starts_with('#')
}

fn is_json(line: &str) -> bool {
    let line = line.trim_start();
    line.starts_with(['{', '[']) && line.trim_start_matches(['{', '[', ' ', '\t']).starts_with('"')
}

/// The delimiter of a line that names a column `f` or `h`.
fn header_delimiter(line: &str) -> Option<u8> {
    // Tab is first, so that a lone column is not cut at the commas in its polynomials.
    [b'\t', b',', b';'].into_iter().find(|&delimiter| {
        line.split(char::from(delimiter)).any(|cell| ["f", "h"].contains(&&*key_name(cell)))
    })
}

type LineStream = Box<dyn Iterator<Item = io::Result<String>>>;
pub type Records = Box<dyn Iterator<Item = io::Result<Record>>>;

/// Tells the format from the first lines. Also gives the title lines that it passed over.
pub fn read(mut lines: Lines) -> io::Result<(Records, Vec<String>)> {
    let mut head = Vec::new();
    let mut blanks = 0;
    while let Some(line) = lines.next().transpose()? {
        if head.is_empty() && is_blank(&line) {
            blanks += 1;
            continue;
        }
        if head.is_empty() && ["[", "{", "[{"].contains(&line.trim()) {
            return Err(io::Error::other(
                "it is JSON over several lines; a batch has one object on each line",
            ));
        }
        let json = is_json(&line);
        let delimiter = header_delimiter(&line).filter(|_| !is_blank(&line));
        if let (false, Some(delimiter)) = (json, delimiter) {
            let before = blanks + head.len() as u64;
            head.retain(|title: &String| !title.trim_matches([',', ';', '\t', ' ']).is_empty());
            return Ok((table(Box::new([Ok(line)].into_iter().chain(lines)), delimiter, before)?, head));
        }
        head.push(line);
        if json || head.len() > MAX_TITLE_LINES {
            break;
        }
    }
    let json = head.last().is_some_and(|line| is_json(line));
    Ok((by_line(Box::new(head.into_iter().map(Ok).chain(lines)), json, blanks), Vec::new()))
}

fn by_line(lines: LineStream, json: bool, before: u64) -> Records {
    let mut lines = lines.zip(before + 1..);
    Box::new(std::iter::from_fn(move || {
        loop {
            let (text, line) = lines.next()?;
            let mut text = match text {
                Ok(text) if is_blank(&text) => continue,
                Ok(text) => text,
                Err(error) => return Some(Err(error)),
            };
            if json {
                let pairs = serde_json::from_str::<Pairs>(&text)
                    .map_err(|error| format!("this is not a JSON object: {error}"));
                // A search's output ends with its summary.
                if pairs.as_ref().is_ok_and(|pairs| pairs.0.first().is_some_and(|(key, _)| key == "summary"))
                {
                    continue;
                }
                return Some(Ok(Record { line, entry: pairs.and_then(|pairs| Entry::new(pairs.0)) }));
            }
            // GAP ends a line that goes on with a backslash.
            while text.ends_with('\\') && !text.ends_with("\\\\") {
                match lines.next() {
                    Some((Ok(more), _)) => text.replace_range(text.len() - 1.., &more),
                    Some((Err(error), _)) => return Some(Err(error)),
                    None => break,
                }
            }
            return Some(Ok(Record { line, entry: Entry::new([("f".into(), text.into())]) }));
        }
    }))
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

fn table(lines: LineStream, delimiter: u8, before: u64) -> io::Result<Records> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .flexible(true)
        .from_reader(Joined(lines, VecDeque::new()));
    let keys: Vec<String> = reader.headers()?.iter().map(key_name).collect();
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
