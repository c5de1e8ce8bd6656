//! The roots of unity at which a sparse polynomial vanishes, where it is short on each of a few cosets.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use crate::algebra::integer::small_divisors;
use crate::algebra::{Dense, Quotient, Residue, Terms, cyclic, roots, sparse};
use crate::cost;
use crate::curve::twist::{self, range};
use crate::error::Result;
use crate::run::limits;
use crate::shape::cosets::MAX_D;
use crate::study::Job;

/// The highest degree whose roots are sought.
const MAX_DEGREE: usize = 1024;

/// Those with y^`order` = 1. `None` if they take over `budget` nanoseconds to find, or fill a coset.
pub fn roots(job: &Job, terms: &Terms, order: &BigUint, budget: f64) -> Result<Option<Vec<Residue>>> {
    let field = job.field;
    let Some((first, _)) = terms.first() else { return Ok(None) };
    let exponents: Vec<BigUint> =
        terms.iter().map(|(exponent, _)| (exponent + order - first % order) % order).collect();
    let degree = |residues: &[i64]| range(residues).1 - range(residues).0;
    // Y -> Y^k permutes the roots of unity, and may shorten the polynomial.
    let k = (terms.len() <= MAX_DEGREE)
        .then(|| twist::best(&exponents, order, cost::ALWAYS_REFUTED_DEGREE, degree));
    let k = k.flatten().filter(|k| k.bits() > 0).unwrap_or_else(BigUint::one);
    let twisted = exponents.iter().zip(terms).map(|(exponent, (_, c))| (exponent * &k % order, c.clone()));
    let terms = sparse::normalize(field, twisted.collect());
    let cost = |(cosets, degree): (usize, usize)| cosets as f64 * cost::fibre(field, degree.max(2));
    let splits = small_divisors(order, MAX_D).filter_map(|cosets| {
        let (shift, degree) = shortest(&terms, &(order / cosets))?;
        Some((cost((cosets, degree)), cosets, shift, degree))
    });
    let split = splits.filter(|split| split.0 <= budget).min_by(|a, b| a.0.total_cmp(&b.0));
    let Some((_, cosets, shift, degree)) = split else { return Ok(None) };

    // On coset j, Y^m is the j-th power of a root of unity.
    let m = order / cosets;
    let epsilons: Vec<Residue> = cyclic::roots_of_unity(field, cosets as u64).collect();
    let mut found = Vec::new();
    for j in 0..cosets {
        limits::progress("solving", j as u64, cosets as u64)?;
        let mut coefficients = vec![Residue::zero(); degree + 1];
        for (exponent, c) in &terms {
            let exponent = (exponent + order - &shift) % order;
            let [turns, place] = [&exponent / &m, exponent % &m].map(|part| part.to_usize().unwrap_or(0));
            coefficients[place] =
                field.add(&coefficients[place], &field.mul(c, &epsilons[turns * j % cosets]));
        }
        let short = Dense::new(field, coefficients);
        if short.is_zero() {
            return Ok(None);
        }
        if short.degree() > 0 {
            let power = Quotient::new(&short).pow(&Dense::x(field), &m);
            let common = short.gcd(&power.plus_constant(&field.neg(&epsilons[j])));
            found.extend(roots::all(&common, field.order()).iter().map(|y| field.pow(y, &k)));
        }
    }
    Ok(Some(found))
}

/// The exponent modulo `m` that follows the widest gap, and the degree when counted from there.
fn shortest(terms: &Terms, m: &BigUint) -> Option<(BigUint, usize)> {
    let mut residues: Vec<BigUint> = terms.iter().map(|(exponent, _)| exponent % m).collect();
    residues.sort();
    residues.dedup();
    let before = residues.last().into_iter().chain(&residues);
    let (degree, shift) =
        before.zip(&residues).map(|(before, residue)| ((before + m - residue) % m, residue)).min()?;
    Some((shift.clone(), degree.to_usize().filter(|&degree| degree <= MAX_DEGREE)?))
}
