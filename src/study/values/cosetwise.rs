//! A map on the cosets of the s-th roots of unity, in the exact layer, and so in a field of any size.
//!
//! Coset i has the point z^i. A *value* is one of f - f(0).

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};
use rustc_hash::FxHashMap;

use crate::algebra::{Field, Polynomial, Residue, cyclic, sparse, transform};
use crate::cost::{self, MAX_EXACT_POINTS};
use crate::error::Result;
use crate::run::{limits, memory};
use crate::shape::Homogeneity;
use crate::study::Job;

/// With more terms than this, a transform gives the values sooner than the terms do.
const MANY_TERMS: usize = 64;

/// The elements that are held for each coset at the peak, with what a hash table adds.
const HELD_ELEMENTS: u64 = 7;

/// Cosets between two reports of progress.
const REPORTED: usize = 1 << 12;

pub struct Cosetwise<'a> {
    job: &'a Job<'a>,
    pub z: Residue,
    /// z^s, of order d.
    pub root: Residue,
    pub values: Vec<Residue>,
}

/// Where a permutation takes a coset's point: to `multiplier` times the point of coset `next`.
pub struct Step {
    pub next: usize,
    pub multiplier: Residue,
}

impl<'a> Cosetwise<'a> {
    /// The nanoseconds that the values take, with a power of each, if the cosets are few enough.
    pub fn cost(job: &Job) -> Option<f64> {
        let value = match (&job.subject.form, job.map.formula()) {
            (Some(form), _) => form.terms.len().min(4 * MANY_TERMS) as f64,
            (None, Some(formula)) => formula.exact_products(),
            (None, None) => job.field.degree() as f64,
        };
        cost::exactly(job.field, job.cosets()?, value + cost::power(&job.homogeneity.s) + 2.0)
    }

    pub fn new(job: &'a Job<'a>) -> Result<Self> {
        let field = job.field;
        let too_many = || limit!("that needs a value on each of over {MAX_EXACT_POINTS} cosets");
        let d = job.cosets().filter(|&d| d <= MAX_EXACT_POINTS).ok_or_else(too_many)?;
        memory::reserve(d * HELD_ELEMENTS * element_bytes(field))?;
        let z = cyclic::word_transversal(field, d);
        let root = field.pow(&z, &job.homogeneity.s);
        let points = cyclic::powers(field, z.clone());
        let values: Box<dyn Iterator<Item = Residue>> = match &job.subject.form {
            Some(form) if form.terms.len() <= MANY_TERMS => {
                Box::new(sparse::values_at_powers(field, form.terms, &z))
            }
            Some(form) => {
                let mut h = vec![Residue::zero(); d as usize];
                for (exponent, c) in form.terms {
                    h[((exponent - form.r()) / &job.homogeneity.s).to_usize().unwrap_or(0)] = c.clone();
                }
                let powers = cyclic::powers(field, field.pow(&z, form.r()));
                let values = transform::evaluate(field, &h, &root);
                Box::new(values.into_iter().zip(powers).map(|(a, b)| field.mul(&a, &b)))
            }
            None => Box::new(points.map(|x| job.centred(&x))),
        };
        let values = reported("values", d as usize, values)?;
        Ok(Self { job, z, root, values })
    }

    pub fn points(&self) -> impl Iterator<Item = Residue> {
        cyclic::powers(self.job.field, self.z.clone()).take(self.values.len())
    }

    /// The values to a power.
    pub fn names(&self, power: &BigUint) -> Result<Vec<Residue>> {
        let field = self.job.field;
        let name = |value: &Residue| if power.is_one() { value.clone() } else { field.pow(value, power) };
        reported("cosets", self.values.len(), self.values.iter().map(name))
    }

    /// For a permutation.
    pub fn steps(&self) -> Result<Vec<Step>> {
        let field = self.job.field;
        let d = self.values.len();
        let mut places: FxHashMap<Residue, usize> =
            cyclic::powers(field, self.root.clone()).zip(0..d).collect();
        let is_trivial = self.job.homogeneity.s.is_one();
        let inverses: Vec<Residue> =
            cyclic::powers(field, field.inv(&self.z)).take(if is_trivial { 0 } else { d }).collect();
        let step = |(name, value): (Residue, &Residue)| {
            limits::tick();
            let next = places.remove(&name).ok_or_else(|| internal!("a permutation repeats a value"))?;
            let multiplier =
                inverses.get(next).map_or_else(Residue::one, |inverse| field.mul(value, inverse));
            Ok(Step { next, multiplier })
        };
        self.names(&self.job.homogeneity.s)?.into_iter().zip(&self.values).map(step).collect()
    }

    /// The X^r H(X^s) with these values at the points, for 0 < `r` <= s.
    pub fn interpolate(&self, mut values: Vec<Residue>, r: &BigUint) -> Polynomial {
        let field = self.job.field;
        let divisors = cyclic::powers(field, field.inv(&field.pow(&self.z, r)));
        values.iter_mut().zip(divisors).for_each(|(value, divisor)| *value = field.mul(value, &divisor));
        let h = limits::stage("interpolating", || transform::interpolate(field, &values, &self.root));
        let exponents =
            std::iter::successors(Some(r.clone()), |exponent| Some(exponent + &self.job.homogeneity.s));
        Polynomial { field: field.clone(), terms: exponents.zip(h).filter(|(_, c)| !c.is_zero()).collect() }
    }

    /// That of the map.
    pub fn polynomial(&self) -> Polynomial {
        let Homogeneity { r, s } = &self.job.homogeneity;
        let r = (r + s - 1u32) % s + 1u32;
        with_constant(self.interpolate(self.values.clone(), &r), &self.job.origin)
    }
}

/// `polynomial`, which has no constant term, plus `c`.
pub fn with_constant(mut polynomial: Polynomial, c: &Residue) -> Polynomial {
    polynomial.terms.splice(..0, sparse::constant(c.clone()));
    polynomial
}

/// An upper estimate.
fn element_bytes(field: &Field) -> u64 {
    let bits = if field.is_binary() { 1 } else { field.characteristic().bits().next_multiple_of(8) };
    let bytes = (bits * field.degree() as u64).div_ceil(8);
    size_of::<Residue>() as u64 + if bytes > 32 { bytes + 16 } else { 0 }
}

/// The first `count` of `items`, with progress.
fn reported<T>(stage: &'static str, count: usize, items: impl Iterator<Item = T>) -> Result<Vec<T>> {
    let mut taken = memory::vector(count as u64)?;
    for item in items.take(count) {
        if taken.len().is_multiple_of(REPORTED) {
            limits::progress(stage, taken.len() as u64, count as u64)?;
        }
        taken.push(item);
    }
    Ok(taken)
}
