//! Gathers hits into classes, each shown by its first.

use indexmap::IndexMap;
use serde_json::Value;

use crate::algebra::Field;
use crate::error::Result;
use crate::map::Map;
use crate::search::{ClassLabel, Group, Hit, Keeping, Parsed, PendingHit, Row, equivalence, symmetry};
use crate::store::digest;

/// The most classes that wait for their field to be finished.
const MAX_CLASSES: usize = 1 << 20;

/// The hexadecimal digits of a class's name.
const NAME_DIGITS: usize = 32;

#[derive(Default)]
pub struct Gatherer {
    /// That of the latest row.
    field: Option<Field>,
    classes: IndexMap<String, Hit<Map>>,
    /// The first position of a row, and its group.
    group: Option<(u64, Option<Group>)>,
}

impl Gatherer {
    /// Whether the classes so far are whole, since `row` is of a later field.
    pub fn enters_field(&mut self, parsed: &Parsed, row: &Row) -> bool {
        let is_new = parsed.field_is_outermost && self.field != row.scope.field;
        if is_new {
            self.field = row.scope.field.clone();
        }
        is_new
    }

    /// `first` makes the hit, if `pending` is the first of its class.
    pub fn add(
        &mut self,
        parsed: &Parsed,
        (row, base): (&Row, u64),
        pending: &PendingHit,
        map: &Map,
        first: impl FnOnce() -> Hit<Map>,
    ) -> Result<()> {
        let property = parsed.search.checker.options.property;
        let form = map.quick_polynomial().and_then(|polynomial| equivalence::name(polynomial, property));
        let form = form
            .unwrap_or_else(|| (base + self.least(parsed, (row, base), pending.candidate.index)).to_string());
        let mut name = digest(&[&form, if pending.contradicts { "counterexample" } else { "hit" }]);
        name.truncate(NAME_DIGITS);
        if let Some(class) = self.classes.get_mut(&name).and_then(|hit| hit.0.class.as_mut()) {
            class.size += pending.candidate.size;
            return Ok(());
        }
        if self.classes.len() == MAX_CLASSES {
            return Err(limit!("there are too many classes: the limit is {MAX_CLASSES} in a field"));
        }
        let mut hit = first();
        hit.0.class = Some(ClassLabel { name: name.clone(), size: pending.candidate.size });
        self.classes.insert(name, hit);
        Ok(())
    }

    /// A hit that does not multiply out is known only by its row's group.
    fn least(&mut self, parsed: &Parsed, (row, base): (&Row, u64), index: u64) -> u64 {
        if self.group.as_ref().is_none_or(|(known, _)| *known != base) {
            let group = symmetry::template(parsed, row)
                .and_then(|template| symmetry::group(parsed, row, &template, Keeping::Verdicts, None));
            self.group = Some((base, group));
        }
        self.group.as_ref().and_then(|(_, group)| group.as_ref()).map_or(index, |group| group.least(index))
    }

    pub fn take(&mut self) -> impl Iterator<Item = Hit<Map>> + use<> {
        std::mem::take(&mut self.classes).into_values()
    }
}

/// Joins the lines of each class among hits that [`merge`](crate::search::merge) gave, since a class may lie
/// in several shards. Any other line stays as it is.
pub fn join_classes<'a>(hits: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let mut classes: IndexMap<String, (usize, Value, u64)> = IndexMap::new();
    for line in hits {
        match class_of(line) {
            Some((name, _, size)) if classes.contains_key(&name) => {
                classes[&name].2 = classes[&name].2.saturating_add(size);
                continue;
            }
            Some((name, hit, size)) => drop(classes.insert(name, (lines.len(), hit, size))),
            None => {}
        }
        lines.push(line.into());
    }
    for (place, mut hit, size) in classes.into_values() {
        hit["class_size"] = size.into();
        lines[place] = hit.to_string();
    }
    lines
}

pub fn class_of(line: &str) -> Option<(String, Value, u64)> {
    let hit: Value = line.contains("\"class_size\"").then(|| serde_json::from_str(line).ok())??;
    let name = hit.get("class")?.as_str()?.into();
    let size = hit.get("class_size")?.as_u64()?;
    Some((name, hit, size))
}
