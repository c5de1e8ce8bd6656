//! Lanes in plain Rust: the fallback, and the model that the others are tested against.

use bytemuck::cast;

use super::{Carryless, Fused, Lanes, Token, WideMultiply};
use crate::scalar::carryless_product;

/// One 64-bit word as a vector.
#[derive(Clone, Copy)]
pub struct Portable;

/// An array as a vector, for narrow lanes. Packed in a word, each would be shifted out and back in;
/// here the compiler uses whatever vectors its target always has.
#[derive(Clone, Copy)]
pub struct Arrays;

/// Defines methods that apply a scalar function to each lane of a vector.
macro_rules! lanewise {
    ($vector:ty; $($name:ident: $lane:ty = $function:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, a: $vector, b: $vector) -> $vector {
            type Split = [$lane; size_of::<$vector>() / size_of::<$lane>()];
            let (mut a, b): (Split, Split) = (cast(a), cast(b));
            for i in 0..a.len() {
                a[i] = $function(a[i], b[i]);
            }
            cast(a)
        }
    )*};
}

/// Defines methods that shift each lane of a vector.
macro_rules! shifts {
    ($vector:ty; $($name:ident: $lane:ty = $operator:tt;)*) => {$(
        #[inline(always)]
        fn $name(self, a: $vector, count: u32) -> $vector {
            let lanes: [$lane; size_of::<$vector>() / size_of::<$lane>()] = cast(a);
            cast(lanes.map(|lane| lane $operator count))
        }
    )*};
}

macro_rules! plain_lanes {
    ($token:ty, $vector:ty) => {
        impl Token for $token {
            #[inline(always)]
            fn enable<R>(self, work: impl FnOnce() -> R) -> R {
                work()
            }
        }

        impl Lanes for $token {
            type V = $vector;

            #[inline(always)]
            fn splat(self, word: u64) -> $vector {
                cast([word; Self::WORDS])
            }

            shifts! {
                $vector;
                shl64: u64 = <<;
                shr64: u64 = >>;
                shl32: u32 = <<;
                shr32: u32 = >>;
            }

            lanewise! {
                $vector;
                and: u64 = std::ops::BitAnd::bitand;
                and_not: u64 = |a: u64, b: u64| a & !b;
                or: u64 = std::ops::BitOr::bitor;
                xor: u64 = std::ops::BitXor::bitxor;
                add64: u64 = u64::wrapping_add;
                sub64: u64 = u64::wrapping_sub;
                mul_halves: u64 = |a: u64, b: u64| (a & 0xffff_ffff) * (b & 0xffff_ffff);
                mul_signed_halves: i64 = |a, b| i64::from(a as i32) * i64::from(b as i32);
                blend_halves: u64 = |a: u64, b: u64| a & 0xffff_ffff | b & !0xffff_ffff;
                add32: u32 = u32::wrapping_add;
                sub32: u32 = u32::wrapping_sub;
                mul32: u32 = u32::wrapping_mul;
                min32: u32 = u32::min;
                add16: u16 = u16::wrapping_add;
                sub16: u16 = u16::wrapping_sub;
                min16: u16 = u16::min;
                mul_low16: u16 = u16::wrapping_mul;
                mul_high16: u16 = |a, b| ((u32::from(a) * u32::from(b)) >> 16) as u16;
                sub8: u8 = u8::wrapping_sub;
                min8: u8 = u8::min;
            }
        }
    };
}

plain_lanes!(Portable, u64);
plain_lanes!(Arrays, [u16; 16]);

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
        u64;
        min64: u64 = u64::min;
    }

    fn add_low(self, sum: u64, a: u64, b: u64) -> u64 {
        sum.wrapping_add(a.wrapping_mul(b))
    }
    fn add_high(self, sum: u64, a: u64, b: u64) -> u64 {
        sum.wrapping_add(((u128::from(a) * u128::from(b)) >> 64) as u64)
    }
}

impl Fused for Portable {
    lanewise! {
        u64;
        fadd: f64 = std::ops::Add::add;
        fsub: f64 = std::ops::Sub::sub;
        fmul: f64 = std::ops::Mul::mul;
    }

    fn fmul_add(self, a: u64, b: u64, c: u64) -> u64 {
        f64::from_bits(a).mul_add(f64::from_bits(b), f64::from_bits(c)).to_bits()
    }
    fn fmul_sub(self, a: u64, b: u64, c: u64) -> u64 {
        self.fmul_add(a, b, c ^ (1 << 63))
    }
}
