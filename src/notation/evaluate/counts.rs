//! The integers that a condition gets from elements: `roots` and `order`.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use crate::algebra::integer::{gcd, unit_group_primes};
use crate::algebra::{Dense, Field, Residue, Terms, Wrap, cyclic, roots, sparse};
use crate::error::Result;
use crate::notation::{Expr, Scope, Set};

/// The highest degree for a gcd, and the largest subfield that is gone through instead.
const MAX_DEGREE: usize = 1 << 12;
const MAX_VISITED: u64 = 1 << 22;

impl Scope {
    /// Each root counts once.
    pub(crate) fn count_roots(&self, polynomial: &Expr, set: Set, size: &Expr) -> Result<BigUint> {
        let field = self.need_field()?;
        let units = match set {
            Set::Subfield => self.subfield_size(Some(size))? - 1u32,
            Set::RootsOfUnity => gcd(&self.positive(size)?, field.units()),
        };
        let terms = self.polynomial(polynomial, Wrap::Function)?;
        let at_zero = set == Set::Subfield && sparse::split_constant(&terms).1.is_zero();
        Ok(among_roots_of_unity(field, terms, &units)? + u8::from(at_zero))
    }

    pub(crate) fn order(&self, element: &Expr) -> Result<BigUint> {
        let field = self.need_field()?;
        let y = self.element(element)?;
        if y.is_zero() {
            return Ok(BigUint::ZERO);
        }
        let primes = unit_group_primes(field.characteristic(), field.degree());
        let primes = primes.ok_or_else(|| {
            limit!("an order needs the factors of the number of units, which were not found")
        })?;
        let mut order = field.units().clone();
        for prime in primes {
            while (&order % &prime).is_zero() && field.pow(&y, &(&order / &prime)).is_one() {
                order /= &prime;
            }
        }
        Ok(order)
    }
}

/// The roots in the subgroup with so many `units`.
fn among_roots_of_unity(field: &Field, terms: Terms, units: &BigUint) -> Result<BigUint> {
    let terms = sparse::normalize(field, terms.into_iter().map(|(e, c)| (e % units, c)).collect());
    let Some((degree, _)) = terms.last() else { return Ok(units.clone()) };
    let degree = degree.to_usize().filter(|&degree| degree <= MAX_DEGREE);
    let is_quicker = |&count: &u64| {
        degree.is_none_or(|degree| count * terms.len() as u64 <= (degree * degree) as u64 * units.bits())
    };
    if let Some(units) = units.to_u64().filter(|&units| units <= MAX_VISITED).filter(is_quicker) {
        let values = sparse::values_at_powers(field, &terms, &cyclic::primitive_root(field, units));
        return Ok(values.take(units as usize).filter(Residue::is_zero).count().into());
    }
    let reach = format!("up to degree {MAX_DEGREE}, or in a subfield of up to {MAX_VISITED} units");
    let dense =
        Dense::of_terms(field, &terms, MAX_DEGREE).ok_or_else(|| limit!("roots are counted {reach}"))?;
    if dense.degree() == 0 {
        return Ok(BigUint::ZERO);
    }
    // These are the common roots with X^(units + 1) - X, of which 0 is one.
    let with_zero = roots::split_part(&dense, &(units + 1u32)).degree();
    Ok((with_zero - usize::from(!terms[0].0.is_zero())).into())
}
