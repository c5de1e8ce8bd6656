//! Scattering that vector loops do on the side.
//!
//! Putting a key in its bucket takes only the integer units, which products leave idle. With a few keys
//! after each vector the CPU does both at once; with a few dozen it no longer sees that far ahead.

use std::marker::PhantomData;
use std::ptr::null_mut;

use crate::key_sink::Code;
use crate::memory;
use crate::tuning::{KEYS_A_PREFETCH, SCATTER_AHEAD_BYTES};

/// Whether a recurrence that loads such vectors scatters keys. Its loads follow its own stores, and with
/// AVX-512 a key then costs more there than it does alone.
pub const fn recurrences_scatter<V>() -> bool {
    size_of::<V>() < 64
}

/// A source of keys that wait to be scattered, each in the width that it came in.
pub trait ScatterQueue {
    /// At most so many of 32 bits.
    fn narrow(&mut self, _keys: usize) -> ScatterBatch<'_, u32> {
        ScatterBatch::none()
    }

    /// At most so many of 64 bits.
    fn wide(&mut self, _keys: usize) -> ScatterBatch<'_, u64> {
        ScatterBatch::none()
    }
}

/// Has no keys to scatter.
pub struct Idle;

impl ScatterQueue for Idle {}

/// Keys on their way to their buckets. Those that are left go there when it is dropped.
pub struct ScatterBatch<'a, T: Code> {
    keys: &'a [T],
    shift: u32,
    key_bytes: usize,
    cursors: *mut usize,
    places: *mut u8,
    buckets: PhantomData<&'a mut [u8]>,
}

impl<'a, T: Code> ScatterBatch<'a, T> {
    /// A key's low four bytes go to the place at the cursor `key >> shift`, which then moves on by `key_bytes`.
    ///
    /// # Safety
    ///
    /// Every key must have a cursor, and every cursor the places to take all the keys in that way.
    #[inline(always)]
    pub(crate) unsafe fn new(
        keys: &'a [T],
        shift: u32,
        key_bytes: usize,
        cursors: &'a mut [usize],
        places: &'a mut [u8],
    ) -> Self {
        let (cursors, places) = (cursors.as_mut_ptr(), places.as_mut_ptr());
        Self { keys, shift, key_bytes, cursors, places, buckets: PhantomData }
    }

    /// With no keys.
    #[inline(always)]
    pub fn none() -> Self {
        Self {
            keys: &[],
            shift: 0,
            key_bytes: 0,
            cursors: null_mut(),
            places: null_mut(),
            buckets: PhantomData,
        }
    }

    /// The keys that are left.
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.keys.len()
    }

    /// Splits off up to so many keys. A loop that owns its batch can keep it in registers.
    #[inline(always)]
    pub fn part(&mut self, keys: usize) -> ScatterBatch<'_, T> {
        let (keys, later) = self.keys.split_at(keys.min(self.keys.len()));
        self.keys = later;
        ScatterBatch { keys, ..*self }
    }

    /// Splits off so many keys, a small constant, if they are there. [`Self::one`] then needs no test.
    #[inline(always)]
    pub fn exactly(&mut self, keys: usize) -> Option<ScatterBatch<'_, T>> {
        if self.keys.len() >= keys { Some(self.part(keys)) } else { None }
    }

    /// Scatters a key, if one is left.
    #[inline(always)]
    pub fn one(&mut self) {
        if let Some((&key, later)) = self.keys.split_first() {
            self.keys = later;
            self.put(key.into(), later.len() % KEYS_A_PREFETCH == 0);
        }
    }

    /// Scatters `count` keys, a small constant, if so many are left.
    #[inline(always)]
    pub fn run(&mut self, count: usize) {
        if let Some((now, later)) = self.keys.split_at_checked(count) {
            self.keys = later;
            for (i, &key) in now.iter().enumerate() {
                self.put(key.into(), i % KEYS_A_PREFETCH == 0);
            }
        }
    }

    /// Scatters all that are left, quicker than a drop does.
    #[inline(always)]
    pub fn finish(mut self) {
        while self.keys.len() >= 16 {
            self.run(16);
        }
    }

    /// For a key that has just left `keys`.
    #[inline(always)]
    fn put(&mut self, key: u64, prefetches: bool) {
        // SAFETY: by the terms of `new` the key has a cursor. Each key is put once, so that cursor
        // still has four places. Both are borrowed mutably for the life of the batch.
        unsafe {
            let cursor = self.cursors.add((key >> self.shift) as usize);
            let index = *cursor;
            *cursor = index + self.key_bytes;
            let place = self.places.add(index);
            if prefetches {
                memory::prefetch_near(place.wrapping_add(SCATTER_AHEAD_BYTES));
            }
            place.cast::<u32>().write_unaligned((key as u32).to_le());
        }
    }
}

impl<T: Code> Drop for ScatterBatch<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        for &key in self.keys {
            self.put(key.into(), true);
        }
    }
}
