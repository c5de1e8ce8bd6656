//! The map x^r h(x)^(q-1) on the cosets of the roots of unity, after Hou and Pallozzi Lavorante.
//!
//! The letters are the paper's. With m = (q+1)/d and epsilon of order d, the coset A_k is where
//! x^m = epsilon^k. There h is X^s L(X) with L(0) != 0 and deg L = t. The dual of L is
//! L~ = X^t conj(L)(1/X). If L~ = lambda X^tau L on A_k, the map is lambda x^e with
//! e = r - 2s - t + tau, and lambda lies in A_pi.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use crate::algebra::integer::{coprime, gcd, modulo};
use crate::algebra::{Dense, Field, Residue, Terms, cyclic, roots};
use crate::cost;

/// The most cosets.
pub const MAX_D: usize = 1024;

/// The d cosets in F_{q^2}.
#[derive(Clone, Debug)]
pub struct Cosets {
    pub field: Field,
    pub q: BigUint,
    pub m: BigUint,
    /// The powers of epsilon.
    pub epsilon: Vec<Residue>,
    /// A point of A_1; `None` if the user chose epsilon.
    step: Option<Residue>,
}

/// The map on one coset, where it is a monomial.
#[derive(Clone, Debug)]
pub struct Monomial {
    pub s: BigUint,
    pub t: BigUint,
    pub tau: BigUint,
    pub e: BigInt,
    pub pi: usize,
    pub lambda: Residue,
    pub l: Terms,
}

/// Whether a polynomial vanishes somewhere on a coset.
pub enum Roots {
    None,
    /// It does; the root is `None` if it is too hard to write down.
    Some(Option<Residue>),
    /// Its degree is too high to tell.
    Unknown,
}

impl Cosets {
    /// `d` divides q + 1. Epsilon is g^((q^2-1)/d) if that has order d, as it has for a primitive g.
    pub fn new(field: &Field, q: &BigUint, d: usize) -> Self {
        let step = field.pow(&cyclic::word_transversal(field, d as u64), &(q - 1u32));
        let epsilon = field.pow(&step, &((q + 1u32) / d));
        Self { step: Some(step), ..Self::with_epsilon(field, q, d, epsilon) }
    }

    /// `epsilon` has order `d`.
    pub fn with_epsilon(field: &Field, q: &BigUint, d: usize, epsilon: Residue) -> Self {
        let epsilon = cyclic::powers(field, epsilon).take(d).collect();
        Self { field: field.clone(), q: q.clone(), m: (q + 1u32) / d, epsilon, step: None }
    }

    pub fn d(&self) -> usize {
        self.epsilon.len()
    }

    /// A point of A_k.
    pub fn point(&self, k: usize) -> Residue {
        self.field.pow(self.step.as_ref().expect("epsilon was chosen here"), &k.into())
    }

    /// The k with x in A_k.
    pub fn index(&self, x: &Residue) -> Option<usize> {
        let power = self.field.pow(x, &self.m);
        self.epsilon.iter().position(|epsilon| *epsilon == power)
    }

    /// The remainder of `h` by X^m - epsilon^k: column k of the matrix M.
    pub fn restrict(&self, h: &Terms, k: usize) -> Terms {
        let field = &self.field;
        let mut column = BTreeMap::<BigUint, Residue>::new();
        for (exponent, c) in h {
            let (j, i) = exponent.div_rem(&self.m);
            let sum = column.entry(i).or_default();
            let j = (j % self.d()).to_usize().unwrap_or(0);
            *sum = field.add(sum, &field.mul(&self.epsilon[j * k % self.d()], c));
        }
        column.into_iter().filter(|(_, c)| !c.is_zero()).collect()
    }

    /// The monomial that the map is on A_k, away from any roots, given the restriction of h to A_k.
    pub fn monomial(&self, r: &BigUint, column: &Terms, k: usize) -> Option<Monomial> {
        let field = &self.field;
        let s = column.first()?.0.clone();
        let l: Terms = column.iter().map(|(i, c)| (i - &s, c.clone())).collect();
        let t = l.last()?.0.clone();
        // Each shift that takes the constant term of L to a term of L~ is a candidate for tau.
        let partner = |tau: &BigUint, i: &BigUint| {
            let wraps = i + tau >= self.m;
            let place = if wraps { i + tau - &self.m } else { i + tau };
            let found = (place <= t).then(|| l.binary_search_by(|(j, _)| j.cmp(&(&t - &place))).ok())??;
            Some((&l[found].1, wraps))
        };
        // A wrong shift often fails only on a stretch of the terms, which a scattered order meets soon.
        let stride = (l.len() * 618 / 1000..).find(|stride| stride.gcd(&l.len()) == 1).unwrap_or(1);
        let scattered = || (0..l.len()).map(|i| &l[i * stride % l.len()]);
        let (tau, lambda) = l.iter().rev().map(|(i, _)| &t - i).find_map(|tau| {
            scattered().try_for_each(|(i, _)| partner(&tau, i).map(drop))?;
            let lambda = field.div(&field.conjugate(partner(&tau, &BigUint::ZERO)?.0), &l[0].1);
            let matches = |(i, c): &(BigUint, Residue)| {
                let Some((mirror, wraps)) = partner(&tau, i) else { return false };
                let turn = &self.epsilon[if wraps { k } else { 0 }];
                field.conjugate(mirror) == field.mul(turn, &field.mul(&lambda, c))
            };
            scattered().all(matches).then_some((tau, lambda))
        })?;
        let e = BigInt::from(r + &tau) - BigInt::from(2u32 * &s + &t);
        Some(Monomial { s, t, tau, e, pi: self.index(&lambda)?, lambda, l })
    }

    /// Whether the monomial is one-to-one on its coset.
    pub fn is_injective(&self, monomial: &Monomial) -> bool {
        coprime(monomial.e.magnitude(), &self.m)
    }

    /// The coset that A_k is mapped into.
    pub fn image(&self, monomial: &Monomial, k: usize) -> usize {
        modulo(&(&monomial.e * k + monomial.pi), &self.d().into()).to_usize().unwrap_or(0)
    }

    /// The first two cosets with one image.
    pub fn clash<'a>(&self, monomials: impl IntoIterator<Item = &'a Monomial>) -> Option<(usize, usize)> {
        let mut source = vec![None; self.d()];
        let mut images = monomials.into_iter().zip(0..).map(|(monomial, k)| (k, self.image(monomial, k)));
        images.find_map(|(k, image)| Some((source[image].replace(k)?, k)))
    }

    /// The roots on A_k of a polynomial of degree below m, if that takes at most `budget` nanoseconds.
    ///
    /// It is first written as a power of X times a short polynomial in Y = X^stride.
    pub fn roots(&self, column: &Terms, k: usize, budget: f64) -> Roots {
        let field = &self.field;
        if column.len() <= 1 {
            let any_point = || self.step.as_ref().map(|_| self.point(k));
            return if column.is_empty() { Roots::Some(any_point()) } else { Roots::None };
        }
        let short = [0, after_widest_gap(column, &self.m)].map(|first| self.compress(column, k, first));
        let (stride, terms) =
            short.iter().min_by_key(|(_, terms)| terms.last().map(|term| &term.0)).expect("two choices");
        let is_affordable = |dense: &Dense| cost::root_test(field, dense.degree()) <= budget;
        let polynomial = Dense::of_terms(field, terms, u16::MAX.into()).filter(is_affordable);
        let Some(polynomial) = polynomial else { return Roots::Unknown };
        // As x runs through A_k, Y runs through the solutions of Y^(m/common) = epsilon^(k stride/common).
        let common = gcd(stride, &self.m);
        let value = field.pow(&self.epsilon[k], &(stride / &common));
        let Some(y) = roots::in_coset(&polynomial, &(&self.m / &common), &value) else {
            return Roots::None;
        };
        // x^stride = y and x^m = epsilon^k together fix x^common.
        let bezout = BigInt::from(stride.clone()).extended_gcd(&self.m.clone().into());
        let circle = &self.q + 1u32;
        let [u, v] = [bezout.x, bezout.y].map(|exponent| modulo(&exponent, &circle));
        let target = field.mul(&field.pow(&y, &u), &field.pow(&self.epsilon[k], &v));
        Roots::Some(cyclic::root(field, &target, &common, &circle))
    }

    /// Divides by the power of X in term `first`, on A_k, and then divides the exponents by their gcd.
    fn compress(&self, column: &Terms, k: usize, first: usize) -> (BigUint, Terms) {
        let shift = &column[first].0;
        let inverse = &self.epsilon[(self.d() - k) % self.d()];
        let wrapped = column[..first].iter().map(|(i, c)| (i + &self.m - shift, self.field.mul(inverse, c)));
        let terms: Terms =
            column[first..].iter().map(|(i, c)| (i - shift, c.clone())).chain(wrapped).collect();
        let stride = terms.iter().fold(BigUint::ZERO, |stride, (i, _)| gcd(i, &stride));
        let terms = terms.into_iter().map(|(i, c)| (i / &stride, c)).collect();
        (stride, terms)
    }
}

/// The term that follows the widest gap, with exponents read around a circle of length `period`.
fn after_widest_gap(terms: &Terms, period: &BigUint) -> usize {
    let gap = |&j: &usize| {
        (&terms[j].0 + period - BigUint::one() - &terms[(j + terms.len() - 1) % terms.len()].0) % period
    };
    (0..terms.len()).max_by_key(gap).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Here m = 16. Where the terms lie at both ends of 0..m, the short form wraps around X^m = epsilon^k. Where
    /// the exponents are even, its variable is a power of X that takes each value more than once.
    #[test]
    fn roots_on_a_coset_agree_with_a_search() {
        let field = Field::with_order("79^2").unwrap();
        let cosets = Cosets::new(&field, &79u32.into(), 5);
        let step = field.pow(&cosets.point(1), &5u32.into());
        let mut with_root = 0;
        let shapes = [[0u32, 1, 15], [1, 13, 15], [0, 14, 15], [0, 2, 4], [1, 7, 13]];
        for (code, exponents) in (1..2000u32).zip(shapes.iter().cycle()) {
            let coefficients = [1, code, 3 * code + 1].map(|code| field.decode(&code.into()));
            let column: Terms = exponents.map(BigUint::from).into_iter().zip(coefficients).collect();
            let is_root =
                |x: &Residue| field.sum(column.iter().map(|(i, c)| field.mul(c, &field.pow(x, i)))).is_zero();
            let k = code as usize / shapes.len() % cosets.d();
            let mut points =
                cyclic::powers(&field, step.clone()).take(16).map(|y| field.mul(&y, &cosets.point(k)));
            match cosets.roots(&column, k, cost::root_test(&field, 3)) {
                Roots::None => assert!(!points.any(|x| is_root(&x)), "{code}"),
                Roots::Some(root) => {
                    assert!(points.any(|x| is_root(&x)) && root.iter().all(is_root), "{code}");
                    with_root += 1;
                }
                Roots::Unknown => panic!("no answer for {code}"),
            }
        }
        assert!(with_root > 0);
    }
}
