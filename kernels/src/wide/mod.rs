//! Carry-less products of any length, for polynomial arithmetic over large binary fields.

mod transform;

use bytemuck::{Zeroable, cast_slice, cast_slice_mut, pod_read_unaligned};

#[cfg(target_arch = "aarch64")]
use crate::lanes::neon::NeonPmull as Native;
use crate::lanes::portable::Portable;
#[cfg(target_arch = "x86_64")]
use crate::lanes::sse::SseClmul as Native;
use crate::lanes::{Carryless, Lanes, Vector};

/// 128 coefficients over F_2, the lowest in the first word.
pub type Block = [u64; 2];

/// Karatsuba's method pays once both factors have this many blocks.
const KARATSUBA_BLOCKS: usize = 24;

/// A way to multiply polynomials over F_2.
#[derive(Clone, Copy)]
pub enum Multiplier {
    /// In 64-bit words.
    Portable,
    /// With the CPU's carry-less instruction.
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    Native(Native),
}

impl Multiplier {
    /// The fastest that this CPU has.
    pub fn best() -> Self {
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        if let Some(token) = Native::new() {
            return Self::Native(token);
        }
        Self::Portable
    }

    /// Adds the product of two lists of coefficients to `sum`. A coefficient of a factor has `width`
    /// blocks, and one of the sum twice as many.
    pub fn add_product(self, sum: &mut [Block], a: &[Block], b: &[Block], width: usize) {
        let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        if short.len() < KARATSUBA_BLOCKS.max(2 * width) {
            return self.schoolbook(sum, long, short, width);
        }
        let half = (long.len() / width).div_ceil(2) * width;
        let (long_low, long_high) = long.split_at(half);
        if short.len() <= half {
            self.add_product(sum, long_low, short, width);
            return self.add_product(&mut sum[2 * half..], long_high, short, width);
        }
        let (short_low, short_high) = short.split_at(half);
        let [long, short] = [folded(long_low, long_high), folded(short_low, short_high)];
        self.add_product(&mut sum[2 * half..], &long, &short, width);
        for (place, x, y) in [(0, long_low, short_low), (2 * half, long_high, short_high)] {
            let mut product = vec![[0; 2]; 2 * (x.len() + y.len() - width)];
            self.add_product(&mut product, x, y, width);
            add(&mut sum[place..], &product);
            add(&mut sum[place + 2 * half..], &product);
        }
    }

    /// The product of two lists of coefficients below 2^32, two in a block, in about n log n steps. It may end in zeros.
    pub fn long_product(self, a: &[Block], b: &[Block]) -> Vec<Block> {
        match self {
            Self::Portable => transform::product(Portable, a, b),
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            Self::Native(token) => by_transform(token, a, b),
        }
    }

    fn schoolbook(self, sum: &mut [Block], a: &[Block], b: &[Block], width: usize) {
        match self {
            Self::Portable => by_width(Portable, sum, a, b, width),
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            Self::Native(token) => by_width(token, sum, a, b, width),
        }
    }
}

#[inline(always)]
fn add(sum: &mut [Block], part: &[Block]) {
    let words = cast_slice_mut::<Block, u64>(sum).iter_mut();
    words.zip(cast_slice::<Block, u64>(part)).for_each(|(word, other)| *word ^= other);
}

fn folded(low: &[Block], high: &[Block]) -> Vec<Block> {
    let mut sum = low.to_vec();
    add(&mut sum, high);
    sum
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
fn by_transform<T: Carryless>(token: T, a: &[Block], b: &[Block]) -> Vec<Block> {
    enable!(token, || transform::product(token, a, b))
}

/// The common widths get loops of known length.
fn by_width<T: Carryless>(token: T, sum: &mut [Block], a: &[Block], b: &[Block], width: usize) {
    enable!(token, || match width {
        1 => schoolbook(token, sum, a, b, 1),
        2 => schoolbook(token, sum, a, b, 2),
        _ => schoolbook(token, sum, a, b, width),
    });
}

#[inline(always)]
fn schoolbook<T: Carryless>(token: T, sum: &mut [Block], a: &[Block], b: &[Block], width: usize) {
    if a.is_empty() || b.is_empty() {
        return;
    }
    let (a_len, b_len) = (a.len() / width, b.len() / width);
    for k in 0..a_len + b_len - 1 {
        let first = (k + 1).saturating_sub(b_len);
        let last = k.min(a_len - 1);
        let rising = &a[first * width..(last + 1) * width];
        let falling = &b[(k - last) * width..(k - first + 1) * width];
        for column in 0..2 * width - 1 {
            let mut total = Total::<T>::new();
            for (x, y) in rising.chunks_exact(width).zip(falling.rchunks_exact(width)) {
                for i in (column + 1).saturating_sub(width)..width.min(column + 1) {
                    total.add(token, x[i], y[column - i]);
                }
            }
            add(&mut sum[2 * width * k + column..][..2], &total.blocks(token));
        }
    }
}

/// A sum of products of blocks, kept in registers: those of like words, and those of unlike ones.
struct Total<T: Carryless>([[[Vector<T>; 2]; 2]; 2]);

impl<T: Carryless> Total<T> {
    /// The vectors in a block.
    const VECTORS: usize = 2 / T::Base::WORDS;

    #[inline(always)]
    fn new() -> Self {
        Self(Zeroable::zeroed())
    }

    #[inline(always)]
    fn vector(block: &Block, i: usize) -> Vector<T> {
        pod_read_unaligned(cast_slice(&block[i * T::Base::WORDS..][..T::Base::WORDS]))
    }

    #[inline(always)]
    fn add(&mut self, token: T, a: Block, b: Block) {
        for (sums, other) in self.0.iter_mut().zip([b, [b[1], b[0]]]) {
            for (i, sum) in sums.iter_mut().enumerate().take(Self::VECTORS) {
                let products = token.products(Self::vector(&a, i), Self::vector(&other, i));
                *sum = [token.base().xor(sum[0], products[0]), token.base().xor(sum[1], products[1])];
            }
        }
    }

    /// The low words of the two products, and their high words.
    #[inline(always)]
    fn words(token: T, sums: [[Vector<T>; 2]; 2]) -> [Block; 2] {
        let mut words = [[0; 2]; 2];
        for (i, sum) in sums.into_iter().enumerate().take(Self::VECTORS) {
            for (block, half) in words.iter_mut().zip(token.halves(sum)) {
                block[i * T::Base::WORDS..][..T::Base::WORDS].copy_from_slice(cast_slice(&[half]));
            }
        }
        words
    }

    /// The low and the high words of the products of like words.
    #[inline(always)]
    fn like_products(token: T, a: Block, b: Block) -> [Block; 2] {
        let mut total = Self::new();
        total.add(token, a, b);
        Self::words(token, total.0[0])
    }

    #[inline(always)]
    fn blocks(self, token: T) -> [Block; 2] {
        let [low, high] = Self::words(token, self.0[0]);
        let [cross_low, cross_high] = Self::words(token, self.0[1]);
        [[low[0], high[0] ^ cross_low[0] ^ cross_low[1]], [low[1] ^ cross_high[0] ^ cross_high[1], high[1]]]
    }
}
