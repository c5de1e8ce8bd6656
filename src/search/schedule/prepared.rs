//! A row with its decider, and the tasks that it is cut into.

use std::ops::Range;
use std::sync::Arc;

use crate::error::Result;
use crate::search::{Decider, Row, Segment, Segmenter, Shared, Symmetries, Task, Work};

/// Tasks for each thread in a batch: enough to even out their lengths.
const BATCH_TASKS: usize = 16;

pub struct PreparedRow {
    pub row: Arc<Row>,
    /// The position in the whole search of the row's first candidate.
    pub base: u64,
    pub decider: Decider,
}

impl PreparedRow {
    pub fn task(&self, indices: Range<u64>, work: Work) -> Task {
        Task { row: self.row.clone(), fast: self.decider.fast.clone(), base: self.base, indices, work }
    }

    pub fn batch_len(&self) -> usize {
        if self.decider.is_heavy { 1 } else { BATCH_TASKS * rayon::current_num_threads() }
    }

    pub fn segmenter(&self, classes: &Symmetries, indices: Range<u64>) -> Segmenter {
        Segmenter::new(classes.group.clone(), classes.sieve.clone(), indices, self.decider.task_len())
    }

    /// Tasks for the next segments. There are none once the segmenter has come to its end.
    pub fn next_batch(
        &self,
        shared: &Shared,
        segmenter: &mut Segmenter,
        work: &dyn Fn(Vec<Segment>) -> Work,
    ) -> Result<Vec<Task>> {
        let mut tasks = Vec::new();
        while tasks.len() < self.batch_len()
            && let Some((indices, segments)) = segmenter.next(shared)?
        {
            tasks.push(self.task(indices, work(segments)));
        }
        Ok(tasks)
    }
}
