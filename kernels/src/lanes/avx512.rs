//! 512-bit lanes for x86-64.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::{BitMatrices, Carryless, Fused, Lanes, NibbleTables, PairProducts, WideMultiply};

type V = __m512i;

tokens! {
    /// Skylake-X, Zen 4 and later.
    Avx512, "avx512f", "avx512bw", "bmi2";
    /// The extensions that came together with Ice Lake, and with Zen 4.
    IceLake: Avx512, "avx512f", "avx512bw", "bmi2", "popcnt", "avx512ifma", "avx512vbmi", "avx512vbmi2",
        "avx512vpopcntdq", "gfni", "vpclmulqdq";
}

pmulhuw!("avx512bw", zmm_reg, "vpmulhuw {0}, {0}, {1}", _mm512_mulhi_epu16);

impl Lanes for Avx512 {
    type V = V;
    const HAS_BYTE_OPERATIONS: bool = true;
    const HAS_TERNARY_LOGIC: bool = true;
    const REGISTERS: usize = 32;

    #[inline(always)]
    fn ternary<const TABLE: i32>(self, a: V, b: V, c: V) -> V {
        // SAFETY: `self` proves AVX-512F, and the intrinsic touches no memory.
        unsafe { _mm512_ternarylogic_epi64::<TABLE>(a, b, c) }
    }

    intrinsics! {
        splat(word: u64) -> V = _mm512_set1_epi64(word as i64);
        and(a: V, b: V) -> V = _mm512_and_si512(a, b);
        and_not(a: V, b: V) -> V = _mm512_andnot_si512(b, a);
        or(a: V, b: V) -> V = _mm512_or_si512(a, b);
        xor(a: V, b: V) -> V = _mm512_xor_si512(a, b);
        // A count that is plainly in range spares a mask on every use of the result.
        shl64(a: V, count: u32) -> V = _mm512_sllv_epi64(a, _mm512_set1_epi64((count % 64).into()));
        shr64(a: V, count: u32) -> V = _mm512_srlv_epi64(a, _mm512_set1_epi64((count % 64).into()));
        add64(a: V, b: V) -> V = _mm512_add_epi64(a, b);
        sub64(a: V, b: V) -> V = _mm512_sub_epi64(a, b);
        mul_halves(a: V, b: V) -> V = _mm512_mul_epu32(a, b);
        mul_signed_halves(a: V, b: V) -> V = _mm512_mul_epi32(a, b);
        blend_halves(low: V, high: V) -> V = _mm512_mask_blend_epi32(0xaaaa, low, high);
        join_halves(low: V, high: V) -> [V; 2] = {
            let [a, b]: [V; 2] = cast(std::array::from_fn::<_, 32, _>(|i| (i / 2 + i % 2 * 16) as u32));
            [_mm512_permutex2var_epi32(low, a, high), _mm512_permutex2var_epi32(low, b, high)]
        };
        shl32(a: V, count: u32) -> V = _mm512_sllv_epi32(a, _mm512_set1_epi32((count % 32) as i32));
        shr32(a: V, count: u32) -> V = _mm512_srlv_epi32(a, _mm512_set1_epi32((count % 32) as i32));
        add32(a: V, b: V) -> V = _mm512_add_epi32(a, b);
        sub32(a: V, b: V) -> V = _mm512_sub_epi32(a, b);
        mul32(a: V, b: V) -> V = _mm512_mullo_epi32(a, b);
        min32(a: V, b: V) -> V = _mm512_min_epu32(a, b);
        add16(a: V, b: V) -> V = _mm512_add_epi16(a, b);
        sub16(a: V, b: V) -> V = _mm512_sub_epi16(a, b);
        min16(a: V, b: V) -> V = _mm512_min_epu16(a, b);
        mul_low16(a: V, b: V) -> V = _mm512_mullo_epi16(a, b);
        mul_high16(a: V, b: V) -> V = pmulhuw(a, b);
        sub8(a: V, b: V) -> V = _mm512_sub_epi8(a, b);
        min8(a: V, b: V) -> V = _mm512_min_epu8(a, b);
        look_up(table: V, indices: V) -> V = _mm512_shuffle_epi8(table, indices);
        mul_pairs(a: V, b: V) -> V = _mm512_maddubs_epi16(a, b);
    }
}

impl PairProducts for Avx512 {
    intrinsics! {
        mul_pairs16(a: V, b: V) -> V = _mm512_madd_epi16(a, b);
    }
}

impl Fused for Avx512 {
    intrinsics! {
        fadd(a: V, b: V) -> V = cast(_mm512_add_pd(cast(a), cast(b)));
        fsub(a: V, b: V) -> V = cast(_mm512_sub_pd(cast(a), cast(b)));
        fmul(a: V, b: V) -> V = cast(_mm512_mul_pd(cast(a), cast(b)));
        fmul_add(a: V, b: V, c: V) -> V = cast(_mm512_fmadd_pd(cast(a), cast(b), cast(c)));
        fmul_sub(a: V, b: V, c: V) -> V = cast(_mm512_fmsub_pd(cast(a), cast(b), cast(c)));
    }
}

impl Carryless for IceLake {
    intrinsics! {
        products(a: V, b: V) -> [V; 2] =
            [_mm512_clmulepi64_epi128::<0x00>(a, b), _mm512_clmulepi64_epi128::<0x11>(a, b)];
        halves(p: [V; 2]) -> [V; 2] = [_mm512_unpacklo_epi64(p[0], p[1]), _mm512_unpackhi_epi64(p[0], p[1])];
    }
}

/// `vpclmulqdq` in assembly, which keeps its place among loads and stores. Miri runs no assembly.
#[inline]
#[target_feature(enable = "avx512f,vpclmulqdq")]
fn ordered_clmul<const WORDS: i32>(a: V, b: V) -> V {
    if cfg!(miri) {
        return _mm512_clmulepi64_epi128::<WORDS>(a, b);
    }
    let product;
    // SAFETY: the instruction belongs to this function's features, and touches only its operands.
    unsafe {
        std::arch::asm!(
            "vpclmulqdq {0}, {1}, {2}, {3}",
            lateout(zmm_reg) product, in(zmm_reg) a, in(zmm_reg) b, const WORDS,
            options(nostack, preserves_flags),
        );
    }
    product
}

impl BitMatrices for IceLake {
    intrinsics! {
        first_products(a: V, b: V) -> V = ordered_clmul::<0x00>(a, b);
        second_products(a: V, b: V) -> V = ordered_clmul::<0x11>(a, b);
        mul_bytes(a: V, matrices: V) -> V = _mm512_gf2p8affine_epi64_epi8::<0>(a, matrices);
        interleave8(a: V, b: V) -> [V; 2] = [_mm512_unpacklo_epi8(a, b), _mm512_unpackhi_epi8(a, b)];
        permute32(a: V, places: V) -> V = _mm512_permutexvar_epi32(places, a);
        deinterleave32(v: [V; 2]) -> [V; 2] = {
            let [a, b]: [__m512; 2] = cast(v);
            cast([_mm512_shuffle_ps::<0x88>(a, b), _mm512_shuffle_ps::<0xdd>(a, b)])
        };
        shl32_with(high: V, low: V, count: u32) -> V = _mm512_shldv_epi32(high, low, _mm512_set1_epi32(count as i32));
        shl64_with(high: V, low: V, count: u32) -> V = _mm512_shldv_epi64(high, low, _mm512_set1_epi64(count.into()));
    }
}

impl NibbleTables for IceLake {
    intrinsics! {
        look_up_nibbles(table: V, bytes: V) -> V = _mm512_permutexvar_epi8(bytes, table);
    }
}

impl WideMultiply for IceLake {
    const BITS: u32 = 52;

    intrinsics! {
        add_low(sum: V, a: V, b: V) -> V = _mm512_madd52lo_epu64(sum, a, b);
        add_high(sum: V, a: V, b: V) -> V = _mm512_madd52hi_epu64(sum, a, b);
        min64(a: V, b: V) -> V = _mm512_min_epu64(a, b);
    }
}
