//! The memory of one thread's buckets.

use std::io;

use memmap2::MmapMut;

use super::layout::Layout;
use crate::key_sink::Code;
use crate::lanes::QuickShifts;
use crate::memory;
use crate::scatter::ScatterBatch;

/// Takes the keys of a bucket that has filled. Even keys fill none within a round.
pub type Drain<'a> = dyn FnMut(usize, &[u32]) + 'a;

/// Each bucket has a region of its own, and a key goes straight there.
pub struct Regions {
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
}

impl Regions {
    pub fn new(layout: &Layout) -> io::Result<Self> {
        let region = layout.region();
        let memory = memory::zeroed(layout.buckets() * region * size_of::<u32>())?;
        let (shift, cursors) = (layout.shift, vec![0; layout.buckets()]);
        let mut regions = Self { shift, region, margin: layout.margin(), memory, cursors, credit: 0 };
        regions.clear();
        Ok(regions)
    }

    pub fn clear(&mut self) {
        for (bucket, cursor) in self.cursors.iter_mut().enumerate() {
            *cursor = bucket * self.region;
        }
        self.credit = self.region;
    }

    pub fn keys(&self, bucket: usize) -> &[u32] {
        &bytemuck::cast_slice(&self.memory)[bucket * self.region..self.cursors[bucket]]
    }

    /// Exactly the offsets below this have a bucket.
    pub fn bound(&self) -> u64 {
        (self.cursors.len() as u64) << self.shift
    }

    /// How many of so many keys the next batch can take: all of them, or at least the margin.
    pub fn room_for(&mut self, keys: usize, drain: &mut Drain) -> usize {
        if self.credit < keys {
            self.make_room(drain);
        }
        keys.min(self.credit)
    }

    fn make_room(&mut self, drain: &mut Drain) {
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

    /// # Safety
    ///
    /// Every offset must have a bucket.
    #[inline(always)]
    pub unsafe fn batch<'a, T: Code>(&'a mut self, offsets: &'a [T]) -> ScatterBatch<'a, T> {
        self.credit = self.credit.checked_sub(offsets.len()).expect("there is room for a batch");
        // SAFETY: every region had room for `credit` more keys, and the caller vouches for the buckets.
        unsafe {
            ScatterBatch::new(
                offsets,
                self.shift,
                &mut self.cursors,
                bytemuck::cast_slice_mut(&mut self.memory),
            )
        }
    }

    /// # Safety
    ///
    /// Every offset must have a bucket.
    pub unsafe fn scatter<T: Code>(&mut self, mut offsets: &[T], drain: &mut Drain) {
        while !offsets.is_empty() {
            let (now, later) = offsets.split_at(self.room_for(offsets.len(), drain));
            // SAFETY: the caller vouches for the buckets.
            enable!(QuickShifts, || unsafe { self.batch(now) }.finish());
            offsets = later;
        }
    }
}
