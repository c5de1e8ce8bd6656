//! Counts the words with no zero coordinate in a linear code over F_q, by the cheapest of three routes.

use num_bigint::BigInt;
use num_traits::{Pow, ToPrimitive};

use crate::algebra::logs::ZERO;
use crate::algebra::{Dense, Echelon, Field, Logs, Residue, Vector};
use crate::cost;

#[derive(Clone, Copy, Debug)]
pub enum Counting {
    /// Visit the words.
    Words,
    /// Visit the words of the dual, and apply MacWilliams's identity.
    Dual,
    /// Inclusion and exclusion over the sets of coordinates that vanish.
    Zeros,
}

/// Roughly the nanoseconds that the cheapest route takes, and that route.
pub fn cheapest_route(field: &Field, length: usize, dimension: usize) -> (f64, Counting) {
    let m = length as f64;
    let k = dimension as f64;
    let setup = m * k * (k + 2.0) * cost::product(field);
    let words = |q: f64, dimension: f64| q.powf(dimension - 1.0) * m * cost::TABLE_SUM + 500.0 * q;
    let visit = |dimension| Logs::size(field).map_or(f64::INFINITY, |q| words(q as f64, dimension));
    let subsets: f64 = (1..dimension)
        .scan(1.0, |binomial, i| {
            *binomial *= (m + 1.0 - i as f64) / i as f64;
            Some(*binomial)
        })
        .sum();
    let zeros = 2.0 * subsets * (m + k) * cost::product(field);
    let routes = [(visit(k), Counting::Words), (visit(m - k), Counting::Dual), (zeros, Counting::Zeros)];
    let (cost, route) = routes.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).expect("three routes");
    (setup + cost, route)
}

/// A generator matrix with entries in F_q, inside F_{q^2}.
pub struct Code<'a> {
    field: &'a Field,
    length: usize,
    rows: Vec<Vec<Residue>>,
}

impl<'a> Code<'a> {
    /// From independent rows, each of whose columns lies in F_q after scaling.
    pub fn new(field: &'a Field, length: usize, mut rows: Vec<Vec<Residue>>) -> Self {
        for j in 0..length {
            let first = rows.iter().map(|row| &row[j]).find(|entry| !entry.is_zero());
            let scale = first.map_or(Residue::one(), |entry| field.inv(entry));
            rows.iter_mut().for_each(|row| row[j] = field.mul(&scale, &row[j]));
        }
        Self { field, length, rows }
    }

    pub fn full_weight_words(&self) -> BigInt {
        self.count_by(cheapest_route(self.field, self.length, self.rows.len()).1)
    }

    pub fn count_by(&self, route: Counting) -> BigInt {
        let q = BigInt::from(self.field.q().clone());
        let m = self.length;
        match (route, (!matches!(route, Counting::Zeros)).then(|| Logs::new(self.field)).flatten()) {
            (Counting::Words, Some(logs)) => weights(&logs, &self.rows, m)[m].into(),
            (Counting::Dual, Some(logs)) => {
                let counts = weights(&logs, &self.dual(), m);
                let sum = counts.iter().enumerate().fold(BigInt::ZERO, |sum, (w, &count)| {
                    sum * (&q - 1) + BigInt::from(count) * if w % 2 == 0 { 1 } else { -1 }
                });
                sum / Pow::pow(q, m - self.rows.len())
            }
            _ => {
                let column =
                    |j: usize| Dense::new(self.field, self.rows.iter().map(|row| row[j].clone()).collect());
                let columns: Vec<Dense> = (0..m).map(column).collect();
                self.avoiding(&columns, self.rows.len())
            }
        }
    }

    /// The vectors of F_q^dimension on which no functional vanishes: all of them, less those whose
    /// last vanishing functional is each one in turn.
    fn avoiding(&self, functionals: &[Dense], dimension: usize) -> BigInt {
        let q = BigInt::from(self.field.q().clone());
        if functionals.iter().any(Dense::is_zero) {
            return BigInt::ZERO;
        }
        if dimension == 1 && !functionals.is_empty() {
            return q - 1;
        }
        functionals.iter().enumerate().fold(Pow::pow(q, dimension), |count, (i, last)| {
            let last = last.monic();
            let restrict = |other: &Dense| other.clone().subtract(&other.coefficient(last.degree()), &last);
            count
                - self.avoiding(&functionals[i + 1..].iter().map(restrict).collect::<Vec<_>>(), dimension - 1)
        })
    }

    fn dual(&self) -> Vec<Vec<Residue>> {
        let mut echelon = Echelon::new(self.length);
        self.rows.iter().for_each(|row| echelon.insert_reduced(Dense::new(self.field, row.clone())));
        echelon.kernel(self.field)
    }
}

/// The number of words of each weight. One word on each line through 0 is visited.
fn weights(logs: &Logs, rows: &[Vec<Residue>], length: usize) -> Vec<u64> {
    fn visit(logs: &Logs, q: u64, word: &[u64], rows: &[Vec<u64>], counts: &mut [u64]) {
        let Some((row, rest)) = rows.split_first() else {
            counts[word.iter().filter(|&&entry| entry != ZERO).count()] += q - 1;
            return;
        };
        let mut next = word.to_vec();
        for scalar in (0..q - 1).map(|s| s * (q + 1)).chain([ZERO]) {
            next.iter_mut()
                .zip(word.iter().zip(row))
                .for_each(|(sum, (&a, &b))| *sum = logs.add(a, logs.mul(scalar, b)));
            visit(logs, q, &next, rest, counts);
        }
    }
    let rows: Vec<Vec<u64>> =
        rows.iter().map(|row| row.iter().map(|entry| logs.log(entry)).collect()).collect();
    let mut counts = vec![0; length + 1];
    counts[0] = 1;
    for (i, row) in rows.iter().enumerate() {
        visit(logs, logs.field.q().to_u64().unwrap_or(0), row, &rows[i + 1..], &mut counts);
    }
    counts
}
