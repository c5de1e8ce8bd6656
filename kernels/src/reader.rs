//! What gives keys, and what takes them.

use std::ops::Range;

use crate::lanes::with_quick_shifts;

/// The number of a point whose value is zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Root(pub u64);

/// Takes the number of a point, and the keys from that point on.
pub type Sink<'a> = dyn FnMut(u64, &[u64]) + 'a;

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

    /// In 64 bits each, which `room` holds if need be.
    pub fn widened(self, room: &'a mut Vec<u64>) -> &'a [u64] {
        let keys = match self {
            Self::Narrow(keys) => keys,
            Self::Wide(keys) => return keys,
        };
        room.clear();
        with_quick_shifts(
            #[inline(always)]
            || room.extend(keys.iter().map(|&key| u64::from(key))),
        );
        room
    }
}

/// A [`Sink`] for keys of either width.
pub type Funnel<'a> = dyn FnMut(u64, Keys) + 'a;

/// A source of keys, used by one thread.
pub trait Reader: Send {
    /// Gives `sink` the key of every point in `points` once, in runs that come in any order.
    fn read(&mut self, points: Range<u64>, sink: &mut Sink) -> Result<(), Root>;

    /// The same without widening the keys, which saves a twentieth of a scan.
    fn pour(&mut self, points: Range<u64>, funnel: &mut Funnel) -> Result<(), Root> {
        self.read(points, &mut |start, keys| funnel(start, Keys::Wide(keys)))
    }
}

/// A source of keys that takes a different run of positions in each lane.
pub trait Strands: Send {
    /// The runs that it takes at once.
    fn lanes(&self) -> usize;
    /// The distance between the positions of a run: 1 or 2.
    fn stride(&self) -> u64;
    /// Gives `sink` whole steps, in any order. It and a root number lane l of step t as `t * lanes + l`.
    fn read(&mut self, starts: &[u64], steps: usize, sink: &mut Sink) -> Result<(), Root>;
}

/// The place of the first key that is 0.
pub(crate) fn first_zero(keys: &[u64]) -> Option<usize> {
    // Keys are below 2^62, so only zero borrows into the top bit; this form vectorises.
    let has_zero = keys.iter().fold(0, |any, key| any | key.wrapping_sub(1)) >> 63 != 0;
    has_zero.then(|| keys.iter().take_while(|&&key| key != 0).count())
}

impl<R: Reader + ?Sized> Reader for Box<R> {
    fn read(&mut self, points: Range<u64>, sink: &mut Sink) -> Result<(), Root> {
        (**self).read(points, sink)
    }

    fn pour(&mut self, points: Range<u64>, funnel: &mut Funnel) -> Result<(), Root> {
        (**self).pour(points, funnel)
    }
}
