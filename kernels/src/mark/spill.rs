//! One thread's keys for a round, sorted into buckets.

use std::io;

use memmap2::MmapMut;

use super::layout::Layout;
use crate::lanes::with_quick_shifts;
use crate::memory;
use crate::tuning::SCATTER_AHEAD;

/// Each bucket has a region of its own, and a key goes straight there.
pub struct Spill {
    shift: u32,
    /// Keys in a region.
    region: usize,
    /// The least room that a bucket may be left with.
    margin: usize,
    memory: MmapMut,
    /// Where each bucket's next key goes.
    cursors: Vec<usize>,
    /// Keys that would fit even if all went to one bucket.
    credit: usize,
    len: u64,
}

impl Spill {
    pub fn new(layout: &Layout) -> io::Result<Self> {
        let region = layout.region();
        let mut spill = Self {
            shift: layout.shift,
            region,
            margin: layout.margin(),
            memory: memory::zeroed(layout.buckets() * region * size_of::<u32>())?,
            cursors: vec![0; layout.buckets()],
            credit: 0,
            len: 0,
        };
        spill.clear();
        Ok(spill)
    }

    /// The keys that came since it was cleared.
    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn clear(&mut self) {
        for (bucket, cursor) in self.cursors.iter_mut().enumerate() {
            *cursor = bucket * self.region;
        }
        (self.credit, self.len) = (self.region, 0);
    }

    /// Adds offsets into the window. Only their low 32 bits are kept.
    ///
    /// Even keys fill no bucket within a round. With skewed ones, `drain` takes those that do fill.
    pub fn push<T: Copy + Ord + Default + Into<u64>>(
        &mut self,
        mut offsets: &[T],
        drain: &mut dyn FnMut(usize, &[u32]),
    ) {
        self.len += offsets.len() as u64;
        while !offsets.is_empty() {
            if self.credit < offsets.len().min(self.margin) {
                self.make_room(drain);
            }
            let (now, later) = offsets.split_at(offsets.len().min(self.credit));
            self.scatter(now);
            self.credit -= now.len();
            offsets = later;
        }
    }

    fn scatter<T: Copy + Ord + Default + Into<u64>>(&mut self, offsets: &[T]) {
        assert!(offsets.len() <= self.credit);
        let shift = self.shift;
        let keys = self.memory.as_mut_ptr().cast::<u32>();
        let cursors = &mut self.cursors[..];
        let (groups, rest) = offsets.as_chunks::<16>();
        with_quick_shifts(
            #[inline(always)]
            move || {
                // One test in vectors saves one for each key.
                let greatest: u64 = offsets.iter().copied().fold(T::default(), T::max).into();
                assert!(greatest >> shift < cursors.len() as u64);
                let mut put = |offset: T| {
                    let offset: u64 = offset.into();
                    // SAFETY: the greatest offset has a bucket.
                    let cursor = unsafe { cursors.get_unchecked_mut((offset >> shift) as usize) };
                    let place = *cursor;
                    *cursor = place + 1;
                    memory::prefetch_near(keys.wrapping_add(place + SCATTER_AHEAD));
                    // SAFETY: every region has room for `credit` more keys, and no more than that are put.
                    unsafe { keys.add(place).write(offset as u32) };
                };
                for group in groups {
                    group.iter().copied().for_each(&mut put);
                }
                rest.iter().copied().for_each(put);
            },
        );
    }

    fn make_room(&mut self, drain: &mut dyn FnMut(usize, &[u32])) {
        self.credit = self.region;
        for bucket in 0..self.cursors.len() {
            let room = (bucket + 1) * self.region - self.cursors[bucket];
            if room < self.margin {
                drain(bucket, self.keys(bucket));
                self.cursors[bucket] = bucket * self.region;
            } else {
                self.credit = self.credit.min(room);
            }
        }
    }

    pub fn keys(&self, bucket: usize) -> &[u32] {
        &bytemuck::cast_slice(&self.memory)[bucket * self.region..self.cursors[bucket]]
    }
}
