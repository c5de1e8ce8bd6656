//! Cuts the classes of a row into the segments of tasks.

use std::ops::Range;
use std::sync::Arc;

use crate::cost;
use crate::error::Result;
use crate::search::{Group, InnerRange, Segment, Shared, Sieve, Sifting};

/// Looking at a line costs about as much as deciding so many of the cheapest candidates.
const LINE_WORK: u64 = 8;

pub struct Segmenter {
    group: Arc<Group>,
    sieve: Option<Arc<Sieve>>,
    /// The classes that start at these indices are still to be cut.
    left: Range<u64>,
    /// The classes in a task.
    task_len: u64,
    /// The line that the last task ended in.
    current: Option<(InnerRange, Sifting)>,
}

impl Segmenter {
    pub fn new(group: Arc<Group>, sieve: Option<Arc<Sieve>>, left: Range<u64>, task_len: u64) -> Self {
        Self { group, sieve, left, task_len, current: None }
    }

    /// The indices and the segments of the next task.
    pub fn next(&mut self, shared: &Shared) -> Result<Option<(Range<u64>, Vec<Segment>)>> {
        let start = self.left.start;
        let mut segments = Vec::new();
        let mut room = self.task_len.max(LINE_WORK);
        while !self.left.is_empty() && room >= LINE_WORK {
            let Some((line, sifting)) = self.line(shared)? else {
                room -= LINE_WORK;
                continue;
            };
            let first = self.left.start - line.start;
            let most = self.places(&line, &sifting);
            let places = first..line.limit.min(self.left.end - line.start).min(first.saturating_add(most));
            let share = (places.end - first) as f64 / most as f64;
            room = room.saturating_sub(((share * room.max(self.task_len) as f64) as u64).max(LINE_WORK));
            if matches!(sifting, Sifting::Due(_)) {
                room = 0;
            }
            let end = if places.end == line.limit { self.group.line_len() } else { places.end };
            self.left.start = self.left.end.min(line.start + end);
            segments.push(Segment { line, places, sifting });
        }
        Ok((start < self.left.start).then_some((start..self.left.start, segments)))
    }

    /// The places of `line` that fill a task.
    fn places(&self, line: &InnerRange, sifting: &Sifting) -> u64 {
        match (sifting, &self.sieve) {
            (Sifting::Due(_), _) => u64::MAX,
            (Sifting::Finished(_), Some(sieve)) => {
                let survivors = (-f64::from(sieve.rounds(line))).exp();
                (self.task_len as f64 / survivors.max(0.1)).min(1e6 / cost::SIEVED_PLACE) as u64
            }
            _ => self.task_len,
        }
    }

    /// The line that `left` starts in. If no class starts in the rest of it, `left` moves on instead.
    fn line(&mut self, shared: &Shared) -> Result<Option<(InnerRange, Sifting)>> {
        let index = self.left.start;
        if let Some(current) = self.current.as_ref().filter(|(line, _)| index < line.start + line.limit) {
            return Ok(Some(current.clone()));
        }
        let Some(start) = self.group.reduced_line(index).filter(|&start| start < self.left.end) else {
            self.left.start = self.left.end;
            return Ok(None);
        };
        let Some(line) = self.group.line(start).filter(|line| index < start + line.limit) else {
            self.left.start = self.left.end.min(start + self.group.line_len());
            return Ok(None);
        };
        self.left.start = index.max(start);
        self.current = None;
        let sifting = match self.sieve.as_ref().filter(|sieve| sieve.rounds(&line) > 0) {
            None => Sifting::None,
            Some(sieve) if sieve.is_shared() => {
                let struck = sieve.sift(shared.parsed, &shared.checker, &line)?;
                struck.map_or(Sifting::None, |struck| Sifting::Finished(Arc::new(struck)))
            }
            Some(sieve) => Sifting::Due(sieve.clone()),
        };
        Ok(Some(self.current.insert((line, sifting)).clone()))
    }
}
