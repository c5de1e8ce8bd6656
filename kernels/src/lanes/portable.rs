//! One 64-bit word as a vector: the fallback, and the model that the others are tested against.

use super::{Carryless, Fused, Lanes, Token, WideMultiply};
use crate::scalar::carryless_product;

#[derive(Clone, Copy)]
pub struct Portable;

impl Token for Portable {
    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

/// Defines methods that apply a scalar function to each of the narrower lanes of a word.
macro_rules! lanewise {
    ($($name:ident: $lanes:ty = $function:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, a: u64, b: u64) -> u64 {
            let (a, b): ($lanes, $lanes) = (bytemuck::cast(a), bytemuck::cast(b));
            bytemuck::cast::<$lanes, u64>(std::array::from_fn(|i| $function(a[i], b[i])))
        }
    )*};
}

impl Lanes for Portable {
    type V = u64;

    #[inline(always)]
    fn splat(self, word: u64) -> u64 {
        word
    }
    #[inline(always)]
    fn shl64(self, a: u64, count: u32) -> u64 {
        a << count
    }
    #[inline(always)]
    fn shr64(self, a: u64, count: u32) -> u64 {
        a >> count
    }

    lanewise! {
        and: [u64; 1] = std::ops::BitAnd::bitand;
        or: [u64; 1] = std::ops::BitOr::bitor;
        xor: [u64; 1] = std::ops::BitXor::bitxor;
        add64: [u64; 1] = u64::wrapping_add;
        sub64: [u64; 1] = u64::wrapping_sub;
        mul_halves: [u64; 1] = |a: u64, b: u64| (a & 0xffff_ffff) * (b & 0xffff_ffff);
        add32: [u32; 2] = u32::wrapping_add;
        sub32: [u32; 2] = u32::wrapping_sub;
        min32: [u32; 2] = u32::min;
        add16: [u16; 4] = u16::wrapping_add;
        sub16: [u16; 4] = u16::wrapping_sub;
        min16: [u16; 4] = u16::min;
        mul_low16: [u16; 4] = u16::wrapping_mul;
        mul_high16: [u16; 4] = |a, b| ((u32::from(a) * u32::from(b)) >> 16) as u16;
    }
}

impl Carryless for Portable {
    #[inline(always)]
    fn products(self, a: u64, b: u64) -> [u64; 2] {
        let product = carryless_product(a, b);
        [product as u64, (product >> 64) as u64]
    }
    #[inline(always)]
    fn halves(self, products: [u64; 2]) -> [u64; 2] {
        products
    }
}

impl WideMultiply for Portable {
    const BITS: u32 = 64;

    lanewise! {
        mul_low: [u64; 1] = u64::wrapping_mul;
        mul_high: [u64; 1] = |a, b| ((u128::from(a) * u128::from(b)) >> 64) as u64;
        min64: [u64; 1] = u64::min;
    }
}

impl Fused for Portable {
    lanewise! {
        fadd: [f64; 1] = std::ops::Add::add;
        fsub: [f64; 1] = std::ops::Sub::sub;
        fmul: [f64; 1] = std::ops::Mul::mul;
    }

    fn fmul_add(self, a: u64, b: u64, c: u64) -> u64 {
        f64::from_bits(a).mul_add(f64::from_bits(b), f64::from_bits(c)).to_bits()
    }
    fn fmul_sub(self, a: u64, b: u64, c: u64) -> u64 {
        self.fmul_add(a, b, c ^ (1 << 63))
    }
}
