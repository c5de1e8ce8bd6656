//! What an extension field needs of its coefficients.

use super::convolve::{self, Products};
use super::{Additions, Spacing};
use crate::key_sink::Code;
use crate::lanes::Token;

/// A vector of elements of F_p, with sums of products that are reduced late. Zero is all zero bits.
pub trait Digits: Products + Send + Sync + 'static {
    /// Elements in a vector.
    const COUNT: usize;
    /// Degrees up to this, at most 16, get a product that is unrolled in full.
    const UNROLLED: usize;
    /// Degrees up to this keep the matrix of a product in registers.
    const IN_REGISTERS: usize = 0;
    /// Digits that a lane takes at once in a product by a matrix: 1 or 2.
    const PACKED: usize = 1;
    /// What a digit must stay below, to be packed with another.
    const PACKED_BOUND: u64 = 128;

    fn token(self) -> impl Token;
    /// How many products a sum may hold before `reduce`.
    fn capacity(self) -> usize;
    fn splat(self, digit: u64) -> Self::D;
    /// This also takes off one factor of the representation's scale.
    fn reduce(self, sum: Self::D) -> Self::D;
    fn add(self, a: Self::D, b: Self::D) -> Self::D;
    fn sub(self, a: Self::D, b: Self::D) -> Self::D;
    /// Splits `COUNT` codes into their digits.
    fn load(self, codes: &[u64], digits: &mut [Self::D]);
    /// Joins digits into `COUNT` codes, which fit a `T`. `unscale` is `reduce`, unless they have had that.
    fn join<T: Code>(self, digits: &[Self::D], unscale: impl Fn(Self::D) -> Self::D, codes: &mut [T]);

    /// What multiplies an unreduced sum by this small integer. A representation with a scale must say.
    fn integer(self, value: u64) -> Self::D {
        self.splat(value)
    }

    /// Up to `PACKED` digits, for `mul_packed`.
    fn splat_packed(self, digits: &[u64]) -> Self::D {
        self.splat(digits[0])
    }

    /// Two digits in each lane where `PACKED` is 2, and otherwise the low one.
    #[inline(always)]
    fn pack(self, low: Self::D, _high: Self::D) -> Self::D {
        low
    }

    /// The sum of the products of packed digits.
    #[inline(always)]
    fn mul_packed(self, a: Self::D, b: Self::D) -> Self::D {
        self.mul(a, b)
    }

    /// Gives `emit` each place of the product of two polynomials with its sum, the highest first.
    #[inline(always)]
    fn convolve<const N: usize>(self, a: &[Self::D; N], b: &[Self::D; N], emit: impl FnMut(usize, Self::D)) {
        convolve::unrolled(self, a, b, emit);
    }

    /// As [`Arithmetic::spacing`](super::Arithmetic::spacing), in a field of this degree.
    fn spacing(self, _degree: usize) -> Option<Spacing> {
        None
    }

    /// As [`Arithmetic::additions`](super::Arithmetic::additions).
    fn additions(self, _degree: usize) -> Option<Box<dyn Additions>> {
        None
    }
}

/// Evaluates `$work` with the constant `$N` as the degree, if that degree is unrolled.
macro_rules! by_degree {
    ($C:ty, $degree:expr, $N:ident => $work:expr) => {
        by_degree!($C, $degree, $N, $work, 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16)
    };
    ($C:ty, $degree:expr, $N:ident, $work:expr, $($n:literal)*) => {
        match $degree {
            $($n if const { $n <= <$C>::UNROLLED } => {
                const $N: usize = $n;
                $work
            })*
            _ => {}
        }
    };
}

/// Runs `$body` for each `$index` below `$end`, at most 16, the highest first. The indices are
/// written out because the compiler unrolls only small loops.
macro_rules! downwards {
    ($index:ident < $end:expr => $body:block) => {
        downwards!($index, $end, $body, 15 14 13 12 11 10 9 8 7 6 5 4 3 2 1 0)
    };
    ($index:ident, $end:expr, $body:block, $($value:literal)*) => {$(
        if const { $value < $end } {
            let $index = std::convert::identity::<usize>($value);
            $body
        }
    )*};
}

pub(super) use {by_degree, downwards};
