//! What gives keys, and what takes them.

use std::ops::Range;

use crate::key_sink::{KeySink, Keys};

/// The number of a point whose value is zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Root(pub u64);

/// Takes the number of a point, and the keys from that point on.
pub type Sink<'a> = dyn FnMut(u64, &[u64]) + 'a;

/// A source of keys, used by one thread.
pub trait Reader: Send {
    /// Gives `sink` the key of every point in `points` once, in runs that come in any order.
    fn read(&mut self, points: Range<u64>, sink: &mut Sink) -> Result<(), Root>;

    /// The same without widening the keys, and with the sink's keys to scatter done on the side.
    fn read_into(&mut self, points: Range<u64>, key_sink: &mut dyn KeySink) -> Result<(), Root> {
        self.read(points, &mut |start, keys| key_sink.take(start, Keys::Wide(keys)))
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

impl<R: Reader + ?Sized> Reader for Box<R> {
    fn read(&mut self, points: Range<u64>, sink: &mut Sink) -> Result<(), Root> {
        (**self).read(points, sink)
    }

    fn read_into(&mut self, points: Range<u64>, key_sink: &mut dyn KeySink) -> Result<(), Root> {
        (**self).read_into(points, key_sink)
    }
}
