//! How far an exact scan has got, and its checkpoints.
//!
//! A process on its own keeps its bitmap in the checkpoint. In a team, each member first saves its own
//! beside that, under one of two names in turn. Only then does the first member's checkpoint say which
//! name counts, so a kill at any moment leaves a whole set.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::team::Team;
use crate::error::Error;
use crate::run::monitor::Halt;
use crate::store::checkpoint::{Checkpoint, Payload};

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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    team: Option<Set>,
}

/// The files of a team.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
struct Set {
    ranks: u64,
    generation: u64,
}

pub struct Ledger<'a> {
    checkpoint: Checkpoint,
    team: &'a dyn Team,
    generation: u64,
}

impl Position {
    /// Before the pass that starts at this key.
    pub fn before(key: u64, marked: Option<u64>) -> Self {
        Self { window: key..key, point: 0, marked }
    }
}

impl<'a> Ledger<'a> {
    pub fn new(checkpoint: Checkpoint, team: &'a dyn Team) -> Self {
        Self { checkpoint, team, generation: 0 }
    }

    pub fn is_due(&self) -> bool {
        self.team.least((!self.checkpoint.is_due()).into()) == 0
    }

    /// For threads that must not speak to the team.
    pub fn checkpoint(&self) -> &Checkpoint {
        &self.checkpoint
    }

    /// The stored position, with this member's bitmap if it is inside a pass.
    pub fn load(&mut self) -> Result<Option<(Position, Option<Payload>)>, Halt> {
        let team = self.team;
        let own = if team.member().index == 0 { self.checkpoint.load::<State>() } else { Ok(None) };
        let (state, payload) = team.together(own.map_err(Halt::from))?.unzip();
        let shared = team.broadcast(0, serde_json::json!(state).to_string());
        let Ok(Some(state)) = serde_json::from_str::<Option<State>>(&shared) else { return Ok(None) };
        let Set { ranks, generation } = state.team.unwrap_or(Set { ranks: 1, generation: 0 });
        self.generation = generation % 2;
        if state.position.point == 0 {
            return Ok(Some((state.position, None)));
        }
        if ranks != team.size() {
            return Err(self
                .checkpoint
                .refusal(&format!("is for {}, not {}", processes(ranks), processes(team.size())))
                .into());
        }
        let payload = if ranks == 1 {
            payload
        } else {
            Some(team.together(self.load_own(&state).map_err(Halt::from))?)
        };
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
    pub fn save(&mut self, position: &Position, bitmap: &[u8]) -> Result<(), Halt> {
        let team = self.team;
        let mut state = State { position: position.clone(), team: None };
        if team.size() == 1 {
            return Ok(self.checkpoint.save(&state, bitmap)?);
        }
        let generation = self.generation + 1;
        state.team = Some(Set { ranks: team.size(), generation });
        let own = if position.point > 0 { self.file(generation).save(&state, bitmap) } else { Ok(()) };
        team.together(own.map_err(Halt::from))?;
        let shared = if team.member().index == 0 { self.checkpoint.save(&state, &[]) } else { Ok(()) };
        team.together(shared.map_err(Halt::from))?;
        self.file(self.generation).discard();
        self.checkpoint.restart_interval();
        self.generation = generation;
        Ok(())
    }

    fn file(&self, generation: u64) -> Checkpoint {
        self.checkpoint.beside(&format!(
            ".rank-{}{}",
            self.team.member().index,
            ['a', 'b'][generation as usize % 2]
        ))
    }
}

fn processes(ranks: u64) -> String {
    if ranks == 1 { "one process".into() } else { format!("{ranks} MPI ranks") }
}
