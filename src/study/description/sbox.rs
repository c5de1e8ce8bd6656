//! What designers of S-boxes ask, in fields of at most 2^16 elements.
//!
//! If f(cx) - f(0) = c^r (f(x) - f(0)), then the differences by a and by ca are alike, and so are the
//! components Tr(bf) and Tr(c^r bf). So one of each kind is enough.

use std::ops::Range;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::algebra::integer::gcd;
use crate::algebra::{Polynomial, Residue, cyclic};
use crate::error::Result;
use crate::study::Job;
use crate::study::boxes::{boomerang, measures};

pub const MAX_ORDER: u32 = 1 << 16;

/// The greatest sum of the digits of an exponent in base p.
pub fn algebraic_degree(polynomial: &Polynomial) -> u64 {
    let p = polynomial.field.characteristic().to_u64().unwrap_or(u64::MAX);
    let weight = |exponent: &BigUint| {
        let quotients =
            std::iter::successors(exponent.to_u64(), |rest| Some(rest / p).filter(|&rest| rest > 0));
        quotients.map(|rest| rest % p).sum()
    };
    polynomial.terms.iter().map(|(exponent, _)| weight(exponent)).max().unwrap_or(0)
}

fn code(job: &Job, a: &Residue) -> u32 {
    job.field.encode(a).to_u32().unwrap_or(0)
}

/// One element of each coset of the roots of unity of this order.
fn representatives(job: &Job, order: &BigUint) -> impl Iterator<Item = Residue> {
    let count = (job.field.units() / order).to_u64().unwrap_or(0);
    cyclic::powers(job.field, cyclic::word_transversal(job.field, count)).take(count as usize)
}

/// The most solutions that f(x + a) - f(x) = b has for a != 0. `table` has the codes in g.
pub fn differential_uniformity(job: &Job, table: &[u32]) -> Result<u32> {
    // The differences by a and by -a are alike too.
    let signs = BigUint::from(1 + u32::from(job.field.units().is_even()));
    let steps: Vec<u32> =
        representatives(job, &job.homogeneity.s.lcm(&signs)).map(|a| code(job, &a)).collect();
    let Some(p) = job.field.characteristic().to_u32().filter(|&p| p > 2) else {
        return measures::differential_uniformity(table, &steps);
    };
    let digits = Digits::new(p, job.field.degree() as u32);
    let arguments: Vec<u32> = (0..table.len() as u32).map(|code| digits.packed(code)).collect();
    let values: Vec<u32> = table.iter().map(|&code| digits.packed(code)).collect();
    let measure = |steps: &[u32]| {
        let mut counts = vec![0u16; table.len()];
        let most = |&a: &u32| {
            counts.fill(0);
            let step = digits.packed(a);
            for (x, value) in arguments.iter().zip(&values) {
                counts[digits.code(values[digits.code(x + step)] + digits.multiples - value)] += 1;
            }
            counts.iter().copied().max().unwrap_or(0).into()
        };
        steps.iter().map(most).max().unwrap_or(0)
    };
    measures::greatest("differences", &steps, table.len(), measure)
}

/// For a permutation in characteristic 2. The columns of b and of c^r b are alike.
pub fn boomerang_uniformity(job: &Job, table: &[u32]) -> Result<u32> {
    let columns: Vec<u32> = representatives(job, &job.homogeneity.s).map(|b| code(job, &b)).collect();
    boomerang::uniformity(table, &columns)
}

/// Digits in base p with a spare bit each, so that two elements add as integers.
struct Digits {
    p: u32,
    degree: u32,
    bits: u32,
    /// p in each digit, which keeps a difference positive.
    multiples: u32,
    /// The codes of the low digits, and of the high ones, each reduced.
    low: Vec<u16>,
    high: Vec<u16>,
}

impl Digits {
    fn new(p: u32, degree: u32) -> Self {
        let bits = (2 * p).next_power_of_two().ilog2();
        let codes = |places: Range<u32>| {
            let digit = |word: u32, i: u32| (word >> ((i - places.start) * bits)) % (1 << bits) % p;
            let code = |word| places.clone().map(|i| digit(word, i) * p.pow(i)).sum::<u32>();
            (0..1 << (bits * places.len() as u32)).map(|word| code(word) as u16).collect()
        };
        let multiples = (0..degree).map(|i| p << (i * bits)).sum();
        Self { p, degree, bits, multiples, low: codes(0..degree / 2), high: codes(degree / 2..degree) }
    }

    fn packed(&self, code: u32) -> u32 {
        (0..self.degree).map(|i| (code / self.p.pow(i) % self.p) << (i * self.bits)).sum()
    }

    #[inline]
    fn code(&self, word: u32) -> usize {
        let low = self.low[word as usize & (self.low.len() - 1)];
        usize::from(low + self.high[word as usize >> self.low.len().trailing_zeros()])
    }
}

/// The bits that the values of a table need, in characteristic 2, if those are fewer than the arguments have.
pub fn narrow_output_bits(table: &[u32]) -> Option<u32> {
    let bits = table.iter().max()?.checked_ilog2()? + 1;
    (bits < table.len().ilog2()).then_some(bits)
}

/// The least distance from a component to an affine function, in characteristic 2. With `output_bits`, the
/// components are the sums of those bits alone, since the bits above are constant.
pub fn nonlinearity(job: &Job, table: &[u32], output_bits: Option<u32>) -> Result<u32> {
    let masks = output_bits.map_or_else(|| component_masks(job), |bits| (1..1 << bits).collect());
    measures::nonlinearity(table, &masks)
}

/// One component Tr(bf) of each kind, as the bits of f that it adds up.
fn component_masks(job: &Job) -> Vec<u32> {
    let field = job.field;
    let order = &job.homogeneity.s / gcd(&job.homogeneity.r, &job.homogeneity.s);
    let basis: Vec<Residue> = field.basis().collect();
    let trace = |a: Residue| {
        let conjugates = std::iter::successors(Some(a), |a| Some(field.mul(a, a)));
        u32::from(field.sum(conjugates.take(field.degree())).is_one())
    };
    // The bits of y whose sum is Tr(by), for each b of the basis.
    let mask = |b: &Residue| basis.iter().rfold(0, |mask, y| 2 * mask + trace(field.mul(b, y)));
    let rows: Vec<u32> = basis.iter().map(mask).collect();
    let combined = |b: u32| rows.iter().enumerate().fold(0, |mask, (i, row)| mask ^ (row * ((b >> i) & 1)));
    representatives(job, &order).map(|b| combined(code(job, &b))).collect()
}
