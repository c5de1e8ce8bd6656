//! The verdict on every class of candidates, and not only on the hits.

use std::ops::ControlFlow;
use std::sync::Arc;

use crate::error::{ErrorKind, Result};
use crate::run::{limits, parallel};
use crate::search::{
    Candidate, Group, Keeping, Parsed, Preparer, Row, Search, Segmenter, Shared, Sieve, Status, Task, Walk,
    Work, strategy, symmetry,
};

/// Tasks for each thread in a batch.
const BATCH_TASKS: usize = 16;

/// The classes of one row that pass the filters and have a value.
pub struct Census {
    pub row: Arc<Row>,
    pub group: Arc<Group>,
    /// Those that lack the property, and those that have it.
    pub classes: [Vec<Candidate>; 2],
}

struct Taker<'a> {
    shared: Shared<'a>,
    preparer: Preparer,
    /// The classes that may still be taken.
    room: u64,
    rows: Vec<Census>,
}

/// Keeps to the limits of this thread. It is an error if a candidate is undecided, or if there are more than
/// about `most` classes.
pub fn take(search: &Search, most: u64) -> Result<Vec<Census>> {
    // Against this expectation, each candidate is either a hit or a counterexample, so none is left out.
    let search = search.clone().expect("0 == 0");
    let parsed = Parsed::new(&search)?;
    let mut taker =
        Taker { shared: Shared::new(&parsed), preparer: Preparer::default(), room: most, rows: Vec::new() };
    Walk::new(&parsed, false).run(&mut |row| taker.row(row).map(ControlFlow::Continue)).map(drop)?;
    Ok(taker.rows)
}

impl Taker<'_> {
    fn row(&mut self, row: Row) -> Result<()> {
        let Shared { parsed, checker, .. } = &self.shared;
        let parsed = *parsed;
        match &row.inner {
            Err(error) if error.kind() != ErrorKind::Undefined => return Err(error.clone()),
            Ok(_) if row.len > 0 => {}
            _ => return Ok(()),
        }
        if strategy::should_split(parsed, &row) {
            return (0..row.domains()[0].len()).try_for_each(|place| self.row(row.part(parsed, place)));
        }
        let row = Arc::new(row);
        let template = symmetry::template(parsed, &row);
        let group = template.as_ref().and_then(|template| {
            symmetry::group(parsed, &row, template, Keeping::VerdictsAndConditions, None)
        });
        let group = Arc::new(group.unwrap_or_else(|| Group::trivial(&symmetry::axes(&row))));
        self.room = self
            .room
            .checked_sub(row.len / group.order())
            .ok_or_else(|| limit!("there are too many classes"))?;
        let decider = self.preparer.decider(parsed, checker, &row);
        let sieve = template.and_then(|template| Sieve::new(parsed, &row, &template, decider.nanoseconds));
        let mut segmenter =
            Segmenter::new(group.clone(), sieve.map(Arc::new), 0..row.len, decider.task_len());
        let mut census = Census { row, group, classes: Default::default() };
        let task = |indices, work| Task {
            row: census.row.clone(),
            fast: decider.fast.clone(),
            base: 0,
            indices,
            work,
        };
        let batch_len = if decider.is_heavy { 1 } else { BATCH_TASKS * rayon::current_num_threads() };
        loop {
            let mut tasks = Vec::new();
            while tasks.len() < batch_len
                && let Some((indices, segments)) = segmenter.next(&self.shared)?
            {
                tasks.push(task(indices, Work::CountClasses(census.group.clone(), segments)));
            }
            if tasks.is_empty() {
                break;
            }
            let shared = &self.shared;
            for result in parallel::map(&tasks, |task| limits::interruptible(|| shared.run(task))) {
                let result = result?;
                limits::check()?;
                ensure!(result.open.is_empty(), limit!("a candidate is undecided"));
                for hit in result.pending {
                    census.classes[usize::from(hit.status == Status::Holds)].push(hit.candidate);
                }
            }
        }
        self.rows.push(census);
        Ok(())
    }
}
