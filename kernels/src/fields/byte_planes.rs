//! Linear maps over F_2, on elements whose bytes are spread over *planes*.
//!
//! Plane b holds byte b of as many elements as a vector has bytes. GFNI multiplies a whole plane by one
//! 8 x 8 matrix of bits, so a map of 32 bits takes 16 instructions for 64 elements.

use std::marker::PhantomData;

use super::Line;
use super::row::{view, view_mut};
use crate::lanes::{BitMatrices, Lanes, Vector};
use crate::tuning::{CHAINS, GROUP_TERMS};

/// The most sets of planes in a step.
const MAX_SETS: usize = CHAINS / size_of::<u32>();

/// The steps that a recurrence remembers.
const REMEMBERED: usize = 2 * GROUP_TERMS;

/// Entry \[i\]\[j\] takes byte i of an element to byte j of its image.
pub type Matrix<const BYTES: usize> = [[u64; BYTES]; BYTES];

/// The map with these images of 1, x, x^2, ...
pub fn matrix<const BYTES: usize>(images: impl Iterator<Item = u64>) -> Matrix<BYTES> {
    // Each of these has the images of one byte's bits, as far as they fall in one byte.
    let mut columns = [[[0; 8]; BYTES]; BYTES];
    for (bit, image) in images.take(8 * BYTES).enumerate() {
        for (to, byte) in image.to_le_bytes().into_iter().take(BYTES).enumerate() {
            columns[bit / 8][to][bit % 8] = byte;
        }
    }
    columns.map(|row| row.map(|block| transposed(u64::from_le_bytes(block)).swap_bytes()))
}

/// Of an 8 x 8 matrix of bits.
fn transposed(matrix: u64) -> u64 {
    let corners = [(7, 0x00aa_00aa_00aa_00aa), (14, 0x0000_cccc_0000_cccc), (28, 0x0000_0000_f0f0_f0f0)];
    corners.into_iter().fold(matrix, |matrix, (distance, mask)| {
        let moved = (matrix ^ (matrix >> distance)) & mask;
        matrix ^ moved ^ (moved << distance)
    })
}

/// Interleaves the bytes of `WIDTH` vectors, of which the missing ones are 0. Each round rotates the bits
/// of a byte's place by one: those that pick the vector, and the four that pick the byte within 128 bits.
#[inline(always)]
pub fn shuffled<G: BitMatrices, const WIDTH: usize, const ROUNDS: usize>(
    token: G,
    vectors: &[Vector<G>],
) -> [Vector<G>; WIDTH] {
    let mut shuffled = [token.base().splat(0); WIDTH];
    shuffled[..vectors.len()].copy_from_slice(vectors);
    for _ in 0..ROUNDS {
        let before = shuffled;
        for i in 0..WIDTH / 2 {
            [shuffled[2 * i], shuffled[2 * i + 1]] = token.interleave8(before[i], before[WIDTH / 2 + i]);
        }
    }
    shuffled
}

type Planes<G, const BYTES: usize> = [Vector<G>; BYTES];

/// For elements of `BYTES` bytes, in lanes of type `W`.
#[derive(Clone, Copy)]
pub struct BytePlanes<G, W, const BYTES: usize>(G, PhantomData<W>);

impl<G: BitMatrices, W: Copy, const BYTES: usize> BytePlanes<G, W, BYTES> {
    /// The vectors whose elements fill one set of planes.
    const WIDTH: usize = size_of::<W>();
    /// The sets in a step.
    const SETS: usize = CHAINS / Self::WIDTH;

    pub fn new(token: G) -> Self {
        Self(token, PhantomData)
    }

    #[inline(always)]
    fn zeros<const N: usize>(self) -> [Vector<G>; N] {
        [self.0.base().splat(0); N]
    }

    #[inline(always)]
    fn split(self, vectors: &[Vector<G>]) -> Planes<G, BYTES> {
        let mut planes = self.zeros();
        match Self::WIDTH {
            4 => planes.copy_from_slice(&shuffled::<G, 4, 4>(self.0, &vectors[..4])[..BYTES]),
            _ => planes.copy_from_slice(&shuffled::<G, 8, 4>(self.0, &vectors[..8])[..BYTES]),
        }
        planes
    }

    #[inline(always)]
    fn join(self, planes: Planes<G, BYTES>, vectors: &mut [Vector<G>]) {
        match Self::WIDTH {
            4 => vectors[..4].copy_from_slice(&shuffled::<G, 4, 2>(self.0, &planes)),
            _ => vectors[..8].copy_from_slice(&shuffled::<G, 8, 3>(self.0, &planes)),
        }
    }

    #[inline(always)]
    fn add(self, mut a: Planes<G, BYTES>, b: Planes<G, BYTES>) -> Planes<G, BYTES> {
        for i in 0..BYTES {
            a[i] = self.0.base().xor(a[i], b[i]);
        }
        a
    }

    #[inline(always)]
    fn add_image(self, sum: &mut Planes<G, BYTES>, map: &Matrix<BYTES>, planes: Planes<G, BYTES>) {
        let l = self.0.base();
        for i in 0..BYTES {
            for j in 0..BYTES {
                sum[j] = l.xor(sum[j], self.0.mul_bytes(planes[i], l.splat(map[i][j])));
            }
        }
    }

    /// Sets `out` to the images of `elements`.
    pub fn apply(self, map: &Matrix<BYTES>, out: &mut [Line], elements: &[Line]) {
        enable!(self.0, move || {
            let sets = view(elements).chunks_exact(Self::WIDTH);
            for (out, vectors) in view_mut(out).chunks_exact_mut(Self::WIDTH).zip(sets) {
                let mut image = self.zeros();
                self.add_image(&mut image, map, self.split(vectors));
                self.join(image, out);
            }
        });
    }

    /// As [`Arithmetic::recurrence`](super::Arithmetic::recurrence), with the constants as maps. The latest
    /// steps stay in planes.
    pub fn recur(self, maps: &[Matrix<BYTES>], is_palindrome: bool, strip: &mut [Line]) {
        let order = maps.len() << u8::from(is_palindrome);
        let (given, later) = view_mut::<Vector<G>>(strip).split_at_mut(order * CHAINS);
        let (paired, single) = maps.split_at(if is_palindrome { maps.len() - 1 } else { 0 });
        enable!(self.0, move || {
            let mut past = [[self.zeros::<BYTES>(); MAX_SETS]; REMEMBERED];
            for (i, vectors) in given.chunks_exact(Self::WIDTH).enumerate() {
                past[i / Self::SETS][i % Self::SETS] = self.split(vectors);
            }
            for (first, step) in later.chunks_exact_mut(CHAINS).enumerate() {
                let y = |i: usize| &past[(first + i) % REMEMBERED];
                let mut sums = if is_palindrome { *y(0) } else { [self.zeros(); MAX_SETS] };
                // The newest step comes last, since it is the one to wait for.
                for (i, map) in single.iter().enumerate() {
                    let place = if is_palindrome { maps.len() } else { i };
                    for (sum, &planes) in sums[..Self::SETS].iter_mut().zip(y(place)) {
                        self.add_image(sum, map, planes);
                    }
                }
                for (i, map) in paired.iter().enumerate().rev() {
                    for (set, sum) in sums[..Self::SETS].iter_mut().enumerate() {
                        self.add_image(sum, map, self.add(y(i + 1)[set], y(order - i - 1)[set]));
                    }
                }
                for set in 0..Self::SETS {
                    past[(first + order) % REMEMBERED][set] = sums[set];
                    self.join(sums[set], &mut step[set * Self::WIDTH..]);
                }
            }
        });
    }
}
