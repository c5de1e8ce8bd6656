//! One thread's keys for a round, sorted into buckets.

use std::io;
use std::ops::Range;

use super::layout::Layout;
use super::regions::{Drain, Regions};
use super::spilled::Spilled;
use crate::key_sink::{Code, KeySink, Keys};
use crate::lanes::WideLoops;
use crate::scatter::{ScatterBatch, ScatterQueue};
use crate::tuning::UNASKED_KEYS;

/// Keys wait to be lent out as keys to scatter. When too many do, they are all scattered at once.
pub struct Spill {
    regions: Regions,
    narrow: Waiting<u32>,
    wide: Waiting<u64>,
    len: u64,
}

impl Spill {
    pub fn new(layout: &Layout) -> io::Result<Self> {
        let regions = Regions::new(layout)?;
        Ok(Self { regions, narrow: Waiting::new(layout), wide: Waiting::new(layout), len: 0 })
    }

    /// Empties it, to take the keys that lie in `window` as offsets. `None` takes all as they are.
    pub fn intake<'a>(&'a mut self, window: Option<&'a Range<u64>>, drain: &'a mut Drain) -> Intake<'a> {
        self.regions.clear();
        (self.narrow.top, self.wide.top, self.len) = (0, 0, 0);
        Intake { spill: self, window, drain }
    }

    /// A bucket's offsets, once the intake has finished.
    pub fn keys(&self, bucket: usize) -> Spilled<'_> {
        self.regions.keys(bucket)
    }
}

pub struct Intake<'a> {
    spill: &'a mut Spill,
    window: Option<&'a Range<u64>>,
    drain: &'a mut Drain<'a>,
}

impl Intake<'_> {
    /// The keys that it has kept.
    pub fn len(&self) -> u64 {
        self.spill.len
    }

    /// As [`Regions::claim_pages`].
    pub fn claim_pages(&mut self, keys: u64, is_abandoned: &dyn Fn() -> bool) -> bool {
        self.spill.regions.claim_pages(keys, is_abandoned)
    }

    /// Scatters the keys that still wait.
    pub fn finish(self) {
        self.spill.narrow.scatter(&mut self.spill.regions, self.drain);
        self.spill.wide.scatter(&mut self.spill.regions, self.drain);
    }
}

impl ScatterQueue for Intake<'_> {
    fn narrow(&mut self, keys: usize) -> ScatterBatch<'_, u32> {
        self.spill.narrow.lend(keys, &mut self.spill.regions, self.drain)
    }

    fn wide(&mut self, keys: usize) -> ScatterBatch<'_, u64> {
        self.spill.wide.lend(keys, &mut self.spill.regions, self.drain)
    }
}

impl KeySink for Intake<'_> {
    fn take(&mut self, _start: u64, keys: Keys) {
        let Spill { regions, narrow, wide, len } = self.spill;
        *len += match keys {
            Keys::Narrow(keys) => narrow.push(keys, self.window, regions, self.drain),
            Keys::Wide(keys) => wide.push(keys, self.window, regions, self.drain),
        } as u64;
    }
}

/// A stack of offsets, so that those still in the cache leave first. It always meets the same regions.
struct Waiting<T> {
    /// Each one below `top` has a bucket.
    offsets: Vec<T>,
    top: usize,
    /// The most that may wait. It is small until a kernel asks for keys, so that they stay in L1.
    most: usize,
    capacity: usize,
}

impl<T: Code> Waiting<T> {
    fn new(layout: &Layout) -> Self {
        let capacity = layout.waiting();
        Self { offsets: Vec::new(), top: 0, most: capacity.min(UNASKED_KEYS), capacity }
    }

    /// Gives the number of keys that lie in the window.
    fn push(
        &mut self,
        keys: &[T],
        window: Option<&Range<u64>>,
        regions: &mut Regions,
        drain: &mut Drain,
    ) -> usize {
        let start = self.top;
        let end = start + keys.len();
        if self.offsets.len() < end {
            self.offsets.reserve_exact(self.most + keys.len() - self.offsets.len());
            self.offsets.resize(end, T::zeroed());
        }
        let room = &mut self.offsets[start..end];
        let bound = regions.bound();
        let (count, have_buckets) = enable!(WideLoops, move || match window {
            None => (keys.len(), T::all_below(copying(keys, room), bound)),
            Some(window) => {
                let kept = offsets_within(window, keys, room);
                (kept.len(), T::all_below(kept.iter().copied(), bound))
            }
        });
        // One test in vectors saves one for each key.
        assert!(have_buckets);
        self.top += count;
        if self.top > self.most {
            self.scatter(regions, drain);
        }
        count
    }

    fn lend<'a>(
        &'a mut self,
        keys: usize,
        regions: &'a mut Regions,
        drain: &mut Drain,
    ) -> ScatterBatch<'a, T> {
        self.most = self.capacity;
        let end = self.top;
        self.top -= regions.room_for(keys.min(end), drain);
        // SAFETY: these were below the top, so each has a bucket.
        unsafe { regions.batch(&self.offsets[self.top..end]) }
    }

    fn scatter(&mut self, regions: &mut Regions, drain: &mut Drain) {
        let end = std::mem::take(&mut self.top);
        // SAFETY: these were below the top, so each has a bucket.
        unsafe { regions.scatter(&self.offsets[..end], drain) };
    }
}

/// The keys, each of which is copied as it goes by.
#[inline(always)]
fn copying<T: Code>(keys: &[T], room: &mut [T]) -> impl Iterator<Item = T> {
    room.iter_mut().zip(keys).map(|(slot, &key)| {
        *slot = key;
        key
    })
}

/// The keys that lie in `window`, as offsets. No branch depends on a key.
#[inline(always)]
fn offsets_within<'a, T: Code>(window: &Range<u64>, keys: &[T], room: &'a mut [T]) -> &'a [T] {
    let start = window.start;
    let width = window.end - window.start;
    let mut count = 0;
    for offset in keys.iter().map(|&key| key.into().wrapping_sub(start)) {
        room[count] = T::truncate(offset);
        count += usize::from(offset < width);
    }
    &room[..count]
}
