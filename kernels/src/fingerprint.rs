//! The product of vZ - u over all points, modulo an irreducible polynomial of prime degree k.
//!
//! The keys of a projective sequence all differ exactly when that product is c (Z^q - Z), where c
//! is its leading coefficient. An affine sequence has v = 1 and must give Z^(q-1) - 1. Using
//! vZ + u instead only negates every key, so that is what is computed.

use std::mem::swap;
use std::ops::Range;

use crate::evaluate::{Block, Evaluator};
use crate::fields::{Arithmetic, Row};
use crate::keys::Root;
use crate::quotient::Quotient;
use crate::scalar::WordField;
use crate::sequence::Sequence;

/// The product over some of the points.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Product {
    /// The residue: k codes, constant first.
    pub residue: Vec<u64>,
    /// The leading coefficient before reduction.
    pub leading: u64,
    /// Points with v = 0.
    pub infinities: u64,
}

/// A modulus to compare products under.
pub struct Fingerprint(Quotient);

impl Fingerprint {
    /// The modulus Z^k - tail(Z), if k is prime and it is irreducible.
    pub fn new(field: &WordField, tail: Vec<u64>) -> Option<Self> {
        let (k, in_range) = (tail.len(), tail.iter().all(|&code| code < field.order));
        let quotient = Quotient { field: field.clone(), tail };
        (in_range && is_prime(k) && quotient.is_field_of_prime_degree()).then_some(Self(quotient))
    }

    /// The least prime k whose error bound over F_q is at most 2^-64.
    pub fn degree_for(q: u64) -> usize {
        // The bound is 1 / (q + q^2 + ... + q^(k-1)).
        let enough = |k: usize| {
            (1..k as u32).map(|i| u128::from(q).saturating_pow(i)).fold(0, u128::saturating_add) >> 64 > 0
        };
        (2..).find(|&k| is_prime(k) && enough(k)).expect("primes are unbounded")
    }

    /// The product over no points.
    pub fn empty(&self) -> Product {
        Product { residue: self.0.monomial(0), leading: 1, infinities: 0 }
    }

    /// The product over two disjoint sets of points.
    pub fn combine(&self, a: &Product, b: &Product) -> Product {
        Product {
            residue: self.0.mul(&a.residue, &b.residue),
            leading: self.0.field.mul(a.leading, b.leading),
            infinities: a.infinities.saturating_add(b.infinities),
        }
    }

    /// Whether the product over all points is that of distinct keys. False is a proof.
    pub fn matches(&self, whole: &Product, projective: bool) -> bool {
        let (f, z) = (&self.0.field, self.0.monomial(1));
        let found = if projective { whole.residue.clone() } else { self.0.mul(&whole.residue, &z) };
        let expected =
            self.0.frobenius(z.clone()).into_iter().zip(z).map(|(a, b)| f.mul(whole.leading, f.sub(a, b)));
        whole.infinities == u64::from(projective) && expected.eq(found)
    }

    /// The product over `points`. An affine root is not reported here, but fails to match.
    pub fn product(
        &self,
        sequence: &Sequence,
        a: &dyn Arithmetic,
        mut points: Range<u64>,
    ) -> Result<Product, Root> {
        let mut evaluator = Evaluator::new(sequence, a);
        let mut running = Running::new(a, &self.0.tail);
        let mut total = self.empty();
        while !points.is_empty() {
            let block = evaluator.block(points.start, points.end);
            running.absorb(&mut evaluator.values, block)?;
            points.start += block.len as u64;
        }
        total.infinities = running.infinities;
        let residues: Vec<Vec<u64>> = running.residue.iter().map(|row| codes(a, row)).collect();
        for (lane, leading) in codes(a, &running.leading).into_iter().enumerate() {
            let residue = residues.iter().map(|coefficient| coefficient[lane]).collect();
            total = self.combine(&total, &Product { residue, leading, infinities: 0 });
        }
        Ok(total)
    }
}

fn is_prime(k: usize) -> bool {
    k >= 2 && (2..k).all(|divisor| !k.is_multiple_of(divisor))
}

fn codes(a: &dyn Arithmetic, row: &Row) -> Vec<u64> {
    let mut codes = vec![0; a.lanes()];
    a.store(row, &mut codes);
    codes
}

/// One product for each lane.
struct Running<'a> {
    a: &'a dyn Arithmetic,
    tail: Vec<Row>,
    residue: Vec<Row>,
    leading: Row,
    infinities: u64,
    top: Row,
    spare: Row,
}

impl<'a> Running<'a> {
    fn new(a: &'a dyn Arithmetic, tail: &[u64]) -> Self {
        Self {
            a,
            tail: tail.iter().map(|&code| a.constant(code)).collect(),
            residue: (0..tail.len()).map(|i| a.constant(u64::from(i == 0))).collect(),
            leading: a.constant(1),
            infinities: 0,
            top: a.row(),
            spare: a.row(),
        }
    }

    fn absorb(&mut self, values: &mut [Vec<Row>], block: Block) -> Result<(), Root> {
        let (a, last) = (self.a, block.rows - 1);
        let (u, v) = values.split_first_mut().expect("a value has a coordinate");
        let (one, mut last_v) = (a.constant(1), v.first().map_or_else(|| a.constant(1), |v| v[last].clone()));
        // Lanes past the end become the factor 0 * Z + 1.
        let used = block.len - last * a.lanes();
        if used < a.lanes() {
            for (row, neutral) in [(&mut u[last], 1), (&mut last_v, 0)] {
                let mut codes = codes(a, row);
                codes[used..].fill(neutral);
                a.load(row, &codes);
            }
        }
        let v_at = |k: usize| if k == last { &last_v } else { v.first().map_or(&one, |v| &v[k]) };

        let before = self.leading.clone();
        for (k, u) in u[..block.rows].iter().enumerate() {
            self.multiply(u, v_at(k));
            self.scale_leading(v_at(k));
        }
        if codes(a, &self.leading).contains(&0) {
            self.leading = before;
            for (k, u) in u[..block.rows].iter().enumerate() {
                let (numerators, mut factors) = (codes(a, u), codes(a, v_at(k)));
                for (lane, factor) in factors.iter_mut().enumerate().filter(|(_, v)| **v == 0) {
                    let place = k * a.lanes() + lane;
                    if numerators[lane] == 0 {
                        return Err(Root(block.start + place as u64));
                    }
                    *factor = numerators[lane];
                    self.infinities += u64::from(place < block.len);
                }
                let mut row = a.row();
                a.load(&mut row, &factors);
                self.scale_leading(&row);
            }
        }
        Ok(())
    }

    fn scale_leading(&mut self, factor: &Row) {
        self.a.mul(&mut self.spare, &self.leading, factor);
        swap(&mut self.leading, &mut self.spare);
    }

    /// Multiplies the residue by vZ + u: 3k products and k + 1 reductions.
    fn multiply(&mut self, u: &Row, v: &Row) {
        let k = self.tail.len();
        self.a.mul(&mut self.top, &self.residue[k - 1], v);
        for i in (0..k).rev() {
            let pairs = [(&self.residue[i], u), (&self.top, &self.tail[i]), (&self.residue[i.max(1) - 1], v)];
            self.a.dot(&mut self.spare, &pairs[..if i > 0 { 3 } else { 2 }], None);
            swap(&mut self.residue[i], &mut self.spare);
        }
    }
}
