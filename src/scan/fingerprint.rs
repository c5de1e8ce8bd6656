//! The fingerprint: one pass in constant memory. `docs/large-runs.md` proves its error bound.

use std::ops::Range;

use permpoly_kernels::{Fingerprint, Product, Reader, Root, WordField};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::course::{Course, evaluation_seconds};
use super::plan::Plan;
use crate::algebra::random::Random;
use crate::cost;
use crate::error::{Error, Result, Setting};
use crate::run::monitor::{Halt, Monitor, YEAR, span};
use crate::run::watch;
use crate::shape::Collision;
use crate::store::checkpoint::Checkpoint;

/// Points in a task: long enough to hide its seeding and the product across its lanes.
const TASK_POINTS: u64 = 1 << 23;
const MIN_TASK_POINTS: u64 = 1 << 16;

/// Tasks for each thread between two looks at the clock.
const ROUND_TASKS: u64 = 4;

/// The product over the points before `next`, as checkpoints and shard files store it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Partial {
    pub projective: bool,
    /// The random modulus is Z^k less this.
    #[serde(with = "decimal")]
    pub tail: Vec<u64>,
    /// The residue, then the leading coefficient, then the number of infinities.
    #[serde(with = "decimal")]
    product: Vec<u64>,
    next: String,
}

/// Lists of integers as strings, since they can pass 2^53.
mod decimal {
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub fn serialize<S: Serializer>(words: &[u64], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(words.iter().map(u64::to_string))
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(deserializer: D) -> Result<Vec<u64>, D::Error> {
        Vec::<String>::deserialize(deserializer)?
            .iter()
            .map(|text| text.parse().map_err(D::Error::custom))
            .collect()
    }
}

impl Partial {
    /// The modulus and the product, if they are valid over `words`.
    pub fn open(&self, words: &WordField) -> Option<(Fingerprint, Product)> {
        let [residue @ .., leading, infinities] = &self.product[..] else { return None };
        let valid = self.tail.len() == Fingerprint::degree_for(words.order())
            && residue.len() == self.tail.len()
            && residue.iter().chain([leading]).all(|&code| code < words.order());
        let product = Product { residue: residue.to_vec(), leading: *leading, infinities: *infinities };
        if !valid {
            return None;
        }
        Some((Fingerprint::new(words, self.tail.clone())?, product))
    }

    /// Kernels scale values as suits them, so the product is stored monic, which makes it the same on all.
    fn set(&mut self, words: &WordField, product: &Product, next: u64) {
        let scale = words.inv(product.leading);
        let monic = product.residue.iter().chain([&product.leading]).map(|&code| words.mul(code, scale));
        self.product = monic.chain([product.infinities]).collect();
        self.next = next.to_string();
    }
}

/// The most that the probability of a wrong yes can be over F_q, rounded up.
pub fn error_bound(q: u64) -> f64 {
    let sum: f64 = (1..Fingerprint::degree_for(q)).map(|i| (q as f64).powi(i as i32)).sum();
    ((1.0 + 1e-12) / sum).min(0.5f64.powi(64))
}

/// A uniformly random irreducible modulus, with the empty product.
fn start(plan: &Plan, seed: Option<u64>, first: u64) -> Result<Partial> {
    let words = plan.key_field();
    let mut random = Random::new(seed)?;
    loop {
        let tail: Vec<u64> =
            (0..Fingerprint::degree_for(words.order())).map(|_| random.word_below(words.order())).collect();
        if let Some(fingerprint) = Fingerprint::new(words, tail.clone()) {
            let mut partial =
                Partial { projective: plan.is_projective(), tail, product: Vec::new(), next: String::new() };
            partial.set(words, &fingerprint.empty(), first);
            return Ok(partial);
        }
    }
}

/// The product over `points`, or the collision of a root among them.
pub fn product(
    plan: &Plan,
    points: Range<u64>,
    seed: Option<u64>,
    mut checkpoint: Option<Checkpoint>,
    monitor: &Monitor,
) -> Result<Result<Partial, Collision>, Halt> {
    let stored = checkpoint.as_ref().map(Checkpoint::load::<Partial>).transpose()?.flatten();
    let mut partial = match stored {
        Some((partial, _)) => {
            monitor.note("resuming from the checkpoint");
            partial
        }
        None => start(plan, seed, points.start)?,
    };
    let next = partial.next.parse().ok().filter(|next| (points.start..=points.end).contains(next));
    let (Some((fingerprint, mut total)), Some(mut next)) = (partial.open(plan.key_field()), next) else {
        let invalid = || Error::internal("a fingerprint's modulus is invalid");
        return Err(checkpoint.as_ref().map_or_else(invalid, Checkpoint::damaged).into());
    };
    if let Some(checkpoint) = &mut checkpoint {
        checkpoint.save(&partial, &[])?;
    }
    announce(plan, points.end - next, monitor)?;

    let threads = rayon::current_num_threads() as u64;
    let most = if plan.is_dear() { MIN_TASK_POINTS } else { TASK_POINTS };
    let task = (points.end - points.start).div_ceil(threads).clamp(MIN_TASK_POINTS, most);
    // With a checkpoint, a round must end so that it can be saved.
    let watcher =
        if checkpoint.is_some() { Monitor { time_limit: None, cancel: None, ..*monitor } } else { *monitor };
    while next < points.end {
        let end = points.end.min(next + task * ROUND_TASKS * threads);
        let starts: Vec<u64> = (next..end).step_by(task as usize).collect();
        let multiply = |&start: &u64| {
            watcher.watch(|| Ok(plan.source.product(&fingerprint, start..end.min(start + task))))
        };
        for product in watch::unwatched(|| starts.par_iter().map(multiply).collect::<Result<Vec<_>, Halt>>())?
        {
            match product {
                Ok(product) => total = fingerprint.combine(&total, &product),
                Err(Root(point)) => return Ok(Err(plan.root(point))),
            }
        }
        next = end;
        partial.set(plan.key_field(), &total, next);
        monitor.progress("fingerprint", next - points.start, points.end - points.start);
        let go_on = if next < points.end { monitor.poll() } else { Ok(()) };
        if let Some(checkpoint) = checkpoint
            .as_mut()
            .filter(|checkpoint| go_on.is_err() || next == points.end || checkpoint.is_due())
        {
            checkpoint.save(&partial, &[])?;
        }
        go_on?;
    }
    Ok(Ok(partial))
}

/// Audits the kernel, and says how long a long run takes.
fn announce(plan: &Plan, points: u64, monitor: &Monitor) -> Result<(), Halt> {
    plan.reader().read(0..plan.points().min(1 << 12), &mut |_, _| {}).ok();
    plan.audit()?;
    if points >= 1 << 33 {
        let share = points as f64 / plan.points() as f64;
        let seconds =
            cost::FINGERPRINT_RATIO * share * evaluation_seconds(plan) / rayon::current_num_threads() as f64;
        if seconds > YEAR {
            return Err(Halt::Undecided(format!(
                "a fingerprint would take about {}; {} splits it across machines",
                span(seconds),
                Setting::Shard
            )));
        }
        monitor.note(&format!("the fingerprint takes about {}", span(seconds)));
    }
    Ok(())
}
