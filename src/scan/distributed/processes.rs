//! The processes that share a scan. All of them make the same calls in the same order.

use crate::error::{Error, ErrorKind, Result};
use crate::store::Part;

/// The kinds of error that a member can send.
const KINDS: [ErrorKind; 6] = [
    ErrorKind::Limit,
    ErrorKind::Invalid,
    ErrorKind::Undefined,
    ErrorKind::Io,
    ErrorKind::Cancelled,
    ErrorKind::Internal,
];

pub trait Processes {
    /// This process's place.
    fn member(&self) -> Part;
    /// Every member's value, in order.
    fn gather(&self, value: u64) -> Vec<u64>;
    /// The text of the member `from`.
    fn broadcast(&self, from: usize, text: String) -> String;
    /// Sends each member in turn its count of `sent`.
    fn exchange(&self, sent: &[u64], counts: &[usize], received: &mut Vec<u64>) -> Result<()>;
}

/// A process on its own.
pub struct Alone;

impl Processes for Alone {
    fn member(&self) -> Part {
        Part::WHOLE
    }

    fn gather(&self, value: u64) -> Vec<u64> {
        vec![value]
    }

    fn broadcast(&self, _: usize, text: String) -> String {
        text
    }

    fn exchange(&self, sent: &[u64], _: &[usize], received: &mut Vec<u64>) -> Result<()> {
        sent.clone_into(received);
        Ok(())
    }
}

impl dyn Processes + '_ {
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
    pub fn together<T>(&self, local: Result<T>) -> Result<T> {
        // Running out of time or memory is sent as a limit.
        let code = |error: &Error| KINDS.iter().position(|&kind| kind == error.kind()).unwrap_or(0);
        let codes = self.gather(local.as_ref().err().map_or(KINDS.len(), code) as u64);
        let Some(first) = codes.iter().position(|&code| code < KINDS.len() as u64) else { return local };
        let message = self.broadcast(first, local.as_ref().err().map_or("", Error::message).into());
        local.and(Err(Error::new(KINDS[codes[first] as usize], format!("rank {first}: {message}"))))
    }
}
