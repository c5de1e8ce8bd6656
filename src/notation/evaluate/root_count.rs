//! `roots(POLY, SIZE)`: how many roots a polynomial has in a subfield.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use crate::algebra::{Dense, Residue, Wrap, cyclic, roots, sparse};
use crate::error::Result;
use crate::notation::{Expr, Scope};

/// The highest degree for a gcd, and the largest subfield that is gone through instead.
const MAX_DEGREE: usize = 1 << 12;
const MAX_VISITED: u64 = 1 << 22;

impl Scope {
    /// Each root counts once.
    pub(crate) fn count_roots(&self, polynomial: &Expr, size: &Expr) -> Result<BigUint> {
        let field = self.need_field()?;
        let order = self.natural(size)?;
        field.subfield_degree(&order).map_err(|error| error.at(size.span.clone()))?;
        let units = &order - 1u32;
        let reduced =
            |(e, c): (BigUint, Residue)| (if e.is_zero() { e } else { (e - 1u32) % &units + 1u32 }, c);
        let terms = self.polynomial(polynomial, Wrap::Function)?.into_iter().map(reduced);
        let terms = sparse::normalize(field, terms.collect());
        let Some((degree, _)) = terms.last() else { return Ok(order) };
        let degree = degree.to_usize().filter(|&degree| degree <= MAX_DEGREE);
        let is_quicker = |&units: &u64| {
            degree.is_none_or(|degree| units * terms.len() as u64 <= (degree * degree) as u64 * order.bits())
        };
        if let Some(units) = units.to_u64().filter(|&units| units <= MAX_VISITED).filter(is_quicker) {
            let generator = cyclic::primitive_root(field, units);
            let values = sparse::values_at_powers(field, &terms, &generator).take(units as usize);
            return Ok((values.filter(Residue::is_zero).count() + usize::from(!terms[0].0.is_zero())).into());
        }
        let reach = format!("up to degree {MAX_DEGREE}, or in a subfield of up to {MAX_VISITED} units");
        let too_large = || limit!("roots are counted {reach}");
        let dense = Dense::of_terms(field, &terms, MAX_DEGREE).ok_or_else(too_large)?;
        Ok(if dense.degree() == 0 { 0 } else { roots::split_part(&dense, &order).degree() }.into())
    }
}
