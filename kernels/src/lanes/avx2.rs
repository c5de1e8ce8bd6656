//! 256-bit lanes for x86-64.

use std::arch::x86_64::*;

use bytemuck::{cast, pod_read_unaligned};

use super::{Carryless, Fused, Lanes};

type V = __m256i;

tokens! {
    /// Haswell, Zen and later.
    Avx2, "avx2", "fma", "bmi2";
    /// Carry-less products 128 bits at a time.
    Avx2Clmul: Avx2, "avx2", "fma", "bmi2", "pclmulqdq";
    /// Ice Lake, Zen 3 and later.
    Avx2Vpclmul: Avx2, "avx2", "fma", "bmi2", "vpclmulqdq";
}

pmulhuw!("avx2", ymm_reg, "vpmulhuw {0}, {0}, {1}", _mm256_mulhi_epu16);

impl Lanes for Avx2 {
    type V = V;
    const HAS_BYTE_OPERATIONS: bool = true;

    intrinsics! {
        splat(word: u64) -> V = _mm256_set1_epi64x(word as i64);
        splat16(value: u16) -> V = _mm256_set1_epi16(value as i16);
        and(a: V, b: V) -> V = _mm256_and_si256(a, b);
        and_not(a: V, b: V) -> V = _mm256_andnot_si256(b, a);
        or(a: V, b: V) -> V = _mm256_or_si256(a, b);
        xor(a: V, b: V) -> V = _mm256_xor_si256(a, b);
        // A count for each lane would take Zen 2 twice as long.
        shl64(a: V, count: u32) -> V = _mm256_sll_epi64(a, _mm_cvtsi32_si128(count as i32));
        shr64(a: V, count: u32) -> V = _mm256_srl_epi64(a, _mm_cvtsi32_si128(count as i32));
        add64(a: V, b: V) -> V = _mm256_add_epi64(a, b);
        sub64(a: V, b: V) -> V = _mm256_sub_epi64(a, b);
        mul_halves(a: V, b: V) -> V = _mm256_mul_epu32(a, b);
        mul_signed_halves(a: V, b: V) -> V = _mm256_mul_epi32(a, b);
        blend_halves(low: V, high: V) -> V = _mm256_blend_epi32::<0xaa>(low, high);
        widen_bytes(bytes: &[u8]) -> V = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(pod_read_unaligned(&bytes[..8])));
        join_halves(low: V, high: V) -> [V; 2] = {
            let [a, b] = [_mm256_unpacklo_epi32(low, high), _mm256_unpackhi_epi32(low, high)];
            [_mm256_permute2x128_si256::<0x20>(a, b), _mm256_permute2x128_si256::<0x31>(a, b)]
        };
        shl32(a: V, count: u32) -> V = _mm256_sll_epi32(a, _mm_cvtsi32_si128(count as i32));
        shr32(a: V, count: u32) -> V = _mm256_srl_epi32(a, _mm_cvtsi32_si128(count as i32));
        add32(a: V, b: V) -> V = _mm256_add_epi32(a, b);
        sub32(a: V, b: V) -> V = _mm256_sub_epi32(a, b);
        mul32(a: V, b: V) -> V = _mm256_mullo_epi32(a, b);
        min32(a: V, b: V) -> V = _mm256_min_epu32(a, b);
        add16(a: V, b: V) -> V = _mm256_add_epi16(a, b);
        sub16(a: V, b: V) -> V = _mm256_sub_epi16(a, b);
        min16(a: V, b: V) -> V = _mm256_min_epu16(a, b);
        mul_low16(a: V, b: V) -> V = _mm256_mullo_epi16(a, b);
        mul_high16(a: V, b: V) -> V = pmulhuw(a, b);
        sub8(a: V, b: V) -> V = _mm256_sub_epi8(a, b);
        min8(a: V, b: V) -> V = _mm256_min_epu8(a, b);
        // A shuffle leaves free the one pipe on which Zen 2 shifts and stores.
        pair_bytes(low: V, high: V) -> V = _mm256_or_si256(low, _mm256_bslli_epi128::<1>(high));
        look_up(table: V, indices: V) -> V = _mm256_shuffle_epi8(table, indices);
        mul_pairs(a: V, b: V) -> V = _mm256_maddubs_epi16(a, b);
    }
}

impl super::PairProducts for Avx2 {
    intrinsics! {
        mul_pairs16(a: V, b: V) -> V = _mm256_madd_epi16(a, b);
    }
}

impl Fused for Avx2 {
    intrinsics! {
        fadd(a: V, b: V) -> V = cast(_mm256_add_pd(cast(a), cast(b)));
        fsub(a: V, b: V) -> V = cast(_mm256_sub_pd(cast(a), cast(b)));
        fmul(a: V, b: V) -> V = cast(_mm256_mul_pd(cast(a), cast(b)));
        fmul_add(a: V, b: V, c: V) -> V = cast(_mm256_fmadd_pd(cast(a), cast(b), cast(c)));
        fmul_sub(a: V, b: V, c: V) -> V = cast(_mm256_fmsub_pd(cast(a), cast(b), cast(c)));
    }
}

impl Carryless for Avx2Clmul {
    const IS_HALF_WIDTH: bool = true;

    intrinsics! {
        products(a: V, b: V) -> [V; 2] = {
            let ([a0, a1], [b0, b1]): ([__m128i; 2], [__m128i; 2]) = (cast(a), cast(b));
            [
                _mm256_set_m128i(_mm_clmulepi64_si128::<0x00>(a1, b1), _mm_clmulepi64_si128::<0x00>(a0, b0)),
                _mm256_set_m128i(_mm_clmulepi64_si128::<0x11>(a1, b1), _mm_clmulepi64_si128::<0x11>(a0, b0)),
            ]
        };
        halves(p: [V; 2]) -> [V; 2] = [_mm256_unpacklo_epi64(p[0], p[1]), _mm256_unpackhi_epi64(p[0], p[1])];
    }
}

impl Carryless for Avx2Vpclmul {
    intrinsics! {
        products(a: V, b: V) -> [V; 2] =
            [_mm256_clmulepi64_epi128::<0x00>(a, b), _mm256_clmulepi64_epi128::<0x11>(a, b)];
        halves(p: [V; 2]) -> [V; 2] = [_mm256_unpacklo_epi64(p[0], p[1]), _mm256_unpackhi_epi64(p[0], p[1])];
    }
}
