//! GF(2^n) for n up to 32, with products by constants as matrices over F_2.
//!
//! GFNI multiplies bytes by 8 x 8 matrices, and a linear map of 32 bits is 4 x 4 of those. That takes a
//! quarter of the time of a carry-less product, and needs no reduction. Other products are those of
//! [`clmul`](super::clmul).

use std::iter::successors;

use super::clmul::Clmul;
use super::packed::{Packed, PackedRows};
use super::row::{view, view_mut};
use super::{Arithmetic, Line, LinearMap, Recurrence, from_lanes};
use crate::lanes::{BitMatrices, Carryless, Lanes, Token, Vector};
use crate::scalar::WordField;
use crate::tuning::CHAINS;

/// The bytes of an element, and the elements whose bytes share a matrix.
const BYTES: usize = 4;
const RUN: usize = 8;

#[derive(Clone, Copy)]
struct Gfni<G, const TAPS: usize>(Clmul<G, u32, TAPS>);

pub fn new<G: Carryless + BitMatrices>(token: G, field: &WordField) -> Option<Box<dyn Arithmetic>> {
    fn with<G: Carryless + BitMatrices, const TAPS: usize>(
        token: G,
        field: &WordField,
    ) -> Option<Box<dyn Arithmetic>> {
        Some(Box::new(PackedRows(Gfni::<G, TAPS>(Clmul::new(token, field)?))))
    }
    with::<G, 1>(token, field).or_else(|| with::<G, 3>(token, field))
}

/// A linear map. In vector r, 64-bit lane b takes byte b of an element to byte b + r, both modulo 4.
type Matrix<G> = [Vector<G>; BYTES];

/// The map with these images of 1, x, x^2, ...
fn matrix<G: BitMatrices>(images: impl Iterator<Item = u64>) -> Matrix<G> {
    // Each of these has the images of one byte's bits, as far as they fall in one byte.
    let mut columns = [[[0; RUN]; BYTES]; BYTES];
    for (bit, image) in images.take(8 * BYTES).enumerate() {
        for (to, byte) in (image as u32).to_le_bytes().into_iter().enumerate() {
            columns[bit / 8][to][bit % 8] = byte;
        }
    }
    std::array::from_fn(|r| {
        let blocks: [u64; BYTES] =
            std::array::from_fn(|b| transposed(u64::from_le_bytes(columns[b][(b + r) % BYTES])).swap_bytes());
        from_lanes(|lane| blocks[lane % BYTES])
    })
}

/// Of an 8 x 8 matrix of bits.
fn transposed(matrix: u64) -> u64 {
    let corners = [(7, 0x00aa_00aa_00aa_00aa), (14, 0x0000_cccc_0000_cccc), (28, 0x0000_0000_f0f0_f0f0)];
    corners.into_iter().fold(matrix, |matrix, (distance, mask)| {
        let moved = (matrix ^ (matrix >> distance)) & mask;
        matrix ^ moved ^ (moved << distance)
    })
}

/// The moves of bytes before and after a product by a [`Matrix`].
#[derive(Clone, Copy)]
struct Moves<G: BitMatrices> {
    token: G,
    /// Puts byte b of eight elements into 64-bit lane b.
    inwards: Vector<G>,
    /// For each vector of a matrix, puts the bytes of its product where they belong.
    outwards: [Vector<G>; BYTES],
}

impl<G: BitMatrices> Moves<G> {
    #[inline(always)]
    fn new(token: G) -> Self {
        let start = |place: usize| place - place % (RUN * BYTES);
        let inwards = from_lanes(|i| (start(i) + i % RUN * BYTES + i / RUN % BYTES) as u8);
        let outwards =
            |r: usize| from_lanes(|i| (start(i) + (i + BYTES - r) % BYTES * RUN + i / BYTES % RUN) as u8);
        Self { token, inwards, outwards: std::array::from_fn(outwards) }
    }

    /// `sum` plus the image of each vector under its map.
    #[inline(always)]
    fn add_images<const N: usize>(
        self,
        mut sum: Vector<G>,
        maps: &[Matrix<G>; N],
        vectors: [Vector<G>; N],
    ) -> Vector<G> {
        let g = self.token;
        let l = g.base();
        let mut parts = [l.splat(0); BYTES];
        for (map, vector) in maps.iter().zip(vectors) {
            let bytes = g.permute_bytes(vector, self.inwards);
            for (part, &blocks) in parts.iter_mut().zip(map) {
                *part = l.xor(*part, g.mul_bytes(bytes, blocks));
            }
        }
        for (part, places) in parts.into_iter().zip(self.outwards) {
            sum = l.xor(sum, g.permute_bytes(part, places));
        }
        sum
    }

    /// As [`Arithmetic::recurrence`], with the constants as maps.
    fn recur<const N: usize>(self, maps: &[Matrix<G>], is_palindrome: bool, strip: &mut [Line]) {
        let maps: [Matrix<G>; N] = maps.try_into().expect("N maps");
        enable!(self.token, move || {
            let l = self.token.base();
            let strip = view_mut::<Vector<G>>(strip);
            let mut factors = [l.splat(0); N];
            if is_palindrome {
                for next in 2 * N * CHAINS..strip.len() {
                    let y = &mut strip[next - 2 * N * CHAINS..next + 1];
                    for i in 1..N {
                        factors[i - 1] = l.xor(y[i * CHAINS], y[(2 * N - i) * CHAINS]);
                    }
                    factors[N - 1] = y[N * CHAINS];
                    y[2 * N * CHAINS] = self.add_images(y[0], &maps, factors);
                }
            } else {
                for next in N * CHAINS..strip.len() {
                    let y = &mut strip[next - N * CHAINS..next + 1];
                    for i in 0..N {
                        factors[i] = y[i * CHAINS];
                    }
                    y[N * CHAINS] = self.add_images(l.splat(0), &maps, factors);
                }
            }
        });
    }
}

impl<G: Carryless + BitMatrices, const TAPS: usize> Packed for Gfni<G, TAPS> {
    type V = Vector<G>;
    type Code = u32;
    const COUNT: usize = Clmul::<G, u32, TAPS>::COUNT;

    fn token(self) -> impl Token {
        self.0.token
    }

    #[inline(always)]
    fn load(self, codes: &[u64]) -> Self::V {
        self.0.load(codes)
    }

    #[inline(always)]
    fn add(self, a: Self::V, b: Self::V) -> Self::V {
        self.0.add(a, b)
    }

    #[inline(always)]
    fn sub(self, a: Self::V, b: Self::V) -> Self::V {
        self.0.sub(a, b)
    }

    /// The high halves of two 64-bit lanes have their product in the high half of 128 bits, so no factor
    /// is shifted. Shifts would compete with the reduction for their units.
    #[inline(always)]
    fn dot<const N: usize>(self, pairs: [(Self::V, Self::V); N]) -> Self::V {
        let g = self.0.token;
        let l = g.base();
        let mut sum = [l.splat(0); 2];
        for (a, b) in pairs {
            for half in [l.splat(0xffff_ffff), l.splat(0xffff_ffff << 32)] {
                let products = g.products(l.and(a, half), l.and(b, half));
                sum = [l.xor(sum[0], products[0]), l.xor(sum[1], products[1])];
            }
        }
        let [low, high] = g.deinterleave32(sum);
        self.0.reduce(low, g.shl32_with(high, low, 32 - self.0.n))
    }

    fn linear(self, images: &[u64]) -> LinearMap<'static> {
        let moves = Moves::new(self.0.token);
        let map = [matrix::<G>(images.iter().copied())];
        Box::new(move |out, elements| {
            enable!(moves.token, move || {
                for (out, &vector) in view_mut(out).iter_mut().zip(view(elements)) {
                    *out = moves.add_images(moves.token.base().splat(0), &map, [vector]);
                }
            });
        })
    }

    fn recurrence<'a>(self, constants: &[u64], is_palindrome: bool) -> Recurrence<'a> {
        let moves = Moves::new(self.0.token);
        let map =
            |&constant: &u64| matrix::<G>(successors(Some(constant), |&image| Some(self.0.times_x(image))));
        let maps: Vec<_> = constants.iter().map(map).collect();
        let recur = match maps.len() {
            1 => Moves::recur::<1>,
            2 => Moves::recur::<2>,
            3 => Moves::recur::<3>,
            4 => Moves::recur::<4>,
            count => unreachable!("a recurrence of {count} terms"),
        };
        Box::new(move |strip, _| recur(moves, &maps, is_palindrome, strip))
    }
}
