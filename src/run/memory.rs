//! The one budget of memory.
//!
//! A stage that knows its size asks first. For every other, the command line counts what is allocated,
//! and a [tick](crate::run::limits::tick) stops the work once that is past the limit.

use std::collections::TryReserveError;

use bytesize::ByteSize;
use permpoly_kernels::meter;

use super::{Advice, Cause, Reason, limits, machine};
use crate::error::{Error, ErrorKind, Result, Setting};

const MIB: u64 = 1 << 20;

/// Set aside from the limit for the program itself, and how much of that is its heap.
const PROGRAM_BYTES: u64 = 8 * MIB;
const PROGRAM_HEAP: u64 = 4 * MIB;

/// Asking the system is not worth it for a job of so few points, which gets so many bytes.
const FEW_POINTS: u64 = 1 << 22;
const SMALL_BUDGET: u64 = 64 * MIB;

fn in_use() -> u64 {
    meter::allocated().saturating_sub(PROGRAM_HEAP)
}

/// The bytes that are left for a job of so many points.
pub fn available(points: u64) -> u64 {
    let limit = match limits::current().memory {
        None if points <= FEW_POINTS => return SMALL_BUDGET,
        limit => limit.unwrap_or_else(machine::default_memory),
    };
    (limit - PROGRAM_BYTES.min(limit / 2)).saturating_sub(in_use())
}

fn refusal(needed: Option<u64>) -> Error {
    let advice = match limits::current().memory {
        Some(_) => Advice::Raise(Setting::Memory),
        None => Advice::Alternative(format!("the system leaves {}", ByteSize(machine::default_memory()))),
    };
    Reason { cause: Cause::Memory(needed), advice: Some(advice) }.into()
}

/// The error for work that cannot have so many bytes. It names a limit that would leave them.
pub fn shortage(bytes: u64) -> Error {
    let total = bytes.saturating_add(in_use()).min(1 << 62);
    refusal(Some((total + total.min(PROGRAM_BYTES)).next_multiple_of(MIB)))
}

/// Refuses work that needs more bytes than are left. A little is always granted.
pub fn reserve(bytes: u64) -> Result<()> {
    if bytes > MIB && bytes > available(bytes >> 3) { Err(shortage(bytes)) } else { Ok(()) }
}

/// An error if more is allocated than `limit`.
pub fn check(limit: Option<u64>) -> Result<()> {
    if limit.is_some_and(|limit| in_use() > limit) { Err(refusal(None)) } else { Ok(()) }
}

/// Grows a collection by its `try_reserve`, whose failure is then an error and not the end of the process.
pub fn grow(try_reserve: impl FnOnce() -> Result<(), TryReserveError>) -> Result<()> {
    match meter::fallibly(try_reserve) {
        (Ok(()), _) => Ok(()),
        (Err(_), true) => Err(refusal(None)),
        (Err(_), false) => Err(Error::new(ErrorKind::Io, "cannot allocate: the system gives no more memory")),
    }
}

/// An empty vector with room for so many items.
pub fn vector<T>(len: u64) -> Result<Vec<T>> {
    let mut items = Vec::new();
    grow(|| items.try_reserve_exact(len as usize)).map(|()| items)
}

/// So many copies of `value`.
pub fn filled<T: Clone>(value: T, len: u64) -> Result<Vec<T>> {
    let mut items = vector(len)?;
    // The system takes seconds to hand over some gigabytes.
    for end in (0..len).step_by(MIB as usize).skip(1).chain([len]) {
        limits::look();
        items.resize(end as usize, value.clone());
    }
    Ok(items)
}
