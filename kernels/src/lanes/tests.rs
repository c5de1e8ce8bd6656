//! Each instruction set against the portable model, one operation at a time.

use bytemuck::{Pod, Zeroable, bytes_of, bytes_of_mut, cast_slice, cast_slice_mut};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::portable::Portable;
use super::{Carryless, Fused, Lanes};

const EDGES: [u64; 6] = [0, 1, u64::MAX, 1 << 63, 0x8000_7fff_ffff_8000, 0xffff_ffff];

fn words<V: Pod>(vector: &V) -> &[u64] {
    cast_slice(bytes_of(vector))
}

/// Compares a vector operation with a function of single words, on inputs made by `shape`.
fn agrees<V: Pod>(
    name: &str,
    shape: fn(u64) -> u64,
    vector: impl Fn(V, V, V) -> V,
    word: impl Fn(u64, u64, u64) -> u64,
) {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..if cfg!(miri) { 8 } else { 200 } {
        let mut inputs = <[V; 3]>::zeroed();
        for slot in cast_slice_mut::<u8, u64>(bytes_of_mut(&mut inputs)) {
            *slot = shape(EDGES.get(rng.next_u32() as usize % 16).copied().unwrap_or(rng.next_u64()));
        }
        let [a, b, c] = inputs;
        for (i, &got) in words(&vector(a, b, c)).iter().enumerate() {
            let a = words(&a)[i];
            let b = words(&b)[i];
            let c = words(&c)[i];
            assert_eq!(got, word(a, b, c), "{name} of {a:#x}, {b:#x}, {c:#x}");
        }
    }
}

macro_rules! binary {
    ($token:expr, $shape:expr, $($name:ident)*) => {$(
        agrees(stringify!($name), $shape, |a, b, _| $token.$name(a, b), |a, b, _| Portable.$name(a, b));
    )*};
}

fn integers<L: Lanes>(l: L) {
    binary!(l, |x| x, and and_not or xor add64 sub64 mul_halves mul_signed_halves blend_halves);
    binary!(l, |x| x, add32 sub32 mul32 min32 add16 sub16 min16 mul_low16 mul_high16 sub8 min8);
    binary!(l, |x| x & 0x7f7f_7f7f_7f7f_7f7f, mul_pairs);
    binary!(l, |x| x & 0x00ff_00ff_00ff_00ff, pair_bytes);
    let entry = |byte: u8| (byte % 16).wrapping_mul(37) ^ 0xa5;
    let mut table = L::V::zeroed();
    (0..).zip(bytes_of_mut(&mut table)).for_each(|(i, byte)| *byte = entry(i));
    let entries = |a: u64, _, _| u64::from_ne_bytes(a.to_ne_bytes().map(entry));
    agrees("look_up", |x| x & 0x0f0f_0f0f_0f0f_0f0f, |a, _, _| l.look_up(table, a), entries);
    agrees("splat16", |x| x, |_, _, _| l.splat16(0x8001), |_, _, _| 0x8001_8001_8001_8001);
    agrees("splat", |x| x, |_, _, _| l.splat(EDGES[4]), |_, _, _| EDGES[4]);
    for count in [0, 1, 32, 63] {
        agrees("shl64", |x| x, |a, _, _| l.shl64(a, count), |a, _, _| a << count);
        agrees("shr64", |x| x, |a, _, _| l.shr64(a, count), |a, _, _| a >> count);
        let count = count % 32;
        agrees("shl32", |x| x, |a, _, _| l.shl32(a, count), |a, _, _| Portable.shl32(a, count));
        agrees("shr32", |x| x, |a, _, _| l.shr32(a, count), |a, _, _| Portable.shr32(a, count));
    }
}

fn carryless<C: Carryless>(c: C) {
    for half in 0..2 {
        let model = |a, b, _| Portable.products(a, b)[half];
        agrees("products", |x| x, |a, b, _| c.halves(c.products(a, b))[half], model);
    }
}

fn fused<F: Fused>(f: F) {
    let real = |x: u64| (((x as i64) >> 14) as f64 + 0.5).to_bits();
    binary!(f, real, fadd fsub fmul);
    agrees("fmul_add", real, |a, b, c| f.fmul_add(a, b, c), |a, b, c| Portable.fmul_add(a, b, c));
    agrees("fmul_sub", real, |a, b, c| f.fmul_sub(a, b, c), |a, b, c| Portable.fmul_sub(a, b, c));
}

#[test]
fn arrays() {
    integers(super::portable::Arrays);
}

macro_rules! on_host {
    ($test:ident: $token:path, $($check:expr),+) => {
        #[test]
        fn $test() {
            match <$token>::new() {
                Some(token) => { $($check(token);)+ }
                // Written past the harness's capture, so that the skip is always seen.
                None => std::io::Write::write_all(
                    &mut std::io::stderr(),
                    concat!("skipped: this CPU lacks ", stringify!($test), "\n").as_bytes(),
                ).unwrap(),
            }
        }
    };
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::super::{WideMultiply, avx2, avx512, sse};
    use super::*;

    fn ifma(w: avx512::Avx512Ifma) {
        let product = |a: u64, b: u64| u128::from(a << 12 >> 12) * u128::from(b << 12 >> 12);
        agrees("mul_low", |x| x, |a, b, _| w.mul_low(a, b), |a, b, _| product(a, b) as u64 & ((1 << 52) - 1));
        agrees("mul_high", |x| x, |a, b, _| w.mul_high(a, b), |a, b, _| (product(a, b) >> 52) as u64);
        binary!(w, |x| x, min64);
    }

    on_host!(sse41: sse::Sse, integers);
    on_host!(sse_pclmulqdq: sse::SseClmul, carryless);
    on_host!(avx2_fma: avx2::Avx2, integers, fused);
    on_host!(avx2_pclmulqdq: avx2::Avx2Clmul, carryless);
    on_host!(avx2_vpclmulqdq: avx2::Avx2Vpclmul, carryless);
    on_host!(avx512_bw: avx512::Avx512, integers, fused);
    on_host!(avx512_vpclmulqdq: avx512::Avx512Vpclmul, carryless);
    on_host!(avx512_ifma: avx512::Avx512Ifma, ifma);
}

#[cfg(target_arch = "aarch64")]
mod arm {
    use super::super::neon;
    use super::*;

    on_host!(neon_fma: neon::Neon, integers, fused);
    on_host!(neon_pmull: neon::NeonPmull, carryless);
}
