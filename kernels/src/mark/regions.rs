//! The memory of one thread's buckets.

use std::io;

use memmap2::MmapMut;

use super::layout::Layout;
use super::spilled::Spilled;
use crate::key_sink::Code;
use crate::lanes::QuickShifts;
use crate::memory;
use crate::scatter::ScatterBatch;
use crate::tuning::BUCKETS_PER_STOP_CHECK;

/// Takes the keys of a bucket that has filled. Even keys fill none within a round.
pub type Drain<'a> = dyn FnMut(usize, Spilled) + 'a;

/// Each bucket has a region of its own, and a key goes straight there.
pub struct Regions {
    shift: u32,
    key_bytes: usize,
    /// Bytes in a region. The last is never part of a key.
    region: usize,
    /// The least room that a bucket may be left with, in keys.
    margin: usize,
    memory: MmapMut,
    /// The byte where each bucket's next key goes.
    cursors: Vec<usize>,
    /// Keys that would fit even if all went to one bucket.
    credit: usize,
}

impl Regions {
    pub fn new(layout: &Layout) -> io::Result<Self> {
        let mut regions = Self {
            shift: layout.shift,
            key_bytes: layout.key_bytes(),
            region: layout.region_bytes(),
            margin: layout.margin(),
            memory: memory::zeroed(layout.buckets() * layout.region_bytes())?,
            cursors: vec![0; layout.buckets()],
            credit: 0,
        };
        regions.clear();
        Ok(regions)
    }

    pub fn clear(&mut self) {
        for (bucket, cursor) in self.cursors.iter_mut().enumerate() {
            *cursor = bucket * self.region;
        }
        self.credit = self.room_after(0);
    }

    pub fn keys(&self, bucket: usize) -> Spilled<'_> {
        Spilled::new(&self.memory[bucket * self.region..=self.cursors[bucket]], self.key_bytes)
    }

    /// Touches the page that each bucket would reach with twice its share of so many more keys. Gives
    /// false if the work is abandoned meanwhile.
    ///
    /// Left to the keys, every bucket would ask for a huge page at once: gigabytes, and seconds with no stop.
    pub fn claim_pages(&mut self, keys: u64, is_abandoned: &dyn Fn() -> bool) -> bool {
        let ahead = 2 * keys as usize * self.key_bytes / self.cursors.len();
        for (bucket, &cursor) in self.cursors.iter().enumerate() {
            if (bucket + 1) % BUCKETS_PER_STOP_CHECK == 0 && is_abandoned() {
                return false;
            }
            let last = (bucket + 1) * self.region - 1;
            self.memory[last.min(cursor + ahead)] = 0;
        }
        true
    }

    /// The keys that fit a region after so many bytes.
    fn room_after(&self, bytes: usize) -> usize {
        (self.region - 1 - bytes) / self.key_bytes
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
        let most = self.region - 1 - self.margin * self.key_bytes;
        let mut fullest = 0;
        for bucket in 0..self.cursors.len() {
            let bytes = self.cursors[bucket] - bucket * self.region;
            if bytes > most {
                drain(bucket, self.keys(bucket));
                self.cursors[bucket] = bucket * self.region;
            } else {
                fullest = fullest.max(bytes);
            }
        }
        self.credit = self.room_after(fullest);
    }

    /// # Safety
    ///
    /// Every offset must have a bucket.
    #[inline(always)]
    pub unsafe fn batch<'a, T: Code>(&'a mut self, offsets: &'a [T]) -> ScatterBatch<'a, T> {
        self.credit = self.credit.checked_sub(offsets.len()).expect("there is room for a batch");
        // SAFETY: every region had room for `credit` more keys of three or four bytes, and for one byte
        // after them. The caller vouches for the buckets.
        unsafe { ScatterBatch::new(offsets, self.shift, self.key_bytes, &mut self.cursors, &mut self.memory) }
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
