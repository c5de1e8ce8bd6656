//! Why a question is left undecided, and what would help.

use std::fmt;
use std::time::Duration;

use bytesize::ByteSize;

use crate::error::Setting;

pub const YEAR: f64 = 365.25 * 86400.0;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reason {
    pub cause: Cause,
    pub advice: Option<Advice>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The limit, and the stage that it ran out in.
    Time(Duration, Option<&'static str>),
    /// The limit that the work needs, if that is known.
    Memory(Option<u64>),
    /// No method reaches so far.
    OutOfReach(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Advice {
    Raise(Setting),
    /// Raise the time limit, and keep a checkpoint.
    Resume,
    /// A sentence about another method.
    Alternative(String),
}

impl Reason {
    pub fn out_of_reach(cause: impl Into<String>) -> Self {
        Self { cause: Cause::OutOfReach(cause.into()), advice: None }
    }

    pub fn advising(self, advice: Advice) -> Self {
        Self { advice: Some(advice), ..self }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Time(limit, stage) => {
                write!(f, "the time limit of {} ran out", span(limit.as_secs_f64()))?;
                stage.map_or(Ok(()), |stage| write!(f, " while {stage}"))
            }
            Self::Memory(Some(bytes)) => write!(f, "it needs {} of memory", ByteSize(*bytes)),
            Self::Memory(None) => f.write_str("it needs more memory than the limit"),
            Self::OutOfReach(cause) => f.write_str(cause),
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use Setting::{Checkpoint, TimeLimit};
        write!(f, "{}", self.cause)?;
        match &self.advice {
            None => Ok(()),
            Some(Advice::Raise(setting)) => write!(f, "; raise {setting}"),
            Some(Advice::Resume) => write!(f, "; raise {TimeLimit}, and use {Checkpoint} to go on from here"),
            Some(Advice::Alternative(sentence)) => write!(f, "; {sentence}"),
        }
    }
}

/// A rough length of time in words.
pub fn span(seconds: f64) -> String {
    let units = [(YEAR, "years"), (86400.0, "days"), (3600.0, "hours"), (60.0, "minutes")];
    match units.into_iter().find(|(size, _)| seconds >= 2.0 * size) {
        Some((size, name)) if seconds / size >= 1e6 => format!("{:.0e} {name}", seconds / size),
        Some((size, name)) => format!("{:.0} {name}", seconds / size),
        None if seconds < 1.0 => format!("{:.0} ms", seconds * 1e3),
        None => format!("{seconds:.0} s"),
    }
}
