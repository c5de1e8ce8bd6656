//! The fingerprint of a scan by orbits. `docs/large-runs.md` proves its error bound.

use std::ops::Range;

use num_traits::ToPrimitive;
use permpoly_kernels::Root;
use serde::{Deserialize, Serialize};

use super::rounds::{MIN_TASK_POINTS, Rounds};
use crate::algebra::Random;
use crate::error::Result;
use crate::run::limits;
use crate::scan::key_source::evaluation_seconds;
use crate::scan::{KeySource, OrbitScan};
use crate::shape::Collision;
use crate::store::Checkpoint;

/// A Mersenne prime, so a remainder is a shift and a sum.
const PRIME: u128 = (1 << 127) - 1;

/// Points in a task: long enough to hide the setup of its reader.
const TASK_POINTS: u64 = 1 << 22;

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
fn times(a: u128, b: u128) -> u128 {
    lazy_times(a, b) % PRIME
}

/// The same on numbers up to 2^127, which saves a branch that cannot be predicted.
#[inline(always)]
fn lazy_times(a: u128, b: u128) -> u128 {
    let [a_low, a_high, b_low, b_high] = [a as u64 as u128, a >> 64, b as u64 as u128, b >> 64];
    let middle = a_low * b_high + a_high * b_low;
    let (low, carry) = (a_low * b_low).overflowing_add(middle << 64);
    let high = a_high * b_high + (middle >> 64) + u128::from(carry);
    folded((low & PRIME) + (high << 1 | low >> 127))
}

/// A congruent number up to 2^127.
#[inline(always)]
fn folded(number: u128) -> u128 {
    (number & PRIME) + (number >> 127)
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

/// The product of z - key over some keys.
struct Product {
    minus_z: u128,
    z_squared: u128,
    /// At most 2^127.
    value: u128,
    factors: u64,
}

impl Product {
    fn new(z: u128) -> Self {
        Self { minus_z: PRIME - z, z_squared: times(z, z), value: 1, factors: 0 }
    }

    /// Each key is at most 2^62.
    fn extend(&mut self, keys: &[u64]) {
        let (pairs, rest) = keys.as_chunks();
        self.value = pairs.iter().fold(self.value, |value, &pair| lazy_times(value, self.two_factors(pair)));
        for &key in rest {
            self.value = lazy_times(self.value, PRIME - (self.minus_z + u128::from(key)) % PRIME);
        }
        self.factors += keys.len() as u64;
    }

    /// z^2 - (a + b) z + ab, which takes three products of words.
    #[inline(always)]
    fn two_factors(&self, [a, b]: [u64; 2]) -> u128 {
        let low_word = |number: u128| number as u64 as u128;
        let sum = u128::from(a + b);
        let low = low_word(self.minus_z) * sum + u128::from(a) * u128::from(b) + low_word(self.z_squared);
        let high = (self.minus_z >> 64) * sum + (self.z_squared >> 64) + (low >> 64);
        folded(((high << 64 | low_word(low)) & PRIME) + (high >> 63))
    }
}

/// The products over the orbits of the values, and over the orbits themselves.
fn visit(
    source: &OrbitScan,
    identity: Option<&OrbitScan>,
    z: u128,
    points: Range<u64>,
) -> Result<[Product; 2], Root> {
    let [mut values, mut orbits] = [z; 2].map(Product::new);
    if let Some(identity) = identity {
        source.reader().read(points.clone(), &mut |_, keys| values.extend(keys))?;
        identity.reader().read(points, &mut |_, keys| orbits.extend(keys))?;
    } else {
        source.read_with_own_keys(points, &mut |[keys, own_keys]| {
            values.extend(keys);
            orbits.extend(own_keys);
        })?;
    }
    Ok([values, orbits])
}

/// The products over `points`, or the collision of a root among them. `identity` is the scan that gives
/// the keys of the orbits themselves. It is `None` if `source` has its own keys.
pub fn products(
    source: &OrbitScan,
    identity: Option<&OrbitScan>,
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
    let task = if source.is_dear() { MIN_TASK_POINTS } else { TASK_POINTS };
    let rounds = Rounds { points, next, task, checkpoint };
    rounds.announce(|| {
        (evaluation_seconds(source) + evaluation_seconds(identity.unwrap_or(source))) / source.points() as f64
    })?;
    let z = partial.point.0;
    let visit = |points| visit(source, identity, z, points);
    let absorb = |partial: &mut OrbitPartial, parts: Vec<[Product; 2]>, next: u64| {
        for [values, orbits] in parts {
            ensure!(
                values.factors == orbits.factors,
                internal!("a map and the identity have different orbits")
            );
            partial.add([values.value, orbits.value], values.factors);
        }
        partial.next = Number(next.into());
        source.audit().and(identity.map_or(Ok(()), KeySource::audit))
    };
    Ok(match rounds.run(&mut partial, visit, absorb)? {
        Some(Root(position)) => Err(source.root(position)),
        None => Ok(partial),
    })
}

#[test]
fn products_are_those_of_big_integers() {
    use num_bigint::BigUint;

    let mut random = Random::seeded(23);
    let edges = [0, 1, 2, u64::MAX.into(), 1 << 64, 1 << 126, PRIME - 2, PRIME - 1, PRIME, PRIME + 1];
    let others: Vec<u128> = (0..40).map(|_| random.below(&PRIME.into()).to_u128().unwrap()).collect();
    for &a in edges.iter().chain(&others) {
        for &b in edges.iter().chain(&others) {
            assert_eq!(BigUint::from(times(a, b)), BigUint::from(a) * b % PRIME, "{a} {b}");
            assert!(lazy_times(a, b) <= PRIME + 1, "{a} {b}");
        }
    }
    let keys = [1 << 62, 1 << 62, 1, (1 << 62) - 1, 3, 0, 12345];
    for z in edges.into_iter().chain(others).filter(|&z| z < PRIME) {
        for count in 0..=keys.len() {
            let mut product = Product::new(z);
            product.extend(&keys[..count]);
            let factors = keys[..count].iter().map(|&key| BigUint::from(z) + PRIME - key);
            assert_eq!(BigUint::from(product.value % PRIME), factors.product::<BigUint>() % PRIME, "{z}");
        }
    }
}
