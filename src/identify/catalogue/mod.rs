//! Published families as data.
//!
//! In one field, an `entry` has some `templates`, which are its outlines with the elements left open. `integers` solves for
//! exponents that have too many values to try. `members` finds the member that a map is equivalent to. `confirm` tests an entry by search.

mod confirm;
mod entry;
mod integers;
mod members;
mod templates;

use std::sync::{Arc, LazyLock};

pub use confirm::Confirmation;
pub use entry::Entry;
pub use members::{Comparison, Member, Target};
pub use templates::InField;

use crate::error::{Result, brief};

/// The most entries.
const MAX_ENTRIES: usize = 1 << 14;

/// Families of permutations, each with its condition and its source.
#[derive(Clone, Debug)]
pub struct Catalogue(Arc<Vec<Entry>>);

impl Catalogue {
    /// The one that comes with permpoly. It was compiled by a language model, and each entry says whether it was confirmed in its source.
    pub fn standard() -> Self {
        static STANDARD: LazyLock<Catalogue> = LazyLock::new(|| {
            let text = include_str!("../../../data/catalogue.jsonl");
            Catalogue(Arc::default()).with(text).expect("the tests read the standard catalogue")
        });
        STANDARD.clone()
    }

    /// With the entries of a text too. Each is a JSON object, and they follow each other or stand in a list.
    ///
    /// # Errors
    /// If an entry is invalid, or has the id of another.
    pub fn with(&self, text: &str) -> Result<Self> {
        let mut entries = self.0.to_vec();
        for value in serde_json::Deserializer::from_str(text.trim_start_matches('\u{feff}')).into_iter() {
            let value: serde_json::Value =
                value.map_err(|error| invalid!("the catalogue is not JSON: {error}"))?;
            for item in value.as_array().cloned().unwrap_or(vec![value]) {
                ensure!(
                    entries.len() < MAX_ENTRIES,
                    limit!("the limit for a catalogue is {MAX_ENTRIES} entries")
                );
                let place = entries.len() - self.0.len() + 1;
                let entry = Entry::read(item)
                    .map_err(|error| error.about(format_args!("in entry {place} of the catalogue")))?;
                ensure!(
                    entries.iter().all(|other| other.id() != entry.id()),
                    invalid!("two entries have the id `{}`", brief(entry.id()))
                );
                entries.push(entry);
            }
        }
        ensure!(entries.len() > self.0.len(), invalid!("the catalogue has no entry"));
        Ok(Self(entries.into()))
    }

    /// All of them, in order.
    pub fn entries(&self) -> &[Entry] {
        &self.0
    }

    /// Those that have each of these words, in any case.
    pub fn search<'a>(&'a self, words: &str) -> impl Iterator<Item = &'a Entry> + use<'a> {
        let words: Vec<String> = words.split_whitespace().map(str::to_lowercase).collect();
        self.0.iter().filter(move |entry| {
            let text = entry.to_string().to_lowercase();
            words.iter().all(|word| text.contains(word))
        })
    }
}
