//! What a record says, by its keys or the headings of its columns.

use serde_json::Value;

use super::numbers;

/// The keys that say what to check.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Key {
    Id,
    Q,
    Extension,
    Order,
    Ring,
    Modulus,
    Let,
    F,
    R,
    H,
}

/// How a heading names its key.
#[derive(Clone, Copy, PartialEq)]
pub enum Naming {
    Proper,
    /// It counts only if no heading has the proper name.
    Alias,
    /// It counts only if no heading has another name of its key, since a sheet may have both.
    LastResort,
}

/// Each key's proper name, and then its aliases.
const NAMES: [(Key, &[&str]); 10] = [
    (Key::Id, &["id", "name", "label", "case", "#"]),
    (Key::Q, &["q"]),
    (Key::Extension, &["extension"]),
    (Key::Order, &["order", "field", "fieldorder", "fieldsize"]),
    (Key::Ring, &["ring"]),
    (Key::Modulus, &["modulus", "irreduciblepolynomial", "irreduciblepoly", "definingpolynomial"]),
    (Key::Let, &["let"]),
    (Key::F, &["f", "polynomial", "poly", "f(x)", "p(x)", "function", "expression", "formula", "sbox"]),
    (Key::R, &["r"]),
    (Key::H, &["h", "h(x)"]),
];

const LAST_RESORTS: [(Key, &[&str]); 3] =
    [(Key::Id, &["cipher"]), (Key::Modulus, &["tower"]), (Key::F, &["lut", "lookuptable"])];

/// Keys of our own output, which a batch passes over in silence.
const OUTPUT_KEYS: [&str; 20] = [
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
    "line",
    "proved",
    "method",
    "reason",
    "property",
    "holds",
    "fails",
    "class_size",
    "identity",
];

impl Key {
    /// Letter case, quotes and the gaps between words do not matter.
    pub fn of_heading(heading: &str) -> Option<(Self, Naming)> {
        let letters = heading.chars().filter(|c| !c.is_whitespace() && !"\"_-$".contains(*c));
        let name: String = letters.flat_map(char::to_lowercase).collect();
        // A subscript, as in f_, is no gap.
        let name = if name.len() == 1 && heading.contains(['_', '-']) { "" } else { &name };
        if let Some((key, _)) = LAST_RESORTS.iter().find(|(_, names)| names.contains(&name)) {
            return Some((*key, Naming::LastResort));
        }
        let (key, names) = NAMES.iter().find(|(_, names)| names.contains(&name))?;
        Some((*key, if names[0] == name { Naming::Proper } else { Naming::Alias }))
    }
}

/// What to check, by `Key`.
#[derive(Debug, Default)]
pub struct Entry {
    values: [Option<String>; NAMES.len()],
    /// From other columns, whose names the texts have.
    pub parameters: Vec<(String, String)>,
    pub definitions: Vec<(String, String)>,
    pub unknown: Vec<String>,
}

/// Without what keeps a spreadsheet from reading text as a number or a formula.
fn scalar(value: &Value) -> Option<String> {
    let text = match value {
        Value::String(text) => text,
        Value::Number(number) => return Some(number.to_string()),
        _ => return None,
    };
    let quoted = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    Some(
        quoted.or_else(|| text.strip_prefix('\'').filter(|rest| !rest.contains('\''))).unwrap_or(text).into(),
    )
}

fn is_empty(value: &Value) -> bool {
    value.is_null() || value.as_str().is_some_and(|text| text.trim().is_empty())
}

fn number(text: String) -> String {
    numbers::exact(&text).unwrap_or(text)
}

/// An object, or text such as `a=g^3; b=2`.
fn definitions(value: &Value) -> Option<Vec<(String, String)>> {
    match value {
        Value::Object(map) => map.iter().map(|(k, v)| Some((k.clone(), number(scalar(v)?)))).collect(),
        Value::String(text) if text.trim_start().starts_with('{') => {
            definitions(&Value::Object(serde_json::from_str(&permpoly::quote_numbers(text).ok()?).ok()?))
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

/// The key of each pair, once aliases have given way.
fn keys_of(pairs: &[(String, Value)]) -> Result<Vec<Option<Key>>, String> {
    let named: Vec<_> = pairs.iter().map(|(heading, _)| Key::of_heading(heading)).collect();
    let is_proper = |key| named.contains(&Some((key, Naming::Proper)));
    let mut keys = Vec::new();
    for (found, (heading, value)) in named.iter().zip(pairs) {
        let gives_way = |key| {
            is_proper(key)
                || value.is_object()
                || (key == Key::Order && is_proper(Key::Q))
                || (key == Key::Id && keys.contains(&Some(key)))
        };
        let counts = |&(key, naming): &(Key, Naming)| match naming {
            Naming::Proper => true,
            Naming::Alias => !gives_way(key),
            Naming::LastResort => !gives_way(key) && !named.contains(&Some((key, Naming::Alias))),
        };
        let key = found.filter(counts).map(|(key, _)| key);
        if let Some(key) = key.filter(|_| keys.contains(&key)) {
            let name = NAMES[key as usize].1[0];
            return Err(format!("the key {name} comes twice, the second time as {heading:?}"));
        }
        keys.push(key);
    }
    Ok(keys)
}

impl Entry {
    pub fn get(&self, key: Key) -> Option<&str> {
        self.values[key as usize].as_deref()
    }

    pub fn new(pairs: impl IntoIterator<Item = (String, Value)>) -> Result<Self, String> {
        let pairs: Vec<_> = pairs.into_iter().collect();
        let mut entry = Self::default();
        let mut others = Vec::new();
        for (key, (heading, value)) in keys_of(&pairs)?.into_iter().zip(pairs) {
            match key {
                None if heading.is_empty() || heading.starts_with("for:") => {}
                None => others.push((heading, scalar(&value).filter(|_| !is_empty(&value)))),
                Some(_) if is_empty(&value) => {}
                Some(key) => entry.set(key, &heading, &value)?,
            }
        }
        entry.adopt(others);
        Ok(entry)
    }

    fn set(&mut self, key: Key, heading: &str, value: &Value) -> Result<(), String> {
        let text = || scalar(value).ok_or_else(|| format!("{heading} must be text or a number"));
        self.values[key as usize] = Some(match key {
            Key::Let => {
                self.definitions =
                    definitions(value).ok_or("let must be an object, or text such as `a=g^3; b=2`")?;
                return Ok(());
            }
            Key::F if value.is_array() => value.to_string(),
            Key::Modulus if value.is_array() => {
                let steps: Option<Vec<String>> = value.as_array().into_iter().flatten().map(scalar).collect();
                steps.filter(|_| value[0].is_string()).ok_or("a tower must be a list of texts")?.join("; ")
            }
            Key::Id | Key::F | Key::H => text()?,
            Key::Q | Key::Extension | Key::Order | Key::Ring | Key::Modulus | Key::R => {
                text().map(|text| numbers::grouped(&text).unwrap_or_else(|| number(text)))?
            }
        });
        Ok(())
    }

    /// Takes as parameters the columns whose names occur in what is read.
    fn adopt(&mut self, mut others: Vec<(String, Option<String>)>) {
        // Beside the key that uses them, these are parameters too.
        for (key, name, user) in [(Key::R, "r", Key::F), (Key::H, "h", Key::F), (Key::Q, "q", Key::Order)] {
            if self.get(user).is_some_and(|text| text.contains(name)) {
                others.splice(..0, self.values[key as usize].take().map(|value| (name.into(), Some(value))));
            }
        }
        let keyed = self.values[Key::Q as usize..].iter().flatten();
        let read = keyed.chain(self.definitions.iter().map(|(_, text)| text));
        let mut texts: String = read.filter(|_| !others.is_empty()).map(|text| plain(text)).collect();
        // From the right, since a column may use those before it.
        for (heading, value) in others.into_iter().rev() {
            let may_be_name = value.is_some()
                && plain(&heading).starts_with(char::is_alphabetic)
                && !["x", "g"].contains(&&*heading.to_lowercase());
            let name = [heading.clone(), heading.to_lowercase()]
                .into_iter()
                .find(|name| may_be_name && texts.contains(&plain(name)));
            match name.zip(value).filter(|(name, _)| {
                self.parameters.iter().chain(&self.definitions).all(|(known, _)| known != name)
            }) {
                Some((name, value)) => {
                    texts += &plain(&value);
                    self.parameters.insert(0, (name, number(value)));
                }
                None if OUTPUT_KEYS.contains(&&*heading.to_lowercase()) => {}
                None => self.unknown.insert(0, heading),
            }
        }
    }
}

/// With one spelling for each name, such as `gamma` for `γ`.
fn plain(text: &str) -> String {
    permpoly::Notation::plain(text).map_or_else(|_| text.into(), |plain| plain.trim().into())
}
