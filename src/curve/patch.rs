//! From a formula that undoes a permutation almost everywhere, to its inverse.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use crate::algebra::integer::centered;
use crate::algebra::{Field, Polynomial, Residue, Terms, sparse};
use crate::error::Result;
use crate::map::{Algebra, Builder, Draft, Map};
use crate::shape::Homogeneity;

/// The sets of values on which a formula is right or wrong together.
#[derive(Clone, Copy)]
pub enum Classes<'a> {
    Elements,
    /// The multiples by the s-th roots of unity.
    Multiples(&'a Homogeneity),
    /// The values at which this linearized polynomial is the same.
    Translates(&'a Terms),
}

/// The least positive a with ar = 1 modulo s.
fn inverse_weight(Homogeneity { r, s }: &Homogeneity) -> BigUint {
    r.modinv(s).filter(|a| !a.is_zero()).unwrap_or_else(BigUint::one)
}

/// The x with x^r `cofactor` = X, and x^s = t. With ar + bs = 1, it is (X / cofactor)^a t^b. Here t is given as a power.
pub fn from_class(
    builder: &mut Builder,
    field: &Field,
    homogeneity: &Homogeneity,
    cofactor: Draft,
    (base, power): (Draft, &BigUint),
) -> Result<Draft> {
    let a = BigInt::from(inverse_weight(homogeneity));
    let b = (BigInt::one() - &a * BigInt::from(homogeneity.r.clone())) / BigInt::from(homogeneity.s.clone());
    let inverse = builder.reciprocal(cofactor)?;
    let quotient = builder.product(Draft::Terms(sparse::x()), inverse)?;
    let first = builder.power(quotient, &a)?;
    let exponent = centered(&(b * BigInt::from(power.clone())), &homogeneity.d(field));
    let second = if exponent.is_zero() { Draft::one() } else { builder.power(base, &exponent)? };
    builder.product(first, second)
}

/// `usual` undoes f - `origin` except perhaps on the classes of the values at `special`.
pub fn patched(
    function: &Map,
    origin: &Residue,
    usual: Map,
    classes: Classes,
    special: &[Residue],
) -> Result<Map> {
    let field = function.field();
    let key: Terms = match classes {
        Classes::Elements => sparse::x(),
        Classes::Multiples(homogeneity) => vec![(homogeneity.s.clone(), Residue::one())],
        Classes::Translates(terms) => terms.clone(),
    };
    let centred = Map::built(field, |builder| {
        let mut parts = vec![usual.graph()?.evaluate(builder)?];
        let mut done = Vec::new();
        for x in special {
            let y = field.sub(&function.at(x), origin);
            let error = field.sub(x, &usual.at(&y));
            let name = sparse::evaluate(field, &key, &y);
            if error.is_zero() || done.contains(&name) {
                continue;
            }
            let correction = match classes {
                Classes::Multiples(homogeneity) => {
                    let a = inverse_weight(homogeneity);
                    vec![(a.clone(), field.div(&error, &field.pow(&y, &a)))]
                }
                _ => sparse::constant(error),
            };
            let distance =
                Polynomial::new(field, key.iter().cloned().chain([(BigUint::ZERO, field.neg(&name))]));
            let is_inside = indicator(builder, field, Draft::Terms(distance.terms))?;
            parts.push(builder.product(Draft::Terms(correction), is_inside)?);
            done.push(name);
        }
        builder.sum(parts.into_iter())
    })?;
    shifted(centred, origin)
}

/// 1 where `distance` is 0, and 0 elsewhere.
pub fn indicator(builder: &mut Builder, field: &Field, distance: Draft) -> Result<Draft> {
    let is_outside = builder.power(distance, &field.units().clone().into())?;
    let less = builder.negation(is_outside)?;
    builder.sum([Draft::one(), less].into_iter())
}

/// The inverse of f, from that of f - `origin`.
pub fn shifted(inverse: Map, origin: &Residue) -> Result<Map> {
    let field = inverse.field();
    if origin.is_zero() {
        return Ok(inverse);
    }
    inverse.after(
        &Polynomial::new(field, [(BigUint::ZERO, field.neg(origin)), (BigUint::one(), Residue::one())])
            .into(),
    )
}
