//! Every output of the construction, or a uniform sample.
//!
//! An h of degree at most q is its values on the roots of unity. So an output is, without
//! repetition: a permutation of the cosets; an exponent and a multiplier for each coset; and a
//! factor from F_q* for each point.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::output::{advance, check_d, check_r, need_q, permutation};
use super::{Bounded, Output, Outputs};
use crate::algebra::{Field, Random, Residue, Terms, cyclic};
use crate::error::{Result, Setting};
use crate::run::limits;
use crate::shape::Cosets;

/// The largest q for which an h with all q + 1 terms is built.
const MAX_DENSE_Q: usize = 4096;

/// The construction for one field, r and d.
#[derive(Clone, Debug)]
pub struct Generator {
    cosets: Cosets,
    r: BigUint,
}

impl Generator {
    /// # Errors
    /// Unless the field is F_{q^2}, r is positive and coprime to q - 1, and d divides q + 1 and is
    /// at most 1,024.
    pub fn new(field: &Field, r: BigUint, d: usize) -> Result<Self> {
        limits::interruptible(|| {
            let q = need_q(field)?;
            check_r(q, &r)?;
            check_d(q, d)?;
            Ok(Self { cosets: Cosets::new(field, q, d), r })
        })
    }

    /// Each output exactly once.
    ///
    /// # Errors
    /// If q is above 4,096.
    pub fn all(&self) -> Result<Outputs> {
        let tabulated = Tabulated::new(self)?;
        let mut next = Some(vec![0; tabulated.radices.len()]);
        Ok(Outputs(Box::new(std::iter::from_fn(move || {
            let mut digits = next.take()?;
            let output = tabulated.output(&digits);
            next = advance(&mut digits, &tabulated.radices).then_some(digits);
            Some(Ok(output))
        }))))
    }

    /// Independent uniform outputs. One seed gives one stream in every release.
    ///
    /// # Errors
    /// If q is above 4,096; [`Generator::random_bounded`] has no such limit.
    pub fn random(&self, seed: Option<u64>) -> Result<Outputs> {
        let tabulated = Tabulated::new(self)?;
        let mut random = Random::new(seed)?;
        Ok(Outputs(Box::new(std::iter::repeat_with(move || {
            Ok(tabulated
                .output(&tabulated.radices.iter().map(|&radix| random.word_below(radix)).collect::<Vec<_>>()))
        }))))
    }

    /// Independent outputs, uniform among those whose L_k all have at most this degree. They have at
    /// most d^2 (degree + 1) terms, whatever q is.
    ///
    /// # Errors
    /// If the degree is too high to test for roots.
    pub fn random_bounded(&self, degree: usize, seed: Option<u64>) -> Result<Outputs> {
        let bounded = Bounded::new(self.cosets.clone(), self.r.clone(), degree)?;
        let mut random = Random::new(seed)?;
        Ok(Outputs(Box::new(std::iter::repeat_with(move || bounded.sample(&mut random)))))
    }
}

/// Points are the powers of w = z^(q-1), and w^(k + di) is point i of coset k.
struct Tabulated {
    cosets: Cosets,
    r: BigUint,
    z: Vec<Residue>,
    w: Vec<Residue>,
    /// F_q*.
    scalars: Vec<Residue>,
    /// The units modulo m.
    exponents: Vec<usize>,
    /// Those of the permutation, the exponents, the multipliers and the factors.
    radices: Vec<u64>,
}

impl Tabulated {
    fn new(generator: &Generator) -> Result<Self> {
        let Cosets { field, q: big_q, .. } = &generator.cosets;
        let d = generator.cosets.d();
        let advice = format!("sample sparse ones with {}", Setting::Degree);
        let too_large = || limit!("outputs have q + 1 terms, and the limit is q = {MAX_DENSE_Q}; {advice}");
        let q = big_q.to_usize().filter(|&q| q <= MAX_DENSE_Q).ok_or_else(too_large)?;
        let m = (q + 1) / d;
        let gamma = cyclic::word_transversal(field, (q * q - 1) as u64);
        let powers = |exponent: usize, count: usize| {
            cyclic::powers(field, field.pow(&gamma, &exponent.into())).take(count).collect::<Vec<_>>()
        };
        let w = powers(q - 1, q + 1);
        let exponents = (0..m).filter(|e| e.gcd(&m) == 1).collect::<Vec<_>>();
        let repeated =
            [(exponents.len(), d), (m, d), (q - 1, q + 1)].map(|(radix, count)| vec![radix; count]).concat();
        Ok(Self {
            cosets: Cosets::with_epsilon(field, big_q, d, w[m % (q + 1)].clone()),
            r: generator.r.clone(),
            z: powers(1, q + 1),
            scalars: powers(q + 1, q - 1),
            radices: (1..=d).rev().chain(repeated).map(|radix| radix as u64).collect(),
            exponents,
            w,
        })
    }

    fn output(&self, digits: &[u64]) -> Output {
        let field = &self.cosets.field;
        let d = self.cosets.d();
        let circle = self.w.len();
        let m = circle / d;
        let r = (&self.r % circle).to_usize().unwrap_or(0);
        let targets = permutation(digits[..d].iter().copied());
        let digit = |i: usize| digits[i] as usize;
        let scale = field.inv(&field.integer(&m.into()));
        let column = |k: usize| -> Terms {
            let values: Vec<Residue> = (0..m)
                .map(|i| {
                    let image = targets[k] + d * (digit(2 * d + k) + self.exponents[digit(d + k)] * i);
                    let class = (image + (circle - r) * (k + d * i)) % circle;
                    field.mul(&field.mul(&scale, &self.scalars[digit(3 * d + k + d * i)]), &self.z[class])
                })
                .collect();
            let coefficient = |j: usize| {
                let term = |i: usize| field.mul(&values[i], &self.w[(circle - j) * (k + d * i) % circle]);
                let terms = (0..m).map(term);
                terms.fold(Residue::zero(), |sum, term| field.add(&sum, &term))
            };
            (0..m).map(|j| (j.into(), coefficient(j))).collect()
        };
        Output::assemble(&self.cosets, &self.r, &(0..d).map(column).collect::<Vec<_>>())
    }
}
