//! What an extension field needs of its coefficients.

use bytemuck::Pod;

use crate::lanes::Token;

/// A vector of elements of F_p, with sums of products that are reduced late. Zero is all zero bits.
pub trait Digits: Copy + Send + Sync + 'static {
    type D: Pod + Send + Sync;
    /// Elements in a vector.
    const COUNT: usize;
    /// Coefficients that the product holds in registers at once: 3 or 6.
    const TILE: usize;
    /// Degrees up to this, at most 13, get a product that is unrolled in full.
    const UNROLLED: usize;

    fn token(self) -> impl Token;
    /// How many products a sum may hold before `reduce`.
    fn capacity(self) -> usize;
    fn splat(self, digit: u64) -> Self::D;
    /// `sum + a * b`, where `a` and `b` are reduced.
    fn mul_add(self, sum: Self::D, a: Self::D, b: Self::D) -> Self::D;
    fn reduce(self, sum: Self::D) -> Self::D;
    fn add(self, a: Self::D, b: Self::D) -> Self::D;
    fn sub(self, a: Self::D, b: Self::D) -> Self::D;
    /// Splits `COUNT` codes into their digits.
    fn load(self, codes: &[u64], digits: &mut [Self::D]);
    /// Joins digits into `COUNT` codes.
    fn store(self, digits: &[Self::D], codes: &mut [u64]);
}
