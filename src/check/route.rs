//! What a route is, what it is given, and what it can find.

use std::cell::{Cell, RefCell};

use permpoly_kernels::{InstructionSet, Kernel};

use super::{Options, Proof, Share, Storage, Subject};
use crate::algebra::Residue;
use crate::cost;
use crate::error::Result;
use crate::scan::{Processes, Tables};
use crate::shape::Collision;

/// One way to decide. It gives a plan if it applies, and does none of the work.
pub type Route = for<'a> fn(&'a Subject<'a>, &Context) -> Option<Plan<'a>>;

type Run<'a> = dyn Fn(&Context) -> Result<Finding> + 'a;
type Preimage<'a> = dyn Fn(&Context, &Residue) -> Result<Residue> + 'a;

pub struct Plan<'a> {
    pub cost: Cost,
    pub run: Box<Run<'a>>,
    /// Finds the x with f(x) = y, after a yes whose [`Proof`] keeps nothing to find it by.
    pub preimage: Option<Box<Preimage<'a>>>,
}

impl<'a> Plan<'a> {
    pub fn new(cost: Cost, run: impl Fn(&Context) -> Result<Finding> + 'a) -> Self {
        Self { cost, run: Box::new(run), preimage: None }
    }

    pub fn with_preimage(self, preimage: impl Fn(&Context, &Residue) -> Result<Residue> + 'a) -> Self {
        Self { preimage: Some(Box::new(preimage)), ..self }
    }
}

/// A route's name in answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name(pub &'static str);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cost {
    /// Always worth trying.
    Cheap,
    /// It keeps to a budget, and may find nothing.
    Shortcut,
    /// It always decides, in about so many nanoseconds.
    Complete(f64),
}

pub enum Finding {
    Permutes(Proof),
    Collides(Collision),
    /// Whether a fingerprint matched, and the most that the probability of a wrong match can be.
    Fingerprint {
        matches: bool,
        error_bound: f64,
    },
    /// A shard found no collision in its share.
    Part(Share),
    /// It does not permute, but another route must find the witness.
    NeedsWitness,
    Open,
}

impl Finding {
    /// From a search that would have found any collision.
    pub fn complete(collision: Option<Collision>) -> Self {
        collision.map_or(Self::Permutes(Proof::Plain), Self::Collides)
    }

    /// From a search that proves nothing by finding nothing.
    pub fn partial(collision: Option<Collision>) -> Self {
        collision.map_or(Self::Open, Self::Collides)
    }
}

/// What did the work.
#[derive(Clone, Copy, Debug)]
pub enum Engine {
    Exact,
    Table,
    Kernel(InstructionSet, Kernel),
    Shards,
}

/// The work so far. It is reported even if the limits run out.
#[derive(Clone, Copy, Debug)]
pub struct Work {
    pub route: Name,
    pub engine: Engine,
    pub points: u64,
}

impl Default for Work {
    fn default() -> Self {
        Self::by(Name("none"))
    }
}

impl Work {
    pub fn by(route: Name) -> Self {
        Self { route, engine: Engine::Exact, points: 0 }
    }
}

/// What routes leave for the answer, beside their findings.
#[derive(Default)]
pub struct Log {
    pub work: Cell<Work>,
    /// What last stood in the way of a proof.
    pub obstacle: RefCell<Option<String>>,
}

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub options: &'a Options,
    pub tables: &'a Tables,
    /// The processes that share a scan.
    pub processes: &'a dyn Processes,
    pub log: &'a Log,
    pub storage: Option<&'a Storage<'a>>,
    /// Whether a route may visit all the points, or all those of a quotient.
    pub may_scan: bool,
    /// Whether the map may be split into parts.
    pub may_split: bool,
    /// Whether the field may be cut into cosets, with a piece of the map on each.
    pub may_cut: bool,
    /// The nanoseconds that the cheapest complete route would take, if there is one.
    pub scan_cost: Option<f64>,
}

impl<'a> Context<'a> {
    pub fn new(options: &'a Options, tables: &'a Tables, processes: &'a dyn Processes, log: &'a Log) -> Self {
        let (storage, scan_cost) = (None, None);
        Self {
            options,
            tables,
            processes,
            log,
            storage,
            may_scan: true,
            may_split: true,
            may_cut: true,
            scan_cost,
        }
    }

    /// The nanoseconds that a shortcut may take.
    pub fn budget(&self) -> f64 {
        cost::shortcut_budget(self.scan_cost)
    }

    /// Whether a shortcut that may take a good part of a second is worth trying. A stored scan is opened and
    /// finished, never passed over.
    pub fn affords_search(&self) -> bool {
        self.scan_cost.is_none() || (self.budget() >= cost::SEARCH && !self.options.has_stored_work())
    }

    /// Gives up, with a reason for the answer in case no other route decides.
    pub fn leave_open(&self, why: String) -> Finding {
        if self.scan_cost.is_none() {
            self.log.obstacle.replace(Some(why));
        }
        Finding::Open
    }

    pub fn report(&self, change: impl FnOnce(&mut Work)) {
        let mut work = self.log.work.get();
        change(&mut work);
        self.log.work.set(work);
    }
}
