//! The keys u / v of a block, for four products a point and one true inversion.

use crate::evaluate::Block;
use crate::fields::{Arithmetic, Row};
use crate::invert::UnitInverter;
use crate::key_sink::{KeySink, Keys, key_sink_through};
use crate::reader::Root;
use crate::scalar::WordField;
use crate::scatter::ScatterQueue;

pub struct Divider<'a> {
    arithmetic: &'a dyn Arithmetic,
    order: u64,
    inverter: UnitInverter<'a>,
    ones: Row,
    running: Row,
    prefixes: Row,
    codes: Vec<u64>,
    /// Places in the block where v = 0, in rising order, with their keys.
    infinities: Vec<(usize, u64)>,
    /// Whether a root is no error, and has the key after that of infinity.
    pub keys_roots: bool,
}

impl<'a> Divider<'a> {
    pub fn new(arithmetic: &'a dyn Arithmetic, field: &'a WordField) -> Self {
        let step = arithmetic.step();
        Self {
            arithmetic,
            order: field.order,
            inverter: UnitInverter::new(arithmetic, field),
            ones: arithmetic.repeat(1, step),
            running: arithmetic.zeros(step),
            prefixes: Row::default(),
            codes: vec![0; step],
            infinities: Vec::new(),
            keys_roots: false,
        }
    }

    /// Gives `sink` the keys of a block. Where v is 0, it becomes 1.
    pub fn divide(&mut self, u: &Row, v: &mut Row, block: Block, sink: &mut dyn KeySink) -> Result<(), Root> {
        self.infinities.clear();
        if !self.prefix_products(u, v, block.lines, sink) {
            self.patch_zeros(u, v, block)?;
            self.prefix_products(u, v, block.lines, sink);
        }
        let mut inverse = self.ones.clone();
        self.inverter.invert(&mut inverse, &self.running);
        let mut patched = key_sink_through(sink, |sink, first, keys| {
            let start = block.start + first;
            let first = first as usize;
            let keys = keys.first(block.len - first);
            if self.infinities.last().is_none_or(|&(place, _)| place < first) {
                return sink.take(start, keys);
            }
            // The key of infinity may not fit a lane.
            let mut keys = keys.widened(&mut Vec::new()).to_vec();
            while let Some((place, key)) = self.infinities.pop_if(|(place, _)| *place >= first) {
                keys[place - first] = key;
            }
            sink.take(start, Keys::Wide(&keys));
        });
        let (prefixes, v) = (&self.prefixes[..block.lines], &v[..block.lines]);
        self.arithmetic.finish_quotients(prefixes, v, inverse, &mut patched);
        Ok(())
    }

    /// False if a lane met a zero.
    fn prefix_products(&mut self, u: &Row, v: &Row, lines: usize, queue: &mut dyn ScatterQueue) -> bool {
        let a = self.arithmetic;
        self.prefixes.reserve(lines);
        self.running.clone_from(&self.ones);
        a.prefix_products(&mut self.prefixes[..lines], &u[..lines], &v[..lines], &mut self.running, queue);
        a.store(&self.running, &mut self.codes);
        !self.codes.contains(&0)
    }

    /// Notes each v = 0 and replaces it with 1, so that it does not poison its lane.
    fn patch_zeros(&mut self, u: &Row, v: &mut Row, block: Block) -> Result<(), Root> {
        let a = self.arithmetic;
        let step = self.ones.len();
        for (k, (u, v)) in u.chunks(step).zip(v[..block.lines].chunks_mut(step)).enumerate() {
            a.store(v, &mut self.codes);
            if !self.codes.contains(&0) {
                continue;
            }
            let numerators = a.codes(u);
            for (lane, v) in self.codes.iter_mut().enumerate().filter(|(_, v)| **v == 0) {
                *v = 1;
                let place = k * a.step() + lane;
                match numerators[lane] {
                    _ if place >= block.len => {}
                    0 if self.keys_roots => self.infinities.push((place, self.order + 1)),
                    0 => return Err(Root(block.start + place as u64)),
                    _ => self.infinities.push((place, self.order)),
                }
            }
            a.load(v, &self.codes);
        }
        Ok(())
    }
}
