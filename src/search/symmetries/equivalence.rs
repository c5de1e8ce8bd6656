//! A name that two polynomials share exactly when the known moves take one to the other.
//!
//! The exponents are brought to their least form under X -> X^k. The coefficients then give a full set
//! of invariants under scaling, of which the least conjugate is taken. No logarithm is needed.

use std::mem::swap;

use num_bigint::BigUint;
use num_traits::{One, Zero};

use crate::algebra::integer::{coprime, gcd};
use crate::algebra::{Field, Polynomial, Residue, Terms, sparse};
use crate::check::Property;
use crate::store::digest;

/// The most terms, and the most orders of them that are compared.
const MAX_TERMS: usize = 64;
const MAX_ORDERS: usize = 1 << 10;

/// `None` past the limits, which equivalent polynomials reach alike.
pub fn name(polynomial: &Polynomial, property: Property) -> Option<String> {
    let field = &polynomial.field;
    let varying = sparse::split_constant(&polynomial.terms).0;
    let terms = if property == Property::Involution { &polynomial.terms[..] } else { varying };
    if terms.len() > MAX_TERMS {
        return None;
    }
    let mut orders = Vec::new();
    match property {
        Property::Permutation | Property::TwoToOne => {
            arrange(field.units(), terms.to_vec(), 0, &BigUint::one(), &mut orders)?
        }
        _ => orders.push(terms.to_vec()),
    }
    let form = |terms: &Terms| {
        // The term that the others are measured against: the first, or the X that the property fixes.
        let scales_freely = property == Property::Permutation || property.bounds_repeats();
        let (reference, others) = match terms.split_first() {
            Some((first, others)) if scales_freely => (first.clone(), others),
            _ => ((BigUint::one(), Residue::one()), &terms[..]),
        };
        let exponents: Vec<BigUint> = terms.iter().map(|(exponent, _)| exponent.clone()).collect();
        (exponents, least_conjugate(field, invariants(field, &reference, others)))
    };
    let (exponents, invariants) = orders.iter().map(form).min()?;
    let numbers: Vec<String> = exponents.iter().chain(&invariants).map(BigUint::to_string).collect();
    Some(digest(&[&field.characteristic().to_string(), field.modulus(), &numbers.join(" ")]))
}

/// Puts the terms from `fixed` on in each order that some k = 1 modulo `period` makes least.
fn arrange(
    units: &BigUint,
    terms: Terms,
    fixed: usize,
    period: &BigUint,
    orders: &mut Vec<Terms>,
) -> Option<()> {
    let moves: Vec<Move> =
        terms[fixed..].iter().map(|(exponent, _)| Move::least(exponent, period, units)).collect();
    let Some(least) = moves.iter().map(|found| &found.image).min() else {
        orders.push(terms);
        return (orders.len() <= MAX_ORDERS).then_some(());
    };
    for (i, found) in moves.iter().enumerate().filter(|(_, found)| found.image == *least) {
        let (k, period) = found.multiplier(period, units)?;
        let mut moved = terms.clone();
        moved.swap(fixed, fixed + i);
        moved[fixed..].iter_mut().for_each(|(exponent, _)| *exponent = &*exponent * &k % units);
        arrange(units, moved, fixed + 1, &period, orders)?;
    }
    Some(())
}

/// An exponent g u, with u a unit modulo `order`, goes to `image` = g v.
struct Move {
    order: BigUint,
    u: BigUint,
    v: BigUint,
    image: BigUint,
}

impl Move {
    fn least(exponent: &BigUint, period: &BigUint, units: &BigUint) -> Self {
        let g = gcd(exponent, units);
        let order = units / &g;
        let u = exponent / &g % &order;
        let shared = gcd(period, &order);
        let mut v = &u % &shared;
        while !coprime(&v, &order) {
            v += &shared;
        }
        Self { image: g * &v, order, u, v }
    }

    /// A unit k = 1 modulo `period` that does it, and the period of all such k.
    fn multiplier(&self, period: &BigUint, units: &BigUint) -> Option<(BigUint, BigUint)> {
        let shared = gcd(period, &self.order);
        let rest = &self.order / &shared;
        if rest.is_one() {
            return Some((BigUint::one(), period.clone()));
        }
        let ratio = &self.v * self.u.modinv(&self.order)? % &self.order;
        let steps = (ratio - 1u32) / &shared * (period / &shared).modinv(&rest)? % &rest;
        let longer = period * rest;
        let mut k = period * steps + 1u32;
        while !coprime(&k, units) {
            k += &longer;
        }
        Some((k, longer))
    }
}

/// Scaling multiplies each coefficient over the reference by b to the difference of the exponents.
/// Euclid's algorithm on those differences leaves the products that it does not change.
fn invariants(field: &Field, (r, c): &(BigUint, Residue), terms: &[(BigUint, Residue)]) -> Vec<Residue> {
    let units = field.units();
    let mut pivot = (units.clone(), Residue::one());
    let invariant = |(exponent, coefficient): &(BigUint, Residue)| {
        let mut term = ((exponent + units - r) % units, field.div(coefficient, c));
        while !term.0.is_zero() {
            pivot = (&pivot.0 % &term.0, field.div(&pivot.1, &field.pow(&term.1, &(&pivot.0 / &term.0))));
            swap(&mut pivot, &mut term);
        }
        term.1
    };
    terms.iter().map(invariant).collect()
}

fn least_conjugate(field: &Field, elements: Vec<Residue>) -> Vec<BigUint> {
    let next = |elements: &Vec<Residue>| {
        let conjugates = elements.iter().map(|a| field.pow(a, field.characteristic()));
        Some(conjugates.collect::<Vec<_>>())
    };
    let conjugates =
        std::iter::successors(Some(elements.clone()), |last| next(last).filter(|next| *next != elements));
    conjugates.map(|elements| elements.iter().map(|a| field.encode(a)).collect()).min().unwrap_or_default()
}
