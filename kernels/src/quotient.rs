//! Short polynomials over F_q, and their residues modulo a monic one.

use crate::heartbeat;
use crate::scalar::{WordField, power};

/// The product of two non-empty coefficient lists, constant first.
pub fn product(field: &WordField, a: &[u64], b: &[u64]) -> Vec<u64> {
    let mut sums = vec![0; a.len() + b.len() - 1];
    for (i, &x) in a.iter().enumerate().filter(|(_, x)| **x != 0) {
        for (sum, &y) in sums[i..].iter_mut().zip(b).filter(|(_, y)| **y != 0) {
            *sum = field.add(*sum, field.mul(x, y));
        }
    }
    sums
}

/// F_q\[Z\] modulo Z^k - tail(Z), for k at least 2. A residue is k coefficients.
#[derive(Clone, Debug)]
pub struct Quotient {
    pub field: WordField,
    pub tail: Vec<u64>,
}

impl Quotient {
    /// Z^exponent, for an exponent below k.
    pub fn monomial(&self, exponent: usize) -> Vec<u64> {
        (0..self.tail.len()).map(|i| u64::from(i == exponent)).collect()
    }

    pub fn mul(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let f = &self.field;
        let k = self.tail.len();
        let mut sums = product(f, a, b);
        for top in (k..sums.len()).rev() {
            let terms = if sums[top] == 0 { &[] } else { &self.tail[..] };
            for (i, &coefficient) in terms.iter().enumerate().filter(|(_, c)| **c != 0) {
                sums[top - k + i] = f.add(sums[top - k + i], f.mul(sums[top], coefficient));
            }
        }
        sums.truncate(k);
        sums
    }

    /// `a` to the power q.
    pub fn frobenius(&self, a: Vec<u64>) -> Vec<u64> {
        power(self.monomial(0), &a, self.field.order, |x, y| self.mul(x, y))
    }

    /// For prime k: Z^(q^k) = Z leaves factors of degree 1 or k, and Z^q != Z rules out 1.
    pub fn is_field_of_prime_degree(&self) -> bool {
        heartbeat::beat();
        let f = &self.field;
        // In a tiny field k is large, and a root rules most candidates out for next to nothing.
        let is_root = |x: u64| self.tail.iter().rfold(1, |value, &c| f.sub(f.mul(value, x), c)) == 0;
        if (0..f.order.min(self.tail.len() as u64)).any(is_root) {
            return false;
        }
        let z = self.monomial(1);
        let image = self.frobenius(z.clone());
        image != z && (1..self.tail.len()).fold(image, |a, _| self.frobenius(a)) == z
    }
}
