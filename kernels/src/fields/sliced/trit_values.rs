//! The values of bit-sliced trits with GFNI, whose product by a matrix also transposes 8 x 8 bits.

use std::arch::x86_64::__m512i as V;

use super::trits::{BYTE_TRITS, PART_BYTES};
use crate::fields::byte_planes::shuffled;
use crate::fields::from_lanes;
use crate::lanes::avx512::IceLake;
use crate::lanes::{BitMatrices, Extends, Lanes, NibbleTables, PairProducts, Token};

/// Elements in a plane, and those whose values fill a vector.
const COUNT: usize = 512;
const RUN: usize = 16;

/// The values of up to four digits. The 128-bit lane j of vector k has those of the run 8j + k.
#[inline(always)]
fn bytes(token: IceLake, digits: &[[V; 2]]) -> [V; 8] {
    let l = token.base();
    // The last row of a matrix gives the lowest bit.
    let mut rows = [l.splat(0); 8];
    for i in 0..BYTE_TRITS {
        if let Some(&[nonzero, negative]) = digits.get(i) {
            [rows[7 - 2 * i], rows[6 - 2 * i]] = [l.and_not(nonzero, negative), l.and(nonzero, negative)];
        }
    }
    let table = |weight: usize| from_lanes(|i| (weight * (i % 4 + i / 4 % 4 * 3)) as u8);
    let mut bytes = shuffled::<_, 8, 3>(token, &rows);
    for byte in &mut bytes {
        let pairs = token.mul_bytes(l.splat(0x8040_2010_0804_0201), *byte);
        let low = token.look_up_nibbles(table(1), pairs);
        *byte = l.add16(low, token.look_up_nibbles(table(9), l.shr64(pairs, 4)));
    }
    bytes
}

/// Gives `take` each element's code, with the value of its digits, which are at most twenty.
#[inline(always)]
pub fn each_value<T>(token: IceLake, digits: &[[V; 2]], codes: &mut [T], take: impl Fn(&mut T, u32)) {
    enable!(token, || {
        each_run(token, digits, |start, values| {
            codes[start..][..RUN].iter_mut().zip(values).for_each(|(code, value)| take(code, value));
        });
    });
}

/// Gives the place of each run of elements, with their values.
#[inline(always)]
fn each_run(token: IceLake, digits: &[[V; 2]], mut take: impl FnMut(usize, [u32; RUN])) {
    let l = token.base();
    let mut groups = [[l.splat(0); 8]; PART_BYTES];
    for (i, group) in groups.iter_mut().enumerate() {
        *group = bytes(token, digits.get(i * BYTE_TRITS..).unwrap_or(&[]));
    }
    // Interleaving then leaves each run in a vector of its own.
    let across = from_lanes(|i| (i % 4 * 4 + i / 4) as u32);
    for k in 0..8 {
        let mut bytes = [l.splat(0); PART_BYTES];
        for (byte, group) in bytes.iter_mut().zip(&groups) {
            *byte = token.permute32(group[k], across);
        }
        let lower = shuffled::<_, 4, 2>(token, &bytes[..4]);
        let top = shuffled::<_, 4, 2>(token, &bytes[4..]);
        for j in 0..4 {
            let pairs = l.mul_pairs(lower[j], l.splat16(81 << 8 | 1));
            let low = l.mul_pairs16(pairs, l.splat32((81 * 81) << 16 | 1));
            let values = l.add32(low, l.mul32(top[j], l.splat32(81u32.pow(4))));
            take(j * COUNT / 4 + k * RUN, bytemuck::cast(values));
        }
    }
}
