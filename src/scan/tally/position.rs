//! How far an exact scan has got, and its checkpoints.
//!
//! A process on its own keeps its bitmap in the checkpoint. Among several, each member first saves its own
//! beside that, under one of two names in turn. Only then does the first member's checkpoint say which
//! name counts, so a kill at any moment leaves a whole set.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::scan::Processes;
use crate::store::{Checkpoint, Payload};

/// The keys before `window` are distinct. The bitmap is that of the points before `point`.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Position {
    pub window: Range<u64>,
    pub point: u64,
    /// The keys that came before the window. Not every checkpoint has it.
    #[serde(default)]
    pub marked: Option<u64>,
}

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
struct State {
    #[serde(flatten)]
    position: Position,
    #[serde(rename = "team", default, skip_serializing_if = "Option::is_none")]
    processes: Option<Set>,
}

/// The files of a group of processes.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
struct Set {
    ranks: u64,
    generation: u64,
}

pub struct ScanCheckpoint<'a> {
    checkpoint: Checkpoint,
    processes: &'a dyn Processes,
    generation: u64,
}

impl Position {
    /// Before the pass that starts at this key.
    pub fn before(key: u64, marked: Option<u64>) -> Self {
        Self { window: key..key, point: 0, marked }
    }
}

impl<'a> ScanCheckpoint<'a> {
    pub fn new(checkpoint: Checkpoint, processes: &'a dyn Processes) -> Self {
        Self { checkpoint, processes, generation: 0 }
    }

    pub fn is_due(&self) -> bool {
        self.processes.least((!self.checkpoint.is_due()).into()) == 0
    }

    /// For threads that must not speak to the processes.
    pub fn checkpoint(&self) -> &Checkpoint {
        &self.checkpoint
    }

    /// The stored position, with this member's bitmap if it is inside a pass.
    pub fn load(&mut self) -> Result<Option<(Position, Option<Payload>)>> {
        let processes = self.processes;
        let own = if processes.member().index == 0 { self.checkpoint.load::<State>() } else { Ok(None) };
        let (state, payload) = processes.together(own)?.unzip();
        let shared = processes.broadcast(0, serde_json::json!(state).to_string());
        let Ok(Some(state)) = serde_json::from_str::<Option<State>>(&shared) else { return Ok(None) };
        let Set { ranks, generation } = state.processes.unwrap_or(Set { ranks: 1, generation: 0 });
        self.generation = generation % 2;
        if state.position.point == 0 {
            return Ok(Some((state.position, None)));
        }
        if ranks != processes.size() {
            let [stored, running] = [ranks, processes.size()].map(describe);
            return Err(self.checkpoint.refusal(&format!("is for {stored}, not {running}")));
        }
        let payload = if ranks == 1 { payload } else { Some(processes.together(self.load_own(&state))?) };
        Ok(Some((state.position, payload)))
    }

    fn load_own(&self, state: &State) -> Result<Payload, Error> {
        let file = self.file(self.generation);
        match file.load::<State>()? {
            Some((stored, payload)) if stored == *state => Ok(payload),
            Some(_) => Err(file.damaged()),
            None => Err(self.checkpoint.refusal(&format!("lacks its file {}", file.path().display()))),
        }
    }

    /// `bitmap` is this member's.
    pub fn save(&mut self, position: &Position, bitmap: &[u8]) -> Result<()> {
        let processes = self.processes;
        let mut state = State { position: position.clone(), processes: None };
        if processes.size() == 1 {
            return self.checkpoint.save(&state, bitmap);
        }
        let generation = self.generation + 1;
        state.processes = Some(Set { ranks: processes.size(), generation });
        let own = if position.point > 0 { self.file(generation).save(&state, bitmap) } else { Ok(()) };
        processes.together(own)?;
        let shared = if processes.member().index == 0 { self.checkpoint.save(&state, &[]) } else { Ok(()) };
        processes.together(shared)?;
        self.file(self.generation).discard();
        self.checkpoint.restart_interval();
        self.generation = generation;
        Ok(())
    }

    fn file(&self, generation: u64) -> Checkpoint {
        let letter = ['a', 'b'][generation as usize % 2];
        self.checkpoint.beside(&format!(".rank-{}{letter}", self.processes.member().index))
    }
}

fn describe(ranks: u64) -> String {
    if ranks == 1 { "one process".into() } else { format!("{ranks} MPI ranks") }
}
