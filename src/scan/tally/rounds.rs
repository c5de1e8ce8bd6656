//! One pass over some points in constant memory, in rounds between which it can be saved.

use std::ops::Range;

use permpoly_kernels::Root;
use serde::Serialize;

use crate::error::{Result, Setting};
use crate::run::reason::{YEAR, span};
use crate::run::{Advice, Reason, limits, parallel};
use crate::store::Checkpoint;

/// The fewest points in a task.
pub const MIN_TASK_POINTS: u64 = 1 << 16;

/// Tasks for each thread between two looks at the clock.
const ROUND_TASKS: u64 = 4;

/// Passes this long are timed and announced before they start.
const ANNOUNCED_POINTS: u64 = 1 << 33;

pub struct Rounds {
    pub points: Range<u64>,
    /// The first of them that is still to do.
    pub next: u64,
    /// The most points in a task.
    pub task: u64,
    pub checkpoint: Option<Checkpoint>,
}

impl Rounds {
    /// Says how long a long pass takes. `seconds` is one thread's time for each point.
    pub fn announce(&self, seconds: impl FnOnce() -> f64) -> Result<()> {
        let points = self.points.end - self.next;
        if points < ANNOUNCED_POINTS {
            return Ok(());
        }
        let seconds = points as f64 * seconds() / rayon::current_num_threads() as f64;
        if seconds > YEAR {
            let advice = Advice::Alternative(format!("{} splits it across machines", Setting::Shard));
            let reason = Reason::out_of_reach(format!("a fingerprint would take about {}", span(seconds)));
            return Err(reason.advising(advice).into());
        }
        limits::note(&format!("the fingerprint takes about {}", span(seconds)));
        Ok(())
    }

    /// Has `visit` turn tasks into parts on all threads. `absorb` adds a round's parts to `state`, and is told
    /// where the round has ended. A root ends the pass.
    pub fn run<S: Serialize, T: Send>(
        self,
        state: &mut S,
        visit: impl Fn(Range<u64>) -> Result<T, Root> + Sync,
        mut absorb: impl FnMut(&mut S, Vec<T>, u64) -> Result<()>,
    ) -> Result<Option<Root>> {
        let Self { points, mut next, task, mut checkpoint } = self;
        let threads = rayon::current_num_threads() as u64;
        let task = (points.end - points.start).div_ceil(threads).clamp(MIN_TASK_POINTS, task);
        while next < points.end {
            let end = points.end.min(next + task * ROUND_TASKS * threads);
            let part = |start: u64| Ok(visit(start..end.min(start + task)));
            let round = || parallel::map((next..end).step_by(task as usize), part);
            // With a checkpoint, a round must end so that it can be saved.
            let parts = if checkpoint.is_some() { limits::uninterrupted(round) } else { round() };
            match parts.collect::<Result<Result<Vec<T>, Root>>>()? {
                Ok(parts) => absorb(state, parts, end)?,
                Err(root) => return Ok(Some(root)),
            }
            next = end;
            let go_on = limits::progress("fingerprint", next - points.start, points.end - points.start);
            let go_on = if next < points.end { go_on } else { Ok(()) };
            let is_due =
                |checkpoint: &&mut Checkpoint| go_on.is_err() || next == points.end || checkpoint.is_due();
            if let Some(checkpoint) = checkpoint.as_mut().filter(is_due) {
                checkpoint.save(state, &[])?;
            }
            go_on?;
        }
        Ok(None)
    }
}
