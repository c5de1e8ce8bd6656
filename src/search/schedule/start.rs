//! Starts a search, and gives its summary.

use std::ops::ControlFlow;

use crate::error::{Error, ErrorKind, Result};
use crate::map::Map;
use crate::run::{Limits, limits};
use crate::search::{Driver, Hit, OnHit, Parsed, Progress, Reporter, Search, Shared, Summary, Walk};
use crate::store::{Checkpoint, Seal};

/// Rows counted for the progress bar before the total is given up as unknown.
const MAX_COUNTED_ROWS: u64 = 1 << 16;

/// The number of positions, if it is known within `most_rows` rows.
fn total(parsed: &Parsed, most_rows: u64) -> Result<Option<u64>> {
    let mut rows = 0;
    let mut total = 0u64;
    let flow = Walk::new(parsed, true).run(&mut |row| {
        rows += 1;
        total = total.saturating_add(row.len);
        let goes_on = rows < most_rows && limits::check().is_ok();
        Ok(if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
    })?;
    Ok(flow.is_continue().then_some(total))
}

impl Search {
    /// Gives `on_hit` each candidate with the property and each counterexample, in an order that does not depend on
    /// the threads. A resumed search first repeats the hits that its checkpoint holds.
    ///
    /// # Errors
    /// If any text is invalid, a checkpoint cannot be used, or a hit is too large to multiply out;
    /// [`Search::run_maps`] takes those too. A candidate without a value is only skipped, and a
    /// cancelled search gives its summary so far.
    pub fn run(&self, mut on_hit: impl FnMut(&Hit) -> ControlFlow<()>) -> Result<Summary> {
        run(self, Some(&mut |hit| Ok(on_hit(&hit.of_polynomial()?))))
    }

    /// Like [`Search::run`], but keeps each hit as it was written.
    ///
    /// # Errors
    /// If any text is invalid, or a checkpoint cannot be used.
    pub fn run_maps(&self, mut on_hit: impl FnMut(&Hit<Map>) -> ControlFlow<()>) -> Result<Summary> {
        run(self, Some(&mut |hit| Ok(on_hit(&hit))))
    }

    /// Like [`Search::run`], but only counts, which it may do a whole class at a time.
    pub fn count(&self) -> Result<Summary> {
        if self.is_in_ring { self.run_in_ring(|_| ControlFlow::Continue(())) } else { run(self, None) }
    }
}

fn run(search: &Search, on_hit: Option<OnHit>) -> Result<Summary> {
    let parsed = search.checker.options.limits.enforce(|| Parsed::new(search))?;
    let limits = &search.checker.options.limits;
    Limits { time: limits.time.filter(|_| search.is_timed), ..limits.clone() }.lend(|| drive(&parsed, on_hit))
}

fn drive(parsed: &Parsed, on_hit: Option<OnHit>) -> Result<Summary> {
    let search = parsed.search;
    let options = &search.checker.options;
    let total = total(parsed, if options.shard.is_some() { u64::MAX } else { MAX_COUNTED_ROWS })?;
    let positions = match options.shard {
        Some(part) => part.of(total.ok_or_else(Error::cancelled)?),
        None => 0..total.unwrap_or(u64::MAX),
    };
    let part = options.shard.map_or(String::new(), |part| format!("{}/{}", part.index, part.count));
    let file = options.checkpoint.as_ref();
    let checkpoint = file.map(|(path, interval)| Checkpoint::new(path, parsed.name(&part), *interval));
    // A shard that only counted must not be merged with ones that list their hits.
    let job = parsed.name(if on_hit.is_some() { "" } else { "count" });
    let needs_each_hit = !search.by_classes && (on_hit.is_some() || search.limit.is_some());
    let mut progress = Progress::resume(checkpoint, positions.start, needs_each_hit)?;
    progress.state.summary.warn(parsed.scope.take_warnings());
    let shared = Shared::new(parsed);
    let mut reporter = Reporter::new(&shared, on_hit, progress);

    let mut flow = Driver::new(&shared, &mut reporter, positions, needs_each_hit).run();
    let kind = flow.as_ref().err().map(Error::kind);
    if matches!(kind, None | Some(ErrorKind::Cancelled | ErrorKind::TimedOut | ErrorKind::OutOfMemory)) {
        reporter.progress.save()?;
    }
    if kind != Some(ErrorKind::Cancelled) {
        flow.clone().map(drop)?;
    }
    if reporter.emit_classes()?.is_break() {
        flow = Ok(ControlFlow::Break(()));
    }
    let classes = reporter.classes();
    let complete = flow == Ok(ControlFlow::Continue(()));
    let totals = reporter.progress.state.summary;
    let mut summary = Summary {
        classes,
        class_names: reporter.class_names,
        complete,
        seed: parsed.seed().map(|seed| seed.to_string()),
        ..totals
    };
    let result = summary.complete.then_some(reporter.digest);
    summary.seal = options.shard.map(|part| Seal::new(job, part, result));
    Ok(summary)
}
