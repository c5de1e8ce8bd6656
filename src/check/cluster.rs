//! The exact scan across MPI ranks.
//!
//! Ranks share the points. In each round they send every key to the rank that owns its range, and
//! each marks what it receives. So both the time and the bitmap divide by the number of ranks.

use std::ops::Range;

use bytesize::ByteSize;
use mpi::collective::SystemOperation;
use mpi::datatype::{Partition, PartitionMut};
use mpi::environment::{Threading, Universe};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};
use permpoly_kernels::{Flaw, Layout, Marker, Reader, Root, Sink};
use rayon::prelude::*;

use super::checker::Checker;
use super::options::Method;
use super::verdict::Verdict;
use crate::algebra::Polynomial;
use crate::error::{Error, Result, Setting};
use crate::map::Map;
use crate::run::monitor::{Halt, Monitor};
use crate::scan::bitmap::{find_key, pair};
use crate::scan::plan::Plan;
use crate::shape::Collision;
use crate::store::shard::Part;

/// Points that a rank evaluates in a round. Its buffers take about 32 bytes for each.
const ROUND_POINTS: u64 = 1 << 22;

/// Stands for "none" in a reduction by minimum.
const NONE: u64 = u64::MAX;

/// This process's place among the MPI ranks. MPI ends when it is dropped.
pub struct Cluster {
    world: SimpleCommunicator,
    _universe: Universe,
}

/// Keys that other ranks sent.
struct Received<'a>(&'a [u64]);

impl Reader for Received<'_> {
    fn read(&mut self, points: Range<u64>, sink: &mut Sink) -> Result<(), Root> {
        sink(points.start, &self.0[points.start as usize..points.end as usize]);
        Ok(())
    }
}

impl Cluster {
    /// Starts MPI.
    ///
    /// # Errors
    /// If it has been started before.
    pub fn join() -> Result<Self> {
        let (universe, _) = mpi::initialize_with_threading(Threading::Funneled)
            .ok_or_else(|| Error::invalid("MPI has already been started"))?;
        Ok(Self { world: universe.world(), _universe: universe })
    }

    /// This process's number, from 0.
    pub fn rank(&self) -> u64 {
        self.world.rank() as u64
    }

    /// Checks by [`Method::Scan`]. Every rank must make the same call, and gets the same answer.
    ///
    /// # Errors
    /// As for [`Checker::check`], and if the checker has another method, a shard or a checkpoint.
    pub fn check(&self, checker: &Checker, polynomial: &Polynomial) -> Result<Verdict> {
        self.run(checker, polynomial.clone().into())
    }

    /// Like [`Cluster::check`], for any [`Map`].
    ///
    /// # Errors
    /// As for [`Cluster::check`].
    pub fn check_map(&self, checker: &Checker, map: &Map) -> Result<Verdict<Map>> {
        self.run(checker, map.clone())
    }

    fn run<F>(&self, checker: &Checker, map: Map) -> Result<Verdict<F>> {
        let options = &checker.options;
        if !matches!(options.method, Method::Auto | Method::Scan)
            || options.shard.is_some()
            || options.checkpoint.is_some()
        {
            return Err(Error::invalid("MPI runs the exact scan only, without shards or checkpoints"));
        }
        // The probe's size depends on the memory, and every rank must take the same route.
        let checker = checker.clone().method(Method::Scan).memory(self.least(options.memory_limit()));
        let reached = std::cell::Cell::new(false);
        let scanner = |plan: &Plan, monitor: &Monitor, memory| {
            reached.set(true);
            self.together(Ok(())).and_then(|()| self.scan(plan, monitor, memory))
        };
        let verdict = checker.check_with(map, Some(&scanner));
        if !reached.get() {
            // Any rank that did reach the scan is waiting to hear from this one.
            self.least(0);
        }
        verdict
    }

    fn least(&self, value: u64) -> u64 {
        let mut least = 0;
        self.world.all_reduce_into(&value, &mut least, SystemOperation::min());
        least
    }

    /// Fails on every rank if it failed on any.
    fn together<T>(&self, local: Result<T, Halt>) -> Result<T, Halt> {
        let all = self.least(local.is_ok().into()) == 1;
        local.and_then(|value| {
            if all { Ok(value) } else { Err(Halt::Undecided("another rank stopped; see its message".into())) }
        })
    }

    fn scan(&self, plan: &Plan, monitor: &Monitor, memory: u64) -> Result<Option<Collision>, Halt> {
        let ranks = self.world.size() as u64;
        let bound = plan.key_bound();
        let total = plan.points();
        let mine = Part { index: self.rank(), count: ranks }.of(total);
        let width = bound.div_ceil(ranks);
        let window = bound.min(self.rank() * width)..bound.min((self.rank() + 1) * width);
        let threads = rayon::current_num_threads();
        let round = ROUND_POINTS.min(memory / 128).max(1 << 15);
        let layout = Layout::within(width, threads, memory.saturating_sub(32 * round))
            .filter(|layout| layout.width() >= width);
        let too_small = || {
            Halt::Undecided(format!(
                "each rank needs over {}; add ranks or raise {}",
                ByteSize(width / 8 + 32 * round),
                Setting::Memory
            ))
        };
        let layout = self.together(layout.ok_or_else(too_small))?;
        let mut marker = self.together(
            Marker::new(layout, window, bound)
                .map_err(|error| Error::io("allocate the bitmap", &error).into()),
        )?;

        let mut senders: Vec<_> =
            (0..threads).map(|_| (plan.reader(), vec![Vec::new(); ranks as usize])).collect();
        let mut sent = Vec::new();
        let mut received = Vec::new();
        for done in (0..total.div_ceil(ranks)).step_by(round as usize) {
            let start = mine.end.min(mine.start + done);
            let len = round.min(mine.end - start);
            let roots = senders.par_iter_mut().enumerate().filter_map(|(i, (reader, outboxes))| {
                let part = Part { index: i as u64, count: threads as u64 }.of(len);
                outboxes.iter_mut().for_each(Vec::clear);
                let mut sink =
                    |_, keys: &[u64]| keys.iter().for_each(|&key| outboxes[(key / width) as usize].push(key));
                reader.read(start + part.start..start + part.end, &mut sink).err()
            });
            let root = self.least(roots.map(|Root(point)| point).min().unwrap_or(NONE));
            if root != NONE {
                return Ok(Some(plan.root(root)));
            }
            sent.clear();
            let mut counts = Vec::new();
            for rank in 0..ranks as usize {
                let before = sent.len();
                senders.iter().for_each(|(_, outboxes)| sent.extend_from_slice(&outboxes[rank]));
                counts.push((sent.len() - before) as i32);
            }
            self.exchange(&sent, &counts, &mut received)?;
            let repeat = self.least(mark(&mut marker, &received, threads));
            if repeat != NONE {
                return self.locate(plan, monitor, repeat, mine.start..start + len).map(Some);
            }
            monitor.progress("scan", total.min((done + round) * ranks), total);
            self.together(plan.audit().map_err(Halt::from).and_then(|()| monitor.poll()))?;
        }
        Ok(None)
    }

    /// Sends `counts[rank]` of `sent` to each rank.
    fn exchange(&self, sent: &[u64], counts: &[i32], received: &mut Vec<u64>) -> Result<(), Halt> {
        let mut incoming = vec![0i32; counts.len()];
        self.world.all_to_all_into(counts, &mut incoming[..]);
        let total = incoming.iter().try_fold(0i32, |sum, &count| sum.checked_add(count));
        let total =
            self.together(total.ok_or_else(|| {
                Halt::Undecided("the keys crowd onto one rank; run with fewer ranks".into())
            }))?;
        let offsets = |counts: &[i32]| {
            counts
                .iter()
                .scan(0, |next, count| Some(std::mem::replace(next, *next + count)))
                .collect::<Vec<i32>>()
        };
        received.resize(total as usize, 0);
        let mut inbox = PartitionMut::new(&mut received[..], &incoming[..], offsets(&incoming));
        self.world.all_to_all_varcount_into(&Partition::new(sent, counts, offsets(counts)), &mut inbox);
        Ok(())
    }

    /// Each rank looks for `key` among the points that it has evaluated.
    fn locate(
        &self,
        plan: &Plan,
        monitor: &Monitor,
        key: u64,
        points: Range<u64>,
    ) -> Result<Collision, Halt> {
        let mut found = self.together(find_key(plan, key, points, 2, monitor))?;
        found.resize(2, NONE);
        let mut all = vec![NONE; 2 * self.world.size() as usize];
        self.world.all_gather_into(&found[..], &mut all[..]);
        all.retain(|&point| point != NONE);
        pair(plan, &all)
    }
}

/// Marks `keys`, and gives one that repeats, or `NONE`.
fn mark(marker: &mut Marker, keys: &[u64], threads: usize) -> u64 {
    let mut readers = (0..threads).map(|_| Received(keys)).collect::<Vec<_>>();
    let mut next = 0;
    while next < keys.len() as u64 {
        let round = marker.round(&mut readers, next..keys.len() as u64, &|_| true);
        if let Some(Flaw::Repeat(key)) = round.flaw {
            return key;
        }
        next = round.next;
    }
    NONE
}

impl std::fmt::Debug for Cluster {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Cluster(rank {} of {})", self.rank(), self.world.size())
    }
}
