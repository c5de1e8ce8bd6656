//! The fingerprint of a scan by orbits. `docs/large-runs.md` proves its error bound.

use std::ops::Range;

use num_traits::ToPrimitive;
use permpoly_kernels::Root;
use serde::{Deserialize, Serialize};

use super::rounds::{MIN_TASK_POINTS, Rounds};
use crate::algebra::Random;
use crate::error::Result;
use crate::run::limits;
use crate::scan::KeySource;
use crate::scan::key_source::evaluation_seconds;
use crate::shape::Collision;
use crate::store::Checkpoint;

/// A Mersenne prime, so a remainder is a shift and a sum.
const PRIME: u128 = (1 << 127) - 1;

/// Points in a task: long enough to hide the setup of its two readers.
const TASK_POINTS: u64 = 1 << 21;

/// An integer that is stored as text, since it can pass 2^53.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
struct Number(u128);

impl From<Number> for String {
    fn from(number: Number) -> Self {
        number.0.to_string()
    }
}

impl TryFrom<String> for Number {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse().ok().filter(|&number| number < PRIME).map(Self).ok_or("a residue is invalid")
    }
}

/// The product of two residues.
#[inline]
fn times(a: u128, b: u128) -> u128 {
    let [a_low, a_high, b_low, b_high] = [a as u64 as u128, a >> 64, b as u64 as u128, b >> 64];
    let middle = a_low * b_high + a_high * b_low;
    let (low, carry) = (a_low * b_low).overflowing_add(middle << 64);
    let high = a_high * b_high + (middle >> 64) + u128::from(carry);
    let sum = (low & PRIME) + (high << 1 | low >> 127);
    if sum >= PRIME { sum - PRIME } else { sum }
}

/// The products over the points before `next`, as checkpoints and shard files store them.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct OrbitPartial {
    /// The random z.
    point: Number,
    /// The products of z - key, over the orbits of the values and over the orbits themselves.
    products: [Number; 2],
    orbits: Number,
    next: Number,
}

impl OrbitPartial {
    /// The orbits that it has seen.
    pub fn orbits(&self) -> u64 {
        self.orbits.0.try_into().unwrap_or(u64::MAX)
    }

    /// Whether the values lie in all the orbits, after the last point. False is a proof.
    pub fn matches(&self) -> bool {
        self.products[0] == self.products[1]
    }

    /// The most that the probability of a wrong match can be, rounded up.
    pub fn error_bound(&self) -> f64 {
        (1.0 + 1e-12) * self.orbits() as f64 / PRIME as f64
    }

    /// With the points of another part too. `None` if that has another z.
    pub fn joined(mut self, other: &Self) -> Option<Self> {
        self.add(other.products.map(|product| product.0), other.orbits());
        (self.point == other.point).then_some(self)
    }

    fn add(&mut self, products: [u128; 2], orbits: u64) {
        self.products = [0, 1].map(|i| Number(times(self.products[i].0, products[i])));
        self.orbits = Number(self.orbits().saturating_add(orbits).into());
    }
}

/// The product of z - key over some points, and the number of its factors.
fn product(source: &dyn KeySource, z: u128, points: Range<u64>) -> Result<(u128, u64), Root> {
    let factor = |key: u64| z.checked_sub(key.into()).unwrap_or_else(|| z + PRIME - u128::from(key));
    // Two chains, so that a product need not wait for the one before it.
    let mut chains = [1; 2];
    let mut count = 0;
    source.reader().read(points, &mut |_, keys| {
        chains = keys.iter().fold(chains, |[older, newer], &key| [newer, times(older, factor(key))]);
        count += keys.len() as u64;
    })?;
    Ok((times(chains[0], chains[1]), count))
}

/// The products over `points`, or the collision of a root among them. `sources` are the scans of the map and
/// of the identity.
pub fn products(
    sources: [&dyn KeySource; 2],
    points: Range<u64>,
    seed: Option<u64>,
    mut checkpoint: Option<Checkpoint>,
) -> Result<Result<OrbitPartial, Collision>> {
    let mut partial = match checkpoint.as_ref().map(Checkpoint::load::<OrbitPartial>).transpose()?.flatten() {
        Some((partial, _)) => {
            limits::note("resuming from the checkpoint");
            partial
        }
        None => {
            let point = Random::new(seed)?.below(&PRIME.into()).to_u128().expect("it is below the prime");
            OrbitPartial {
                point: Number(point),
                products: [Number(1); 2],
                orbits: Number(0),
                next: Number(points.start.into()),
            }
        }
    };
    let next = partial.next.0.try_into().unwrap_or(u64::MAX);
    if let Some(checkpoint) = &mut checkpoint {
        ensure!((points.start..=points.end).contains(&next), checkpoint.damaged());
        checkpoint.save(&partial, &[])?;
    }
    let task = if sources[0].is_dear() { MIN_TASK_POINTS } else { TASK_POINTS };
    let rounds = Rounds { points, next, task, checkpoint };
    rounds.announce(|| sources.map(evaluation_seconds).iter().sum::<f64>() / sources[0].points() as f64)?;
    let z = partial.point.0;
    let visit =
        |points: Range<u64>| Ok([product(sources[0], z, points.clone())?, product(sources[1], z, points)?]);
    let absorb = |partial: &mut OrbitPartial, parts: Vec<[(u128, u64); 2]>, next: u64| {
        for [(values, count), (orbits, expected)] in parts {
            ensure!(count == expected, internal!("a map and the identity have different orbits"));
            partial.add([values, orbits], count);
        }
        partial.next = Number(next.into());
        sources.iter().try_for_each(|source| source.audit())
    };
    Ok(match rounds.run(&mut partial, visit, absorb)? {
        Some(Root(position)) => Err(sources[0].root(position)),
        None => Ok(partial),
    })
}

#[test]
fn products_are_those_of_big_integers() {
    use num_bigint::BigUint;

    let mut random = Random::seeded(23);
    let edges = [0, 1, 2, u64::MAX.into(), 1 << 64, 1 << 126, PRIME - 2, PRIME - 1];
    let others: Vec<u128> = (0..40).map(|_| random.below(&PRIME.into()).to_u128().unwrap()).collect();
    for &a in edges.iter().chain(&others) {
        for &b in edges.iter().chain(&others) {
            assert_eq!(BigUint::from(times(a, b)), BigUint::from(a) * b % PRIME, "{a} {b}");
        }
    }
}
