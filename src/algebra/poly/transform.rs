//! The discrete Fourier transform of any length that divides the number of units.
//!
//! The length is split into its primes, after Cooley and Tukey. A large prime takes one product of
//! polynomials, after Rader.

use std::collections::HashMap;

use num_prime::nt_funcs::factorize64;

use crate::algebra::words::mul_mod;
use crate::algebra::{Dense, Field, Residue, cyclic};

/// From this prime on, a product of polynomials beats the definition.
const MIN_RADER_PRIME: usize = 48;

/// The most coefficients in characteristic 2, and the most bits otherwise, of a factor in a product that
/// cannot be stopped. Either takes a few tenths of a second.
const UNBROKEN_LEN: usize = 1 << 16;
const UNBROKEN_BITS: usize = 1 << 23;

/// The values of the polynomial with these coefficients at the powers of `root`, whose order is their number.
pub fn evaluate(field: &Field, coefficients: &[Residue], root: &Residue) -> Vec<Residue> {
    let len = coefficients.len();
    let powers: Vec<Residue> = cyclic::powers(field, root.clone()).take(len).collect();
    let factors = factorize64(len as u64);
    let primes: Vec<usize> =
        factors.iter().flat_map(|(&prime, &times)| std::iter::repeat_n(prime as usize, times)).collect();
    let large = factors.keys().map(|&prime| prime as usize).filter(|&prime| prime >= MIN_RADER_PRIME);
    let raders = large.map(|prime| (prime, Rader::new(prime, &powers))).collect();
    let mut values = vec![Residue::zero(); len];
    Transform { field, powers, raders }.split(coefficients, 1, &primes, &mut values);
    values
}

/// The coefficients of the polynomial of least degree with these values at the powers of `root`.
pub fn interpolate(field: &Field, values: &[Residue], root: &Residue) -> Vec<Residue> {
    let scale = field.inv(&field.integer(&values.len().into()));
    let mut coefficients = evaluate(field, values, &field.inv(root));
    if !scale.is_one() {
        coefficients.iter_mut().for_each(|c| *c = field.mul(c, &scale));
    }
    coefficients
}

struct Transform<'a> {
    field: &'a Field,
    powers: Vec<Residue>,
    raders: HashMap<usize, Rader>,
}

impl Transform<'_> {
    /// Transforms every `stride`-th of `input`. `out` has the product of `primes` as its length.
    fn split(&self, input: &[Residue], stride: usize, primes: &[usize], out: &mut [Residue]) {
        let Some((&prime, rest)) = primes.split_first() else { return out[0].clone_from(&input[0]) };
        let part = out.len() / prime;
        for (j, out) in out.chunks_mut(part).enumerate() {
            self.split(&input[j * stride..], stride * prime, rest, out);
        }
        let mut column = Vec::with_capacity(prime);
        for k in 0..part {
            column.clear();
            column.extend((0..prime).map(|j| match j * k {
                0 => std::mem::take(&mut out[j * part + k]),
                turn => self.field.mul(&out[j * part + k], &self.powers[turn * stride]),
            }));
            let mut put = |j: usize, value| out[j * part + k] = value;
            match self.raders.get(&prime) {
                Some(rader) => rader.transform(self.field, &column, &mut put),
                None => self.by_definition(&column, &mut put),
            }
        }
    }

    fn by_definition(&self, column: &[Residue], put: &mut impl FnMut(usize, Residue)) {
        let prime = column.len();
        let step = self.powers.len() / prime;
        put(0, self.field.sum(column.iter().cloned()));
        for i in 1..prime {
            let turns = std::iter::successors(Some(0), |turn| {
                Some(if turn + i < prime { turn + i } else { turn + i - prime })
            });
            put(i, self.field.dot(column.iter().zip(turns.map(|turn| &self.powers[turn * step]))));
        }
    }
}

/// With the indices as powers of a primitive root, the transform is a cyclic convolution.
struct Rader {
    indices: Vec<usize>,
    /// The root of unity to each of those powers.
    kernel: Vec<Residue>,
}

impl Rader {
    fn new(prime: usize, powers: &[Residue]) -> Self {
        let cycle = |base: u64| {
            let next = move |&power: &u64| Some(mul_mod(power, base, prime as u64)).filter(|&next| next != 1);
            std::iter::successors(Some(1), next).map(|power| power as usize).collect::<Vec<_>>()
        };
        let indices =
            (2..).map(cycle).find(|cycle| cycle.len() == prime - 1).expect("a prime has a primitive root");
        let kernel = indices.iter().map(|&index| powers[index * (powers.len() / prime)].clone()).collect();
        Self { indices, kernel }
    }

    fn transform(&self, field: &Field, column: &[Residue], put: &mut impl FnMut(usize, Residue)) {
        let len = self.indices.len();
        let reversed = (0..len).map(|i| column[self.indices[(len - i) % len]].clone()).collect();
        let product = long_product(&Dense::new(field, reversed), &Dense::new(field, self.kernel.clone()));
        let product = product.coefficients();
        put(0, field.sum(column.iter().cloned()));
        for (i, &index) in self.indices.iter().enumerate() {
            let parts = [Some(&column[0]), product.get(i), product.get(i + len)];
            put(index, field.sum(parts.into_iter().flatten().cloned()));
        }
    }
}

/// A long product is split by Karatsuba's method, so that it can be stopped between its parts.
fn long_product(a: &Dense, b: &Dense) -> Dense {
    let field = a.field();
    let unbroken =
        if field.is_binary() { UNBROKEN_LEN } else { UNBROKEN_BITS / field.order().bits() as usize };
    if a.degree().max(b.degree()) < unbroken {
        return a * b;
    }
    let half = a.degree().max(b.degree()).div_ceil(2);
    let halves = |whole: &Dense| {
        (whole.truncated(half), Dense::new(field, whole.coefficients().iter().skip(half).cloned().collect()))
    };
    let [(a_low, a_high), (b_low, b_high)] = [a, b].map(halves);
    let low = long_product(&a_low, &b_low);
    let high = long_product(&a_high, &b_high);
    let middle = &long_product(&(&a_low + &a_high), &(&b_low + &b_high)) - &(&low + &high);
    &low + &(&middle + &high.raised(half)).raised(half)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Random;

    #[test]
    fn a_long_product_is_the_plain_one() {
        let field = Field::with_order("2^2203 - 1").unwrap();
        let mut random = Random::seeded(1);
        let [a, b] =
            [4000, 30].map(|len| Dense::new(&field, (0..len).map(|_| random.element(&field)).collect()));
        assert_eq!(long_product(&a, &b), &a * &b);
    }

    #[test]
    fn a_transform_gives_the_values_and_takes_them_back() {
        let mut random = Random::seeded(1);
        for (order, len) in
            [("2", 1u64), ("2^7", 127), ("2^16", 771), ("3^5", 242), ("107", 106), ("2^122", 3), ("257", 256)]
        {
            let field = Field::with_order(order).unwrap();
            let root = field.pow(&cyclic::word_transversal(&field, len), &(field.units() / len));
            let coefficients: Vec<Residue> = (0..len).map(|_| random.element(&field)).collect();
            let values = evaluate(&field, &coefficients, &root);
            for (x, value) in cyclic::powers(&field, root.clone()).zip(&values) {
                let horner =
                    coefficients.iter().rfold(Residue::zero(), |sum, c| field.add(&field.mul(&sum, &x), c));
                assert_eq!(horner, *value, "{order}");
            }
            assert_eq!(interpolate(&field, &values, &root), coefficients);
        }
    }
}
