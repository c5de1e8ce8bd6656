//! How far a search has got, and its checkpoint.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::run::limits;
use crate::search::{Journal, Record, Summary};
use crate::store::Checkpoint;

/// Every candidate before `next` is in `summary`.
#[derive(Default, Serialize, Deserialize)]
pub struct State {
    pub next: u64,
    pub summary: Summary,
    /// The name of the group, if the row that `next` lies in is counted by classes. Then `summary` has
    /// each class that starts before `next`.
    #[serde(rename = "weighed", default, skip_serializing_if = "Option::is_none")]
    pub counted_by: Option<String>,
    /// Whether some hits were only counted, and are not in the journal.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub omits_hits: bool,
    #[serde(rename = "survey", default, skip_serializing_if = "Option::is_none")]
    pub class_pass: Option<ClassPass>,
}

/// The class pass of the row that `next` lies in.
#[derive(Serialize, Deserialize)]
pub struct ClassPass {
    /// The row's first position, and the name of its group.
    pub base: u64,
    pub group: String,
    /// The classes that start before this index have been decided, and have so many candidates.
    pub frontier: u64,
    pub covered: u64,
    /// The end of the payload holds those that may permute.
    bytes: usize,
    #[serde(skip)]
    pub found: Journal,
}

impl ClassPass {
    pub fn new(base: u64, group: String, frontier: u64) -> Self {
        Self { base, group, frontier, covered: 0, bytes: 0, found: Journal::default() }
    }
}

pub struct Progress {
    pub state: State,
    pub journal: Journal,
    checkpoint: Option<Checkpoint>,
}

impl Progress {
    /// Goes on from the checkpoint, if there is one and it will do. The search starts at `first`.
    pub fn resume(checkpoint: Option<Checkpoint>, first: u64, needs_hits: bool) -> Result<Self> {
        let state = State { next: first, ..State::default() };
        let mut fresh = Self { state, journal: Journal::default(), checkpoint };
        let Some(checkpoint) = &fresh.checkpoint else { return Ok(fresh) };
        let Some((mut state, payload)) = checkpoint.load::<State>()? else {
            return fresh.save().map(|()| fresh);
        };
        let mut bytes = vec![0; payload.len as usize];
        payload.read(&mut bytes)?;
        if let Some(class_pass) = &mut state.class_pass {
            let found = bytes.len().checked_sub(class_pass.bytes).map(|start| bytes.split_off(start));
            class_pass.found = found.and_then(Journal::from_bytes).ok_or_else(|| checkpoint.damaged())?;
        }
        let journal =
            Journal::from_bytes(bytes).filter(|_| state.next >= first).ok_or_else(|| checkpoint.damaged())?;
        if needs_hits && state.omits_hits {
            limits::note(
                "the checkpoint only counted, and does not have the hits, so the search starts again",
            );
            return Ok(fresh);
        }
        if journal.open() != state.summary.counts.undecided {
            limits::note(
                "the checkpoint does not say which candidates were undecided, so the search starts again",
            );
            return Ok(fresh);
        }
        state.summary.forget_undecided();
        limits::note("resuming from the checkpoint");
        Ok(Self { state, journal, ..fresh })
    }

    pub fn is_stored(&self) -> bool {
        self.checkpoint.is_some()
    }

    pub fn record(&mut self, record: Record) {
        if self.is_stored() {
            self.journal.push(record);
        }
    }

    /// The error for a checkpoint whose classes are not those of this search.
    pub fn other_classes(&self) -> Error {
        let why = "counts by other classes than this search has";
        self.checkpoint.as_ref().map_or_else(|| internal!("{why}"), |checkpoint| checkpoint.refusal(why))
    }

    pub fn save_if_due(&mut self) -> Result<()> {
        if self.checkpoint.as_ref().is_some_and(Checkpoint::is_due) { self.save() } else { Ok(()) }
    }

    pub fn save(&mut self) -> Result<()> {
        let Some(checkpoint) = &mut self.checkpoint else { return Ok(()) };
        let Some(class_pass) = &mut self.state.class_pass else {
            return checkpoint.save(&self.state, self.journal.bytes());
        };
        class_pass.bytes = class_pass.found.bytes().len();
        let payload = [self.journal.bytes(), class_pass.found.bytes()].concat();
        checkpoint.save(&self.state, &payload)
    }
}
