//! The verdicts that a class pass has found for candidates that the search has not reached.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use crate::run::memory;
use crate::search::{Group, Known};

/// The verdicts in a task, where one that needs the exact path counts for many.
const TASK_ROOM: u64 = 1 << 12;
const EXACT_WORK: u64 = 1 << 6;

type Entry = Reverse<(u64, Known)>;

/// Only candidates that may permute are kept.
pub struct Table {
    /// The next is last. A large heap would miss the cache for each of them.
    sorted: Vec<Entry>,
    /// Those that came since the last sort.
    recent: BinaryHeap<Entry>,
    /// The candidates that have not been taken.
    left: Range<u64>,
    capacity: usize,
}

/// A class does not fit the table.
pub struct Full;

impl Table {
    pub fn new(left: Range<u64>, capacity: usize) -> Self {
        // The heap grows by doubling, and the tasks need memory too.
        let fitting = memory::available(left.end - left.start) / (4 * size_of::<(u64, Known)>() as u64);
        Self { sorted: Vec::new(), recent: BinaryHeap::new(), left, capacity: capacity.min(fitting as usize) }
    }

    pub fn start(&self) -> u64 {
        self.left.start
    }

    /// Adds the class of `index`.
    pub fn add(&mut self, group: &Group, index: u64, known: Known) -> Result<(), Full> {
        let room = self.capacity - self.sorted.len() - self.recent.len();
        let size = usize::try_from(group.class_size(index)).ok().filter(|&size| size <= room).ok_or(Full)?;
        memory::grow(|| self.recent.try_reserve(size)).map_err(|_| Full)?;
        group.members(index, &mut |member| {
            if self.left.contains(&member) {
                self.recent.push(Reverse((member, known)));
            }
        });
        Ok(())
    }

    /// The indices of the next task, which end by `end`, and their verdicts in order.
    pub fn take(&mut self, mut end: u64) -> (Range<u64>, Vec<(u64, Known)>) {
        let mut known = Vec::new();
        let mut work = 0;
        if self.recent.len() > self.sorted.len() {
            self.sort();
        }
        while let Some((index, verdict)) = self.pop_before(end) {
            known.push((index, verdict));
            work += if verdict == Known::NeedsExact { EXACT_WORK } else { 1 };
            if work >= TASK_ROOM {
                end = index + 1;
            }
        }
        (std::mem::replace(&mut self.left.start, end)..end, known)
    }

    /// Without the memory for that, they stay in the heap.
    fn sort(&mut self) {
        if memory::grow(|| self.recent.try_reserve_exact(self.sorted.len())).is_ok() {
            let mut all = std::mem::take(&mut self.recent).into_vec();
            all.append(&mut self.sorted);
            all.sort_unstable();
            self.sorted = all;
        }
    }

    fn pop_before(&mut self, end: u64) -> Option<(u64, Known)> {
        let [sorted, recent] = [self.sorted.last(), self.recent.peek()];
        sorted.max(recent).filter(|Reverse((index, _))| *index < end)?;
        let next = if sorted > recent { self.sorted.pop() } else { self.recent.pop() };
        next.map(|Reverse(entry)| entry)
    }
}
