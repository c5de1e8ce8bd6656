//! What a check stores: the name of its job, and the result of a shard.

use serde::{Deserialize, Serialize};

use crate::check::Options;
use crate::map::Map;
use crate::scan::{OrbitPartial, Partial};
use crate::store::{Checkpoint, Part, Seal, checkpoint, digest};

/// What a shard that finished leaves for `merge`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ShardResult {
    /// Its line has the verdict.
    Decided,
    #[serde(untagged)]
    Share(Share),
}

/// One shard's share of a scan, in which it found no flaw.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Share {
    /// The digest of the keys and their order.
    pub plan: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fingerprint: Option<Partial>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tally: Option<Tally>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub orbit_fingerprint: Option<Box<OrbitPartial>>,
}

impl Share {
    pub fn new(plan: String) -> Self {
        Self { plan, fingerprint: None, tally: None, orbit_fingerprint: None }
    }
}

/// The keys that a shard marked, and those that all must mark together. They are text, since tools
/// that pass JSON on may round a large number.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Tally {
    marked: String,
    of: String,
}

impl Tally {
    pub fn new(marked: u64, of: u64) -> Self {
        Self { marked: marked.to_string(), of: of.to_string() }
    }

    /// Whether those of all the shards add up.
    pub fn is_complete(all: &[&Self]) -> bool {
        let sum = all.iter().try_fold(0u64, |sum, tally| sum.checked_add(tally.marked.parse().ok()?));
        sum.is_some_and(|sum| all.iter().all(|tally| tally.of == sum.to_string()))
    }
}

/// Starts the job's name in a checkpoint of a scan that is not the plain one, so that a schedule can tell
/// without a plan.
#[derive(Clone, Copy)]
pub enum Tag {
    Orbits,
    Space,
}

impl Tag {
    fn text(self) -> &'static str {
        match self {
            Self::Orbits => "orbits:",
            Self::Space => "space:",
        }
    }
}

/// Whether the checkpoint holds that kind of scan.
pub fn holds(options: &Options, tag: Tag) -> bool {
    let job = options.checkpoint.as_ref().and_then(|(path, _)| checkpoint::stored_job(path));
    job.is_some_and(|job| job.starts_with(tag.text()))
}

/// The checkpoint and the shard of one job.
pub struct Storage<'a> {
    options: &'a Options,
    /// Everything that determines the result.
    name: [String; 5],
}

impl<'a> Storage<'a> {
    /// `None` if the job stores nothing.
    pub fn new(map: &Map, options: &'a Options) -> Option<Self> {
        if options.shard.is_none() && options.checkpoint.is_none() {
            return None;
        }
        let field = map.field();
        let (kind, seed) = match options.method {
            method if method.is_probable() => (method.name(), options.seed),
            _ => ("scan", None),
        };
        let seed = seed.map_or(String::new(), |seed| seed.to_string());
        let name =
            [kind.into(), field.characteristic().to_string(), field.modulus().into(), map.canonical(), seed];
        Some(Self { options, name })
    }

    fn digest(&self, more: &[&str]) -> String {
        digest(&[&self.name.each_ref().map(String::as_str), more].concat())
    }

    pub fn shard(&self) -> Option<Part> {
        self.options.shard
    }

    /// That of the scan whose keys and order have the digest `plan`.
    pub fn checkpoint(&self, plan: &str) -> Option<Checkpoint> {
        self.prefixed_checkpoint("", plan)
    }

    pub fn tagged_checkpoint(&self, tag: Tag, plan: &str) -> Option<Checkpoint> {
        self.prefixed_checkpoint(tag.text(), plan)
    }

    fn prefixed_checkpoint(&self, tag: &str, plan: &str) -> Option<Checkpoint> {
        let (path, interval) = self.options.checkpoint.as_ref()?;
        let Part { index, count } = self.shard().unwrap_or(Part::WHOLE);
        let job = self.digest(&[plan, &format!("{index}/{count}")]);
        Some(Checkpoint::new(path, format!("{tag}{job}"), *interval))
    }

    pub fn seal(&self, result: Option<ShardResult>) -> Option<Seal<ShardResult>> {
        Some(Seal::new(self.digest(&[]), self.shard()?, result))
    }
}
