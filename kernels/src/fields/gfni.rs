//! GF(2^n) for n up to 48, with products by constants as matrices over F_2.
//!
//! GFNI multiplies bytes by 8 x 8 matrices, and a linear map of 32 bits is 4 x 4 of those. That takes a
//! quarter of the time of a carry-less product, and needs no reduction. Other products are those of
//! [`clmul`](super::clmul).

use std::iter::successors;

use super::clmul::{Clmul, Word};
use super::packed::{Packed, PackedRows};
use super::row::{view, view_mut};
use super::{Arithmetic, Line, LinearMap, Recurrence, from_lanes};
use crate::lanes::{BitMatrices, Carryless, Lanes, Token, Vector};
use crate::scalar::WordField;
use crate::tuning::CHAINS;

/// The elements whose bytes share a matrix.
const RUN: usize = 8;

/// An element has `BYTES` bytes, in a lane of type `W`.
#[derive(Clone, Copy)]
struct Gfni<G, W, const BYTES: usize, const TAPS: usize>(Clmul<G, W, TAPS>);

pub fn new<G: Carryless + BitMatrices>(token: G, field: &WordField) -> Option<Box<dyn Arithmetic>> {
    fn with<G: Carryless + BitMatrices, W: Word, const BYTES: usize>(
        token: G,
        field: &WordField,
    ) -> Option<Box<dyn Arithmetic>> {
        match Clmul::new(token, field) {
            Some(trinomial) => Some(Box::new(PackedRows(Gfni::<G, W, BYTES, 1>(trinomial)))),
            None => Some(Box::new(PackedRows(Gfni::<G, W, BYTES, 3>(Clmul::new(token, field)?)))),
        }
    }
    match field.degree.div_ceil(8) {
        ..=4 => with::<G, u32, 4>(token, field),
        5 => with::<G, u64, 5>(token, field),
        6 => with::<G, u64, 6>(token, field),
        _ => None,
    }
}

/// A linear map. In vector r, 64-bit lane b takes byte b of an element to byte b + r, modulo `BYTES`.
type Matrix<G, const BYTES: usize> = [Vector<G>; BYTES];

/// The map with these images of 1, x, x^2, ... It takes the unused bytes of a lane to 0.
fn matrix<G: BitMatrices, W: Word, const BYTES: usize>(
    images: impl Iterator<Item = u64>,
) -> Matrix<G, BYTES> {
    // Each of these has the images of one byte's bits, as far as they fall in one byte.
    let mut columns = [[[0; RUN]; BYTES]; BYTES];
    for (bit, image) in images.take(8 * BYTES).enumerate() {
        for (to, byte) in image.to_le_bytes().into_iter().take(BYTES).enumerate() {
            columns[bit / 8][to][bit % 8] = byte;
        }
    }
    std::array::from_fn(|r| {
        let blocks: [u64; BYTES] =
            std::array::from_fn(|b| transposed(u64::from_le_bytes(columns[b][(b + r) % BYTES])).swap_bytes());
        from_lanes(|lane| blocks.get(lane % size_of::<W>()).copied().unwrap_or(0))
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
struct Moves<G: BitMatrices, const BYTES: usize> {
    token: G,
    /// Puts byte b of eight elements into 64-bit lane b.
    inwards: Vector<G>,
    /// For each vector of a matrix, puts the bytes of its product where they belong.
    outwards: [Vector<G>; BYTES],
}

impl<G: BitMatrices, const BYTES: usize> Moves<G, BYTES> {
    #[inline(always)]
    fn new<W: Word>(token: G) -> Self {
        let width = size_of::<W>();
        let start = |place: usize| place - place % (RUN * width);
        let inwards = from_lanes(|i| (start(i) + i % RUN * width + i / RUN % width) as u8);
        let source = |byte: usize, r: usize| if byte < BYTES { (byte + BYTES - r) % BYTES } else { byte };
        let outwards =
            |r: usize| from_lanes(|i| (start(i) + source(i % width, r) * RUN + i / width % RUN) as u8);
        Self { token, inwards, outwards: std::array::from_fn(outwards) }
    }

    /// `sum` plus the image of each vector under its map.
    #[inline(always)]
    fn add_images<const N: usize>(
        self,
        mut sum: Vector<G>,
        maps: &[Matrix<G, BYTES>; N],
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
    fn recur<const N: usize>(self, maps: &[Matrix<G, BYTES>], is_palindrome: bool, strip: &mut [Line]) {
        let maps: [Matrix<G, BYTES>; N] = maps.try_into().expect("N maps");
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

impl<G: Carryless + BitMatrices, W: Word, const BYTES: usize, const TAPS: usize> Packed
    for Gfni<G, W, BYTES, TAPS>
{
    type V = Vector<G>;
    type Code = W;
    const COUNT: usize = Clmul::<G, W, TAPS>::COUNT;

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
        if size_of::<W>() == 8 {
            return self.0.dot(pairs);
        }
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
        let moves = Moves::new::<W>(self.0.token);
        let map = [matrix::<G, W, BYTES>(images.iter().copied())];
        Box::new(move |out, elements| {
            enable!(moves.token, move || {
                for (out, &vector) in view_mut(out).iter_mut().zip(view(elements)) {
                    *out = moves.add_images(moves.token.base().splat(0), &map, [vector]);
                }
            });
        })
    }

    fn recurrence<'a>(self, constants: &[u64], is_palindrome: bool) -> Recurrence<'a> {
        let moves = Moves::new::<W>(self.0.token);
        let map = |&constant: &u64| {
            matrix::<G, W, BYTES>(successors(Some(constant), |&image| Some(self.0.times_x(image))))
        };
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
