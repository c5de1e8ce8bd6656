//! F_p\[x\] modulo a polynomial, for odd p.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};
use smallvec::{SmallVec, smallvec};

use crate::algebra::{DigitWords, Limbs, Packed, Pairs, Residue, Ring};

type List<C> = SmallVec<[C; 8]>;

/// The products of elements that one unreduced sum has room for, in any field below the limit.
const LAZY_PRODUCTS: usize = 128;

/// Integers modulo p, whose sums of products are reduced late.
pub trait Prime: Send + Sync {
    type C: Clone + Zero + From<u8> + Into<BigUint> + Send + Sync;

    fn bits(&self) -> usize;
    /// Something congruent to a number, and small enough to start a sum.
    fn wide(&self, words: &[u64]) -> Self::C;
    fn coefficient(&self, reduced: &BigUint) -> Self::C;
    fn decode(&self, limbs: &[u64]) -> List<Self::C>;
    fn encode(&self, coefficients: &[Self::C]) -> Limbs;
    fn mul_add(&self, sum: &mut Self::C, a: &Self::C, b: &Self::C);
    fn reduce(&self, sum: &Self::C) -> Self::C;
    fn neg(&self, a: &Self::C) -> Self::C;
    fn inverse(&self, a: &Self::C) -> Self::C;
}

/// One coefficient a word, with room for 2^16 products in a sum.
pub struct Small(pub u64);

impl Small {
    pub const BOUND: u64 = 1 << 24;
}

impl Prime for Small {
    type C = u64;

    fn bits(&self) -> usize {
        self.0.ilog2() as usize + 1
    }

    fn wide(&self, words: &[u64]) -> u64 {
        match *words {
            [word] if word < 1 << 48 => word,
            _ => words.iter().rfold(0, |high, &word| {
                (((u128::from(high) << 64) | u128::from(word)) % u128::from(self.0)) as u64
            }),
        }
    }

    fn coefficient(&self, reduced: &BigUint) -> u64 {
        reduced.to_u64().expect("a coefficient is below p")
    }

    fn decode(&self, limbs: &[u64]) -> List<u64> {
        List::from_slice(limbs)
    }

    fn encode(&self, coefficients: &[u64]) -> Limbs {
        Limbs::from_slice(coefficients)
    }

    #[inline]
    fn mul_add(&self, sum: &mut u64, a: &u64, b: &u64) {
        // The casts tell the compiler that 32-bit vector products will do.
        *sum = sum.wrapping_add(u64::from(*a as u32) * u64::from(*b as u32));
    }

    fn reduce(&self, sum: &u64) -> u64 {
        if *sum < self.0 { *sum } else { sum % self.0 }
    }

    fn neg(&self, a: &u64) -> u64 {
        if *a == 0 { 0 } else { self.0 - a }
    }

    fn inverse(&self, a: &u64) -> u64 {
        let inverse = num_integer::Integer::extended_gcd(&(*a as i64), &(self.0 as i64)).x;
        inverse.rem_euclid(self.0 as i64) as u64
    }
}

/// Each coefficient in as many words as p has.
pub struct Big(pub BigUint);

impl Prime for Big {
    type C = BigUint;

    fn bits(&self) -> usize {
        self.0.bits() as usize
    }

    fn wide(&self, words: &[u64]) -> BigUint {
        BigUint::new(words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
    }

    fn coefficient(&self, reduced: &BigUint) -> BigUint {
        reduced.clone()
    }

    fn decode(&self, limbs: &[u64]) -> List<BigUint> {
        limbs.chunks(self.0.iter_u64_digits().len()).map(|words| self.wide(words)).collect()
    }

    fn encode(&self, coefficients: &[BigUint]) -> Limbs {
        let width = self.0.iter_u64_digits().len();
        let digits = coefficients.iter().map(BigUint::iter_u64_digits);
        digits.flat_map(|digits| digits.chain(std::iter::repeat(0)).take(width)).collect()
    }

    fn mul_add(&self, sum: &mut BigUint, a: &BigUint, b: &BigUint) {
        *sum += a * b;
    }

    fn reduce(&self, sum: &BigUint) -> BigUint {
        sum % &self.0
    }

    fn neg(&self, a: &BigUint) -> BigUint {
        if a.is_zero() { BigUint::ZERO } else { &self.0 - a }
    }

    fn inverse(&self, a: &BigUint) -> BigUint {
        a.modinv(&self.0).unwrap_or_default()
    }
}

pub struct OddRing<P: Prime> {
    prime: P,
    modulus: List<P::C>,
    /// x^degree in lower powers, with no high zero, so that a short tail reduces quickly.
    tail: List<P::C>,
}

fn trim<C: Zero>(list: &mut List<C>) {
    while list.last().is_some_and(C::is_zero) {
        list.pop();
    }
}

impl<P: Prime> OddRing<P> {
    pub fn new(prime: P, modulus: &[BigUint]) -> Self {
        let modulus: List<P::C> = modulus.iter().map(|c| prime.coefficient(c)).collect();
        let mut tail = modulus[..modulus.len() - 1].iter().map(|c| prime.neg(c)).collect();
        trim(&mut tail);
        Self { prime, modulus, tail }
    }

    /// Adds `factor * part` to `sums`, unreduced.
    fn add_multiple(&self, sums: &mut [P::C], factor: &P::C, part: &[P::C]) {
        if !factor.is_zero() {
            sums.iter_mut().zip(part).for_each(|(sum, c)| self.prime.mul_add(sum, factor, c));
        }
    }

    /// Adds `factor * x^shift * part` to a reduced list, and leaves it reduced.
    fn combine(&self, list: &mut List<P::C>, factor: &P::C, shift: usize, part: &[P::C]) {
        list.resize(list.len().max(shift + part.len()), P::C::zero());
        self.add_multiple(&mut list[shift..], factor, part);
        list[shift..][..part.len()].iter_mut().for_each(|sum| *sum = self.prime.reduce(sum));
        trim(list);
    }

    fn product(&self, a: &P::C, b: &P::C) -> P::C {
        let mut sum = P::C::zero();
        self.prime.mul_add(&mut sum, a, b);
        self.prime.reduce(&sum)
    }

    /// Reduces sums of products by the modulus and by p.
    fn reduce(&self, mut sums: List<P::C>) -> Residue {
        let degree = self.modulus.len() - 1;
        for k in (degree..sums.len()).rev() {
            let top = self.prime.reduce(&sums[k]);
            self.add_multiple(&mut sums[k - degree..], &top, &self.tail);
        }
        sums.truncate(degree);
        sums.iter_mut().for_each(|sum| *sum = self.prime.reduce(sum));
        self.residue(&sums)
    }

    fn residue(&self, coefficients: &[P::C]) -> Residue {
        Residue::trimmed(self.prime.encode(coefficients))
    }
}

impl<P: Prime> Ring for OddRing<P> {
    fn pack(&self, coefficients: &[BigUint]) -> Residue {
        self.residue(&coefficients.iter().map(|c| self.prime.coefficient(c)).collect::<List<_>>())
    }

    fn unpack(&self, a: &Residue) -> Vec<BigUint> {
        self.prime.decode(&a.0).into_iter().map(Into::into).collect()
    }

    fn unpack_words(&self, a: &Residue) -> Option<DigitWords> {
        (self.prime.bits() <= 64).then(|| DigitWords::from_slice(&a.0))
    }

    fn leading(&self, a: &Residue) -> Option<(usize, Residue)> {
        let coefficients = self.prime.decode(&a.0);
        let degree = coefficients.len().checked_sub(1)?;
        Some((degree, self.residue(&coefficients[degree..])))
    }

    fn add(&self, a: &Residue, b: &Residue) -> Residue {
        let mut sum = self.prime.decode(&a.0);
        self.combine(&mut sum, &1.into(), 0, &self.prime.decode(&b.0));
        self.residue(&sum)
    }

    fn neg(&self, a: &Residue) -> Residue {
        self.residue(&self.prime.decode(&a.0).iter().map(|c| self.prime.neg(c)).collect::<List<_>>())
    }

    fn mul(&self, a: &Residue, b: &Residue) -> Residue {
        let (a, b) = if a.0.len() <= b.0.len() { (a, b) } else { (b, a) };
        if a.is_zero() {
            return Residue::zero();
        }
        let a = self.prime.decode(&a.0);
        let b = self.prime.decode(&b.0);
        let mut sums: List<P::C> = smallvec![P::C::zero(); a.len() + b.len() - 1];
        for (i, factor) in a.iter().enumerate() {
            self.add_multiple(&mut sums[i..], factor, &b);
        }
        self.reduce(sums)
    }

    fn dot(&self, pairs: Pairs) -> Residue {
        let mut sums: List<P::C> = List::new();
        for (count, (a, b)) in (1..).zip(pairs) {
            let [a, b] = [a, b].map(|factor| self.prime.decode(&factor.0));
            sums.resize(sums.len().max((a.len() + b.len()).saturating_sub(1)), P::C::zero());
            for (i, factor) in a.iter().enumerate() {
                self.add_multiple(&mut sums[i..], factor, &b);
            }
            if count % LAZY_PRODUCTS == 0 {
                sums.iter_mut().for_each(|sum| *sum = self.prime.reduce(sum));
            }
        }
        self.reduce(sums)
    }

    /// Kronecker's substitution, for x and for the polynomials' variable at once.
    fn convolve(&self, a: &[Residue], b: &[Residue], len: usize) -> Vec<Residue> {
        let degree = self.modulus.len() - 1;
        let stride = 2 * degree - 1;
        let bits =
            2 * self.prime.bits() + (degree * a.len().min(b.len())).next_power_of_two().ilog2() as usize;
        let packed = |factor: &[Residue]| {
            let mut packed = Packed::zeros(factor.len() * stride, bits);
            for (i, element) in factor.iter().enumerate() {
                for (j, digit) in element.0.chunks(self.prime.bits().div_ceil(64)).enumerate() {
                    packed.set(i * stride + j, digit);
                }
            }
            packed
        };
        let product = packed(a).times(&packed(b));
        let sums = |k: usize| (0..stride).map(|j| self.prime.wide(&product.get(k * stride + j))).collect();
        (0..len.min(a.len() + b.len() - 1)).map(|k| self.reduce(sums(k))).collect()
    }

    /// With a small p and a short tail, it is cheaper to put x^p for x than to multiply.
    fn frobenius(&self, a: &Residue, p: &BigUint) -> Residue {
        let step = p.to_usize().filter(|step| step.saturating_mul(self.tail.len() + 4) < self.modulus.len());
        let Some(step) = step else { return self.pow(a, p) };
        let coefficients = self.prime.decode(&a.0);
        let mut sums: List<P::C> = smallvec![P::C::zero(); step * coefficients.len()];
        sums.iter_mut().step_by(step).zip(coefficients).for_each(|(sum, c)| *sum = c);
        self.reduce(sums)
    }

    fn inverse(&self, a: &Residue) -> Option<Residue> {
        // Each pair is (r, s) with r = s * a modulo the modulus.
        let mut high = (self.modulus.clone(), List::new());
        let mut low: (_, List<P::C>) = (self.prime.decode(&a.0), smallvec![1.into()]);
        loop {
            let scale = self.prime.inverse(low.0.last()?);
            if low.0.len() == 1 {
                return Some(
                    self.residue(&low.1.iter().map(|c| self.product(c, &scale)).collect::<List<_>>()),
                );
            }
            while let Some(shift) = high.0.len().checked_sub(low.0.len()) {
                let factor = self.prime.neg(&self.product(high.0.last()?, &scale));
                self.combine(&mut high.0, &factor, shift, &low.0);
                self.combine(&mut high.1, &factor, shift, &low.1);
            }
            std::mem::swap(&mut high, &mut low);
        }
    }
}
