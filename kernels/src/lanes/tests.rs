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
    let low = l.widen_bytes(&Vec::from_iter(0xe0..=0xff));
    let high = l.shl32(low, 24);
    let joined: Vec<u64> = (0xe0..).take(2 * L::WORDS).map(|byte| byte << 56 | byte).collect();
    assert_eq!(words(&l.join_halves(low, high)), joined);
    let select = |a: u64, b, c| a & b | !a & c;
    agrees("ternary", |x| x, |a, b, c| l.ternary::<0xca>(a, b, c), select);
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
    use super::super::{BitMatrices, NibbleTables, PairProducts, WideMultiply, avx2, avx512, sse};
    use super::*;

    fn pairs(l: impl PairProducts) {
        let digit = |word: u64, place: u32| word >> (16 * place) & 0xffff;
        let sum = |a, b, place| digit(a, place) * digit(b, place) + digit(a, place + 1) * digit(b, place + 1);
        let model = |a, b, _| sum(a, b, 2) << 32 | sum(a, b, 0);
        agrees("mul_pairs16", |x| x & 0x7fff_7fff_7fff_7fff, |a, b, _| l.mul_pairs16(a, b), model);
    }

    fn ifma(w: avx512::IceLake) {
        let product = |a: u64, b: u64| u128::from(a << 12 >> 12) * u128::from(b << 12 >> 12);
        let low = |sum: u64, a, b| sum.wrapping_add(product(a, b) as u64 & ((1 << 52) - 1));
        let high = |sum: u64, a, b| sum.wrapping_add((product(a, b) >> 52) as u64);
        agrees("add_low", |x| x, |sum, a, b| w.add_low(sum, a, b), low);
        agrees("add_high", |x| x, |sum, a, b| w.add_high(sum, a, b), high);
        binary!(w, |x| x, min64);
    }

    fn gfni(g: avx512::IceLake) {
        let image = |byte: u8, matrix: u64| {
            matrix
                .to_le_bytes()
                .iter()
                .fold(0, |image, row| image << 1 | ((row & byte).count_ones() % 2) as u8)
        };
        let images = |a: u64, matrix, _| u64::from_le_bytes(a.to_le_bytes().map(|byte| image(byte, matrix)));
        agrees("mul_bytes", |x| x, |a, matrices, _| g.mul_bytes(a, matrices), images);
        let bytes = |byte: &dyn Fn(usize) -> usize| {
            bytemuck::cast(std::array::from_fn::<u8, 64, _>(|place| byte(place) as u8))
        };
        for (half, mixed) in g.interleave8(bytes(&|i| i), bytes(&|i| 64 + i)).iter().enumerate() {
            assert_eq!(words(mixed), words(&bytes(&|i| i % 2 * 64 + i / 16 * 16 + 8 * half + i % 16 / 2)));
        }
        let lanes = |lane: fn(usize) -> u32| bytemuck::cast(std::array::from_fn::<u32, 16, _>(lane));
        for half in 0..2 {
            let ordered = |a, b, _| g.halves([g.first_products(a, b), g.second_products(a, b)])[half];
            agrees("ordered products", |x| x, ordered, |a, b, _| Portable.products(a, b)[half]);
        }
        let table = lanes(|i| 3 * i as u32);
        agrees("permute32", |x| x & 0xf_0000_000f, |a, _, _| g.permute32(table, a), |a, _, _| 3 * a);
        let [even, odd] = g.deinterleave32([lanes(|i| i as u32), lanes(|i| 16 + i as u32)]);
        assert_eq!(words(&even), words(&lanes(|i| (i - i % 4 + [0, 2, 16, 18][i % 4]) as u32)));
        assert_eq!(words(&odd), words(&lanes(|i| (i - i % 4 + [1, 3, 17, 19][i % 4]) as u32)));
        for count in [0, 1, 31] {
            let shifted = |high: u64, low: u64| ((high << 32 | low & 0xffff_ffff) << count) >> 32;
            let model = |a: u64, b: u64, _| shifted(a >> 32, b >> 32) << 32 | shifted(a, b);
            agrees("shl32_with", |x| x, |a, b, _| g.shl32_with(a, b, count), model);
            let model = |a, b, _| ((u128::from(a) << 64 | u128::from(b)) << (2 * count) >> 64) as u64;
            agrees("shl64_with", |x| x, |a, b, _| g.shl64_with(a, b, 2 * count), model);
        }
        let entries = bytemuck::cast(std::array::from_fn::<u8, 64, _>(|place| 3 * (place % 16) as u8));
        agrees(
            "look_up_nibbles",
            |x| x,
            |a, _, _| g.look_up_nibbles(entries, a),
            |a, _, _| 3 * (a & 0x0f0f_0f0f_0f0f_0f0f),
        );
    }

    on_host!(sse41: sse::Sse, integers);
    on_host!(sse_pclmulqdq: sse::SseClmul, carryless);
    on_host!(avx2_fma: avx2::Avx2, integers, fused, pairs);
    on_host!(avx2_pclmulqdq: avx2::Avx2Clmul, carryless);
    on_host!(avx2_vpclmulqdq: avx2::Avx2Vpclmul, carryless);
    on_host!(avx512_bw: avx512::Avx512, integers, fused, pairs);
    on_host!(avx512_ice_lake: avx512::IceLake, carryless, ifma, gfni);
}

#[cfg(target_arch = "aarch64")]
mod arm {
    use super::super::neon;
    use super::*;

    on_host!(neon_fma: neon::Neon, integers, fused);
    on_host!(neon_pmull: neon::NeonPmull, carryless);
}
