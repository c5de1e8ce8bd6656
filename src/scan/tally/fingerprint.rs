//! The fingerprint: one pass in constant memory. `docs/large-runs.md` proves its error bound.

use std::ops::Range;

use permpoly_kernels::{Fingerprint, Product, Reader, Root, WordField};
use serde::{Deserialize, Serialize};

use super::rounds::{MIN_TASK_POINTS, Rounds};
use crate::algebra::Random;
use crate::cost;
use crate::error::Result;
use crate::run::limits;
use crate::scan::key_source::evaluation_seconds;
use crate::scan::{KeySource, Scan};
use crate::shape::Collision;
use crate::store::Checkpoint;

/// Points in a task: long enough to hide its seeding and the product across its lanes.
const TASK_POINTS: u64 = 1 << 23;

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
        let texts = Vec::<String>::deserialize(deserializer)?;
        texts.iter().map(|text| text.parse().map_err(D::Error::custom)).collect()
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
fn start(scan: &Scan, seed: Option<u64>, first: u64) -> Result<Partial> {
    let words = scan.key_field();
    let mut random = Random::new(seed)?;
    loop {
        let tail: Vec<u64> =
            (0..Fingerprint::degree_for(words.order())).map(|_| random.word_below(words.order())).collect();
        if let Some(fingerprint) = Fingerprint::new(words, tail.clone()) {
            let mut partial =
                Partial { projective: scan.is_projective(), tail, product: Vec::new(), next: String::new() };
            partial.set(words, &fingerprint.empty(), first);
            return Ok(partial);
        }
    }
}

/// The product over `points`, or the collision of a root among them.
pub fn product(
    scan: &Scan,
    points: Range<u64>,
    seed: Option<u64>,
    mut checkpoint: Option<Checkpoint>,
) -> Result<Result<Partial, Collision>> {
    let stored = checkpoint.as_ref().map(Checkpoint::load::<Partial>).transpose()?.flatten();
    let mut partial = match stored {
        Some((partial, _)) => {
            limits::note("resuming from the checkpoint");
            partial
        }
        None => start(scan, seed, points.start)?,
    };
    let next = partial.next.parse().ok().filter(|next| (points.start..=points.end).contains(next));
    let (Some((fingerprint, mut total)), Some(next)) = (partial.open(scan.key_field()), next) else {
        let invalid = || internal!("a fingerprint's modulus is invalid");
        return Err(checkpoint.as_ref().map_or_else(invalid, Checkpoint::damaged));
    };
    if let Some(checkpoint) = &mut checkpoint {
        checkpoint.save(&partial, &[])?;
    }
    // A product has no keys to compare with the exact layer, so some are read for that.
    scan.reader().read(0..scan.points().min(1 << 12), &mut |_, _| {}).ok();
    scan.audit()?;
    let task = if scan.is_dear() { MIN_TASK_POINTS } else { TASK_POINTS };
    let rounds = Rounds { points, next, task, checkpoint };
    rounds.announce(|| cost::FINGERPRINT_RATIO * evaluation_seconds(scan) / scan.points() as f64)?;
    let absorb = |partial: &mut Partial, products: Vec<Product>, next: u64| {
        products.iter().for_each(|product| total = fingerprint.combine(&total, product));
        partial.set(scan.key_field(), &total, next);
        Ok(())
    };
    Ok(match rounds.run(&mut partial, |points| scan.evaluator.product(&fingerprint, points), absorb)? {
        Some(Root(point)) => Err(scan.root(point)),
        None => Ok(partial),
    })
}
