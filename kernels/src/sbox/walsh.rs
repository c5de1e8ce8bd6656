//! The Walsh transforms of the components of a table.
//!
//! Coefficients are halved, so they are at most 2^15, and wrapping in 16 bits loses only a sign.

use std::array::from_fn;

use bytemuck::{Zeroable, cast_slice, pod_read_unaligned};

use crate::lanes::Lanes;
use crate::lanes::portable::Arrays;

/// Coefficients in a vector. Tables give their four rounds of butterflies.
const LANES: usize = 16;

/// A pass does three rounds, on so many vectors at once.
const RADIX: usize = 8;

/// The vectors after two passes, and after three. Each is followed by a gap of one cache line, so that the
/// vectors of a later pass lie in different sets of the cache.
const PAGE: usize = RADIX * RADIX + 2;
const BLOCK: usize = RADIX * PAGE + 2;

/// The sums of some bits of a table's values.
pub struct Components {
    /// A bit of every value, for each bit. The table is repeated up to 2^10, 2^13 or 2^16 values.
    planes: Vec<Vec<u16>>,
    copies: u32,
    /// What each byte adds to the transform of 16 bits, as the low one and as the high one.
    bytes: Box<[[[i16; LANES]; 256]; 2]>,
}

impl Components {
    /// The table's length is a power of two.
    pub fn new(table: &[u16]) -> Self {
        let vectors = 1 << (table.len() / LANES).max(RADIX * RADIX).ilog2().next_multiple_of(RADIX.ilog2());
        let value = |x: usize| table[x % table.len()];
        let word =
            |bit: u32, i: usize| (0..LANES).rfold(0, |word, x| word << 1 | value(LANES * i + x) >> bit & 1);
        let planes = (0..u16::BITS).map(|bit| (0..vectors).map(|i| word(bit, i)).collect()).collect();
        let share = |first: usize, byte: usize, mask: usize| {
            let is_odd = |x: usize| ((byte >> x) + ((first + x) & mask).count_ones() as usize) % 2 == 1;
            4 - (0..8).filter(|&x| is_odd(x)).count() as i16
        };
        let bytes = [0, 8].map(|first| from_fn(|byte| from_fn(|mask| share(first, byte, mask))));
        Self { planes, copies: (LANES * vectors / table.len()) as u32, bytes: Box::new(bytes) }
    }

    /// Half the greatest Walsh coefficient, in size, of the components that add up the bits in these masks.
    pub fn greatest_bias(&self, masks: &[u32]) -> u32 {
        #[cfg(target_arch = "x86_64")]
        if let Some(lanes) = crate::lanes::avx2::Avx2::new() {
            return self.on(lanes, masks);
        }
        self.on(Arrays, masks)
    }

    /// `l` has 16 lanes of 16 bits.
    fn on<L: Lanes>(&self, l: L, masks: &[u32]) -> u32 {
        let mut bits = vec![0; self.planes[0].len()];
        let mut spectrum = vec![L::V::zeroed(); bits.len().div_ceil(RADIX.pow(3)) * BLOCK];
        let bytes: Vec<L::V> =
            self.bytes.as_flattened().iter().map(|entry| pod_read_unaligned(cast_slice(entry))).collect();
        let bytes = bytes.as_chunks::<512>().0.first().expect("there are two tables");
        let mut least = u16::MAX;
        for mask in masks {
            enable!(l, || {
                bits.fill(0);
                for (bit, plane) in self.planes.iter().enumerate() {
                    if (mask >> bit) & 1 == 1 {
                        bits.iter_mut().zip(plane).for_each(|(sum, word)| *sum ^= word);
                    }
                }
                let margins = [transform(l, bytes, &bits, &mut spectrum)];
                least = cast_slice::<_, u16>(&margins).iter().copied().fold(least, u16::min);
            });
        }
        (1u32 << 15).saturating_sub(least.into()) / self.copies
    }
}

/// Gives 2^15 less the greatest size of a coefficient, in each lane.
#[inline(always)]
fn transform<L: Lanes>(l: L, bytes: &[L::V; 512], bits: &[u16], spectrum: &mut [L::V]) -> L::V {
    let pages = bits.as_chunks::<{ RADIX * RADIX }>().0;
    for (block, pages) in spectrum.as_chunks_mut::<BLOCK>().0.iter_mut().zip(pages.chunks(RADIX)) {
        for (page, words) in block.as_chunks_mut::<PAGE>().0.iter_mut().zip(pages) {
            for (vectors, words) in
                page.as_chunks_mut::<RADIX>().0.iter_mut().zip(words.as_chunks::<RADIX>().0)
            {
                let mut sums = [L::V::zeroed(); RADIX];
                for k in 0..RADIX {
                    sums[k] =
                        l.add16(bytes[usize::from(words[k] % 256)], bytes[256 + usize::from(words[k] / 256)]);
                }
                *vectors = three_rounds(l, sums);
            }
            pass::<L, RADIX>(l, page, RADIX);
        }
        if pages.len() == RADIX {
            pass::<L, PAGE>(l, block, RADIX * RADIX);
        }
    }
    let middle = l.splat16(1 << 15);
    let mut margins = [middle; 2];
    if spectrum.len() == BLOCK {
        // Gaps are 0, and so is whatever this size of table leaves unused.
        for &vector in &*spectrum {
            margins =
                [l.min16(margins[0], l.add16(middle, vector)), l.min16(margins[1], l.sub16(middle, vector))];
        }
        return l.min16(margins[0], margins[1]);
    }
    // The last pass has nothing to store.
    let spectrum = &spectrum[..RADIX * BLOCK];
    for i in 0..BLOCK {
        let mut vectors = column::<L, BLOCK>(spectrum, i);
        // This reaches every result once.
        vectors[0] = l.add16(vectors[0], middle);
        for vector in three_rounds(l, vectors) {
            margins = [l.min16(margins[0], vector), l.min16(margins[1], l.sub16(L::V::zeroed(), vector))];
        }
    }
    l.min16(margins[0], margins[1])
}

#[inline(always)]
fn column<L: Lanes, const DISTANCE: usize>(vectors: &[L::V], i: usize) -> [L::V; RADIX] {
    let mut column = [L::V::zeroed(); RADIX];
    for k in 0..RADIX {
        column[k] = vectors[k * DISTANCE + i];
    }
    column
}

/// Three rounds on each of the first `columns`.
#[inline(always)]
fn pass<L: Lanes, const DISTANCE: usize>(l: L, vectors: &mut [L::V], columns: usize) {
    for i in 0..columns {
        let results = three_rounds(l, column::<L, DISTANCE>(vectors, i));
        for k in 0..RADIX {
            vectors[k * DISTANCE + i] = results[k];
        }
    }
}

#[inline(always)]
fn three_rounds<L: Lanes>(l: L, vectors: [L::V; RADIX]) -> [L::V; RADIX] {
    round(l, round(l, round(l, vectors)))
}

/// The butterflies of neighbours, with the sums first. After three rounds the order is the usual one.
#[inline(always)]
fn round<L: Lanes>(l: L, [a, b, c, d, e, f, g, h]: [L::V; RADIX]) -> [L::V; RADIX] {
    [
        l.add16(a, b),
        l.add16(c, d),
        l.add16(e, f),
        l.add16(g, h),
        l.sub16(a, b),
        l.sub16(c, d),
        l.sub16(e, f),
        l.sub16(g, h),
    ]
}

#[test]
fn the_portable_lanes_give_the_same_biases() {
    for bits in [3, 12, 16] {
        let table: Vec<u16> = (0..1u32 << bits)
            .map(|x| (x.wrapping_mul(0x9e37_79b9).wrapping_mul(x) >> (32 - bits)) as u16)
            .collect();
        let components = Components::new(&table);
        assert!((1..8).all(|mask| components.on(Arrays, &[mask]) == components.greatest_bias(&[mask])));
    }
}
