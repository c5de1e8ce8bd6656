//! F_2\[x\] modulo a polynomial, one coefficient a bit.

use std::sync::OnceLock;

use num_bigint::BigUint;
use num_traits::{One, Zero};
use permpoly_kernels::Multiplier;
use smallvec::smallvec;

use crate::algebra::{Carryless, DigitWords, Limbs, Pairs, Residue, Ring, power};

const SPARE_WORDS: usize = 3;

pub struct BinaryRing {
    degree: usize,
    modulus: BigUint,
    /// Entry b is the multiple of the modulus whose bits from `degree` up are b.
    multiples: Vec<Limbs>,
    /// Their low two words, which is all of them up to degree 64.
    short_multiples: [u128; 256],
    /// The lower exponents of the modulus, if the degree is large and they are all below 64.
    short_tail: Option<Vec<usize>>,
    carryless: OnceLock<Carryless>,
}

fn xor_shifted(sum: &mut [u64], part: &[u64], shift: usize) {
    let sum = &mut sum[shift / 64..];
    let bits = shift % 64;
    let mut carry = 0;
    for (target, &word) in sum.iter_mut().zip(part) {
        *target ^= (word << bits) | carry;
        carry = (word >> 1) >> (63 - bits);
    }
    if carry != 0 {
        sum[part.len()] ^= carry;
    }
}

fn word_at(words: &[u64], bit: usize) -> u64 {
    ((u128::from(words[bit / 64]) | (u128::from(words[bit / 64 + 1]) << 64)) >> (bit % 64)) as u64
}

fn byte_at(words: &[u64], bit: usize) -> usize {
    usize::from(word_at(words, bit) as u8)
}

/// Both this and `square` leave room above the product for `BinaryRing::reduce`.
fn product(a: &[u64], b: &[u64]) -> Limbs {
    let width = a.len() + 1;
    let mut table = vec![0; 16 * width];
    for (factor, multiple) in table.chunks_mut(width).enumerate() {
        (0..4).filter(|bit| (factor >> bit) & 1 == 1).for_each(|bit| xor_shifted(multiple, a, bit));
    }
    let mut product: Limbs = smallvec![0; a.len() + b.len() + SPARE_WORDS];
    for i in 0..16 * b.len() {
        let nibble = (b[i / 16] >> (4 * (i % 16))) as usize % 16;
        if nibble != 0 {
            xor_shifted(&mut product, &table[nibble * width..][..width], 4 * i);
        }
    }
    product
}

/// The square of 32 bits, which only spreads them out.
fn half_square(half: u64) -> u64 {
    [16, 8, 4, 2, 1].into_iter().fold(half, |x, by| (x | (x << by)) & (u64::MAX / ((1 << by) + 1)))
}

/// The product of two halves of a word. With every fourth bit kept, integer products have room for their carries.
#[inline]
fn half_product(a: u64, b: u64) -> u64 {
    const SPREAD: u64 = 0x1111_1111_1111_1111;
    let [a, b] = [a, b].map(|factor| [0, 1, 2, 3].map(|i| factor & (SPREAD << i)));
    let column = |k: usize| (0..4).fold(0, |sum, i| sum ^ (a[i] * b[(4 + k - i) % 4])) & (SPREAD << k);
    column(0) | column(1) | column(2) | column(3)
}

fn square(a: &[u64]) -> Limbs {
    let words = a.iter().flat_map(|word| [half_square(word & 0xffff_ffff), half_square(word >> 32)]);
    words.chain([0; SPARE_WORDS]).collect()
}

fn bits_of(coefficients: &[BigUint]) -> BigUint {
    let mut bits = BigUint::ZERO;
    for (i, _) in coefficients.iter().enumerate().filter(|(_, c)| c.is_one()) {
        bits.set_bit(i as u64, true);
    }
    bits
}

fn to_integer(a: &Residue) -> BigUint {
    BigUint::new(a.0.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}

fn from_integer(bits: &BigUint) -> Residue {
    Residue(bits.iter_u64_digits().collect())
}

impl BinaryRing {
    pub fn new(modulus: &[BigUint]) -> Self {
        let degree = modulus.len() - 1;
        let modulus = bits_of(modulus);
        let words = modulus.to_u64_digits();
        let mut multiples = vec![Limbs::new(); 256];
        for factor in 0..256 {
            let mut multiple: Limbs = smallvec![0; degree / 64 + 2];
            (0..8)
                .filter(|bit| (factor >> bit) & 1 == 1)
                .for_each(|bit| xor_shifted(&mut multiple, &words, bit));
            let top = byte_at(&multiple, degree);
            multiples[top] = multiple;
        }
        let tail: Vec<usize> = (0..degree).filter(|&i| modulus.bit(i as u64)).collect();
        let short_tail = Some(tail).filter(|tail| degree > 128 && tail.iter().all(|&exponent| exponent < 64));
        let short = |multiple: &Limbs| u128::from(multiple[0]) | (u128::from(multiple[1]) << 64);
        let short_multiples = std::array::from_fn(|top| short(&multiples[top]));
        Self { degree, modulus, multiples, short_multiples, short_tail, carryless: OnceLock::new() }
    }

    fn carryless(&self) -> &Carryless {
        self.carryless.get_or_init(|| Carryless::new(Multiplier::best(), &self.modulus))
    }

    fn reduce(&self, mut product: Limbs) -> Residue {
        let excess = (64 * (product.len() - SPARE_WORDS)).saturating_sub(self.degree);
        let Some(tail) = &self.short_tail else {
            for shift in (0..excess).step_by(8).rev() {
                let top = byte_at(&product, self.degree + shift);
                xor_shifted(&mut product, &self.multiples[top], shift);
            }
            return Residue::trimmed(product);
        };
        // The second round takes what the first pushed back over the degree.
        for excess in [excess, excess.min(64)].into_iter().filter(|&excess| excess > 0) {
            let top: Limbs =
                (0..excess).step_by(64).map(|shift| word_at(&product, self.degree + shift)).collect();
            tail.iter().chain([&self.degree]).for_each(|&exponent| xor_shifted(&mut product, &top, exponent));
        }
        Residue::trimmed(product)
    }

    /// The product for a degree of at most 64, all in registers.
    fn mul_word(&self, a: u64, b: u64) -> u64 {
        self.reduce_word(self.wide_product(a, b))
    }

    #[inline]
    fn wide_product(&self, a: u64, b: u64) -> u128 {
        let [a_low, a_high, b_low, b_high] = [a & 0xffff_ffff, a >> 32, b & 0xffff_ffff, b >> 32];
        if a == b {
            return u128::from(half_square(a_low)) | (u128::from(half_square(a_high)) << 64);
        }
        let low = half_product(a_low, b_low);
        if self.degree <= 32 {
            return low.into();
        }
        let high = half_product(a_high, b_high);
        let middle = half_product(a_low ^ a_high, b_low ^ b_high) ^ low ^ high;
        u128::from(low) ^ (u128::from(middle) << 32) ^ (u128::from(high) << 64)
    }

    #[inline]
    fn reduce_word(&self, mut product: u128) -> u64 {
        for byte in (0..self.degree.div_ceil(8)).rev() {
            product ^=
                self.short_multiples[usize::from((product >> (self.degree + 8 * byte)) as u8)] << (8 * byte);
        }
        product as u64
    }
}

impl Ring for BinaryRing {
    fn pack(&self, coefficients: &[BigUint]) -> Residue {
        from_integer(&bits_of(coefficients))
    }

    fn unpack(&self, a: &Residue) -> Vec<BigUint> {
        let bits = to_integer(a);
        (0..bits.bits()).map(|i| BigUint::from(bits.bit(i))).collect()
    }

    fn unpack_words(&self, a: &Residue) -> Option<DigitWords> {
        let len = self.leading(a).map_or(0, |(degree, _)| degree + 1);
        Some((0..len).map(|i| (a.0[i / 64] >> (i % 64)) & 1).collect())
    }

    fn leading(&self, a: &Residue) -> Option<(usize, Residue)> {
        Some((a.0.last()?.ilog2() as usize + 64 * (a.0.len() - 1), Residue::one()))
    }

    fn add(&self, a: &Residue, b: &Residue) -> Residue {
        let (long, short) = if a.0.len() >= b.0.len() { (a, b) } else { (b, a) };
        let mut sum = Limbs::from_slice(&long.0);
        xor_shifted(&mut sum, &short.0, 0);
        Residue::trimmed(sum)
    }

    fn neg(&self, a: &Residue) -> Residue {
        a.clone()
    }

    fn mul(&self, a: &Residue, b: &Residue) -> Residue {
        if a.is_zero() || b.is_zero() {
            return Residue::zero();
        }
        if a.is_one() {
            return b.clone();
        }
        if self.degree <= 64 {
            return Residue::trimmed(smallvec![self.mul_word(a.0[0], b.0[0])]);
        }
        self.reduce(if a == b { square(&a.0) } else { product(&a.0, &b.0) })
    }

    fn dot(&self, pairs: Pairs) -> Residue {
        if self.degree > 32 {
            return self.carryless().dot(pairs);
        }
        let word = |a: &Residue| a.0.first().copied().unwrap_or(0);
        let sum = pairs.fold(0, |sum, (a, b)| sum ^ self.wide_product(word(a), word(b)));
        Residue::trimmed(smallvec![self.reduce_word(sum)])
    }

    fn convolve(&self, a: &[Residue], b: &[Residue], len: usize) -> Vec<Residue> {
        if self.degree > 32 {
            return self.carryless().convolve(a, b, len);
        }
        let sums = self.carryless().convolve_in_words(a, b).into_iter().take(len.min(a.len() + b.len() - 1));
        sums.map(|sum| Residue::trimmed(smallvec![self.reduce_word(sum.into())])).collect()
    }

    fn pow(&self, a: &Residue, exponent: &BigUint) -> Residue {
        match a.0[..] {
            [base] if self.degree <= 64 => {
                Residue::trimmed(smallvec![power(1, &base, exponent, |a, b| self.mul_word(*a, *b))])
            }
            _ => power(Residue::one(), a, exponent, |a, b| self.mul(a, b)),
        }
    }

    /// Euclid's algorithm in place, since the search for a modulus spends its time here.
    fn is_unit(&self, a: &Residue) -> bool {
        let mut high = from_integer(&self.modulus);
        let mut low = a.clone();
        while let Some((divisor, _)) = self.leading(&low) {
            while let Some(shift) = self.leading(&high).and_then(|(degree, _)| degree.checked_sub(divisor)) {
                xor_shifted(&mut high.0, &low.0, shift);
                high = Residue::trimmed(high.0);
            }
            std::mem::swap(&mut high, &mut low);
        }
        high.is_one()
    }

    fn inverse(&self, a: &Residue) -> Option<Residue> {
        // Each pair is (r, s) with r = s * a modulo the modulus.
        let mut high = (to_integer(a), BigUint::one());
        let mut low = (self.modulus.clone(), BigUint::ZERO);
        while !high.0.is_one() {
            if high.0.is_zero() {
                return None;
            }
            if high.0.bits() < low.0.bits() {
                std::mem::swap(&mut high, &mut low);
            }
            let shift = high.0.bits() - low.0.bits();
            high.0 ^= &low.0 << shift;
            high.1 ^= &low.1 << shift;
        }
        Some(from_integer(&high.1))
    }
}
