//! Sparse outputs at any q: Steps 1 to 3 of Algorithm 2.4 with a bound on each deg L_k.
//!
//! For each coset, a shape (t, tau) is drawn in proportion to the size of its space of polynomials,
//! then s and a polynomial uniformly. Any broken condition restarts the draw, which keeps it uniform.

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::Output;
use super::output::permutation;
use crate::algebra::integer::{coprime, modulo};
use crate::algebra::{Field, Random, Residue, Terms};
use crate::cost::{self, ROOT_BUDGET};
use crate::error::Result;
use crate::shape::{Cosets, Roots};

const MAX_DEGREE: usize = 256;
const MAX_DRAWS: usize = 100_000;

#[derive(Clone, Copy)]
struct Degrees {
    t: usize,
    tau: usize,
}

pub struct Bounded {
    cosets: Cosets,
    r: BigUint,
    /// Each shape, with the sum of the weights up to and including it.
    shapes: Vec<(Degrees, BigUint)>,
}

/// A uniform P of at most this degree with X^degree conj(P)(1/X) = lambda P.
fn self_dual(field: &Field, degree: usize, lambda: &Residue, random: &mut Random) -> Vec<Residue> {
    let free = (0..=degree).map(|_| random.element(field)).collect::<Vec<_>>();
    let inverse = field.inv(lambda);
    let coefficient = |(c, mirror)| field.add(c, &field.mul(&inverse, &field.conjugate(mirror)));
    free.iter().zip(free.iter().rev()).map(coefficient).collect()
}

impl Bounded {
    pub fn new(cosets: Cosets, r: BigUint, degree: usize) -> Result<Self> {
        let m = cosets.m.to_usize().unwrap_or(usize::MAX);
        let degree = degree.min(m - 1);
        ensure!(
            degree <= MAX_DEGREE && cost::root_test(&cosets.field, degree) <= ROOT_BUDGET,
            limit!("the degree {degree} is too large: the limit is {MAX_DEGREE}, and less in a large field")
        );
        let mut bounded = Self { cosets, r, shapes: Vec::new() };
        let mut total = BigUint::ZERO;
        for t in 0..=degree {
            for tau in [0].into_iter().chain(m - t..=t) {
                // Shapes with no output at all would swamp the draw at a large q.
                let always_has_root = (t, tau, bounded.cosets.d()) == (1, 0, 1);
                let has_s =
                    (0..(m - t).min(4096)).any(|s| bounded.exponent(Degrees { t, tau }, &s.into()).is_some());
                if has_s && !always_has_root {
                    total += bounded.cosets.q.pow(if tau == 0 { t + 1 } else { 2 * t + 2 - m } as u32);
                    bounded.shapes.push((Degrees { t, tau }, total.clone()));
                }
            }
        }
        Ok(bounded)
    }

    /// e = r - 2s - t + tau, if it is coprime to m.
    fn exponent(&self, shape: Degrees, s: &BigUint) -> Option<BigInt> {
        let e = BigInt::from(&self.r + shape.tau) - BigInt::from(2u32 * s + shape.t);
        coprime(e.magnitude(), &self.cosets.m).then_some(e)
    }

    pub fn sample(&self, random: &mut Random) -> Result<Output> {
        let d = self.cosets.d();
        let targets = permutation((0..d).map(|k| random.word_below((d - k) as u64)));
        let column = |k: usize| {
            let found = (0..MAX_DRAWS).find_map(|_| self.draw(k, targets[k], random));
            found.ok_or_else(|| limit!("no L_{k} was found in {MAX_DRAWS} draws; try another degree"))
        };
        Ok(Output::assemble(&self.cosets, &self.r, &(0..d).map(column).collect::<Result<Vec<_>>>()?))
    }

    /// X^s L for coset `k`, mapping it onto coset `target`, unless a condition fails.
    fn draw(&self, k: usize, target: usize, random: &mut Random) -> Option<Terms> {
        let Self { cosets, shapes, .. } = self;
        let field = &cosets.field;
        let weight = random.below(&shapes.last()?.1);
        let shape @ Degrees { t, tau } = shapes[shapes.partition_point(|(_, total)| *total <= weight)].0;
        let s = Some(random.below(&cosets.m)).filter(|s| s + t < cosets.m)?;
        let pi = modulo(&(target - self.exponent(shape, &s)? * k), &cosets.d().into()).to_usize()?;
        let lambda =
            field.mul(&cosets.point(pi), &field.pow(&random.unit(field), &((&cosets.q - 1u32) * cosets.d())));
        let mut l = self_dual(field, t - tau, &lambda, random);
        if tau > 0 {
            let gap = cosets.m.to_usize()? - tau;
            l.resize(gap, Residue::zero());
            l.extend(self_dual(field, t - gap, &field.mul(&lambda, &cosets.epsilon[k]), random));
        }
        let full = !l[0].is_zero() && !l[t].is_zero();
        let column: Terms =
            l.into_iter().enumerate().filter(|(_, c)| !c.is_zero()).map(|(i, c)| (&s + i, c)).collect();
        (full && matches!(cosets.roots(&column, k, ROOT_BUDGET), Roots::None)).then_some(column)
    }
}
