//! 128-bit lanes for aarch64.

use std::arch::aarch64::*;

use bytemuck::cast;

use super::{Carryless, Fused, Lanes};

type V = uint64x2_t;

tokens! {
    /// Every aarch64 CPU that runs a general operating system.
    Neon, "neon";
    /// PMULL, which comes with the AES extension.
    NeonPmull: Neon, "neon", "aes";
}

impl Lanes for Neon {
    type V = V;

    intrinsics! {
        splat(word: u64) -> V = vdupq_n_u64(word);
        and(a: V, b: V) -> V = vandq_u64(a, b);
        and_not(a: V, b: V) -> V = vbicq_u64(a, b);
        or(a: V, b: V) -> V = vorrq_u64(a, b);
        xor(a: V, b: V) -> V = veorq_u64(a, b);
        shl64(a: V, count: u32) -> V = vshlq_u64(a, vdupq_n_s64(count.into()));
        shr64(a: V, count: u32) -> V = vshlq_u64(a, vdupq_n_s64(-i64::from(count)));
        add64(a: V, b: V) -> V = vaddq_u64(a, b);
        sub64(a: V, b: V) -> V = vsubq_u64(a, b);
        mul_halves(a: V, b: V) -> V = vmull_u32(vmovn_u64(a), vmovn_u64(b));
        mul_signed_halves(a: V, b: V) -> V = cast(vmull_s32(cast(vmovn_u64(a)), cast(vmovn_u64(b))));
        blend_halves(low: V, high: V) -> V = vbslq_u64(vdupq_n_u64(0xffff_ffff), low, high);
        join_halves(low: V, high: V) -> [V; 2] = cast([vzip1q_u32(cast(low), cast(high)), vzip2q_u32(cast(low), cast(high))]);
        shl32(a: V, count: u32) -> V = cast(vshlq_u32(cast(a), vdupq_n_s32(count as i32)));
        shr32(a: V, count: u32) -> V = cast(vshlq_u32(cast(a), vdupq_n_s32(-(count as i32))));
        sub8(a: V, b: V) -> V = cast(vsubq_u8(cast(a), cast(b)));
        min8(a: V, b: V) -> V = cast(vminq_u8(cast(a), cast(b)));
        add32(a: V, b: V) -> V = cast(vaddq_u32(cast(a), cast(b)));
        sub32(a: V, b: V) -> V = cast(vsubq_u32(cast(a), cast(b)));
        mul32(a: V, b: V) -> V = cast(vmulq_u32(cast(a), cast(b)));
        min32(a: V, b: V) -> V = cast(vminq_u32(cast(a), cast(b)));
        add16(a: V, b: V) -> V = cast(vaddq_u16(cast(a), cast(b)));
        sub16(a: V, b: V) -> V = cast(vsubq_u16(cast(a), cast(b)));
        min16(a: V, b: V) -> V = cast(vminq_u16(cast(a), cast(b)));
        mul_low16(a: V, b: V) -> V = cast(vmulq_u16(cast(a), cast(b)));
        mul_high16(a: V, b: V) -> V = {
            let low = vmull_u16(vget_low_u16(cast(a)), vget_low_u16(cast(b)));
            cast(vuzp2q_u16(cast(low), cast(vmull_high_u16(cast(a), cast(b)))))
        };
    }
}

impl Fused for Neon {
    intrinsics! {
        fadd(a: V, b: V) -> V = cast(vaddq_f64(cast(a), cast(b)));
        fsub(a: V, b: V) -> V = cast(vsubq_f64(cast(a), cast(b)));
        fmul(a: V, b: V) -> V = cast(vmulq_f64(cast(a), cast(b)));
        fmul_add(a: V, b: V, c: V) -> V = cast(vfmaq_f64(cast(c), cast(a), cast(b)));
        fmul_sub(a: V, b: V, c: V) -> V = cast(vfmaq_f64(vnegq_f64(cast(c)), cast(a), cast(b)));
    }
}

impl Carryless for NeonPmull {
    intrinsics! {
        products(a: V, b: V) -> [V; 2] = [
            cast(vmull_p64(vgetq_lane_u64::<0>(a), vgetq_lane_u64::<0>(b))),
            cast(vmull_high_p64(vreinterpretq_p64_u64(a), vreinterpretq_p64_u64(b))),
        ];
        halves(p: [V; 2]) -> [V; 2] = [vzip1q_u64(p[0], p[1]), vzip2q_u64(p[0], p[1])];
    }
}
