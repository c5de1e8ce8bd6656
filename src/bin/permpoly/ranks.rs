//! The MPI ranks, in a build that has them.

use permpoly::{Checker, Map, Verdict};

use crate::output::Outcome;

#[cfg(feature = "mpi")]
pub struct Ranks(permpoly::Cluster);

#[cfg(feature = "mpi")]
impl Ranks {
    pub fn join() -> Outcome<Self> {
        Ok(Self(permpoly::Cluster::join()?))
    }

    pub fn is_first(&self) -> bool {
        self.0.rank() == 0
    }

    /// Leaves without ending MPI, so that mpirun ends the ranks that wait for this one.
    pub fn abandon(self) {
        std::mem::forget(self);
    }

    pub fn check(&self, checker: &Checker, map: &Map) -> permpoly::Result<Verdict<Map>> {
        self.0.check_map(checker, map)
    }
}

#[cfg(not(feature = "mpi"))]
pub enum Ranks {}

#[cfg(not(feature = "mpi"))]
impl Ranks {
    pub fn join() -> Outcome<Self> {
        Err("this build has no MPI; build with `--features mpi`".into())
    }

    pub fn is_first(&self) -> bool {
        match *self {}
    }

    pub fn abandon(self) {}

    pub fn check(&self, _: &Checker, _: &Map) -> permpoly::Result<Verdict<Map>> {
        match *self {}
    }
}
