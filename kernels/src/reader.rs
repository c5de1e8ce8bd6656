//! What gives keys, and what takes them.

use std::ops::Range;

/// The number of a point whose value is zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Root(pub u64);

/// Takes the number of a point, and the keys from that point on.
pub type Sink<'a> = dyn FnMut(u64, &[u64]) + 'a;

/// A source of keys, used by one thread.
pub trait Reader: Send {
    /// Gives `sink` the key of every point in `points` once, in runs that come in any order.
    fn read(&mut self, points: Range<u64>, sink: &mut Sink) -> Result<(), Root>;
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
}
