//! The product of vZ - u over all points, modulo an irreducible polynomial of prime degree k.
//!
//! The keys of a projective sequence all differ exactly when that product is c (Z^q - Z), where c
//! is its leading coefficient. An affine sequence has v = 1 and must give Z^(q-1) - 1. Using
//! vZ + u instead only negates every key, so that is what is computed.

use std::mem::swap;
use std::ops::Range;

use crate::evaluate::{Block, Evaluator, Relations};
use crate::fields::{Arithmetic, Line, Row};
use crate::quotient::Quotient;
use crate::reader::{Reader, Root};
use crate::scalar::WordField;
use crate::scatter::Idle;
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
        let k = tail.len();
        let in_range = tail.iter().all(|&code| code < field.order);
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
        let residue = self.0.mul(&a.residue, &b.residue);
        let leading = self.0.field.mul(a.leading, b.leading);
        Product { residue, leading, infinities: a.infinities.saturating_add(b.infinities) }
    }

    /// Whether the product over all points is that of distinct keys. False is a proof.
    pub fn matches(&self, whole: &Product, projective: bool) -> bool {
        let f = &self.0.field;
        let z = self.0.monomial(1);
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
        relations: Option<&Relations>,
        mut points: Range<u64>,
    ) -> Result<Product, Root> {
        let mut evaluator = Evaluator::new(sequence, a, relations);
        let mut running = Running::new(a, &self.0.tail);
        while !points.is_empty() {
            let block = evaluator.block(points.start, points.end, &mut Idle);
            running.absorb(&mut evaluator.values, block)?;
            points.start += block.len as u64;
        }
        Ok(self.across_lanes(&running))
    }

    /// The same product from the keys alone, up to a factor that [`Fingerprint::matches`] ignores.
    /// `a` computes in the field of the keys.
    pub fn product_of_keys(
        &self,
        reader: &mut dyn Reader,
        a: &dyn Arithmetic,
        points: Range<u64>,
    ) -> Result<Product, Root> {
        let infinity = self.0.field.order;
        let mut running = Running::new(a, &self.0.tail);
        let mut waiting = Vec::new();
        reader.read(points, &mut |_, keys| {
            waiting.extend(keys.iter().filter(|&&key| key != infinity));
            running.infinities += keys.iter().filter(|&&key| key == infinity).count() as u64;
            let whole_rows = waiting.len() - waiting.len() % a.lanes();
            waiting[..whole_rows].chunks(a.lanes()).for_each(|keys| running.absorb_keys(keys));
            waiting.drain(..whole_rows);
        })?;
        running.absorb_keys(&waiting);
        Ok(self.across_lanes(&running))
    }

    fn across_lanes(&self, running: &Running) -> Product {
        let mut total = Product { infinities: running.infinities, ..self.empty() };
        let residues: Vec<Vec<u64>> = running.residue.iter().map(|row| running.a.codes(row)).collect();
        for (lane, leading) in running.a.codes(&running.leading).into_iter().enumerate() {
            let residue = residues.iter().map(|coefficient| coefficient[lane]).collect();
            // First, since a lane that had few points is mostly zeros, which a product skips.
            total = self.combine(&Product { residue, leading, infinities: 0 }, &total);
        }
        total
    }
}

fn is_prime(k: usize) -> bool {
    k >= 2 && (2..k).all(|divisor| !k.is_multiple_of(divisor))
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
        let residue = (0..tail.len()).map(|i| a.constant(u64::from(i == 0))).collect();
        let tail = tail.iter().map(|&code| a.constant(code)).collect();
        Self { a, tail, residue, leading: a.constant(1), infinities: 0, top: a.row(), spare: a.row() }
    }

    fn absorb(&mut self, values: &mut [Row], block: Block) -> Result<(), Root> {
        let a = self.a;
        let row = a.lines(a.lanes());
        let last = (block.len - 1) / a.lanes();
        let (u, v) = values.split_first_mut().expect("a value has a coordinate");
        let u = &mut u[..(last + 1) * row];
        let one = a.constant(1);
        let mut last_v = v.first().map_or_else(|| a.constant(1), |v| v[last * row..][..row].into());
        // Lanes past the end become the factor 0 * Z + 1.
        let used = block.len - last * a.lanes();
        if used < a.lanes() {
            for (row, neutral) in [(&mut u[last * row..], 1), (&mut last_v, 0)] {
                let mut codes = a.codes(row);
                codes[used..].fill(neutral);
                a.load(row, &codes);
            }
        }
        let v_at =
            |k: usize| if k == last { &last_v } else { v.first().map_or(&one[..], |v| &v[k * row..][..row]) };

        let before = self.leading.clone();
        for (k, u) in u.chunks(row).enumerate() {
            self.multiply(u, v_at(k));
            self.scale_leading(v_at(k));
        }
        if a.codes(&self.leading).contains(&0) {
            self.leading = before;
            for (k, u) in u.chunks(row).enumerate() {
                let numerators = a.codes(u);
                let mut factors = a.codes(v_at(k));
                for (lane, factor) in factors.iter_mut().enumerate().filter(|(_, v)| **v == 0) {
                    let place = k * a.lanes() + lane;
                    if numerators[lane] == 0 {
                        return Err(Root(block.start + place as u64));
                    }
                    *factor = numerators[lane];
                    self.infinities += u64::from(place < block.len);
                }
                self.scale_leading(&a.elements(&factors));
            }
        }
        Ok(())
    }

    /// Multiplies by Z + key in the first lanes, and by 1 in the rest.
    fn absorb_keys(&mut self, keys: &[u64]) {
        let a = self.a;
        let padded = |codes: &[u64], neutral: u64| {
            let mut codes = codes.to_vec();
            codes.resize(a.lanes(), neutral);
            a.elements(&codes)
        };
        let v = if keys.len() == a.lanes() { a.constant(1) } else { padded(&vec![1; keys.len()], 0) };
        self.multiply(&padded(keys, 1), &v);
    }

    fn scale_leading(&mut self, factor: &[Line]) {
        self.a.mul(&mut self.spare, &self.leading, factor);
        swap(&mut self.leading, &mut self.spare);
    }

    /// Multiplies the residue by vZ + u: 3k products and k + 1 reductions.
    fn multiply(&mut self, u: &[Line], v: &[Line]) {
        let k = self.tail.len();
        self.a.mul(&mut self.top, &self.residue[k - 1], v);
        for i in (0..k).rev() {
            let pairs =
                [(&self.residue[i][..], u), (&self.top, &self.tail[i][..]), (&self.residue[i.max(1) - 1], v)];
            self.a.dot(&mut self.spare, &pairs[..if i > 0 { 3 } else { 2 }], None);
            swap(&mut self.residue[i], &mut self.spare);
        }
    }
}
