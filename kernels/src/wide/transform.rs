//! Long products by the additive transform of Cantor, in GF(2^64).
//!
//! Let s_0 = y, s_(i+1) = s_i^2 + s_i, and let the basis have b_0 = 1 and s_1(b_(i+1)) = b_i. Point k is the sum
//! of the b_i over the bits of k. Then s_i has the first 2^i points as its roots, and coefficients in F_2. So
//! halving a remainder takes one product for each pair of coefficients.

use super::{Block, Total, add};
use crate::lanes::Carryless;

/// The product of two polynomials whose coefficients have 32 bits, so that those of the product are never reduced.
/// A block has an even and an odd coefficient, and y is the square of the variable.
#[inline(always)]
pub fn product<T: Carryless>(token: T, a: &[Block], b: &[Block]) -> Vec<Block> {
    let len = (a.len() + b.len()).next_power_of_two();
    let points = points(token, len);
    let [mut values, others] = [a, b].map(
        #[inline(always)]
        |factor| {
            let mut values = factor.to_vec();
            values.resize(len, [0; 2]);
            evaluate(token, &mut values, &points);
            values
        },
    );
    for ((value, other), &point) in values.iter_mut().zip(others).zip(&points) {
        let like = times(token, *value, other);
        let unlike = times(token, *value, [other[1], other[0]]);
        *value = [like[0] ^ times(token, like, [point; 2])[1], unlike[0] ^ unlike[1]];
    }
    interpolate(token, &mut values, &points);
    values
}

/// Two products modulo x^64 + x^4 + x^3 + x + 1.
#[inline(always)]
fn times<T: Carryless>(token: T, a: Block, b: Block) -> Block {
    let [low, high] = Total::like_products(token, a, b);
    let reduced = |i: usize| {
        let top = high[i] ^ (high[i] >> 60) ^ (high[i] >> 61) ^ (high[i] >> 63);
        low[i] ^ top ^ (top << 1) ^ (top << 3) ^ (top << 4)
    };
    [reduced(0), reduced(1)]
}

#[inline(always)]
fn points<T: Carryless>(token: T, len: usize) -> Vec<u64> {
    // Any element of trace 1 can be the last, and x^61 is one.
    let mut basis = [1 << 61; 64];
    for i in (0..63).rev() {
        basis[i] = times(token, [basis[i + 1]; 2], [basis[i + 1]; 2])[0] ^ basis[i + 1];
    }
    let mut points = vec![0];
    for element in &basis[..len.ilog2() as usize] {
        points.extend_from_within(..);
        let half = points.len() / 2;
        points[half..].iter_mut().for_each(|point| *point ^= element);
    }
    points
}

/// Adds one quarter of `part`, times the lower terms of s_`level`, where division by s_`level` puts it. By Lucas's
/// theorem those terms are the y^(2^j) whose j has only bits of `level`.
#[inline(always)]
fn subtract_multiple(part: &mut [Block], level: u32, quarter: usize) {
    let len = part.len() / 4;
    let (lower, upper) = part.split_at_mut(quarter * len);
    let mut j = level;
    while j > 0 {
        j = (j - 1) & level;
        add(&mut lower[(quarter - 2) * len + (1 << j)..][..len], &upper[..len]);
    }
}

#[inline(always)]
fn add_times<T: Carryless>(token: T, sum: &mut [Block], part: &[Block], factor: u64) {
    for (sum, &block) in sum.iter_mut().zip(part) {
        let product = times(token, block, [factor; 2]);
        *sum = [sum[0] ^ product[0], sum[1] ^ product[1]];
    }
}

#[inline(always)]
fn evaluate<T: Carryless>(token: T, blocks: &mut [Block], points: &[u64]) {
    for level in (0..blocks.len().ilog2()).rev() {
        for (part, &point) in blocks.chunks_mut(2 << level).zip(points.iter().step_by(2)) {
            subtract_multiple(part, level, 3);
            subtract_multiple(part, level, 2);
            let (remainder, quotient) = part.split_at_mut(1 << level);
            add_times(token, remainder, quotient, point);
            add(quotient, remainder);
        }
    }
}

/// The same steps backwards.
#[inline(always)]
fn interpolate<T: Carryless>(token: T, blocks: &mut [Block], points: &[u64]) {
    for level in 0..blocks.len().ilog2() {
        for (part, &point) in blocks.chunks_mut(2 << level).zip(points.iter().step_by(2)) {
            let (remainder, quotient) = part.split_at_mut(1 << level);
            add(quotient, remainder);
            add_times(token, remainder, quotient, point);
            subtract_multiple(part, level, 2);
            subtract_multiple(part, level, 3);
        }
    }
}
