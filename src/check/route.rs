//! What a route is, what it is given, and what it can find.

use std::cell::{Cell, RefCell};

use permpoly_kernels::{InstructionSet, Kernel};

use super::options::Options;
use super::stored::{Share, Storage};
use super::subject::Subject;
use crate::algebra::{Polynomial, Residue};
use crate::cost;
use crate::curve::certificate::Certificate;
use crate::error::Error;
use crate::run::monitor::{Halt, Monitor};
use crate::scan::tables::Tables;
use crate::scan::team::Team;
use crate::shape::Collision;

/// One way to decide.
pub trait Route: Sync {
    fn name(&self) -> Name;

    /// `None` if it does not apply. This does none of the route's work.
    fn cost(&self, subject: &Subject, request: &Request) -> Option<Cost>;

    fn run(&self, subject: &Subject, context: &Context) -> Result<Finding, Halt>;

    /// The x with f(x) = `image`, after `run` has proved that f permutes.
    fn preimage(&self, _subject: &Subject, _context: &Context, _image: &Residue) -> Result<Residue, Halt> {
        Err(Error::internal("a route that proves nothing was asked for a preimage").into())
    }
}

/// A route's name in answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name(pub &'static str);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cost {
    /// Always worth trying.
    Glance,
    /// It keeps to a budget, and may find nothing.
    Shortcut,
    /// It always decides, in about so many nanoseconds.
    Complete(f64),
}

pub enum Finding {
    Permutes,
    Collides(Collision),
    /// Whether a fingerprint over F_q matched.
    Fingerprint {
        matches: bool,
        q: u64,
    },
    /// A shard found no flaw in its share.
    Part(Share),
    /// It does not permute, but another route must find the witness.
    Flawed,
    Open,
}

impl Finding {
    /// From a search that would have found any collision.
    pub fn complete(collision: Option<Collision>) -> Self {
        collision.map_or(Self::Permutes, Self::Collides)
    }

    /// From a search that proves nothing by finding nothing.
    pub fn partial(collision: Option<Collision>) -> Self {
        collision.map_or(Self::Open, Self::Collides)
    }
}

/// What a schedule depends on, beside the subject.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub options: &'a Options,
    pub storage: Option<&'a Storage<'a>>,
    /// Whether a route may visit all the points, or all those of a quotient.
    pub may_scan: bool,
    /// Whether the map may be split into parts.
    pub may_split: bool,
    /// Whether a checkpoint holds the plain scan of the multiplied-out map, so that no other will do.
    pub resumes_plain_scan: bool,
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

impl Work {
    pub const NONE: Self = Self { route: Name("none"), engine: Engine::Exact, points: 0 };
}

/// What routes leave for the answer, beside their findings.
#[derive(Default)]
pub struct Evidence {
    /// Of the map, or of its parts.
    pub certificates: Vec<Certificate>,
    /// What last stood in the way of a proof.
    pub obstacle: Option<String>,
}

/// A finding, with what is needed to ask its route for more.
pub struct Decision<'a> {
    pub finding: Finding,
    pub route: &'static dyn Route,
    /// The terms that the route was given.
    pub polynomial: Option<&'a Polynomial>,
}

/// The whole schedule, for a route that decides other maps.
pub trait Decider {
    /// `None` if every route leaves it open.
    fn decide<'a>(&self, subject: &Subject<'a>, context: &Context) -> Result<Option<Decision<'a>>, Halt>;
    /// The cost of the cheapest complete route.
    fn estimate(&self, subject: &Subject, request: &Request) -> Option<f64>;
}

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub request: Request<'a>,
    pub monitor: &'a Monitor<'a>,
    pub tables: &'a Tables,
    pub decider: &'a dyn Decider,
    /// The processes that share a scan.
    pub team: &'a dyn Team,
    /// The nanoseconds that the cheapest complete route would take, if there is one.
    pub rival: Option<f64>,
    pub work: &'a Cell<Work>,
    pub evidence: &'a RefCell<Evidence>,
}

impl Context<'_> {
    pub fn options(&self) -> &Options {
        self.request.options
    }

    /// The nanoseconds that a shortcut may take.
    pub fn budget(&self) -> f64 {
        cost::shortcut_budget(self.rival)
    }

    /// Gives up, with a reason for the answer in case no other route decides.
    pub fn leave_open(&self, why: impl FnOnce() -> String) -> Finding {
        if self.rival.is_none() {
            self.evidence.borrow_mut().obstacle = Some(why());
        }
        Finding::Open
    }

    pub fn report(&self, change: impl FnOnce(&mut Work)) {
        let mut work = self.work.get();
        change(&mut work);
        self.work.set(work);
    }
}
