//! JSON: one object a line, or objects and arrays of them laid out in any way.

use std::collections::VecDeque;
use std::io;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::Value;

use super::entry::Entry;
use super::{Record, Records};
use crate::input::files::MAX_BYTES;

/// The pairs of a JSON object, with any repeated key kept.
struct Pairs(Vec<(String, Value)>);

impl<'de> Visitor<'de> for Pairs {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut map: M) -> Result<Self, M::Error> {
        while let Some(pair) = map.next_entry()? {
            self.0.push(pair);
        }
        Ok(self)
    }
}

impl<'de> Deserialize<'de> for Pairs {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

/// How a file that starts with this line is laid out.
#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    /// A bad line then spoils no other.
    Lines,
    Free,
}

pub fn layout(line: &str) -> Option<Layout> {
    let line = line.trim();
    let inside = line.trim_start_matches(['{', '[', ' ', '\t']);
    if inside.len() == line.len() || !(inside.is_empty() || inside.starts_with('"')) {
        return None;
    }
    let goes_on = line.starts_with('[') || line.ends_with(['{', '[', ',']);
    Some(if goes_on { Layout::Free } else { Layout::Lines })
}

/// Whether a line that starts so is an array of records.
pub fn starts_array(line: &[u8]) -> bool {
    let mut marks = line.iter().filter(|byte| !byte.is_ascii_whitespace());
    marks.next() == Some(&b'[') && marks.find(|&&byte| byte != b'{') == Some(&b'"')
}

/// `None` for the summary that ends a search's output.
pub fn record(line: u64, text: &str) -> Option<Record> {
    let pairs = permpoly::quote_numbers(text).and_then(|text| serde_json::from_str::<Pairs>(&text)).or_else(
        |error| {
            let function = serde_json::from_str::<String>(text)
                .map_err(|_| format!("this is not a JSON object: {error}"))?;
            Ok(Pairs(vec![("f".into(), function.into())]))
        },
    );
    let is_summary =
        pairs.as_ref().is_ok_and(|pairs| pairs.0.first().is_some_and(|(key, _)| key == "summary"));
    (!is_summary).then(|| Record { line, entry: pairs.and_then(|pairs| Entry::new(pairs.0)) })
}

/// Cuts the text into the values that stand alone or in an outer array, without holding more than one.
#[derive(Default)]
struct Splitter {
    /// The line on which the value began, and its text so far.
    value: Option<(u64, String)>,
    depth: usize,
    is_in_array: bool,
    is_in_string: bool,
    is_escaped: bool,
    ready: VecDeque<Record>,
}

impl Splitter {
    fn feed(&mut self, line: u64, c: char) {
        if self.depth == 0 && !self.is_in_string {
            let is_outer = c == if self.is_in_array { ']' } else { '[' };
            if is_outer || c == ',' || c.is_whitespace() {
                self.is_in_array ^= is_outer;
                return self.finish();
            }
        }
        self.value.get_or_insert_with(|| (line, String::new())).1.push(c);
        match c {
            _ if std::mem::take(&mut self.is_escaped) => {}
            '\\' if self.is_in_string => self.is_escaped = true,
            '"' => self.is_in_string ^= true,
            // No string holds a line end, so a missing quote does not swallow the rest.
            '\n' => self.is_in_string = false,
            _ if self.is_in_string => {}
            '{' | '[' => self.depth += 1,
            '}' | ']' => {
                self.depth = self.depth.saturating_sub(1);
                if self.depth == 0 {
                    self.finish();
                }
            }
            _ => {}
        }
    }

    fn finish(&mut self) {
        self.ready.extend(self.value.take().and_then(|(line, text)| record(line, &text)));
    }
}

/// From pieces of lines, each with whether it ends its line.
pub fn records(
    mut pieces: impl Iterator<Item = io::Result<(String, bool)>> + 'static,
    before: u64,
) -> Records {
    let mut splitter = Splitter::default();
    let mut line = before + 1;
    let mut starts_line = true;
    Box::new(std::iter::from_fn(move || {
        while splitter.ready.is_empty() {
            match pieces.next() {
                Some(Ok((text, has_ended))) => {
                    if !(starts_line && splitter.depth == 0 && super::is_blank(&text)) {
                        text.chars().chain(has_ended.then_some('\n')).for_each(|c| splitter.feed(line, c));
                    }
                    line += u64::from(has_ended);
                    starts_line = has_ended;
                }
                Some(Err(error)) => return Some(Err(error)),
                None if splitter.value.is_some() => splitter.finish(),
                None if std::mem::take(&mut splitter.is_in_array) => {
                    return Some(Err(io::Error::other("its array is never closed; is it cut short?")));
                }
                None => return None,
            }
            if splitter.value.take_if(|(_, text)| text.len() > MAX_BYTES).is_some() {
                return Some(Err(io::Error::other(format!(
                    "a record is too large: the limit is {MAX_BYTES} bytes"
                ))));
            }
        }
        splitter.ready.pop_front().map(Ok)
    }))
}
