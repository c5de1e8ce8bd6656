//! Functions of bits, and their two transforms. Lengths are powers of two.

/// The most bits of an argument, and of a value.
pub const MAX_INPUT_BITS: u32 = 16;
pub const MAX_OUTPUT_BITS: u32 = 32;

fn butterflies<T: Copy>(values: &mut [T], butterfly: impl Fn(T, T) -> (T, T)) {
    for half in (0..values.len().ilog2()).map(|bit| 1 << bit) {
        for block in values.chunks_exact_mut(2 * half) {
            let (low, high) = block.split_at_mut(half);
            low.iter_mut().zip(high).for_each(|(a, b)| (*a, *b) = butterfly(*a, *b));
        }
    }
}

/// From the values to the coefficients of the algebraic normal form, and back, for all their bits at once.
pub fn moebius(values: &mut [u32]) {
    butterflies(values, |a, b| (a, a ^ b));
}

/// Entry a becomes the sum of (-1)^(a.x) times entry x.
pub fn walsh(values: &mut [i64]) {
    butterflies(values, |a, b| (a + b, a - b));
}
