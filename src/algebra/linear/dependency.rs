//! The first linear relation in a list of vectors.

use crate::algebra::{Coefficients, Dense, Echelon};

/// The factors by which the shortest start of the list that is dependent sums to 0. The last is 1.
/// There are at most `count` vectors, each with at most `len` entries.
pub fn first_dependency<K: Coefficients>(
    field: &K,
    vectors: impl Iterator<Item = Vec<K::Element>>,
    count: usize,
    len: usize,
) -> Option<Vec<K::Element>> {
    // The low entries record which vectors a row is made of.
    let mut rows = Echelon::new(count + len);
    for (i, vector) in vectors.take(count).enumerate() {
        let mut entries = vec![field.natural(0); count];
        entries[i] = field.natural(1);
        entries.extend(vector);
        let reduced: Dense<K> = rows.reduce(Dense::new(field, entries));
        if reduced.degree() < count {
            return Some(reduced.coefficients().to_vec());
        }
        rows.insert(reduced).ok()?;
    }
    None
}
