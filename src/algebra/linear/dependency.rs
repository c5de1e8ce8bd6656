//! The first linear relation in a list of vectors.

use crate::algebra::{Dense, Echelon, Field, Residue};

/// The factors by which the shortest start of the list that is dependent sums to 0. The last is 1.
/// There are at most `count` vectors, each with at most `len` entries.
pub fn first_dependency(
    field: &Field,
    vectors: impl Iterator<Item = Vec<Residue>>,
    count: usize,
    len: usize,
) -> Option<Vec<Residue>> {
    // The low entries record which vectors a row is made of.
    let mut rows = Echelon::new(count + len);
    for (i, vector) in vectors.take(count).enumerate() {
        let mut entries = vec![Residue::zero(); count];
        entries[i] = Residue::one();
        entries.extend(vector);
        let reduced: Dense = rows.reduce(Dense::new(field, entries));
        if reduced.degree() < count {
            return Some(reduced.coefficients().to_vec());
        }
        rows.insert(reduced).ok()?;
    }
    None
}
