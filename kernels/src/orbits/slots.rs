//! Packs least rotations into a short range of keys.
//!
//! They begin with the same few prefixes, so a table gives each such prefix a slot. Low prefixes are
//! the fullest, and the slots are scrambled so that any range of keys gets an even share.
//! Stored bitmaps depend on all of this.

use num_integer::Integer;

use super::action::Action;
use super::cover::Cover;
use super::namer::Naming;
use crate::scalar::WordField;

/// The bits after a prefix, while the table has room, and the most bits in a prefix.
const SUFFIX_BITS: u32 = 16;
const MAX_PREFIX_BITS: u32 = 20;

/// A suffix that holds any code.
const UNPACKED_BITS: u32 = 62;

pub struct Slots {
    suffix_bits: u32,
    /// 1 where parity fixes the last bit.
    dropped_bits: u32,
    /// For each prefix, up to the last that occurs.
    table: Vec<u32>,
    /// The key of the code whose digits are all p - 1. Infinity has the next.
    last: u64,
}

impl Slots {
    pub fn new(field: &WordField, naming: &Naming) -> Self {
        let suffix_bits =
            SUFFIX_BITS.max(field.order.next_power_of_two().ilog2().saturating_sub(MAX_PREFIX_BITS));
        let dropped_bits = u32::from(naming.has_odd_parity);
        let rotations = Action::new(field.order - 1, field.p.pow(naming.digits as u32));
        let cover = Cover::new(&rotations, suffix_bits);
        let count = cover.len();
        let stride = (count * 618 / 1000..).find(|stride| stride.gcd(&count) == 1).unwrap_or(1);
        let mut table = Vec::new();
        for (rank, prefix) in (0..).zip(cover.cells(0)) {
            table.resize(prefix as usize, 0);
            table.push((rank * stride % count) as u32);
        }
        table.shrink_to_fit();
        Self { suffix_bits, dropped_bits, table, last: count << (suffix_bits - dropped_bits) }
    }

    /// One slot for all, so that each least rotation is its own key.
    pub fn unpacked(field: &WordField) -> Self {
        Self { suffix_bits: UNPACKED_BITS, dropped_bits: 0, table: vec![0], last: field.order - 1 }
    }

    pub fn bytes(&self) -> u64 {
        size_of_val(&self.table[..]) as u64
    }

    /// The key of the slope q.
    pub fn infinity(&self) -> u64 {
        self.last + 1
    }

    /// Replaces least rotations with their keys.
    pub fn pack(&self, least: &mut [u64], order: u64) {
        if self.suffix_bits < UNPACKED_BITS {
            least.iter_mut().for_each(|least| *least = self.key(*least, order));
        }
    }

    /// The key of a least rotation, in a field of `order` elements.
    #[inline(always)]
    pub fn key(&self, least: u64, order: u64) -> u64 {
        if least == order - 1 {
            return self.last;
        }
        let slot = u64::from(self.table[(least >> self.suffix_bits) as usize]);
        (slot << self.suffix_bits | least & ((1 << self.suffix_bits) - 1)) >> self.dropped_bits
    }
}
