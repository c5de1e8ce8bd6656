//! What the [`hankel`](crate::fields::extension::hankel) products of trits share: rows are summed a tile at a
//! time, for one vector of elements after another.

use super::trits::Trit;
use crate::fields::Line;
use crate::fields::extension::hankel::{ROOM, Stages};
use crate::fields::row::{starts, view, view_mut};
use crate::lanes::{Lanes, Token};
use crate::scatter::ScatterBatch;

/// From this degree on, the rows of a matrix fall into tiles of 4 or 5, and also into tiles of 6 to 9.
pub const MIN_TILED_DEGREE: usize = 12;

/// The rows in each of the fewest tiles of at most `most`, as even as can be.
pub fn tiles(rows: usize, most: usize) -> Vec<usize> {
    let count = rows.div_ceil(most);
    (0..count).map(|tile| (rows + tile) / count).collect()
}

/// The [`Stages`] of a product, for one vector of elements.
pub trait Tiled: Send + Sync {
    type L: Lanes;

    fn lanes(&self) -> Self::L;
    fn degree(&self) -> usize;
    fn expand_one(&self, matrix: &mut [Trit<Self::L>], factor: &[Trit<Self::L>]);
    fn apply_one(&self, out: &mut [Trit<Self::L>], element: &[Trit<Self::L>], matrix: &mut [Trit<Self::L>]);
}

impl<T: Tiled> Stages for T {
    /// Keys cost more in these loops than they do on their own.
    fn scatters(&self) -> bool {
        false
    }

    fn expand(&self, matrices: &mut [Line], factors: &[Line]) {
        let n = self.degree();
        enable!(self.lanes(), move || {
            let (matrices, factors) = (view_mut(matrices), view(factors));
            for start in starts(factors.len(), n) {
                self.expand_one(&mut matrices[ROOM * start..], &factors[start..][..n]);
            }
        });
    }

    fn apply(&self, out: &mut [Line], elements: &[Line], matrices: &mut [Line], _: &mut ScatterBatch<u32>) {
        let n = self.degree();
        enable!(self.lanes(), move || {
            let (out, elements, matrices) = (view_mut(out), view(elements), view_mut(matrices));
            for start in starts(out.len(), n) {
                let matrix = &mut matrices[ROOM * start..];
                self.apply_one(&mut out[start..][..n], &elements[start..][..n], matrix);
            }
        });
    }
}
