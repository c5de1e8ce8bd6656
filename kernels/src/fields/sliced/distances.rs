//! The stages of a [`hankel`](crate::fields::extension::hankel) product of trits, at six instructions a term.
//!
//! Modulo 3, xy = (x - y)^2 - x^2 - y^2, and (x - y)^2 is one bit: whether x and y differ. That bit
//! takes three instructions, and counting it three more, where a product and a sum take eight. The
//! squares are summed once for each factor, and each row starts from minus those sums.

use super::tiled::{Tiled, tiles};
use super::trits::{Trit, Trits};
use crate::fields::coefficients::Digits;
use crate::fields::convolve::Products;
use crate::fields::extension::hankel::Trinomial;
use crate::lanes::Lanes;
use crate::memory;

/// The most rows that are summed in registers at once.
const TILE: usize = 5;

/// `[zero, negative]`, where the sign of a zero is free.
type Count<L> = [<L as Lanes>::V; 2];

/// A matrix is 4n trits: its values with no sign on a zero, one unused, for each row the alternating
/// sum of their squares, and room for the other factor.
pub struct Distances<L> {
    trits: Trits<L>,
    modulus: Trinomial,
    places: Vec<usize>,
    /// The rows in each tile.
    tiles: Vec<usize>,
}

impl<L: Lanes> Distances<L> {
    pub fn new(trits: Trits<L>, modulus: Trinomial) -> Self {
        Self { trits, modulus, places: modulus.places(), tiles: tiles(modulus.degree, TILE) }
    }

    /// -(count + 1 + bit).
    #[inline(always)]
    fn tally(&self, [zero, negative]: Count<L>, bit: L::V) -> Count<L> {
        let l = self.trits.0;
        // In this order each result can take the register that it replaces.
        let flipped = l.xor(negative, bit);
        let negative = l.xor(zero, bit);
        [l.and_not(flipped, zero), negative]
    }

    /// From a trit to its count, or back.
    #[inline(always)]
    fn recode(&self, [flag, negative]: [L::V; 2]) -> [L::V; 2] {
        let l = self.trits.0;
        [l.xor(flag, l.splat(u64::MAX)), negative]
    }

    /// The product with 1 or -1, with no sign on a zero.
    #[inline(always)]
    fn strict(&self, [nonzero, negative]: Trit<L>, is_negated: bool) -> Trit<L> {
        let l = self.trits.0;
        [nonzero, if is_negated { l.and_not(nonzero, negative) } else { l.and(nonzero, negative) }]
    }

    /// Writes R rows from `first` on. `signed` has the digits with the signs that their tallies will undo.
    #[inline(always)]
    fn tile<const R: usize>(&self, out: &mut [Trit<L>], first: usize, operands: Operands<L>) {
        let l = self.trits.0;
        let Operands { signed, start, matrix } = operands;
        let n = signed.len();
        let mut counts = [start; R];
        for (count, &squares) in counts.iter_mut().zip(&matrix[2 * n + first..][..R]) {
            *count = self.recode(self.trits.sub(start, squares));
        }
        let differs = |x: Trit<L>, y: Trit<L>| l.or(l.xor(x[0], y[0]), l.xor(x[1], y[1]));
        let values = &matrix[first..][..n + R - 1];
        for (&x, values) in signed.iter().zip(values.windows(R)) {
            for (count, &y) in counts.iter_mut().zip(values) {
                *count = self.tally(*count, differs(x, y));
            }
        }
        for (count, &place) in counts.into_iter().zip(&self.places[first..][..R]) {
            out[place] = self.recode(count);
        }
    }
}

#[derive(Clone, Copy)]
struct Operands<'a, L: Lanes> {
    signed: &'a [Trit<L>],
    /// Minus the alternating sum of one more than the squares of the digits.
    start: Trit<L>,
    matrix: &'a [Trit<L>],
}

impl<L: Lanes> Tiled for Distances<L> {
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
        let Trinomial { degree: n, constant, coefficient, exponent } = self.modulus;
        let (values, squares) = matrix.split_at_mut(2 * n);
        let square = |[nonzero, _]: Trit<L>| [nonzero, t.splat(0)[1]];
        let mut sum = t.splat(0);
        for (m, &place) in self.places.iter().enumerate().rev() {
            values[m] = self.strict(factor[place], m < self.modulus.scaled());
            sum = t.sub(square(values[m]), sum);
        }
        squares[0] = sum;
        let [constant, coefficient, newest] = [constant, coefficient, 2 - n as u64 % 2].map(|c| t.splat(c));
        for m in 0..n - 1 {
            let next = t.mul_add(t.mul(values[m], constant), values[m + exponent], coefficient);
            values[n + m] = self.strict(next, false);
            sum = t.sub(t.mul_add(square(values[m]), square(next), newest), sum);
            squares[m + 1] = sum;
        }
    }

    #[inline(always)]
    fn apply_one(&self, out: &mut [Trit<L>], element: &[Trit<L>], matrix: &mut [Trit<L>]) {
        let n = element.len();
        let (matrix, signed) = matrix.split_at_mut(3 * n);
        let mut squares = self.recode(self.trits.splat(0));
        for (i, (signed, &digit)) in signed.iter_mut().zip(element).enumerate().rev() {
            // A division goes to the next element on its way out, and to the last one on its way back.
            memory::prefetch_near(element.as_ptr().wrapping_add(i + n));
            memory::prefetch_near(element.as_ptr().wrapping_add(i).wrapping_sub(n));
            *signed = self.strict(digit, (n - i) % 2 == 1);
            squares = self.tally(squares, digit[0]);
        }
        let operands = Operands { signed: &signed[..n], start: self.recode(squares), matrix };
        let mut first = 0;
        for &rows in &self.tiles {
            match rows {
                4 => self.tile::<4>(out, first, operands),
                _ => self.tile::<TILE>(out, first, operands),
            }
            first += rows;
        }
        for digit in &mut out[..self.modulus.scaled()] {
            *digit = self.strict(*digit, true);
        }
    }
}
