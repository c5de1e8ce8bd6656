//! What the field arithmetic needs from an instruction set.
//!
//! Each type here is a token: its constructor checks the CPU, so holding one proves that its
//! instructions can run, and its methods are safe.

use bytemuck::{Pod, bytes_of, bytes_of_mut, cast_slice, cast_slice_mut};

/// Defines methods that are each one expression of intrinsics.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! intrinsics {
    ($($name:ident($($arg:ident: $type:ty),*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($arg: $type),*) -> $result {
            // SAFETY: `self` is a token, built only after the features were detected, and these
            // intrinsics touch no memory.
            unsafe { $body }
        }
    )*};
}

/// Defines `pmulhuw` in assembly. LLVM expands the intrinsic to a widening product, moves its parts
/// apart, and then needs six instructions for one. Miri runs no assembly, so it gets the intrinsic.
#[cfg(target_arch = "x86_64")]
macro_rules! pmulhuw {
    ($feature:tt, $register:ident, $instruction:literal, $intrinsic:ident) => {
        #[inline]
        #[target_feature(enable = $feature)]
        fn pmulhuw(mut a: V, b: V) -> V {
            if cfg!(miri) {
                return $intrinsic(a, b);
            }
            // SAFETY: the instruction belongs to this function's feature, and touches only its operands.
            unsafe { std::arch::asm!($instruction, inout($register) a, in($register) b, options(pure, nomem, nostack, preserves_flags)) };
            a
        }
    };
}

/// Declares a token for each set of CPU features. A name after a colon is the token that it [`Extends`].
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! tokens {
    ($($(#[$doc:meta])* $name:ident $(: $base:ident)?, $($feature:tt),+;)+) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $name(());

        impl $name {
            pub fn new() -> Option<Self> {
                #[cfg(target_arch = "aarch64")]
                use std::arch::is_aarch64_feature_detected as detected;
                #[cfg(target_arch = "x86_64")]
                use std::arch::is_x86_feature_detected as detected;
                ($(detected!($feature))&&+).then_some(Self(()))
            }
        }

        impl super::Token for $name {
            #[inline(always)]
            fn enable<R>(self, work: impl FnOnce() -> R) -> R {
                $(#[target_feature(enable = $feature)])+
                fn entry<R>(work: impl FnOnce() -> R) -> R {
                    work()
                }
                // SAFETY: `new` detected exactly the features that `entry` enables.
                unsafe { entry(work) }
            }
        }

        $(impl super::Extends for $name {
            type Base = $base;
            #[inline(always)]
            fn base(self) -> $base {
                $base(())
            }
        })?
    )+};
}

/// Runs a closure with a token's features on. It must be inlined, or it is compiled without them.
macro_rules! enable {
    ($token:expr, $($closure:tt)+) => { $token.enable(#[inline(always)] $($closure)+) };
}

#[cfg(target_arch = "x86_64")]
pub mod avx2;
#[cfg(target_arch = "x86_64")]
pub mod avx512;
#[cfg(target_arch = "aarch64")]
pub mod neon;
pub mod portable;
#[cfg(target_arch = "x86_64")]
pub mod sse;
#[cfg(test)]
mod tests;

/// Proof that the CPU has some features.
pub trait Token: Copy + Send + Sync + 'static {
    /// Runs `work` with the features on. Call it through `enable!`.
    fn enable<R>(self, work: impl FnOnce() -> R) -> R;
}

/// Integer vectors. A suffix gives the width of a lane; arithmetic wraps and is unsigned.
pub trait Lanes: Token {
    type V: Pod + Send + Sync;
    /// 64-bit words in a vector.
    const WORDS: usize = size_of::<Self::V>() / 8;
    /// Whether `mul_pairs` and `look_up` are each one instruction.
    const HAS_BYTE_OPERATIONS: bool = false;
    /// Whether `ternary` is one instruction.
    const HAS_TERNARY_LOGIC: bool = false;
    /// The vectors that fit in registers.
    const REGISTERS: usize = 16;

    fn splat(self, word: u64) -> Self::V;
    fn and(self, a: Self::V, b: Self::V) -> Self::V;
    /// `a & !b`.
    fn and_not(self, a: Self::V, b: Self::V) -> Self::V;
    fn or(self, a: Self::V, b: Self::V) -> Self::V;
    fn xor(self, a: Self::V, b: Self::V) -> Self::V;

    fn add64(self, a: Self::V, b: Self::V) -> Self::V;
    fn sub64(self, a: Self::V, b: Self::V) -> Self::V;
    /// `count` is below 64.
    fn shl64(self, a: Self::V, count: u32) -> Self::V;
    /// `count` is below 64.
    fn shr64(self, a: Self::V, count: u32) -> Self::V;
    /// The full product of the low halves of each 64-bit lane.
    fn mul_halves(self, a: Self::V, b: Self::V) -> Self::V;
    /// The same with the halves read as signed.
    fn mul_signed_halves(self, a: Self::V, b: Self::V) -> Self::V;
    /// The low half of each 64-bit lane from `low`, and the high half from `high`.
    fn blend_halves(self, low: Self::V, high: Self::V) -> Self::V;

    /// `count` is below 32.
    fn shl32(self, a: Self::V, count: u32) -> Self::V;
    /// `count` is below 32.
    fn shr32(self, a: Self::V, count: u32) -> Self::V;
    fn add32(self, a: Self::V, b: Self::V) -> Self::V;
    fn sub32(self, a: Self::V, b: Self::V) -> Self::V;
    fn mul32(self, a: Self::V, b: Self::V) -> Self::V;
    fn min32(self, a: Self::V, b: Self::V) -> Self::V;

    fn add16(self, a: Self::V, b: Self::V) -> Self::V;
    fn sub16(self, a: Self::V, b: Self::V) -> Self::V;
    fn min16(self, a: Self::V, b: Self::V) -> Self::V;
    fn mul_low16(self, a: Self::V, b: Self::V) -> Self::V;
    fn mul_high16(self, a: Self::V, b: Self::V) -> Self::V;

    fn sub8(self, a: Self::V, b: Self::V) -> Self::V;
    fn min8(self, a: Self::V, b: Self::V) -> Self::V;

    /// At each place, bit 4a + 2b + c of the table.
    #[inline(always)]
    fn ternary<const TABLE: i32>(self, a: Self::V, b: Self::V, c: Self::V) -> Self::V {
        let mut result = self.splat(0);
        for entry in (0..8).filter(|entry| TABLE >> entry & 1 == 1) {
            let matching = |x, bit: i32| self.xor(x, self.splat(if entry & bit == 0 { u64::MAX } else { 0 }));
            result = self.or(result, self.and(matching(a, 4), self.and(matching(b, 2), matching(c, 1))));
        }
        result
    }

    /// A byte in each 32-bit lane, from the start of `bytes`.
    #[inline(always)]
    fn widen_bytes(self, bytes: &[u8]) -> Self::V {
        let mut vector = [self.splat(0)];
        for (lane, &byte) in cast_slice_mut(&mut vector).iter_mut().zip(&bytes[..2 * Self::WORDS]) {
            *lane = u32::from(byte);
        }
        vector[0]
    }

    /// The 64-bit lanes, in order, whose halves are the 32-bit lanes of `low` and `high`.
    #[inline(always)]
    fn join_halves(self, low: Self::V, high: Self::V) -> [Self::V; 2] {
        let halves = [low, high];
        let (low, high) = cast_slice::<_, u32>(&halves).split_at(2 * Self::WORDS);
        let mut joined = halves;
        for (word, (&low, &high)) in cast_slice_mut(&mut joined).iter_mut().zip(low.iter().zip(high)) {
            *word = u64::from(high) << u32::BITS | u64::from(low);
        }
        joined
    }

    /// Puts the bytes of `high` above those of `low`. Both have 16-bit lanes below 256.
    #[inline(always)]
    fn pair_bytes(self, low: Self::V, high: Self::V) -> Self::V {
        self.or(low, self.shl64(high, 8))
    }

    /// In each 16-bit lane, the product of the low bytes plus that of the high bytes. All are below 128.
    #[inline(always)]
    fn mul_pairs(self, a: Self::V, b: Self::V) -> Self::V {
        let byte = self.splat16(0xff);
        let low = self.mul_low16(self.and(a, byte), self.and(b, byte));
        let high = self.mul_low16(self.and(self.shr64(a, 8), byte), self.and(self.shr64(b, 8), byte));
        self.add16(low, high)
    }

    /// For each byte, which is below 16, that entry of a table of 16 bytes that repeats along the vector.
    #[inline(always)]
    fn look_up(self, table: Self::V, mut indices: Self::V) -> Self::V {
        for index in bytes_of_mut(&mut indices) {
            *index = bytes_of(&table)[usize::from(*index)];
        }
        indices
    }

    #[inline(always)]
    fn splat32(self, value: u32) -> Self::V {
        self.splat(u64::from(value) * 0x1_0000_0001)
    }

    #[inline(always)]
    fn splat16(self, value: u16) -> Self::V {
        self.splat(u64::from(value) * 0x1_0001_0001_0001)
    }
}

/// Lanes that take two 16-bit products in one instruction.
#[cfg(target_arch = "x86_64")]
pub trait PairProducts: Lanes {
    /// In each 32-bit lane, the product of the low halves plus that of the high halves. All are below 2^15.
    fn mul_pairs16(self, a: Self::V, b: Self::V) -> Self::V;
}

/// Features on top of a set of lanes.
pub trait Extends: Token {
    type Base: Lanes;
    fn base(self) -> Self::Base;
}

/// The vector type under an extension.
pub type Vector<T> = <<T as Extends>::Base as Lanes>::V;

/// Carry-less products of 64-bit lanes.
pub trait Carryless: Extends {
    /// Whether the instruction takes only half a vector, which makes products dear beside sums.
    const IS_HALF_WIDTH: bool = false;

    /// The 128-bit products in any layout; such pairs may be summed with `xor`.
    fn products(self, a: Vector<Self>, b: Vector<Self>) -> [Vector<Self>; 2];
    /// The low and the high words of `products`, each in its own lane.
    fn halves(self, products: [Vector<Self>; 2]) -> [Vector<Self>; 2];
}

/// Tables of 16 bytes that repeat along a vector.
pub trait NibbleTables: Extends {
    /// For each byte, the entry at its low four bits.
    fn look_up_nibbles(self, table: Vector<Self>, bytes: Vector<Self>) -> Vector<Self>;
}

impl<L: Lanes> NibbleTables for L {
    #[inline(always)]
    fn look_up_nibbles(self, table: L::V, bytes: L::V) -> L::V {
        self.look_up(table, self.and(bytes, self.splat16(0x0f0f)))
    }
}

/// Full products of the low `BITS` bits of 64-bit lanes.
pub trait WideMultiply: Extends {
    const BITS: u32;
    /// `sum` plus the low `BITS` bits of the product.
    fn add_low(self, sum: Vector<Self>, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
    /// `sum` plus the rest of the product.
    fn add_high(self, sum: Vector<Self>, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
    fn min64(self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
}

/// Linear maps of bytes over F_2, and the moves that CPUs with those have.
#[cfg(target_arch = "x86_64")]
pub trait BitMatrices: Extends {
    /// Each byte times the matrix in its 64-bit lane. Byte 7 - i of a matrix is the row of bit i.
    fn mul_bytes(self, a: Vector<Self>, matrices: Vector<Self>) -> Vector<Self>;
    /// Within each 128 bits, a byte of `a` and one of `b` in turn: from their low halves, and from their high ones.
    fn interleave8(self, a: Vector<Self>, b: Vector<Self>) -> [Vector<Self>; 2];
    /// The first vector of [`Carryless::products`]. The compiler moves no load or store past it.
    fn first_products(self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
    /// The second one, in the same way.
    fn second_products(self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
    /// The 32-bit lanes at these places of the whole vector.
    fn permute32(self, a: Vector<Self>, places: Vector<Self>) -> Vector<Self>;
    /// The even 32-bit lanes, and the odd ones. Each 128 bits have two from either vector in turn.
    fn deinterleave32(self, vectors: [Vector<Self>; 2]) -> [Vector<Self>; 2];
    /// Shifts the 32-bit lanes of `high` by less than 32, and fills them with the top bits of `low`.
    fn shl32_with(self, high: Vector<Self>, low: Vector<Self>, count: u32) -> Vector<Self>;
    /// The same for 64-bit lanes.
    fn shl64_with(self, high: Vector<Self>, low: Vector<Self>, count: u32) -> Vector<Self>;
}

/// Lanes read as `f64`, with fused products.
pub trait Fused: Extends {
    fn fadd(self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
    fn fsub(self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
    fn fmul(self, a: Vector<Self>, b: Vector<Self>) -> Vector<Self>;
    /// `a * b + c`, rounded once.
    fn fmul_add(self, a: Vector<Self>, b: Vector<Self>, c: Vector<Self>) -> Vector<Self>;
    /// `a * b - c`, rounded once.
    fn fmul_sub(self, a: Vector<Self>, b: Vector<Self>, c: Vector<Self>) -> Vector<Self>;
}

impl<L: Lanes> Extends for L {
    type Base = L;
    #[inline(always)]
    fn base(self) -> L {
        self
    }
}

/// For plain loops over keys or bits, which the compiler vectorises: the widest vectors that are never slow.
pub struct WideLoops;

impl WideLoops {
    #[inline(always)]
    pub fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if let Some(token) = avx512::IceLake::new() {
            return token.enable(work);
        }
        QuickShifts.enable(work)
    }
}

/// For scalar work: BMI2 where the CPU has it, which makes a variable shift one instruction.
pub struct QuickShifts;

impl QuickShifts {
    #[inline(always)]
    pub fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if let Some(token) = avx2::Avx2::new() {
            return token.enable(work);
        }
        work()
    }
}
