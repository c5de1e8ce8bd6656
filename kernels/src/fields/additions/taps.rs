//! Where a term reads and writes on a tape, and the step that does so.

use bytemuck::Zeroable;

use super::{Relation, Summands};
use crate::tuning::ADDED_VECTORS;

/// The most summands that a relation adds.
const MAX_PLUS: usize = 6;

/// Distances in bytes, back from where the first term writes.
#[derive(Clone, Copy)]
pub struct Taps {
    newest: isize,
    /// Only the first `count` are used.
    plus: [isize; MAX_PLUS],
    count: usize,
    minus: isize,
}

impl Taps {
    /// For a term that writes `offset` bytes before the first term does.
    pub fn new<V>(relation: &Relation, offset: usize) -> Self {
        let count = relation.plus.len();
        // Then the vectors of one step do not depend on each other.
        let distances = ADDED_VECTORS * size_of::<V>()..=relation.minus;
        assert!(matches!(count, 2..=4 | MAX_PLUS));
        assert!(relation.plus.iter().all(|distance| distances.contains(distance)));
        let back = |distance: usize| -((offset + distance) as isize);
        let plus = std::array::from_fn(|i| back(relation.plus[i % count]));
        Self { newest: back(0), plus, count, minus: back(relation.minus) }
    }

    /// Writes the term's next N vectors of each part, and gives them.
    ///
    /// # Safety
    ///
    /// Each pointer must be aligned, and valid for reads and writes from the greatest distance before it to
    /// N vectors after it.
    #[inline(always)]
    pub unsafe fn extend<S: Summands<PARTS>, const PARTS: usize, const N: usize>(
        &self,
        summands: S,
        parts: [*mut S::V; PARTS],
    ) -> [[S::V; PARTS]; N] {
        // SAFETY: the terms are the same, and `new` allows no other count.
        unsafe {
            match self.count {
                4 => self.extend_of::<S, PARTS, N, 4>(summands, parts),
                2 => self.extend_of::<S, PARTS, N, 2>(summands, parts),
                3 => self.extend_of::<S, PARTS, N, 3>(summands, parts),
                _ => self.extend_of::<S, PARTS, N, MAX_PLUS>(summands, parts),
            }
        }
    }

    /// # Safety
    ///
    /// As for [`Self::extend`].
    #[inline(always)]
    unsafe fn extend_of<S: Summands<PARTS>, const PARTS: usize, const N: usize, const K: usize>(
        self,
        summands: S,
        parts: [*mut S::V; PARTS],
    ) -> [[S::V; PARTS]; N] {
        let mut values = [[S::V::zeroed(); PARTS]; N];
        for (i, value) in values.iter_mut().enumerate() {
            let read = |tap: isize| {
                let mut digits = [S::V::zeroed(); PARTS];
                for (digit, part) in digits.iter_mut().zip(parts) {
                    // SAFETY: `new` made `minus` the greatest distance. Any bytes are a `Pod`.
                    *digit = unsafe { part.byte_offset(tap).add(i).read_unaligned() };
                }
                digits
            };
            let mut plus = [[S::V::zeroed(); PARTS]; K];
            for (summand, tap) in plus.iter_mut().zip(self.plus) {
                *summand = read(tap);
            }
            *value = summands.total(plus, read(self.minus));
        }
        for (i, value) in values.iter().enumerate() {
            for (&digit, part) in value.iter().zip(parts) {
                // SAFETY: this lies after every tap, and before the end of the N vectors.
                unsafe { part.byte_offset(self.newest).add(i).write_unaligned(digit) };
            }
        }
        values
    }
}
