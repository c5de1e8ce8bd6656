//! Sums of products in F_2\[x\] modulo a polynomial, on the CPU's carry-less products.

use num_bigint::BigUint;
use permpoly_kernels::{Block, Multiplier};
use smallvec::{SmallVec, smallvec};

use crate::algebra::{Limbs, Pairs, Residue};

type Blocks = SmallVec<[Block; 4]>;

/// From so many coefficients in the shorter factor, a transform beats Karatsuba's method.
const MIN_TRANSFORMED_LEN: usize = 1 << 10;

pub struct Carryless {
    multiplier: Multiplier,
    degree: usize,
    /// The blocks in an element.
    width: usize,
    /// The modulus, and Barrett's quotient x^(2 degree) / modulus, each without its leading term.
    tail: Blocks,
    quotient: Blocks,
}

fn padded(words: &[u64], width: usize) -> Blocks {
    let word = |i: usize| words.get(i).copied().unwrap_or(0);
    (0..width).map(|i| [word(2 * i), word(2 * i + 1)]).collect()
}

impl Carryless {
    pub fn new(multiplier: Multiplier, modulus: &BigUint) -> Self {
        let degree = modulus.bits() - 1;
        let mut rest = BigUint::from(1u32) << (2 * degree);
        let mut quotient = BigUint::ZERO;
        while let Some(shift) = rest.bits().checked_sub(modulus.bits()) {
            quotient.set_bit(shift, true);
            rest ^= modulus << shift;
        }
        let width = degree.div_ceil(128) as usize;
        let [tail, quotient] = [modulus.clone(), quotient].map(|mut bits| {
            bits.set_bit(degree, false);
            padded(&bits.to_u64_digits(), width)
        });
        Self { multiplier, degree: degree as usize, width, tail, quotient }
    }

    fn zero(&self) -> Blocks {
        smallvec![[0; 2]; 2 * self.width]
    }

    /// The quotient by x^degree.
    fn top(&self, product: &[Block]) -> Blocks {
        let words = &product.as_flattened()[self.degree / 64..];
        let word = |i: usize| u128::from(words.get(i).copied().unwrap_or(0));
        let shifted = |i: usize| ((word(i) | (word(i + 1) << 64)) >> (self.degree % 64)) as u64;
        (0..self.width).map(|i| [shifted(2 * i), shifted(2 * i + 1)]).collect()
    }

    fn reduce(&self, product: &mut [Block]) -> Residue {
        let mut estimate = Blocks::from_slice(product);
        self.multiplier.add_product(&mut estimate, &self.top(product), &self.quotient, self.width);
        self.multiplier.add_product(product, &self.top(&estimate), &self.tail, self.width);
        let mut limbs = Limbs::from_slice(&product.as_flattened()[..self.degree.div_ceil(64)]);
        if let Some(last) = limbs.get_mut(self.degree / 64) {
            *last &= (1 << (self.degree % 64)) - 1;
        }
        Residue::trimmed(limbs)
    }

    pub fn dot(&self, pairs: Pairs) -> Residue {
        let mut sum = self.zero();
        for (a, b) in pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero()) {
            let [a, b] = [a, b].map(|factor| padded(&factor.0, self.width));
            self.multiplier.add_product(&mut sum, &a, &b, self.width);
        }
        self.reduce(&mut sum)
    }

    /// The unreduced coefficients of a product, up to degree 32. Two share a block, since their products fit a word.
    pub fn convolve_in_words(&self, a: &[Residue], b: &[Residue]) -> Vec<u64> {
        let word = |c: Option<&Residue>| c.and_then(|c| c.0.first().copied()).unwrap_or(0);
        let packed = |factor: &[Residue]| -> Vec<Block> {
            factor.chunks(2).map(|pair| [word(pair.first()), word(pair.get(1))]).collect()
        };
        let [a, b] = [a, b].map(packed);
        if 2 * a.len().min(b.len()) >= MIN_TRANSFORMED_LEN {
            return self.multiplier.long_product(&a, &b).into_flattened();
        }
        let mut product = vec![[0; 2]; 2 * (a.len() + b.len())];
        self.multiplier.add_product(&mut product, &a, &b, 1);
        let mut carry = 0;
        let pair = |&[[even, odd], [next, _]]: &[Block; 2]| [even ^ std::mem::replace(&mut carry, next), odd];
        product.as_chunks().0.iter().flat_map(pair).collect()
    }

    /// With each coefficient cut into halves of words, and room after them for those of a product.
    fn convolve_by_transform(&self, a: &[Residue], b: &[Residue], len: usize) -> Vec<Residue> {
        let pieces = self.degree.div_ceil(32);
        let slots = 2 * pieces - 1;
        let packed = |factor: &[Residue]| {
            let mut blocks = vec![[0; 2]; (factor.len() * slots).div_ceil(2)];
            for (slot, c) in blocks.as_flattened_mut().chunks_mut(slots).zip(factor) {
                let halves = c.0.iter().flat_map(|word| [word & 0xffff_ffff, word >> 32]).take(pieces);
                slot.iter_mut().zip(halves).for_each(|(piece, half)| *piece = half);
            }
            blocks
        };
        let joined = |slot: &[u64]| {
            let mut sum = self.zero();
            for (i, &piece) in slot.iter().enumerate() {
                let shifted = u128::from(piece) << (32 * (i % 2));
                sum.as_flattened_mut()[i / 2] ^= shifted as u64;
                sum.as_flattened_mut()[i.div_ceil(2)] ^= (shifted >> 64) as u64;
            }
            self.reduce(&mut sum)
        };
        let product = self.multiplier.long_product(&packed(a), &packed(b));
        product.as_flattened().chunks(slots).take(len.min(a.len() + b.len() - 1)).map(joined).collect()
    }

    pub fn convolve(&self, a: &[Residue], b: &[Residue], len: usize) -> Vec<Residue> {
        if a.len().min(b.len()) >= 4 * MIN_TRANSFORMED_LEN {
            return self.convolve_by_transform(a, b, len);
        }
        let packed = |factor: &[Residue]| {
            let mut blocks = vec![[0; 2]; factor.len() * self.width];
            for (slot, c) in blocks.chunks_mut(self.width).zip(factor) {
                slot.as_flattened_mut()[..c.0.len()].copy_from_slice(&c.0);
            }
            blocks
        };
        let mut product = vec![[0; 2]; (a.len() + b.len() - 1) * 2 * self.width];
        self.multiplier.add_product(&mut product, &packed(a), &packed(b), self.width);
        product.chunks_mut(2 * self.width).take(len).map(|sum| self.reduce(sum)).collect()
    }
}
