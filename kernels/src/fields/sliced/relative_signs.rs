//! The stages of a [`hankel`](crate::fields::extension::hankel) product of trits, at four ternary
//! instructions a term.
//!
//! A sum keeps its sign relative to that of its latest term, so each term is 0 or 1. From one term to
//! the next, that sign flips where the sign of just one factor changes.

use super::tiled::{Tiled, tiles};
use super::trits::{Trit, Trits};
use crate::fields::coefficients::Digits;
use crate::fields::convolve::Products;
use crate::fields::extension::hankel::Trinomial;
use crate::lanes::Lanes;
use crate::memory;

/// The most rows that are summed in registers at once.
const TILE: usize = 9;

/// Tables for [`Lanes::ternary`], from those of its operands.
const A: i32 = 0xf0;
const B: i32 = 0xcc;
const C: i32 = 0xaa;
const XOR: i32 = A ^ B ^ C;
const SELECT: i32 = A & B | !A & C;
/// Whether a + b is not zero, where b has the sign c.
const IS_NONZERO: i32 = (A | B) & !(A & B & C);

/// `[nonzero, change]`, where the sign changes from that of the trit before.
type Relative<L> = [<L as Lanes>::V; 2];

/// A matrix has room for 2n values as [`Relative`], and then for their signs.
pub struct RelativeSigns<L> {
    trits: Trits<L>,
    modulus: Trinomial,
    places: Vec<usize>,
    /// The rows in each tile.
    tiles: Vec<usize>,
}

impl<L: Lanes> RelativeSigns<L> {
    pub fn new(trits: Trits<L>, modulus: Trinomial) -> Self {
        Self { trits, modulus, places: modulus.places(), tiles: tiles(modulus.degree, TILE) }
    }

    /// The sum after the term `x * y`.
    #[inline(always)]
    fn add_term(&self, [nonzero, negative]: Trit<L>, x: Relative<L>, y: Relative<L>) -> Trit<L> {
        let l = self.trits.0;
        let negative = l.ternary::<XOR>(negative, x[1], y[1]);
        let term = l.and(x[0], y[0]);
        // 0 + 1 is positive, 1 + 1 is negative, and -1 + 1 has no sign.
        [l.ternary::<IS_NONZERO>(term, nonzero, negative), l.ternary::<SELECT>(term, nonzero, negative)]
    }

    /// Writes R rows from `first` on.
    #[inline(always)]
    fn tile<const R: usize>(
        &self,
        out: &mut [Trit<L>],
        first: usize,
        element: &[Trit<L>],
        matrix: &[Trit<L>],
    ) {
        let l = self.trits.0;
        let n = element.len();
        let values = &matrix[first..][..n + R - 1];
        let mut sums = [self.trits.splat(0); R];
        let (single, pairs) = element.as_rchunks::<2>();
        let mut last = element[0][1];
        if let [[nonzero, _]] = *single {
            for (sum, value) in sums.iter_mut().zip(values) {
                sum[0] = l.and(nonzero, value[0]);
            }
        }
        // A division goes to the next element on its way out, and to the last one on its way back.
        let neighbour = if first == 0 { n as isize } else { -(n as isize) };
        // Two digits share the loads of the values.
        for (pair @ &[x, next], values) in pairs.iter().zip(values[single.len()..].windows(R + 1).step_by(2))
        {
            for vector in pair.as_flattened() {
                memory::prefetch_near(std::ptr::from_ref(vector).wrapping_offset(2 * neighbour));
            }
            let relative = [[x[0], l.xor(x[1], last)], [next[0], l.xor(next[1], x[1])]];
            last = next[1];
            for (r, sum) in sums.iter_mut().enumerate() {
                *sum = self.add_term(*sum, relative[0], values[r]);
                *sum = self.add_term(*sum, relative[1], values[r + 1]);
            }
        }
        let signs = &matrix[2 * n..].as_flattened()[first + n - 1..][..R];
        for (r, &place) in self.places[first..][..R].iter().enumerate() {
            out[place] = [sums[r][0], l.ternary::<XOR>(sums[r][1], last, signs[r])];
        }
    }
}

impl<L: Lanes> Tiled for RelativeSigns<L> {
    type L = L;

    fn lanes(&self) -> L {
        self.trits.0
    }

    fn degree(&self) -> usize {
        self.modulus.degree
    }

    #[inline(always)]
    fn expand_one(&self, matrix: &mut [Trit<L>], factor: &[Trit<L>]) {
        let t = self.trits;
        let l = t.0;
        let Trinomial { degree: n, constant, coefficient, exponent } = self.modulus;
        let (values, signs) = matrix.split_at_mut(2 * n);
        let signs = &mut signs.as_flattened_mut()[..2 * n];
        let [constant, coefficient] = [constant, coefficient].map(|c| t.splat(c));
        let mut last = l.splat(0);
        for (m, &place) in self.places.iter().enumerate() {
            let [nonzero, sign] = factor[place];
            let sign = if m < exponent { l.xor(sign, constant[1]) } else { sign };
            values[m] = [nonzero, l.xor(sign, last)];
            signs[m] = sign;
            last = sign;
        }
        for m in 0..n - 1 {
            let far = [values[m][0], l.xor(signs[m], constant[1])];
            let [nonzero, sign] = t.mul_add(far, [values[m + exponent][0], signs[m + exponent]], coefficient);
            values[n + m] = [nonzero, l.xor(sign, last)];
            signs[n + m] = sign;
            last = sign;
        }
    }

    #[inline(always)]
    fn apply_one(&self, out: &mut [Trit<L>], element: &[Trit<L>], matrix: &mut [Trit<L>]) {
        let mut first = 0;
        for &rows in &self.tiles {
            match rows {
                6 => self.tile::<6>(out, first, element, matrix),
                7 => self.tile::<7>(out, first, element, matrix),
                8 => self.tile::<8>(out, first, element, matrix),
                _ => self.tile::<TILE>(out, first, element, matrix),
            }
            first += rows;
        }
        for digit in &mut out[..self.modulus.scaled()] {
            *digit = self.trits.mul(*digit, self.trits.splat(2));
        }
    }
}

#[cfg(test)]
mod tests {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::{Rng, SeedableRng};

    use super::super::tiled::MIN_TILED_DEGREE;
    use super::*;
    use crate::fields::extension;
    use crate::lanes::portable::Portable;
    use crate::scalar::WordField;

    /// With ternary logic in software, so that every host tests these stages.
    #[test]
    fn products_are_exact_at_every_degree() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for field in (MIN_TILED_DEGREE..).map_while(|degree| WordField::new(3, degree)) {
            let Some(modulus) = Trinomial::of(&field) else { continue };
            let stages = Box::new(RelativeSigns::new(Trits(Portable), modulus));
            let a = extension::with_stages(Trits(Portable), &field, Some(stages)).unwrap();
            let q = field.order();
            let mut pick =
                |_| [0, 1, q - 1].get(rng.next_u32() as usize % 8).map_or(rng.next_u64() % q, |&x| x);
            let [x, y] = [(); 2].map(|()| (0..a.lanes()).map(&mut pick).collect::<Vec<_>>());
            let mut products = a.row();
            a.mul(&mut products, &a.elements(&x), &a.elements(&y));
            let right: Vec<_> = x.iter().zip(&y).map(|(&x, &y)| field.mul(x, y)).collect();
            assert_eq!(a.codes(&products), right, "{field:?}");
        }
    }
}
