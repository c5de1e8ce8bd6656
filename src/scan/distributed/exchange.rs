//! A round of a scan that a group of processes shares.
//!
//! The members split the round's points. Each sends every key to the member that owns its part of the
//! window, and marks what it receives. So both the time and the bitmap divide by their number.

use std::ops::Range;

use permpoly_kernels::{Flaw, Marker, Reader, Root, Round, Sink};

use crate::error::Result;
use crate::run::parallel;
use crate::scan::Processes;
use crate::store::Part;

/// The most and the fewest points that a member evaluates in a round, and its buffers for each.
const MAX_ROUND_POINTS: u64 = 1 << 22;
const MIN_ROUND_POINTS: u64 = 1 << 15;
const POINT_BYTES: u64 = 32;

pub struct KeyExchange<'a> {
    processes: &'a dyn Processes,
    round_points: u64,
    /// For each thread, the keys for each member.
    outboxes: Vec<Vec<Vec<u64>>>,
    sent: Vec<u64>,
    received: Vec<u64>,
}

/// Keys that the members sent.
struct Received<'a>(&'a [u64]);

impl Reader for Received<'_> {
    fn read(&mut self, points: Range<u64>, sink: &mut Sink) -> Result<(), Root> {
        sink(points.start, &self.0[points.start as usize..points.end as usize]);
        Ok(())
    }
}

/// The keys of `window` that a member owns.
pub fn owned(window: &Range<u64>, member: Part) -> Range<u64> {
    let width = (window.end - window.start).div_ceil(member.count);
    let bound = |index: u64| window.end.min(window.start + index * width);
    bound(member.index)..bound(member.index + 1)
}

impl<'a> KeyExchange<'a> {
    /// With about a quarter of `memory` for its buffers.
    pub fn new(processes: &'a dyn Processes, memory: u64) -> Self {
        let round_points =
            processes.least((memory / 4 / POINT_BYTES).clamp(MIN_ROUND_POINTS, MAX_ROUND_POINTS));
        Self { processes, round_points, outboxes: Vec::new(), sent: Vec::new(), received: Vec::new() }
    }

    pub fn bytes(&self) -> u64 {
        self.round_points * POINT_BYTES
    }

    /// As [`Marker::round`], with the same result on every member.
    pub fn round(
        &mut self,
        marker: &mut Marker,
        readers: &mut [impl Reader],
        window: &Range<u64>,
        points: Range<u64>,
    ) -> Result<Round> {
        let processes = self.processes;
        let next = points.end.min(points.start + self.round_points * processes.size());
        let root = self.sort(readers, window, processes.member().of_range(points.start..next))?;
        if let Some(&root) = processes.collect(root).first() {
            return Ok(Round { next, flaw: Some(Flaw::Root(root)) });
        }
        self.sent.clear();
        let mut counts = Vec::new();
        for member in 0..processes.size() as usize {
            let before = self.sent.len();
            self.outboxes.iter().for_each(|outboxes| self.sent.extend_from_slice(&outboxes[member]));
            counts.push(self.sent.len() - before);
        }
        processes.exchange(&self.sent, &counts, &mut self.received)?;
        let repeats = processes.collect(mark(marker, &self.received, readers.len()));
        Ok(Round { next, flaw: repeats.first().map(|&key| Flaw::Repeat(key)) })
    }

    /// Fills the outboxes, and gives any root.
    fn sort(
        &mut self,
        readers: &mut [impl Reader],
        window: &Range<u64>,
        points: Range<u64>,
    ) -> Result<Option<u64>> {
        let threads = readers.len();
        let members = self.processes.size();
        let width = (window.end - window.start).div_ceil(members);
        self.outboxes.resize(threads, vec![Vec::new(); members as usize]);
        let roots =
            parallel::map((0..).zip(readers).zip(&mut self.outboxes), |((index, reader), outboxes)| {
                outboxes.iter_mut().for_each(Vec::clear);
                let mut sink = |_, keys: &[u64]| {
                    for &key in keys.iter().filter(|key| window.contains(key)) {
                        outboxes[((key - window.start) / width) as usize].push(key);
                    }
                };
                Ok(reader
                    .read(Part { index, count: threads as u64 }.of_range(points.clone()), &mut sink)
                    .err())
            });
        Ok(roots.collect::<Result<Vec<_>>>()?.into_iter().flatten().map(|Root(root)| root).min())
    }
}

/// Marks `keys`, and gives one that repeats.
fn mark(marker: &mut Marker, keys: &[u64], threads: usize) -> Option<u64> {
    let mut readers = (0..threads).map(|_| Received(keys)).collect::<Vec<_>>();
    let mut next = 0;
    while next < keys.len() as u64 {
        let round = marker.round(&mut readers, next..keys.len() as u64, &|_| true);
        if let Some(Flaw::Repeat(key)) = round.flaw {
            return Some(key);
        }
        next = round.next;
    }
    None
}
