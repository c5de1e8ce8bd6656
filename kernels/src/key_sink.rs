//! Keys on their way from a kernel, in either width.

use std::ops::{Add, Mul};

use bytemuck::Pod;

use crate::lanes::QuickShifts;
use crate::scatter::{ScatterBatch, ScatterQueue};

/// Keys, in the words that a kernel has them in.
#[derive(Clone, Copy, Debug)]
pub enum Keys<'a> {
    /// From 32-bit lanes.
    Narrow(&'a [u32]),
    /// From any others.
    Wide(&'a [u64]),
}

impl<'a> Keys<'a> {
    /// How many there are.
    pub fn count(self) -> usize {
        match self {
            Self::Narrow(keys) => keys.len(),
            Self::Wide(keys) => keys.len(),
        }
    }

    /// At most so many.
    pub(crate) fn first(self, count: usize) -> Self {
        match self {
            Self::Narrow(keys) => Self::Narrow(&keys[..count.min(keys.len())]),
            Self::Wide(keys) => Self::Wide(&keys[..count.min(keys.len())]),
        }
    }

    /// The place of the first that is 0.
    pub(crate) fn first_zero(self) -> Option<usize> {
        match self {
            Self::Narrow(keys) => first_zero(keys),
            Self::Wide(keys) => first_zero(keys),
        }
    }

    /// In 64 bits each, which `room` holds if need be.
    pub fn widened(self, room: &'a mut Vec<u64>) -> &'a [u64] {
        let keys = match self {
            Self::Narrow(keys) => keys,
            Self::Wide(keys) => return keys,
        };
        room.clear();
        enable!(QuickShifts, || room.extend(keys.iter().map(|&key| u64::from(key))));
        room
    }
}

/// An integer that holds a code.
pub trait Code:
    Pod + Ord + From<u32> + Into<u64> + Add<Output = Self> + Mul<Output = Self> + Send + Sync
{
    fn truncate(code: u64) -> Self;
    fn keys(codes: &[Self]) -> Keys<'_>;
    /// Reads all the codes, in a loop that vectorises. The bound is from 1 to 2^63.
    fn all_below(codes: impl Iterator<Item = Self>, bound: u64) -> bool;
    /// The method of the queue for this width.
    fn queued(queue: &mut dyn ScatterQueue, keys: usize) -> ScatterBatch<'_, Self>;

    /// At most so many keys of this width. A kernel that takes none does not ask, so that few keys wait.
    #[inline(always)]
    fn lend(queue: &mut dyn ScatterQueue, keys: usize) -> ScatterBatch<'_, Self> {
        if keys == 0 { ScatterBatch::none() } else { Self::queued(queue, keys) }
    }

    /// As many codes as there are words, in their place.
    fn within(words: &mut [u64]) -> &mut [Self] {
        let len = words.len();
        &mut bytemuck::cast_slice_mut(words)[..len]
    }
}

impl Code for u32 {
    #[inline(always)]
    fn truncate(code: u64) -> u32 {
        code as u32
    }

    fn keys(codes: &[u32]) -> Keys<'_> {
        Keys::Narrow(codes)
    }

    #[inline(always)]
    fn all_below(codes: impl Iterator<Item = u32>, bound: u64) -> bool {
        u64::from(codes.fold(0, u32::max)) < bound
    }

    fn queued(queue: &mut dyn ScatterQueue, keys: usize) -> ScatterBatch<'_, u32> {
        queue.narrow(keys)
    }
}

impl Code for u64 {
    #[inline(always)]
    fn truncate(code: u64) -> u64 {
        code
    }

    fn keys(codes: &[u64]) -> Keys<'_> {
        Keys::Wide(codes)
    }

    /// By signs, since AVX2 has no maximum of such lanes.
    #[inline(always)]
    fn all_below(codes: impl Iterator<Item = u64>, bound: u64) -> bool {
        codes.fold(0, |signs, code| signs | code | (bound - 1).wrapping_sub(code)) >> 63 == 0
    }

    fn queued(queue: &mut dyn ScatterQueue, keys: usize) -> ScatterBatch<'_, u64> {
        queue.wide(keys)
    }
}

/// Takes keys, and may give some back to be scattered.
pub trait KeySink: ScatterQueue {
    /// Takes the number of a point, and the keys from that point on.
    fn take(&mut self, start: u64, keys: Keys);
}

struct Plain<F>(F);

impl<F> ScatterQueue for Plain<F> {}

impl<F: FnMut(u64, Keys)> KeySink for Plain<F> {
    fn take(&mut self, start: u64, keys: Keys) {
        self.0(start, keys);
    }
}

/// A sink with no keys to scatter.
pub fn key_sink(take: impl FnMut(u64, Keys)) -> impl KeySink {
    Plain(take)
}

struct Through<'a, F>(&'a mut dyn KeySink, F);

impl<F> ScatterQueue for Through<'_, F> {
    fn narrow(&mut self, keys: usize) -> ScatterBatch<'_, u32> {
        self.0.narrow(keys)
    }

    fn wide(&mut self, keys: usize) -> ScatterBatch<'_, u64> {
        self.0.wide(keys)
    }
}

impl<F: FnMut(&mut dyn KeySink, u64, Keys)> KeySink for Through<'_, F> {
    fn take(&mut self, start: u64, keys: Keys) {
        self.1(self.0, start, keys);
    }
}

/// A sink whose keys `pass` hands on to `to`, and which has the keys to scatter of `to`.
pub fn key_sink_through(to: &mut dyn KeySink, pass: impl FnMut(&mut dyn KeySink, u64, Keys)) -> impl KeySink {
    Through(to, pass)
}

/// A sink that gives `sink` every key in 64 bits.
pub fn widening(mut sink: impl FnMut(u64, &[u64])) -> impl KeySink {
    let mut room = Vec::new();
    key_sink(move |start, keys| sink(start, keys.widened(&mut room)))
}

/// The place of the first key that is 0.
pub(crate) fn first_zero<T: Code>(keys: &[T]) -> Option<usize> {
    let zero = T::from(0);
    // With no early exit, this vectorises.
    let has_zero = enable!(QuickShifts, || keys.iter().fold(false, |any, &key| any | (key == zero)));
    has_zero.then(|| keys.iter().take_while(|&&key| key != zero).count())
}
