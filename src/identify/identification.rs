//! What kind of map a function is, and which entries of a catalogue it belongs to.

use std::fmt;

use num_bigint::BigUint;
use serde_json::{Value, json};

use super::catalogue::{Comparison, InField, Member, Target};
use super::equivalence::{as_polynomial, as_written};
use super::moves::Outline;
use super::names::Name;
use super::{Catalogue, Entry, Move};
use crate::algebra::{Field, Style};
use crate::check::{Checker, FieldJson};
use crate::error::{Result, one_line};
use crate::map::Map;
use crate::notation::{Binding, Spelling, spelling};
use crate::store::json::json_line;
use crate::study::job::{attempt, prepared};

/// A member of a published family that a map is equivalent to.
#[derive(Clone, Debug)]
pub struct Match {
    entry: Entry,
    member: Member,
}

/// What [`Checker::identify`] found. It prints as a report for people.
#[derive(Clone, Debug)]
pub struct Identification {
    map: Map,
    /// Or why it has none.
    name: Result<Name, String>,
    /// Or why no entry was compared.
    lookup: Result<Lookup, String>,
}

#[derive(Clone, Debug, Default)]
struct Lookup {
    matches: Vec<Match>,
    /// The entries that the map is not in, and the ids of those for which that is known only as they are written.
    absent: usize,
    as_written: Vec<String>,
    /// The id of each of the others, with the reason.
    open: Vec<(String, String)>,
}

/// A catalogue, with its entries as they are in the latest field.
pub struct Identifier {
    catalogue: Catalogue,
    latest: Option<(Field, Vec<InField>)>,
}

impl Checker {
    /// Names the map that a function comes to, and finds the entries of a catalogue that it is equivalent to a member of.
    ///
    /// ```
    /// use permpoly::{Catalogue, Checker, Field, Map};
    ///
    /// let f = Map::parse(&Field::quadratic("2^64")?, "X^4 + X^(q+3) + X^(3q+1)")?;
    /// let found = Checker::new().identify(&f, &Catalogue::standard())?;
    /// assert_eq!((found.kind(), found.degree()), (Some("additive"), Some(4u32.into())));
    /// # Ok::<(), permpoly::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a text of an entry has no meaning in this field, and as for [`Checker::describe`].
    pub fn identify(&self, map: &Map, catalogue: &Catalogue) -> Result<Identification> {
        Identifier::new(catalogue).identify(map, self)
    }
}

impl Identifier {
    pub fn new(catalogue: &Catalogue) -> Self {
        Self { catalogue: catalogue.clone(), latest: None }
    }

    pub fn identify(&mut self, map: &Map, checker: &Checker) -> Result<Identification> {
        let checker = &prepared(checker)?;
        let lookup = attempt(checker, || self.look_up(map, checker))?;
        let unnamed = || limit!("no rational map of low degree, and none with a name, was found");
        let name = attempt(checker, || Name::of(map, checker)?.ok_or_else(unnamed))?;
        Ok(Identification { map: map.clone(), name, lookup })
    }

    fn entries(&mut self, field: &Field) -> Result<&mut Vec<InField>> {
        let latest = match self.latest.take().filter(|(latest, _)| latest == field) {
            Some(latest) => latest,
            None => {
                let mut views = Vec::new();
                let read = |entry: &Entry| {
                    InField::new(entry, field, &mut views).map_err(|error| about(error, entry)).transpose()
                };
                (field.clone(), self.catalogue.entries().iter().filter_map(read).collect::<Result<_>>()?)
            }
        };
        Ok(&mut self.latest.insert(latest).1)
    }

    fn look_up(&mut self, map: &Map, checker: &Checker) -> Result<Lookup> {
        let written = as_written(map)?;
        let reduced = match &written {
            Some(outline) if outline.exponent.is_none() => None,
            Some(_) => map.quick_polynomial().map(Outline::of),
            None => as_polynomial(map, checker)?,
        };
        let outlines: Vec<Outline> =
            written.into_iter().chain(reduced).map(Outline::without_constant).collect();
        ensure!(
            !outlines.is_empty(),
            limit!("it is too large to multiply out, and has more than one power of a sum")
        );
        let target = Target { map, outlines, polynomial: map.quick_polynomial() };
        let mut lookup = Lookup::default();
        for each in self.entries(map.field())? {
            let id = each.entry.id().to_string();
            match each.compare(&target).map_err(|error| about(error, &each.entry))? {
                Comparison::Member(member) => {
                    lookup.matches.push(Match { entry: each.entry.clone(), member: *member })
                }
                Comparison::Absent => {}
                Comparison::AbsentAsWritten => lookup.as_written.push(id),
                Comparison::Open(reason) => lookup.open.push((id, reason)),
            }
        }
        lookup.absent = self.catalogue.entries().len() - lookup.matches.len() - lookup.open.len();
        Ok(lookup)
    }
}

fn about(error: crate::Error, entry: &Entry) -> crate::Error {
    match error.kind() {
        crate::ErrorKind::Invalid => error.about(format_args!("in the entry {}", one_line(entry.id()))),
        _ => error,
    }
}

impl Match {
    /// The family.
    pub fn entry(&self) -> &Entry {
        &self.entry
    }

    /// Each parameter's name, and its value in plain notation. They meet the entry's condition.
    pub fn parameters(&self) -> Vec<(String, String)> {
        self.values(Style::PLAIN)
    }

    /// The member that has those values.
    pub fn member(&self) -> &Map {
        &self.member.map
    }

    /// What takes the member to the map.
    pub fn found_move(&self) -> &Move {
        &self.member.found
    }

    fn values(&self, style: Style) -> Vec<(String, String)> {
        let text = |value: &Binding| match value {
            Binding::Integer(value) => value.to_string(),
            Binding::Element(value) => style.element(self.member.map.field(), value),
            _ => String::new(),
        };
        self.member.parameters.iter().map(|(name, value)| (name.clone(), text(value))).collect()
    }

    fn json(&self) -> Value {
        let entry = &self.entry;
        json!({
            "id": entry.id(),
            "source": entry.source(),
            "confirmed": entry.is_confirmed(),
            "family": entry.family(),
            "parameters": self.parameters().into_iter().collect::<Value>(),
            "move": Value::from_iter(Move::keys(Some(self.found_move()))),
        })
    }
}

impl Identification {
    /// `power`, `redei`, `dickson`, `additive`, `subadditive`, `lattes` or a `composition` of those; `mobius` or `constant`;
    /// or `other` for a rational map that is none of them. `None` if no rational map was found.
    pub fn kind(&self) -> Option<&'static str> {
        self.name.as_ref().ok().map(Name::kind)
    }

    /// That of the rational map.
    pub fn degree(&self) -> Option<BigUint> {
        self.name.as_ref().ok().map(Name::degree)
    }

    /// The entries that it belongs to. If there is none, that does not make it new.
    pub fn matches(&self) -> &[Match] {
        self.lookup.as_ref().map_or(&[], |lookup| &lookup.matches)
    }

    /// Whether it has a kind, or was compared with the catalogue.
    pub fn has_answer(&self) -> bool {
        self.name.is_ok() || self.lookup.is_ok()
    }

    /// On one line.
    pub fn summary(&self) -> String {
        let id = |found: &Match| {
            one_line(found.entry.id()) + if found.entry.is_confirmed() { "" } else { " [unconfirmed]" }
        };
        let lookup = match &self.lookup {
            Err(_) => "not compared with the catalogue".into(),
            Ok(Lookup { matches, absent, .. }) if matches.is_empty() => format!("not among these {absent}"),
            Ok(Lookup { matches, .. }) => {
                format!("in {}", matches.iter().map(id).collect::<Vec<_>>().join(", "))
            }
        };
        format!("{}; {lookup}", self.name.as_ref().map_or("no name found".into(), Name::summary))
    }

    pub(crate) fn json(&self) -> Value {
        let mut object =
            self.name.as_ref().map_or_else(|_| json!({ "kind": null, "degree": null }), Name::json);
        let lookup = self.lookup.as_ref().ok();
        let open = |lookup: &Lookup| {
            lookup.open.iter().map(|(id, reason)| json!({ "id": id, "reason": reason })).collect::<Value>()
        };
        object["matches"] =
            json!(lookup.map(|lookup| lookup.matches.iter().map(Match::json).collect::<Value>()));
        object["not_among"] = json!(lookup.map(|lookup| lookup.absent));
        object["compared_as_written"] = json!(lookup.map(|lookup| &lookup.as_written));
        object["not_compared"] = json!(lookup.map(open));
        object["reason"] = json!(self.lookup.as_ref().err().or(self.name.as_ref().err()));
        object
    }

    /// The line that `permpoly identify --json` prints.
    pub fn to_json(&self) -> String {
        let polynomial = if self.has_answer() { self.map.canonical() } else { self.map.to_string() };
        let mut line = json!({ "field": FieldJson::of(self.map.field()), "polynomial": polynomial });
        self.json().as_object().into_iter().flatten().for_each(|(key, value)| line[key] = value.clone());
        json_line(line)
    }

    /// The identity of each match, for a paper. The rest is in comments.
    pub fn to_latex(&self) -> String {
        let field = self.map.field();
        let spelling = Spelling::usual(field);
        let style = Style { q: None, ..spelling.dress(Style::LATEX) };
        let root = if field.degree() > 1 {
            format!(", where ${} = 0$", style.modulus(field))
        } else {
            String::new()
        };
        let f = spelling::written(&self.map, style);
        let mut text = format!(
            "% {}\nOn $\\mathbb{{F}}_{{{}}}${root}, let\n\\[ f(X) = {f}. \\]\n",
            self.summary(),
            field.order()
        );
        for found in self.matches() {
            let (identity, member) =
                (found.found_move().text("F", style), spelling::written(found.member(), style));
            text += &format!(
                "% {}\nThen\n\\[ f(X) = {identity}, \\qquad \\mbox{{where }} F(X) = {member}. \\]\n",
                found.entry.citation()
            );
        }
        text
    }
}

impl fmt::Display for Identification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.name {
            Ok(name) => write!(f, "f comes to {}{}", name.summary(), name.details())?,
            Err(reason) => write!(f, "no name: {reason}")?,
        }
        let Lookup { matches, absent, as_written, open } = match &self.lookup {
            Ok(lookup) => lookup,
            Err(reason) => return write!(f, "\nnot compared with the catalogue: {reason}"),
        };
        for found in matches {
            write!(f, "\nf is in {}\n  f(X) = {}", found.entry, found.found_move().text("F", Style::PLAIN))?;
            let values: Vec<String> =
                found.parameters().iter().map(|(name, value)| format!("{name} = {value}")).collect();
            write!(
                f,
                ", where F is the member{}{}",
                if values.is_empty() { "" } else { " with " },
                values.join(", ")
            )?;
        }
        write!(
            f,
            "\nf is not among {} {absent} entries of the catalogue, which is model-compiled",
            if matches.is_empty() { "these" } else { "the other" }
        )?;
        if !as_written.is_empty() {
            let ids = if as_written.len() > 8 {
                format!("{} of them", as_written.len())
            } else {
                one_line(&as_written.join(", "))
            };
            write!(f, "\n  compared only as written, since a power of a sum does not multiply out: {ids}")?;
        }
        open.iter()
            .try_for_each(|(id, reason)| write!(f, "\nnot compared with all of {}: {reason}", one_line(id)))
    }
}
