//! The points of a scan by orbits, and their keys.

use std::ops::Range;

use super::action::Action;
use super::cover::{Cover, set_bits};
use super::namer::{Namer, Naming};
use super::necklace::least_rotations;
use super::own::OwnCodes;
use super::sieve::{GROUP, Sieve};
use super::slots::Slots;
use crate::dispatch::{InstructionSet, Selection};
use crate::reader::{Root, Strands};
use crate::scalar::WordField;

/// The bits that number the points of a run, and the most that number the cells. Shorter runs cover
/// more closely, but each needs seeds. Stored scans depend on both.
const RUN_BITS: u32 = 8;
const MAX_CELL_INDEX_BITS: u32 = 26;

/// Takes the least positions of some orbits, and the keys of the orbits of their values.
pub type OrbitSink<'a> = dyn FnMut(&[u64], &[u64]) + 'a;

/// What the threads of a scan by orbits share. Its *points* are the positions of the cover, numbered from 0.
pub struct Orbits {
    action: Action,
    cover: Cover,
    cell_bits: u32,
    /// The field of the keys.
    field: WordField,
    naming: Naming,
    slots: Slots,
}

impl Orbits {
    /// `naming` computes in `field`. Keys that are packed into a short range suit a bitmap, but each takes a look-up.
    pub fn new(action: Action, field: WordField, naming: Naming, packs_keys: bool) -> Self {
        let cell_bits =
            RUN_BITS.max((action.modulus() - 1).max(1).ilog2().saturating_sub(MAX_CELL_INDEX_BITS));
        let cover = Cover::new(&action, cell_bits);
        let slots = if packs_keys { Slots::new(&field, &naming) } else { Slots::unpacked(&field) };
        Self { cover, slots, action, cell_bits, field, naming }
    }

    /// The group.
    pub fn action(&self) -> &Action {
        &self.action
    }

    /// The number of points.
    pub fn points(&self) -> u64 {
        self.cover.len() << self.cell_bits
    }

    /// Every key is below this.
    pub fn key_bound(&self) -> u64 {
        self.slots.infinity() + 1
    }

    /// The key of a least rotation, or of the slope q.
    pub fn key(&self, least: Option<u64>) -> u64 {
        least.map_or(self.slots.infinity(), |least| self.slots.key(least, self.field.order))
    }

    /// The memory of the tables.
    pub fn bytes(&self) -> u64 {
        self.cover.bytes() + self.slots.bytes()
    }

    /// The stride that [`Strands`] should take if they can: 2 where the even positions can be left out.
    pub fn stride(&self) -> u64 {
        if self.action.doubles() { 2 } else { 1 }
    }

    /// Whether the digits of the positions alone give the keys of the orbits.
    pub fn has_own_keys(&self) -> bool {
        self.own_codes().is_some()
    }

    /// Gives each of these least positions the key of some orbit, one to one, without arithmetic in the field.
    /// It gives none unless [`Self::has_own_keys`].
    pub fn own_keys(&self, backend: InstructionSet, positions: &[u64], keys: &mut Vec<u64>) {
        keys.clear();
        let Some(codes) = self.own_codes() else { return };
        keys.extend_from_slice(positions);
        enable!(backend, || keys.iter_mut().for_each(|key| *key = codes.code(*key)));
        // The digits of a least position are their own least rotation.
        let OwnCodes::Differences { .. } = codes else { return self.slots.pack(keys, self.field.order) };
        least_rotations(backend, &self.field, self.naming.digits, keys);
        self.slots.pack(keys, self.field.order);
        if let Some(zero) = positions.iter().position(|&position| position == 0) {
            keys[zero] = self.slots.infinity();
        }
    }

    /// The same for one position, without vectors or rotations.
    pub fn own_key(&self, position: u64) -> Option<u64> {
        let codes = self.own_codes()?;
        let least = self.action.orbit(position).map(|image| codes.code(image)).min();
        Some(self.key(least.filter(|&code| code < self.field.order)))
    }

    fn own_codes(&self) -> Option<OwnCodes> {
        OwnCodes::new(&self.action, &self.field, &self.naming)
    }

    /// The first position of each run that begins in `points`.
    fn runs(&self, points: Range<u64>) -> impl Iterator<Item = u64> {
        let [first, end] = [points.start, points.end].map(|point| point.div_ceil(1 << RUN_BITS));
        let each = 1 << (self.cell_bits - RUN_BITS);
        let runs = self.cover.cells(first / each).flat_map(move |cell| cell * each..(cell + 1) * each);
        runs.skip((first % each) as usize).take((end - first) as usize).map(|run| run << RUN_BITS)
    }
}

/// Reads the keys of [`Orbits`], on one thread.
pub struct OrbitReader<'a> {
    orbits: &'a Orbits,
    strands: Box<dyn Strands + 'a>,
    sieve: Sieve<'a>,
    masks: Vec<u32>,
    queue: Queue<'a>,
}

/// Least positions with the keys of their values, until they fill a row.
struct Queue<'a> {
    namer: Namer<'a>,
    positions: Vec<u64>,
    keys: Vec<u64>,
    len: usize,
}

impl<'a> OrbitReader<'a> {
    /// `strands` give the key of each position, and `selection` computes in the field of those.
    pub fn new(orbits: &'a Orbits, strands: Box<dyn Strands + 'a>, selection: &'a Selection) -> Self {
        let namer = Namer::new(&orbits.field, selection, &orbits.naming, &orbits.slots);
        let room = vec![0; namer.lanes() + GROUP];
        let sieve = Sieve::new(&orbits.action, selection.backend, strands.stride(), steps(&*strands));
        let queue = Queue { namer, positions: room.clone(), keys: room, len: 0 };
        Self { orbits, sieve, strands, masks: Vec::new(), queue }
    }

    /// Gives `sink` each least position among `points` once. A run counts as lying where it begins, and
    /// a root is given by its position.
    pub fn read(&mut self, points: Range<u64>, sink: &mut OrbitSink) -> Result<(), Root> {
        let stride = self.strands.stride();
        let skips_even = stride == 2 && self.orbits.action.doubles();
        let lanes_of = |start: u64| start + u64::from(skips_even && start > 0)..start + stride;
        let mut starts = self.orbits.runs(points).flat_map(lanes_of);
        // The cover has judged only whole cells.
        let has_long_cells = self.orbits.cell_bits > RUN_BITS;
        self.queue.len = 0;
        loop {
            let live = starts.by_ref().filter(|&start| !(has_long_cells && self.sieve.lowers_run(start)));
            let batch: Vec<u64> = live.take(self.strands.lanes()).collect();
            if batch.is_empty() {
                self.queue.flush(sink);
                return Ok(());
            }
            self.read_batch(batch, sink)?;
        }
    }

    fn read_batch(&mut self, mut starts: Vec<u64>, sink: &mut OrbitSink) -> Result<(), Root> {
        let Self { orbits, strands, sieve, masks, queue } = self;
        let lanes = strands.lanes();
        let stride = strands.stride();
        let steps = steps(&**strands);
        sieve.sift(&starts, masks);
        starts.resize(lanes, starts[0]);
        let read = strands.read(&starts, steps, &mut |place, keys| {
            for (t, keys) in (place as usize / lanes..).zip(keys.chunks(lanes)) {
                let offset = t as u64 * stride;
                for ((masks, keys), starts) in
                    masks.chunks_exact(steps).zip(keys.chunks(GROUP)).zip(starts.chunks(GROUP))
                {
                    let kept = set_bits(masks[t].into()).map(|lane| (starts[lane] + offset, keys[lane]));
                    queue.push(kept, sink);
                }
            }
        });
        let position = |place: usize| starts[place % lanes] + (place / lanes) as u64 * stride;
        read.map_err(|Root(place)| Root(position(place as usize) % orbits.action.modulus()))
    }
}

/// The steps of a lane. With a stride of 2, a lane has the odd or the even positions of a run.
fn steps(strands: &dyn Strands) -> usize {
    (1 << RUN_BITS) / strands.stride() as usize
}

impl Queue<'_> {
    /// Adds up to `GROUP` entries.
    #[inline(always)]
    fn push(&mut self, entries: impl Iterator<Item = (u64, u64)>, sink: &mut OrbitSink) {
        let mut len = self.len;
        let (positions, keys) = (&mut self.positions[..], &mut self.keys[..]);
        for entry in entries {
            (positions[len], keys[len]) = entry;
            len += 1;
        }
        self.len = len;
        while self.len + GROUP > self.keys.len() {
            self.name_row(sink);
        }
    }

    fn flush(&mut self, sink: &mut OrbitSink) {
        while self.len > 0 {
            self.name_row(sink);
        }
    }

    fn name_row(&mut self, sink: &mut OrbitSink) {
        let lanes = self.namer.lanes();
        let count = self.len.min(lanes);
        self.keys[count..lanes].fill(0);
        self.namer.name(&mut self.keys[..lanes]);
        sink(&self.positions[..count], &self.keys[..count]);
        self.positions.copy_within(count..self.len, 0);
        self.keys.copy_within(count..self.len, 0);
        self.len -= count;
    }
}
