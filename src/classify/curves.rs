//! After how many degrees it repeats whether a fixed rational map permutes its line.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::coefficients::CoefficientField;
use super::period::{joined, order};
use crate::algebra::integer::{is_prime, prime_divisors};
use crate::algebra::{Dense, Field, Fraction, Random, Subfield, Terms, roots};
use crate::cost::MAX_PROVED_DEGREE;
use crate::curve::Constants;
use crate::curve::named::{Standard, recognise};
use crate::error::Result;

/// Above this degree, a name is quicker than the factors of the curve.
const QUICK_DEGREE: usize = 6;

/// The answer depends only on the gcd of the degree with the first, and on its residue modulo the second.
/// Both count in degrees over the field of the coefficients.
#[derive(Clone, Copy)]
pub struct Period {
    pub by_gcd: u64,
    pub by_residue: u64,
}

/// Over a field of at least this size, a factor of the curve has a point that is neither special nor diagonal.
pub fn weil_bound(degree: usize, special_points: usize) -> BigInt {
    let d = degree.saturating_sub(1).max(1);
    BigInt::from(2 * (d - 1).pow(2) + (2 * d * (special_points + 1)).isqrt() + 1).pow(2)
}

/// For a separable or constant map.
pub fn period(coefficients: &CoefficientField, map: &Fraction) -> Result<Period> {
    let degree = map.degree();
    if degree < 3 {
        return Ok(Period { by_gcd: 1, by_residue: 1 });
    }
    let field = &coefficients.field;
    let pair = [map.above(), map.below()].map(|part| part.over(field).terms());
    match (degree > QUICK_DEGREE).then(|| recognise(&Subfield::new(field, field.degree()), &pair)).flatten() {
        Some(named) => by_name(field, named.standard),
        None if degree <= MAX_PROVED_DEGREE => {
            Ok(Period { by_gcd: on_factors(coefficients, map)?, by_residue: 1 })
        }
        None => Err(limit!(
            "its rational map has degree {degree} and no name, and the limit for a proof is then {MAX_PROVED_DEGREE}"
        )),
    }
}

/// The order of Frobenius on the absolute factors. It is the same over an extension whose degree is
/// a prime above their number, and a large one has unramified points.
fn on_factors(coefficients: &CoefficientField, map: &Fraction) -> Result<u64> {
    let degree = map.degree();
    let is_large = |m: usize| {
        coefficients.field.order().pow(m as u32).to_usize().is_none_or(|size| size > 8 * degree * degree)
    };
    let m = (1..).find(|&m| (m == 1 || m >= degree && is_prime(&m.into())) && is_large(m)).unwrap_or(1);
    let embedding = coefficients.extension(m)?;
    let mut random = Random::seeded(0);
    let constants = Constants::of(&embedding.fraction(map), || random.element(&embedding.field))?;
    let constants = constants.ok_or_else(|| limit!("no unramified point was found"))?;
    let lengths = constants.cycle_lengths(embedding.field.order());
    lengths.into_iter().try_fold(1, |period, length| joined(period, length as u64))
}

fn by_name(field: &Field, standard: Standard) -> Result<Period> {
    let degree = standard.degree();
    let kernel: Terms = match standard {
        Standard::Additive(terms) => terms,
        Standard::Subadditive { h, power } => {
            h.into_iter().map(|(exponent, c)| (exponent * &power, c)).collect()
        }
        // The residue says whether the two ramified points lie on the line.
        _ => {
            let mut primes = prime_divisors(&degree).into_iter().flatten();
            let by_gcd = primes.try_fold(1, |period, prime| joined(period, order(field.order(), &prime)?))?;
            return Ok(Period { by_gcd, by_residue: 2 });
        }
    };
    let kernel = Dense::of_terms(field, &kernel, usize::MAX)
        .ok_or_else(|| internal!("a named map has another degree"))?;
    let mut degrees = roots::by_degree(&kernel, field.order()).into_iter().map(|(degree, _)| degree as u64);
    Ok(Period { by_gcd: 1, by_residue: degrees.try_fold(1, joined)? })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn from_weils_bound_on_a_factor_has_more_points_than_can_be_discarded() {
        for (degree, special) in (2..=64).flat_map(|degree| [2, 3, 40, 900].map(|special| (degree, special)))
        {
            let size = weil_bound(degree, special).to_f64().unwrap();
            let d = degree as f64 - 1.0;
            let points = size + 1.0 - 2.0 * (d - 1.0).powi(2) * size.sqrt();
            // The diagonal has 2d of them, and each special value of either coordinate has d.
            assert!(points > 2.0 * d * (special as f64 + 1.0), "degree {degree}, {special} special points");
        }
    }
}
