//! A map as P(X) + C(X) S(X)^e, where P, C and S are sums of terms. A polynomial has only P.

use indexmap::IndexMap;
use num_bigint::BigUint;

use crate::algebra::sparse::positive_equivalent;
use crate::algebra::{Field, Polynomial, Residue};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Part {
    Plain,
    Cofactor,
    Base,
}

/// Where a term stands, and its exponent: 0, or from 1 to the number of units.
pub type Place = (Part, BigUint);

/// A unit times a power of each parameter.
#[derive(Clone, Debug)]
pub struct Monomial {
    pub c: Residue,
    pub powers: Vec<BigUint>,
}

#[derive(Clone, Debug)]
pub struct Outline {
    /// In the order in which they were written. `None` for a coefficient that is a sum of monomials.
    pub terms: IndexMap<Place, Option<Monomial>>,
    /// e, from 1 to the number of units.
    pub exponent: Option<BigUint>,
}

impl Outline {
    pub fn of(polynomial: &Polynomial) -> Self {
        let term = |(exponent, c): &(BigUint, Residue)| {
            ((Part::Plain, exponent.clone()), Some(Monomial { c: c.clone(), powers: Vec::new() }))
        };
        Self { terms: polynomial.terms.iter().map(term).collect(), exponent: None }
    }

    pub fn without_constant(mut self) -> Self {
        self.terms.shift_remove(&(Part::Plain, BigUint::ZERO));
        self
    }

    pub fn has_only_monomials(&self) -> bool {
        self.terms.values().all(Option::is_some)
    }

    /// The same map with this e, in each way that a power of p can move from e into S. It has no parameters.
    pub fn with_exponent(&self, field: &Field, exponent: &Option<BigUint>) -> Vec<Self> {
        let (Some(own), Some(wanted)) = (&self.exponent, exponent) else {
            return Vec::from_iter((self.exponent == *exponent).then(|| self.clone()));
        };
        let times = |a: &BigUint, b: &BigUint| positive_equivalent(&(a * b).into(), field.units());
        let moved = |power: BigUint| {
            let term = |(place, monomial): (&Place, &Option<Monomial>)| match place {
                (Part::Base, exponent) => {
                    let raised = monomial
                        .as_ref()
                        .map(|monomial| Monomial { c: field.pow(&monomial.c, &power), powers: Vec::new() });
                    ((Part::Base, times(exponent, &power)), raised)
                }
                _ => (place.clone(), monomial.clone()),
            };
            Self { terms: self.terms.iter().map(term).collect(), exponent: exponent.clone() }
        };
        let powers = (0..field.degree() as u32).map(|i| field.characteristic().pow(i));
        powers.filter(|power| times(wanted, power) == *own).map(moved).collect()
    }
}
