//! F_p\[x\] modulo a monic polynomial: what each representation provides.

use std::cmp::Ordering;

use num_bigint::BigUint;
use num_traits::One;
use smallvec::SmallVec;

use crate::run::limits;

pub type Limbs = SmallVec<[u64; 4]>;

pub type DigitWords = SmallVec<[u64; 32]>;

/// An element without its field: coefficients packed into words, with no high zero word.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct Residue(pub(crate) Limbs);

/// A derived clone would push the words one by one.
impl Clone for Residue {
    #[inline]
    fn clone(&self) -> Self {
        Self(Limbs::from_slice(&self.0))
    }
}

impl Residue {
    pub fn zero() -> Self {
        Self::default()
    }

    pub fn one() -> Self {
        Self(smallvec::smallvec![1])
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_one(&self) -> bool {
        self.0[..] == [1]
    }

    /// The order of the integer codes, in any representation.
    pub fn cmp_by_code(&self, other: &Self) -> Ordering {
        self.0.len().cmp(&other.0.len()).then_with(|| self.0.iter().rev().cmp(other.0.iter().rev()))
    }

    pub(crate) fn trimmed(mut limbs: Limbs) -> Self {
        while limbs.last() == Some(&0) {
            limbs.pop();
        }
        Self(limbs)
    }
}

pub type Pairs<'a, 'b> = &'a mut dyn Iterator<Item = (&'b Residue, &'b Residue)>;

pub trait Ring: Send + Sync {
    /// From at most `degree` coefficients below p, constant first.
    fn pack(&self, coefficients: &[BigUint]) -> Residue;
    /// The coefficients, constant first, with no high zero.
    fn unpack(&self, a: &Residue) -> Vec<BigUint>;
    /// The same in words, where that is quick.
    fn unpack_words(&self, a: &Residue) -> Option<DigitWords>;
    /// The degree of `a` as a polynomial in x, and its leading coefficient.
    fn leading(&self, a: &Residue) -> Option<(usize, Residue)>;
    fn add(&self, a: &Residue, b: &Residue) -> Residue;
    fn neg(&self, a: &Residue) -> Residue;
    fn mul(&self, a: &Residue, b: &Residue) -> Residue;
    /// The sum of the products, reduced once.
    fn dot(&self, pairs: Pairs) -> Residue;
    /// The first `len` coefficients of a product of polynomials, neither of which is empty.
    fn convolve(&self, a: &[Residue], b: &[Residue], len: usize) -> Vec<Residue>;
    /// `None` if `a` shares a factor with the modulus.
    fn inverse(&self, a: &Residue) -> Option<Residue>;

    fn is_unit(&self, a: &Residue) -> bool {
        self.inverse(a).is_some()
    }

    /// `a` to the power `p`, the characteristic.
    fn frobenius(&self, a: &Residue, p: &BigUint) -> Residue {
        self.pow(a, p)
    }

    fn pow(&self, a: &Residue, exponent: &BigUint) -> Residue {
        power(Residue::one(), a, exponent, |a, b| self.mul(a, b))
    }
}

/// Square and multiply.
pub fn power<T: Clone + PartialEq>(one: T, base: &T, exponent: &BigUint, mul: impl Fn(&T, &T) -> T) -> T {
    if exponent.bits() == 0 || *base == one {
        return one;
    }
    (0..exponent.bits() - 1).rev().fold(base.clone(), |result, bit| {
        limits::tick();
        let square = mul(&result, &result);
        if exponent.bit(bit) { mul(&square, base) } else { square }
    })
}

/// The class of x.
pub fn generator(ring: &dyn Ring, modulus: &[BigUint]) -> Residue {
    match modulus {
        [constant, _] => ring.neg(&ring.pack(std::slice::from_ref(constant))),
        _ => ring.pack(&[BigUint::ZERO, BigUint::one()]),
    }
}
