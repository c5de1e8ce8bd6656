//! Linear independence over F_p.

use crate::scalar::{MAX_DEGREE, WordField, power};

impl WordField {
    /// Whether these elements are linearly independent over the prime field.
    pub fn are_independent(&self, mut codes: impl Iterator<Item = u64>) -> bool {
        if self.p == 2 {
            let mut rows = [0; MAX_DEGREE];
            return codes.all(|code| insert_bits(&mut rows, code));
        }
        // One multiple of a row costs as much as reading a code, so rows keep their digits.
        let mut rows = [None; MAX_DEGREE];
        codes.all(|code| self.insert_digits(&mut rows, self.digits(code)))
    }

    /// Row i, if there is one, starts with a 1 in place i.
    fn insert_digits(&self, rows: &mut [Option<Digits>], mut vector: Digits) -> bool {
        let p = self.p;
        if self.degree == 1 {
            return vector[0] != 0 && rows[0].replace(vector).is_none();
        }
        for i in 0..self.degree {
            match (vector[i], &rows[i]) {
                (0, _) => {}
                (first, Some(row)) => {
                    (i..self.degree).for_each(|k| vector[k] = (vector[k] + (p - first) * row[k]) % p);
                }
                (first, None) => {
                    let inverse = power(1, &first, p - 2, |a, b| a * b % p);
                    vector[i..self.degree].iter_mut().for_each(|digit| *digit = *digit * inverse % p);
                    rows[i] = Some(vector);
                    return true;
                }
            }
        }
        false
    }
}

type Digits = [u64; MAX_DEGREE];

/// Row i, unless it is 0, has i as its highest bit.
fn insert_bits(rows: &mut [u64], mut vector: u64) -> bool {
    while vector != 0 {
        let row = &mut rows[vector.ilog2() as usize];
        if *row == 0 {
            *row = vector;
            return true;
        }
        vector ^= *row;
    }
    false
}
