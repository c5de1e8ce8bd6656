//! The processes that share a scan. All of them make the same calls in the same order.

use crate::error::{Error, ErrorKind};
use crate::run::monitor::Halt;
use crate::store::shard::Part;

/// The kinds of error, as they are sent. `None` is an undecided end.
const KINDS: [Option<ErrorKind>; 8] = [
    None,
    Some(ErrorKind::Invalid),
    Some(ErrorKind::Undefined),
    Some(ErrorKind::Limit),
    Some(ErrorKind::Io),
    Some(ErrorKind::Cancelled),
    Some(ErrorKind::Internal),
    Some(ErrorKind::TimedOut),
];

pub trait Team {
    /// This process's place.
    fn member(&self) -> Part;
    /// Every member's value, in order.
    fn gather(&self, value: u64) -> Vec<u64>;
    /// The text of the member `from`.
    fn broadcast(&self, from: usize, text: String) -> String;
    /// Sends each member in turn its count of `sent`.
    fn exchange(&self, sent: &[u64], counts: &[usize], received: &mut Vec<u64>) -> Result<(), Halt>;
}

/// A process on its own.
pub struct Alone;

impl Team for Alone {
    fn member(&self) -> Part {
        Part::WHOLE
    }

    fn gather(&self, value: u64) -> Vec<u64> {
        vec![value]
    }

    fn broadcast(&self, _: usize, text: String) -> String {
        text
    }

    fn exchange(&self, sent: &[u64], _: &[usize], received: &mut Vec<u64>) -> Result<(), Halt> {
        sent.clone_into(received);
        Ok(())
    }
}

impl dyn Team + '_ {
    pub fn size(&self) -> u64 {
        self.member().count
    }

    pub fn least(&self, value: u64) -> u64 {
        self.gather(value).into_iter().fold(value, u64::min)
    }

    /// The values that any members have.
    pub fn collect(&self, value: Option<u64>) -> Vec<u64> {
        self.gather(value.unwrap_or(u64::MAX)).into_iter().filter(|&value| value != u64::MAX).collect()
    }

    /// Fails on every member if it failed on any, with the first one's reason.
    pub fn together<T>(&self, local: Result<T, Halt>) -> Result<T, Halt> {
        let (kind, reason) = match &local {
            Ok(_) => (None, ""),
            Err(Halt::Undecided(reason)) => (Some(None), reason.as_str()),
            Err(Halt::Failed(error)) => (Some(Some(error.kind())), error.message()),
        };
        let code = KINDS.iter().position(|&known| Some(known) == kind).unwrap_or(KINDS.len());
        let codes = self.gather(code as u64);
        let Some(first) = codes.iter().position(|&code| code < KINDS.len() as u64) else { return local };
        let reason = format!("rank {first}: {}", self.broadcast(first, reason.into()));
        local.and(Err(match KINDS[codes[first] as usize] {
            Some(kind) => Error::new(kind, reason).into(),
            None => Halt::Undecided(reason),
        }))
    }
}
