//! The only way to use rayon; `clippy.toml` forbids the others.
//!
//! A task needs the limits of its job, whichever thread runs it. And a thread that waits for rayon runs
//! the tasks of other jobs meanwhile, so it must put its own limits away.

#![expect(clippy::disallowed_methods)]

use rayon::prelude::*;

use super::{Active, Limits, limits};
use crate::error::Result;

/// Entries that are sorted between two checks of the limits.
const SORTED_AT_ONCE: usize = 1 << 22;

/// What `work` gives for each item, in order.
pub fn map<I: Send, T: Send>(
    items: impl IntoIterator<Item = I>,
    work: impl Fn(I) -> Result<T> + Sync,
) -> impl Iterator<Item = Result<T>> {
    let mut slots: Vec<_> = items.into_iter().map(|item| (Some(item), None)).collect();
    let active = Active::current();
    let tasks = slots.iter_mut().map(|(item, result)| -> Task {
        Box::new(|| *result = item.take().map(|item| active.clone().run(|| work(item))))
    });
    run(tasks.collect());
    slots.into_iter().filter_map(|(_, result)| result)
}

/// Boxed, so that rayon's code is compiled once.
type Task<'a> = Box<dyn FnOnce() + Send + 'a>;

fn run(tasks: Vec<Task>) {
    limits::without(|| tasks.into_par_iter().with_max_len(1).for_each(|task| task()));
}

/// For a call into the kernels that uses all the threads. Its callbacks are given the limits.
pub fn on_kernels<T>(work: impl FnOnce(&Limits) -> T) -> T {
    let limits = limits::current();
    limits::without(|| work(&limits))
}

/// Many entries are first split at their median, so that the work can be stopped.
pub fn sort(entries: &mut [(u64, u64)]) -> Result<()> {
    if entries.len() <= SORTED_AT_ONCE {
        limits::without(|| entries.par_sort_unstable());
        return Ok(());
    }
    let (low, _, high) = entries.select_nth_unstable(entries.len() / 2);
    map([low, high], |half| limits::check().and_then(|()| sort(half))).collect()
}
