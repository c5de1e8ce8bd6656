//! The exact scan across MPI ranks.

use std::cell::Cell;

use mpi::datatype::{Partition, PartitionMut};
use mpi::environment::{Threading, Universe};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Root};

use crate::algebra::Polynomial;
use crate::check::routes::orbits;
use crate::check::{Checker, Method, Subject, Verdict};
use crate::error::{Error, Result};
use crate::map::Map;
use crate::run::machine;
use crate::scan::Processes;
use crate::store::Part;

/// This process's place among the MPI ranks. MPI ends when it is dropped.
pub struct Cluster {
    world: SimpleCommunicator,
    /// The ranks that share this machine's memory.
    neighbours: u64,
    _universe: Universe,
}

/// The ranks, for one check.
struct Ranks<'a> {
    world: &'a SimpleCommunicator,
    has_spoken: Cell<bool>,
}

impl Cluster {
    /// Starts MPI.
    ///
    /// # Errors
    /// If it has been started before, or if the library does not allow other threads beside its own.
    pub fn join() -> Result<Self> {
        let (universe, threading) = mpi::initialize_with_threading(Threading::Funneled)
            .ok_or_else(|| invalid!("MPI has already been started"))?;
        if threading < Threading::Funneled {
            return Err(invalid!("this MPI library allows no threads; permpoly needs MPI_THREAD_FUNNELED"));
        }
        let world = universe.world();
        let neighbours = world.split_shared(world.rank()).size() as u64;
        Ok(Self { world, neighbours, _universe: universe })
    }

    /// This process's number, from 0.
    pub fn rank(&self) -> u64 {
        self.world.rank() as u64
    }

    /// Checks by [`Method::Scan`] or [`Method::Orbits`], and by the cheaper of them for [`Method::Auto`].
    /// Every rank must make the same call, and gets the same answer.
    ///
    /// # Errors
    /// As for [`Checker::check`], and if the checker has another method or a shard.
    pub fn check(&self, checker: &Checker, polynomial: &Polynomial) -> Result<Verdict> {
        self.run(checker, polynomial.clone().into())
    }

    /// Like [`Cluster::check`], for any [`Map`].
    pub fn check_map(&self, checker: &Checker, map: &Map) -> Result<Verdict<Map>> {
        self.run(checker, map.clone())
    }

    fn run<F>(&self, checker: &Checker, map: Map) -> Result<Verdict<F>> {
        let options = &checker.options;
        if !matches!(options.method, Method::Auto | Method::Scan | Method::Orbits) || options.shard.is_some()
        {
            return Err(invalid!("MPI runs the methods scan and orbits only, without shards"));
        }
        if options.property != crate::check::Property::Permutation {
            return Err(invalid!("MPI decides only whether a map permutes; check f + X or f - X by itself"));
        }
        let ranks = Ranks { world: &self.world, has_spoken: Cell::new(false) };
        let processes: &dyn Processes = &ranks;
        // Every rank must take the same route. That depends on the first one's checkpoint, and the probe on memory.
        let polynomial =
            || if options.checkpoint.is_some() { map.polynomial() } else { map.quick_polynomial() };
        let is_preferred = || Ok(orbits::is_preferred(&Subject::new(&map, polynomial()), options));
        let is_by_orbits =
            options.method == Method::Orbits || options.limits.enforce(is_preferred).unwrap_or(false);
        let method =
            if processes.gather(is_by_orbits.into())[0] == 1 { Method::Orbits } else { Method::Scan };
        let memory =
            processes.least(options.limits.memory.unwrap_or_else(|| machine::shared_memory(self.neighbours)));
        ranks.has_spoken.set(false);
        let verdict = checker.clone().method(method).memory(memory).check_with(map, processes);
        if !ranks.has_spoken.get() {
            // Any rank that did reach the scan is waiting to hear from this one.
            let decided = verdict.as_ref().map_err(Error::clone).and_then(Verdict::decided);
            processes.together::<()>(decided.and(Err(limit!("it decided without a scan")))).ok();
        }
        verdict
    }
}

impl Processes for Ranks<'_> {
    fn member(&self) -> Part {
        Part { index: self.world.rank() as u64, count: self.world.size() as u64 }
    }

    fn gather(&self, value: u64) -> Vec<u64> {
        self.has_spoken.set(true);
        let mut all = vec![0; self.world.size() as usize];
        self.world.all_gather_into(&value, &mut all[..]);
        all
    }

    fn broadcast(&self, from: usize, text: String) -> String {
        let mut bytes = text.into_bytes();
        bytes.resize(self.gather(bytes.len() as u64)[from] as usize, 0);
        self.world.process_at_rank(from as i32).broadcast_into(&mut bytes[..]);
        String::from_utf8_lossy(&bytes).into()
    }

    fn exchange(&self, sent: &[u64], counts: &[usize], received: &mut Vec<u64>) -> Result<()> {
        let counts: Vec<i32> = counts.iter().map(|&count| count as i32).collect();
        let mut incoming = vec![0i32; counts.len()];
        self.world.all_to_all_into(&counts[..], &mut incoming[..]);
        let total = incoming.iter().try_fold(0i32, |sum, &count| sum.checked_add(count));
        let crowded = || limit!("the keys crowd onto one rank; run with fewer ranks");
        let total = <dyn Processes>::together(self, total.ok_or_else(crowded))?;
        let offsets = |counts: &[i32]| -> Vec<i32> {
            counts.iter().scan(0, |next, count| Some(std::mem::replace(next, *next + count))).collect()
        };
        received.resize(total as usize, 0);
        let mut inbox = PartitionMut::new(&mut received[..], &incoming[..], offsets(&incoming));
        self.world.all_to_all_varcount_into(&Partition::new(sent, &counts[..], offsets(&counts)), &mut inbox);
        Ok(())
    }
}

impl std::fmt::Debug for Cluster {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Cluster(rank {} of {})", self.rank(), self.world.size())
    }
}
