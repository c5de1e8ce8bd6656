//! 128-bit lanes for x86-64.

use std::arch::x86_64::*;

use super::{Carryless, Lanes};

type V = __m128i;

tokens! {
    /// Nehalem and later.
    Sse, "sse4.1";
    /// Westmere and later.
    SseClmul: Sse, "sse4.1", "pclmulqdq";
}

pmulhuw!("sse2", xmm_reg, "pmulhuw {0}, {1}", _mm_mulhi_epu16);

impl Lanes for Sse {
    type V = V;
    const HAS_BYTE_OPERATIONS: bool = true;

    intrinsics! {
        splat(word: u64) -> V = _mm_set1_epi64x(word as i64);
        and(a: V, b: V) -> V = _mm_and_si128(a, b);
        and_not(a: V, b: V) -> V = _mm_andnot_si128(b, a);
        or(a: V, b: V) -> V = _mm_or_si128(a, b);
        xor(a: V, b: V) -> V = _mm_xor_si128(a, b);
        shl64(a: V, count: u32) -> V = _mm_sll_epi64(a, _mm_cvtsi32_si128(count as i32));
        shr64(a: V, count: u32) -> V = _mm_srl_epi64(a, _mm_cvtsi32_si128(count as i32));
        add64(a: V, b: V) -> V = _mm_add_epi64(a, b);
        sub64(a: V, b: V) -> V = _mm_sub_epi64(a, b);
        mul_halves(a: V, b: V) -> V = _mm_mul_epu32(a, b);
        mul_signed_halves(a: V, b: V) -> V = _mm_mul_epi32(a, b);
        blend_halves(low: V, high: V) -> V = _mm_blend_epi16::<0xcc>(low, high);
        join_halves(low: V, high: V) -> [V; 2] = [_mm_unpacklo_epi32(low, high), _mm_unpackhi_epi32(low, high)];
        shl32(a: V, count: u32) -> V = _mm_sll_epi32(a, _mm_cvtsi32_si128(count as i32));
        shr32(a: V, count: u32) -> V = _mm_srl_epi32(a, _mm_cvtsi32_si128(count as i32));
        add32(a: V, b: V) -> V = _mm_add_epi32(a, b);
        sub32(a: V, b: V) -> V = _mm_sub_epi32(a, b);
        mul32(a: V, b: V) -> V = _mm_mullo_epi32(a, b);
        min32(a: V, b: V) -> V = _mm_min_epu32(a, b);
        add16(a: V, b: V) -> V = _mm_add_epi16(a, b);
        sub16(a: V, b: V) -> V = _mm_sub_epi16(a, b);
        min16(a: V, b: V) -> V = _mm_min_epu16(a, b);
        mul_low16(a: V, b: V) -> V = _mm_mullo_epi16(a, b);
        mul_high16(a: V, b: V) -> V = pmulhuw(a, b);
        sub8(a: V, b: V) -> V = _mm_sub_epi8(a, b);
        min8(a: V, b: V) -> V = _mm_min_epu8(a, b);
        look_up(table: V, indices: V) -> V = _mm_shuffle_epi8(table, indices);
        mul_pairs(a: V, b: V) -> V = _mm_maddubs_epi16(a, b);
    }
}

impl Carryless for SseClmul {
    intrinsics! {
        products(a: V, b: V) -> [V; 2] =
            [_mm_clmulepi64_si128::<0x00>(a, b), _mm_clmulepi64_si128::<0x11>(a, b)];
        halves(p: [V; 2]) -> [V; 2] = [_mm_unpacklo_epi64(p[0], p[1]), _mm_unpackhi_epi64(p[0], p[1])];
    }
}
