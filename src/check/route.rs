//! The choice of method.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};
use permpoly_kernels as kernels;
use serde_json::{Value, json};

use super::checker::{Method, Options, Workspace};
use super::embedding::Embedding;
use super::form::Form;
use super::plan::Plan;
use super::scan::Scan;
use super::verdict::Verdict;
use super::witness::{Collision, Witness};
use super::{exact, fingerprint, probe, refute, structure, table};
use crate::algebra::integer::gcd;
use crate::algebra::logs::Logs;
use crate::algebra::{Polynomial, Residue, cyclic};
use crate::error::{Error, Result};
use crate::run::monitor::{Halt, Monitor};
use crate::run::record::{self, Part, Record};
use crate::run::state::Checkpoint;

/// Tables this small are built at once; larger ones when their field keeps coming back.
const EAGER_TABLE_SIZE: u64 = 1 << 10;
const REUSED_TABLE_SIZE: u64 = 1 << 16;
const CHECKS_BEFORE_TABLES: u64 = 16;

/// Above this many look-ups for a yes, the kernels beat the tables.
const MAX_TABLE_WORK: u64 = 1 << 22;

/// The most roots of unity that the exact layer visits.
const MAX_EXACT_ROOTS: u64 = 1 << 22;

/// Nanoseconds, roughly: to set the kernels up, for one product in them, and to mark or sort a key.
const SETUP_COST: f64 = 1e6;
const LANE_COST: f64 = 0.5;
const MARK_COST: f64 = 3.0;
const SORT_COST: f64 = 60.0;

/// A shortcut may cost this share of the scan that it could save, and never more than 20 s.
const SHORTCUT_SHARE: f64 = 0.01;
const MAX_SHORTCUT_COST: f64 = 2e10;

/// Below this many points the scan is as quick as the probe. For a long polynomial, whose seeding
/// is most of the cost, that holds up to eight times as many.
const MIN_PROBED_POINTS: u64 = 1 << 14;
const LONG_TERMS: usize = 4096;

/// Below this q the probe finds whatever root finding could, and sooner.
const MIN_PREIMAGE_BITS: u64 = 36;

/// Set aside from the memory limit for the program itself.
const PROGRAM_BYTES: u64 = 8 << 20;

/// What the methods can find.
pub enum Outcome {
    Permutes,
    Collides(Collision),
    /// Whether a fingerprint over the F_q with this q matched.
    Fingerprint(bool, u64),
    /// A shard finished, with this for `merge`.
    Part(Value),
}

impl From<Option<Collision>> for Outcome {
    fn from(collision: Option<Collision>) -> Self {
        collision.map_or(Self::Permutes, Self::Collides)
    }
}

/// A set of points whose keys decide the question.
#[derive(Clone, Copy, PartialEq)]
enum Points {
    /// The d-th roots of unity, in the exact layer.
    ExactRoots(u64),
    /// The d-th roots of unity, on the kernels.
    Roots(u64),
    /// The q + 1 points of the projective line.
    Line(u64),
    /// Every unit.
    Units(u64),
}

/// Scans a plan within so many bytes.
type Scanner<'a> = dyn Fn(&Plan, &Monitor, u64) -> Result<Option<Collision>, Halt> + 'a;

/// One check in progress.
pub struct Job<'a> {
    pub options: &'a Options,
    pub monitor: Monitor<'a>,
    pub verdict: Verdict,
    workspace: Arc<Workspace>,
    polynomial: &'a Polynomial,
    /// Replaces the local scan.
    pub scanner: Option<&'a Scanner<'a>>,
}

impl<'a> Job<'a> {
    pub fn new(options: &'a Options, workspace: Arc<Workspace>, polynomial: &'a Polynomial) -> Self {
        Self {
            options,
            monitor: options.monitor(),
            verdict: Verdict::blank(polynomial),
            workspace,
            polynomial,
            scanner: None,
        }
    }

    pub fn run(mut self) -> Result<Verdict> {
        if self.options.shard.is_some()
            && self.options.method == Method::Fingerprint
            && self.options.seed.is_none()
        {
            return Err(Error::invalid(
                "the shards of a fingerprint must share their randomness: give each the same --seed, chosen at random",
            ));
        }
        let outcome = self.decide(&Form::of(self.polynomial));
        let result = match &outcome {
            Ok(Outcome::Part(result)) => result.clone(),
            Ok(_) => json!("decided"),
            Err(_) => Value::Null,
        };
        self.verdict.shard = self.options.shard.map(|part| Record::new(self.name(&[]), part, result));
        self.verdict.conclude(outcome)?;
        self.verdict.elapsed = self.monitor.started.elapsed();
        Ok(self.verdict)
    }

    /// A name for the job, with `more` to tell it apart.
    fn name(&self, more: &[&str]) -> String {
        let (field, fingerprint) = (&self.polynomial.field, self.options.method == Method::Fingerprint);
        let seed = self.options.seed.filter(|_| fingerprint).map_or(String::new(), |seed| seed.to_string());
        let (p, polynomial) = (field.characteristic().to_string(), self.polynomial.to_string());
        record::digest(
            &[
                &[if fingerprint { "fingerprint" } else { "scan" }, &p, field.modulus(), &polynomial, &seed],
                more,
            ]
            .concat(),
        )
    }

    fn found(&mut self, method: &'static str, collision: Option<Collision>) -> Result<Outcome, Halt> {
        self.verdict.method = method;
        Ok(collision.into())
    }

    fn decide(&mut self, form: &Form) -> Result<Outcome, Halt> {
        let (field, method) = (form.field, self.options.method);
        if form.terms.is_empty() {
            return self.found("constant", Some(Collision::root(Residue::one())));
        }
        let common = gcd(&form.r, &form.s);
        if !common.is_one() {
            return self.found("gcd", Some(Collision(Residue::one(), cyclic::root_of_unity(field, &common))));
        }
        let may_prove = matches!(method, Method::Auto | Method::Structure);
        if may_prove && form.terms.len() == 1 {
            return self.found("monomial", None);
        }
        if may_prove && exact::is_linearized(form) {
            return self.found("linearized", exact::linear_kernel(form, &self.monitor)?);
        }
        if let Some(outcome) = self.by_tables(form) {
            return Ok(outcome);
        }
        let cheapest = self.cheapest(form).filter(|_| method != Method::Structure);
        let budget = cheapest.map_or(f64::INFINITY, |(cost, _)| SHORTCUT_SHARE * cost).min(MAX_SHORTCUT_COST);
        if let Some(q) = form.projective().filter(|_| may_prove) {
            if let Some(collision) = structure::decide(form, q, budget, &self.monitor)? {
                return self.found("structure", collision);
            }
            if let Some(collision) = refute::root(form, q, budget) {
                return self.found("root", Some(collision));
            }
        }
        if let Some(q) = form.projective().filter(|q| q.bits() > MIN_PREIMAGE_BITS || cheapest.is_none())
            && let Some(collision) = refute::second_preimage(form, q, budget, &self.monitor)?
        {
            return self.found("preimage", Some(collision));
        }
        match cheapest.ok_or_else(|| self.out_of_reach())?.1 {
            Points::ExactRoots(d) => {
                let collision;
                (self.verdict.points, collision) = exact::roots_of_unity(form, d, &self.monitor)?;
                self.found("roots", collision)
            }
            points => self.on_kernels(form, points),
        }
    }

    fn out_of_reach(&self) -> Halt {
        Halt::Undecided(match self.options.method {
            Method::Structure => "no proof by structure was found; --method auto may scan".into(),
            Method::Auto => {
                "no proof by structure and no collision was found, and a scan needs fewer than 2^62 points"
                    .into()
            }
            _ => {
                "this method needs fewer than 2^62 points; --method auto may find a proof by structure".into()
            }
        })
    }

    fn by_tables(&mut self, form: &Form) -> Option<Outcome> {
        let (options, size) = (self.options, Logs::size(form.field)?);
        let reused = self.workspace.checks.fetch_add(1, Relaxed) >= CHECKS_BEFORE_TABLES;
        let worthwhile = size <= if reused { REUSED_TABLE_SIZE } else { EAGER_TABLE_SIZE };
        let plain = options.allows_tables() && options.shard.is_none() && options.checkpoint.is_none();
        let all = form.projective().map_or(form.field.units().clone(), |q| q + 1u32);
        let points = if options.method == Method::Scan { &all } else { &form.d }.to_u64()?;
        (worthwhile
            && plain
            && points <= 4 * REUSED_TABLE_SIZE
            && points * form.terms.len() as u64 <= MAX_TABLE_WORK)
            .then_some(())?;
        let logs = self.workspace.logs.get_or_init(|| Logs::new(form.field).map(Arc::new)).as_ref()?;
        let collision;
        (self.verdict.points, collision) = table::scan(logs, form, points);
        (self.verdict.method, self.verdict.kernel) =
            (if all == points.into() { "scan" } else { "roots" }, "table");
        Some(collision.into())
    }

    /// The cheapest set of points, with its cost in nanoseconds.
    fn cheapest(&self, form: &Form) -> Option<(f64, Points)> {
        let (field, options, terms) = (form.field, self.options, form.terms.len() as f64);
        let word = |n: &BigUint| n.to_u64().filter(|&n| n < 1 << 62);
        let on_kernels = |points: u64, products: f64, rest: f64| {
            SETUP_COST + points as f64 * (products * LANE_COST + rest)
        };
        let line = form
            .projective()
            .and_then(word)
            .map(|q| (on_kernels(q, 2.0 * terms + 4.0, MARK_COST), Points::Line(q + 1)));
        let units =
            word(field.order()).map(|order| (on_kernels(order, terms, MARK_COST), Points::Units(order - 1)));
        // Only a scan can be forced onto a kernel, stored or split.
        if options.method != Method::Auto || options.shard.is_some() {
            return line.or(units);
        }
        let products = terms + 1.5 * form.s.bits() as f64;
        let d = form.d.to_u64().filter(|_| !form.s.is_one());
        let exact = d
            .filter(|&d| d <= MAX_EXACT_ROOTS)
            .map(|d| (d as f64 * products * field.product_cost(), Points::ExactRoots(d)));
        let sortable = |d: &u64| {
            units.is_some() && (*d < 1 << 16 || d.saturating_mul(probe::ENTRY_BYTES) <= self.memory(u64::MAX))
        };
        let sorted = d
            .map(|d| (on_kernels(d, products, SORT_COST), d))
            .filter(|(cost, d)| line.is_none_or(|line| *cost < line.0) && sortable(d));
        let sorted = sorted.map(|(cost, d)| (cost, Points::Roots(d)));
        [line.or(units), exact, sorted].into_iter().flatten().min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// The memory for a job of `points` points. Asking the system is not worth it for a small one.
    fn memory(&self, points: u64) -> u64 {
        let limit = match self.options.memory {
            None if points <= 1 << 22 => return 64 << 20,
            _ => self.options.memory_limit(),
        };
        limit - PROGRAM_BYTES.min(limit / 2)
    }

    fn plan<'f>(&mut self, form: &'f Form<'f>, projective: bool, points: u64) -> Result<Plan<'f>> {
        let embedding = self.workspace.embeddings[usize::from(projective)]
            .get_or_init(|| Embedding::new(form.field, projective).map(Arc::new));
        let embedding = embedding.clone().ok_or_else(|| Error::internal("no sparse modulus was found"))?;
        let selection =
            kernels::select(&embedding.words, self.options.backend.forced(), self.options.forced_kernel()?)
                .ok_or_else(|| {
                let pairs = kernels::candidates(&embedding.words)
                    .map(|found| format!("{} on {}", found.kernel.name(), found.backend.name()));
                let pairs = pairs.collect::<Vec<_>>().join(", ");
                Error::invalid(format!(
                    "that kernel cannot compute in F_{} here; these can: {pairs}",
                    embedding.words.order()
                ))
            })?;
        (self.verdict.backend, self.verdict.kernel) = (selection.backend.name(), selection.kernel.name());
        Ok(Plan::new(form, embedding, selection, points))
    }

    fn on_kernels(&mut self, form: &Form, set: Points) -> Result<Outcome, Halt> {
        let (Points::ExactRoots(points)
        | Points::Roots(points)
        | Points::Line(points)
        | Points::Units(points)) = set;
        let (plan, memory) = (self.plan(form, set == Points::Line(points), points)?, self.memory(points));
        self.verdict.method = "sample";
        let long = form.terms.len() > LONG_TERMS;
        if points >= MIN_PROBED_POINTS << if long { 3 } else { 0 } {
            let collision;
            (self.verdict.points, collision) = probe::sample(&plan, memory, &self.monitor)?;
            if collision.is_some() {
                return Ok(collision.into());
            }
        }
        let outcome = match set {
            Points::Roots(_) => self.found("roots", probe::exhaust(&plan, &self.monitor)?),
            _ => self.every_point(&plan, memory),
        }?;
        self.verdict.points = points;
        Ok(outcome)
    }

    fn every_point(&mut self, plan: &Plan, memory: u64) -> Result<Outcome, Halt> {
        let (options, sequence) = (self.options, &plan.sequence);
        let part = options.shard.unwrap_or(Part::WHOLE);
        let checkpoint = options.checkpoint.as_ref().map(|(path, interval)| {
            Checkpoint::new(
                path,
                self.name(&[&plan.digest(), &format!("{}/{}", part.index, part.count)]),
                *interval,
            )
        });
        if options.method != Method::Fingerprint {
            self.verdict.method = "scan";
            let collision = match self.scanner {
                Some(scanner) => scanner(plan, &self.monitor, memory)?,
                None => {
                    Scan { plan, monitor: &self.monitor, keys: part.of(sequence.key_bound()), checkpoint }
                        .run(memory)?
                }
            };
            let partial = collision.is_none() && options.shard.is_some();
            return Ok(if partial {
                Outcome::Part(json!({"plan": plan.digest()}))
            } else {
                collision.into()
            });
        }
        self.verdict.method = "fingerprint";
        Ok(
            match fingerprint::product(
                plan,
                part.of(sequence.points()),
                options.seed,
                checkpoint,
                &self.monitor,
            )? {
                Err(collision) => Outcome::Collides(collision),
                Ok(partial) if options.shard.is_some() => {
                    Outcome::Part(json!({"plan": plan.digest(), "fingerprint": partial}))
                }
                Ok(partial) => {
                    let (modulus, product) = partial
                        .open(&sequence.field)
                        .ok_or_else(|| Error::internal("a fingerprint is invalid"))?;
                    Outcome::Fingerprint(
                        modulus.matches(&product, partial.projective),
                        sequence.field.order(),
                    )
                }
            },
        )
    }
}

impl Verdict {
    /// Records an outcome, verifying any collision.
    pub(super) fn conclude(&mut self, outcome: Result<Outcome, Halt>) -> Result<()> {
        match outcome {
            Ok(Outcome::Permutes) => self.permutation = Some(true),
            Ok(Outcome::Collides(Collision(x, y))) => {
                (self.permutation, self.witness) =
                    (Some(false), Some(Witness::verify(&self.polynomial, x, y)?));
            }
            Ok(Outcome::Fingerprint(matches, q)) => {
                (self.permutation, self.error_bound) =
                    (Some(matches), matches.then(|| fingerprint::error_bound(q)));
            }
            Ok(Outcome::Part(_)) => {
                self.reason = Some("this is one shard; `permpoly merge` gives the verdict".into())
            }
            Err(Halt::Undecided(reason)) => self.reason = Some(reason),
            Err(Halt::Failed(error)) => return Err(error),
        }
        Ok(())
    }
}
