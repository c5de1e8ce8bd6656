//! One thread's keys for a round, sorted into buckets.

use std::io;

use memmap2::MmapMut;

use super::layout::Layout;
use super::memory::{self, Staged};
use crate::tuning::{PAGE_KEYS, STAGED_KEYS};

const PAGE_UNITS: usize = PAGE_KEYS / STAGED_KEYS;

/// Pages that buckets take as they fill.
struct Pool {
    memory: MmapMut,
    used: usize,
    /// The pages of each bucket, and how many units it has written.
    buckets: Vec<(Vec<u32>, usize)>,
}

impl Pool {
    #[inline(never)]
    fn write(&mut self, bucket: usize, keys: &Staged) {
        let (pages, units) = &mut self.buckets[bucket];
        if *units % PAGE_UNITS == 0 {
            pages.push(self.used as u32);
            self.used += 1;
        }
        let unit = pages[*units / PAGE_UNITS] as usize * PAGE_UNITS + *units % PAGE_UNITS;
        memory::stream(&mut bytemuck::cast_slice_mut(&mut self.memory)[unit], keys);
        *units += 1;
    }
}

pub struct Spill {
    shift: u32,
    staged: Vec<Staged>,
    /// Keys in each bucket's staging area.
    fill: Vec<u32>,
    pool: Pool,
    len: u64,
}

impl Spill {
    pub fn new(layout: &Layout) -> io::Result<Self> {
        let buckets = layout.buckets();
        let memory = memory::zeroed(layout.pages() * PAGE_KEYS * 4)?;
        Ok(Self {
            shift: layout.shift,
            staged: vec![Staged([0; STAGED_KEYS]); buckets],
            fill: vec![0; buckets],
            pool: Pool { memory, used: 0, buckets: vec![(Vec::new(), 0); buckets] },
            len: 0,
        })
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    pub fn clear(&mut self) {
        self.fill.fill(0);
        for (pages, units) in &mut self.pool.buckets {
            pages.clear();
            *units = 0;
        }
        (self.pool.used, self.len) = (0, 0);
    }

    /// Adds offsets into the window. Only their low 32 bits are kept.
    pub fn push(&mut self, offsets: &[u64]) {
        let shift = self.shift;
        let staged = &mut self.staged[..];
        let fill = &mut self.fill[..staged.len()];
        let mut put = |offset: u64| {
            let bucket = (offset >> shift) as usize;
            let slot = fill[bucket] as usize % STAGED_KEYS;
            staged[bucket].0[slot] = offset as u32;
            fill[bucket] = (slot as u32 + 1) % STAGED_KEYS as u32;
            if slot == STAGED_KEYS - 1 {
                self.pool.write(bucket, &staged[bucket]);
            }
        };
        let (groups, rest) = offsets.as_chunks::<4>();
        groups.iter().for_each(|&group| group.into_iter().for_each(&mut put));
        rest.iter().copied().for_each(put);
        self.len += offsets.len() as u64;
    }

    /// Ends the writing of a round; must run on the thread that pushed.
    pub fn seal(&mut self) {
        memory::fence();
    }

    /// The keys of one bucket, in runs.
    pub fn runs(&self, bucket: usize) -> impl Iterator<Item = &[u32]> {
        let (pages, units) = &self.pool.buckets[bucket];
        let keys: &[u32] = bytemuck::cast_slice(&self.pool.memory);
        let written = pages.iter().enumerate().map(move |(i, &page)| {
            &keys[page as usize * PAGE_KEYS..][..PAGE_KEYS.min(units * STAGED_KEYS - i * PAGE_KEYS)]
        });
        written.chain([&self.staged[bucket].0[..self.fill[bucket] as usize]])
    }
}
