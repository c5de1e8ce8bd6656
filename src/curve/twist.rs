//! The unit k that makes a list of exponents small.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, ToPrimitive, Zero};

use crate::algebra::integer::{centered, coprime, gcd};

/// The unit k modulo `cycle` for which the residues of k times the exponents have the least `degree`,
/// if that is at most `limit`. No degree is below the first nonzero residue, or a third of any other.
///
/// This is a short vector in a lattice. Its first entry is small and fixes k up to a small factor,
/// so trying each value finds the best one, and sooner than a reduction would.
pub fn best(
    exponents: &[BigUint],
    cycle: &BigUint,
    limit: usize,
    degree: impl Fn(&[i64]) -> i64,
) -> Option<BigUint> {
    let pivot = exponents.iter().find(|&exponent| !(exponent % cycle).is_zero());
    let Some(pivot) = pivot else { return Some(BigUint::one()) };
    let common = gcd(pivot, cycle).to_usize().filter(|&common| common <= limit)?;
    let step = cycle / common;
    let inverse = (pivot / common).modinv(&step)?;
    let mut bound = limit as i64 + 1;
    let mut best = None;
    for multiple in 1..=limit / common {
        if (multiple * common) as i64 >= bound {
            break;
        }
        for lift in 0..common {
            let k = &inverse * multiple % &step + &step * lift;
            let residue = |exponent: &BigUint| centered(&BigInt::from(exponent * &k), cycle).to_i32();
            let small = |exponent| residue(exponent).map(i64::from).filter(|e| e.abs() <= 3 * bound);
            let Some(residues) = exponents.iter().map(small).collect::<Option<Vec<_>>>() else { continue };
            if degree(&residues) < bound && coprime(&k, cycle) {
                bound = degree(&residues);
                best = Some(k);
            }
        }
    }
    best
}

/// The least and the greatest of 0 and some exponents.
pub fn range(exponents: &[i64]) -> (i64, i64) {
    exponents.iter().fold((0, 0), |(low, high), &exponent| (low.min(exponent), high.max(exponent)))
}
