//! Between words and planes of bits.

use crate::fields::{Spacing, from_lanes};
use crate::lanes::Lanes;

/// One stage of a transposition: in each square of 2 SIZE bits, the corners of SIZE bits change places.
#[inline(always)]
fn swap_corners<L: Lanes, const SIZE: usize>(l: L, rows: &mut [L::V]) {
    let mask = l.splat(u64::MAX / ((1 << SIZE) + 1));
    for square in rows.chunks_exact_mut(2 * SIZE) {
        for i in 0..SIZE {
            let moved = l.and(l.xor(l.shr64(square[i], SIZE as u32), square[i + SIZE]), mask);
            square[i] = l.xor(square[i], l.shl64(moved, SIZE as u32));
            square[i + SIZE] = l.xor(square[i + SIZE], moved);
        }
    }
}

/// Transposes the 8 x 8 bit matrix in each byte.
#[inline(always)]
pub fn transpose_bytes<L: Lanes>(l: L, rows: &mut [L::V; 8]) {
    swap_corners::<L, 4>(l, rows);
    swap_corners::<L, 2>(l, rows);
    swap_corners::<L, 1>(l, rows);
}

/// Transposes the 64 x 64 bit matrix in each 64-bit lane.
#[inline(always)]
pub fn transpose<L: Lanes>(l: L, rows: &mut [L::V; 64]) {
    swap_corners::<L, 32>(l, rows);
    swap_corners::<L, 16>(l, rows);
    swap_corners::<L, 8>(l, rows);
    for rows in rows.as_chunks_mut().0 {
        transpose_bytes(l, rows);
    }
}

/// Plane i of the result holds bit i of every word.
#[inline(always)]
pub fn planes_of<L: Lanes>(l: L, words: &[u64]) -> [L::V; 64] {
    let mut rows = [l.splat(0); 64];
    for (bit, row) in rows.iter_mut().enumerate() {
        *row = from_lanes(|word| words[64 * word + bit]);
    }
    transpose(l, &mut rows);
    rows
}

/// Eight points share a byte, and they are in order only where the low byte of a word comes first.
pub fn spacing<L: Lanes>(planes: usize) -> Option<Spacing> {
    cfg!(target_endian = "little").then_some(Spacing {
        points: 8,
        bytes: 1,
        vector_bytes: size_of::<L::V>(),
        planes,
        suits_projective: true,
    })
}

/// All ones if `bit` is set. Built without the token, since this also runs outside `enable`.
#[inline(always)]
pub fn plane<L: Lanes>(bit: bool) -> L::V {
    from_lanes(|_| 0u64.wrapping_sub(bit.into()))
}
