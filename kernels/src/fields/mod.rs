//! Arithmetic on many elements of F_q at once, each in its own lane.
//!
//! Callers reach it through a trait object, so they are free of generics. One call covers a row of
//! a few hundred elements or a whole block, which hides its cost.

mod additions;
mod arithmetic;
#[cfg(target_arch = "x86_64")]
mod byte_planes;
pub mod clmul;
mod coefficients;
mod convolve;
pub mod extension;
pub mod float;
#[cfg(target_arch = "x86_64")]
pub mod gfni;
mod lazy32;
pub mod montgomery;
pub mod montgomery32;
pub mod narrow;
mod nibbles;
pub mod packed;
#[cfg(target_arch = "x86_64")]
pub mod paired;
mod row;
pub mod sliced;
pub mod wide;

use bytemuck::Pod;

pub use additions::{Additions, Output, Relation, Spacing};
pub use arithmetic::{Arithmetic, Grain, LinearMap, Recurrence};
pub use row::{Line, Row};

/// The inverse of an odd number modulo 2^64, by Newton's iteration.
fn inverse_mod_word(odd: u64) -> u64 {
    (0..5).fold(odd, |x, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x))))
}

/// 2^`bits` modulo `p`, for `bits` below 128.
fn power_of_two_mod(bits: u32, p: u64) -> u64 {
    ((1u128 << bits) % u128::from(p)) as u64
}

/// A vector from its 64-bit words.
#[inline(always)]
fn from_words<V: Pod>(words: &[u64]) -> V {
    bytemuck::pod_read_unaligned(bytemuck::cast_slice(words))
}

/// The lanes of a vector, as integers of type `T`.
#[inline(always)]
fn lanes_of<T: Pod, V: Pod>(vector: &V) -> &[T] {
    bytemuck::cast_slice(std::slice::from_ref(vector))
}

/// A vector whose lane i, of type `T`, is `lane(i)`.
#[inline(always)]
fn from_lanes<T: Pod, V: Pod>(mut lane: impl FnMut(usize) -> T) -> V {
    let mut vector = [V::zeroed()];
    for (i, slot) in bytemuck::cast_slice_mut(&mut vector).iter_mut().enumerate() {
        *slot = lane(i);
    }
    vector[0]
}
