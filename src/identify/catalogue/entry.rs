//! One published family, as it is stored.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::algebra::Field;
use crate::classify::fields::Fields;
use crate::construct::Class;
use crate::error::{Error, Result, one_line};
use crate::family::{Recipe, Text};
use crate::notation::{Binding, Notation, Scope};
use crate::store::json::json_line;

/// That of the format.
const VERSION: u32 = 1;

/// The most parameters, and the largest K of F_{q^K}.
const MAX_PARAMETERS: usize = 8;
const MAX_EXTENSION: usize = 64;

/// What was found in a public source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Confirmed {
    Statement,
    Citation,
    #[default]
    Nothing,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Stored {
    id: String,
    source: String,
    #[serde(default)]
    confirmed: Confirmed,
    #[serde(skip_serializing_if = "Option::is_none")]
    q: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    extension: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    order: Option<String>,
    #[serde(default, rename = "for")]
    loops: Vec<String>,
    #[serde(default, rename = "let")]
    definitions: Vec<String>,
    #[serde(default, rename = "where")]
    pub filters: Vec<String>,
    pub f: Option<String>,
    pub condition: Option<String>,
    #[serde(default)]
    pub necessary: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    class: Option<String>,
}

/// A family with its condition and its source. It prints as a few lines for people.
#[derive(Clone, Debug)]
pub struct Entry {
    pub(super) stored: Stored,
    /// The class of Hou and Pallozzi Lavorante whose test is the condition.
    pub(super) class: Option<Class>,
}

/// An entry's texts, read in one scope.
pub(super) struct Texts {
    /// The parameters have no values.
    pub scope: Scope,
    /// The place of each in the scope, and its domain.
    pub parameters: Vec<(usize, Recipe)>,
    pub filters: Vec<Text>,
    pub f: Option<Text>,
    pub condition: Option<Text>,
}

fn assignments(list: &[String]) -> Result<Vec<(&str, &str)>> {
    list.iter()
        .map(|text| text.split_once('=').map(|(name, value)| (name.trim(), value)))
        .collect::<Option<_>>()
        .ok_or_else(|| invalid!("each item of `for` and `let` is NAME=VALUE"))
}

impl Entry {
    pub(super) fn read(mut value: Value) -> Result<Self> {
        let version = value.as_object_mut().ok_or_else(|| invalid!("it is no JSON object"))?.remove("schema");
        ensure!(
            version.is_none_or(|version| version == VERSION),
            invalid!("its `schema` is not {VERSION}; it may be of a later permpoly")
        );
        let stored: Stored =
            serde_json::from_value(value).map_err(|error| invalid!("{}", one_line(&error.to_string())))?;
        ensure!(stored.q.is_some() != stored.order.is_some(), invalid!("it needs either `q` or `order`"));
        ensure!(
            stored.extension.is_none_or(|k| stored.q.is_some() && (1..=MAX_EXTENSION).contains(&k)),
            invalid!("`extension` goes with `q`, and is from 1 to {MAX_EXTENSION}")
        );
        ensure!(stored.loops.len() <= MAX_PARAMETERS, limit!("the limit is {MAX_PARAMETERS} parameters"));
        let class = stored.class.as_deref().map(str::parse).transpose()?;
        ensure!(class.is_some() || stored.f.is_some(), invalid!("it needs a family `f`"));
        ensure!(
            class.is_none() || stored.q.is_some() && stored.extension.unwrap_or(2) == 2,
            invalid!("a `class` is over F_{{q^2}}")
        );
        let entry = Self { stored, class };
        entry.texts(entry.fields()?, None, 1)?;
        Ok(entry)
    }

    /// The name that it goes by.
    pub fn id(&self) -> &str {
        &self.stored.id
    }

    /// Where it was published.
    pub fn source(&self) -> &str {
        &self.stored.source
    }

    /// Whether its statement was found in that source. If not, the attribution is from memory.
    pub fn is_confirmed(&self) -> bool {
        self.stored.confirmed == Confirmed::Statement
    }

    /// Whether its condition is necessary too, and not only sufficient.
    pub fn is_necessary(&self) -> bool {
        self.stored.necessary
    }

    /// The line that `permpoly catalogue --json` prints. [`Catalogue::with`](crate::Catalogue::with) reads it back.
    pub fn to_json(&self) -> String {
        json_line(json!(self.stored))
    }

    /// The source, with a mark unless it is confirmed.
    pub(crate) fn citation(&self) -> String {
        let mark = match self.stored.confirmed {
            Confirmed::Statement => "",
            Confirmed::Citation => " [statement unconfirmed]",
            Confirmed::Nothing => " [unconfirmed]",
        };
        one_line(self.source()) + mark
    }

    /// K, or `None` if its fields are given by their order.
    pub(super) fn extension(&self) -> Option<usize> {
        self.stored.q.as_ref().map(|_| self.stored.extension.unwrap_or(2))
    }

    pub(super) fn fields(&self) -> Result<Fields> {
        Fields::read(
            &Notation::new(),
            self.stored.q.iter().chain(&self.stored.order).next().map_or("q", |size| size),
            None,
        )
    }

    pub(super) fn loops(&self) -> Result<Vec<(&str, &str)>> {
        assignments(&self.stored.loops)
    }

    pub(super) fn definitions(&self) -> Result<Vec<(&str, &str)>> {
        assignments(&self.stored.definitions)
    }

    /// `place` is the value of the letter in the size of its fields.
    pub(super) fn texts(&self, fields: Fields, field: Option<&Field>, place: u64) -> Result<Texts> {
        let mut scope = Scope::new(field, None, None, false);
        scope.spans_fields = true;
        scope.bind(&fields.progression.variable.to_string(), Binding::Integer(place.into()))?;
        let mut parameters = Vec::new();
        for (name, domain) in self.loops()? {
            let recipe = Recipe::parse(&scope, domain)?;
            let is_group = matches!(recipe, Recipe::Field { .. } | Recipe::Roots(_));
            let is_list = matches!(recipe, Recipe::List(_)) && recipe.is_integer();
            ensure!(
                is_group || is_list,
                invalid!("a domain is a list of integers and ranges, or field, subfield or mu")
            );
            scope.bind(name, Binding::Open { integer: is_list })?;
            parameters.push((scope.names.len() - 1, recipe));
        }
        self.definitions()?.into_iter().try_for_each(|(name, text)| scope.define(name, text))?;
        let read = |text: &String| Text::parse(&scope, text);
        let filters = self.stored.filters.iter().map(read).collect::<Result<_, Error>>()?;
        let [f, condition] =
            [&self.stored.f, &self.stored.condition].map(|text| text.as_ref().map(read).transpose());
        Ok(Texts { parameters, filters, f: f?, condition: condition?, scope })
    }

    /// The family on one line, with its fields and its parameters.
    pub(crate) fn family(&self) -> String {
        let Stored { q, order, loops, definitions, filters, f, .. } = &self.stored;
        let field = self.extension().map_or("GF(q)".into(), |k| format!("GF(q^{k})"));
        let size = q.iter().chain(order).filter(|size| *size != "q").map(|size| format!("q = {size}"));
        let loops = loops.iter().map(|each| each.replacen('=', " in ", 1));
        let premises: Vec<String> =
            size.chain(loops).chain(definitions.iter().chain(filters).cloned()).collect();
        let with = if premises.is_empty() { String::new() } else { format!(" with {}", premises.join(", ")) };
        one_line(&format!("{} over {field}{with}", f.as_deref().unwrap_or("X^r h(X^(q-1))")))
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let link = if self.is_necessary() { "exactly when" } else { "if" };
        let claim = match (self.class, &self.stored.condition) {
            (Some(class), _) => format!("permutes if it passes the test of `permpoly class {class}`"),
            (None, Some(condition)) => format!("permutes {link} {}", one_line(condition)),
            (None, None) => "always permutes".into(),
        };
        write!(f, "{}: {}\n  {claim}\n  {}", one_line(self.id()), self.family(), self.citation())
    }
}
