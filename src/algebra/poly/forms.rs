//! Formal operations on sparse polynomials. Each gives `None` where it would take too many products of terms.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use crate::algebra::sparse::{constant, normalize};
use crate::algebra::{Dense, Expander, Field, Residue, Terms, Wrap};

/// Up to this degree, a power of a linear polynomial is worked out term by term.
const DENSE_DEGREE: usize = 1 << 13;

/// The most terms of a root.
const MAX_ROOT_TERMS: usize = 256;

pub struct Forms<'a>(Expander<'a>);

pub fn degree(a: &Terms) -> BigUint {
    a.last().map_or(BigUint::ZERO, |(exponent, _)| exponent.clone())
}

pub fn leading(a: &Terms) -> Residue {
    a.last().map_or(Residue::zero(), |(_, c)| c.clone())
}

pub fn coefficient(a: &Terms, exponent: &BigUint) -> Residue {
    a.binary_search_by(|(other, _)| other.cmp(exponent)).map_or(Residue::zero(), |i| a[i].1.clone())
}

/// The coefficient so many places below the leading one.
pub fn below_top(a: &Terms, places: u32) -> Residue {
    let top = degree(a);
    if top < places.into() { Residue::zero() } else { coefficient(a, &(top - places)) }
}

impl<'a> Forms<'a> {
    /// They share a budget of so many products of terms.
    pub fn within(field: &'a Field, products: usize) -> Self {
        Self(Expander::within(field, Wrap::Never, products))
    }

    pub fn field(&self) -> &'a Field {
        self.0.field
    }

    /// The sum of the multiples.
    pub fn combined<const N: usize>(&self, parts: [(&Residue, &Terms); N]) -> Terms {
        let field = self.field();
        let terms = parts
            .into_iter()
            .flat_map(|(factor, terms)| terms.iter().map(move |(e, c)| (e.clone(), field.mul(factor, c))));
        normalize(field, terms.collect())
    }

    pub fn minus(&self, a: &Terms, b: &Terms) -> Terms {
        self.combined([(&Residue::one(), a), (&self.field().neg(&Residue::one()), b)])
    }

    pub fn monic(&self, a: &Terms) -> Terms {
        self.combined([(&self.field().inv(&leading(a)), a)])
    }

    pub fn times(&self, a: &Terms, b: &Terms) -> Option<Terms> {
        self.0.mul(a, b).ok()
    }

    pub fn pow(&self, base: &Terms, exponent: &BigUint) -> Option<Terms> {
        let field = self.field();
        // In a large characteristic every term is there, and dense products are far quicker.
        let is_dense = field.characteristic().bits() > 4 && base.len() > 1;
        match (degree(base) * exponent).to_usize().filter(|&total| is_dense && total <= DENSE_DEGREE) {
            Some(_) => Some(Dense::of_terms(field, base, DENSE_DEGREE)?.pow(exponent.to_usize()?).terms()),
            None => self.0.pow(base, &exponent.clone().into()).ok(),
        }
    }

    pub fn derivative(&self, a: &Terms) -> Terms {
        let field = self.field();
        let terms = a.iter().filter(|(exponent, _)| !exponent.is_zero());
        normalize(field, terms.map(|(e, c)| (e - 1u32, field.mul(c, &field.integer(e)))).collect())
    }

    /// a(X + c).
    pub fn translated(&self, a: &Terms, c: &Residue) -> Option<Terms> {
        let field = self.field();
        if c.is_zero() {
            return Some(a.clone());
        }
        if let Some(dense) =
            Dense::of_terms(field, a, DENSE_DEGREE).filter(|dense| dense.degree() <= a.len().pow(2))
        {
            return Some(dense.translated(c).terms());
        }
        let linear = Dense::linear(field, c.clone()).terms();
        let mut terms = Terms::new();
        for (exponent, c) in a {
            terms.extend(self.combined([(c, &self.pow(&linear, exponent)?)]));
        }
        Some(normalize(field, terms))
    }

    /// The b with b^p = a, if there is one.
    fn pth_root(&self, a: &Terms) -> Option<Terms> {
        let field = self.field();
        let p = field.characteristic();
        let term = |(e, c): &(BigUint, Residue)| {
            e.is_multiple_of(p).then(|| (e / p, field.pow(c, &(field.order() / p))))
        };
        a.iter().map(term).collect()
    }

    /// Takes roots of a monic `a` until `index` is prime to p. Gives what is left of both.
    pub fn tame_part(&self, mut a: Terms, mut index: BigUint) -> Option<(Terms, BigUint)> {
        let p = self.field().characteristic();
        while !index.is_zero() && index.is_multiple_of(p) {
            a = self.pth_root(&a)?;
            index /= p;
        }
        Some((a, index))
    }

    /// The monic b with b^`index` = `a`, which is monic. Each step finds the next term from the top.
    pub fn root(&self, a: &Terms, index: &BigUint) -> Option<Terms> {
        let field = self.field();
        let (a, index) = self.tame_part(a.clone(), index.clone())?;
        if index.is_one() {
            return Some(a);
        }
        let top = degree(&a);
        let own = top.is_multiple_of(&index).then(|| &top / &index)?;
        let mut root = vec![(own.clone(), Residue::one())];
        while root.len() <= MAX_ROOT_TERMS {
            let rest = self.minus(&a, &self.pow(&root, &index)?);
            let Some((exponent, c)) = rest.last() else { return Some(root) };
            let drop = Some(&top - exponent).filter(|drop| *drop <= own)?;
            root.insert(0, (&own - drop, field.div(c, &field.integer(&index))));
        }
        None
    }

    /// The x and y with `a` = x `first` + y `second`, which are independent.
    pub fn coordinates(&self, a: &Terms, [first, second]: [&Terms; 2]) -> Option<[Residue; 2]> {
        let field = self.field();
        // Each of these two has a term that the other lacks.
        let top = degree(first);
        let share = field.div(&coefficient(second, &top), &leading(first));
        let reduced = self.combined([(&Residue::one(), second), (&field.neg(&share), first)]);
        let x = field.div(&coefficient(a, &top), &leading(first));
        let rest = self.combined([(&Residue::one(), a), (&field.neg(&x), first)]);
        let y = field.div(&leading(&rest), &leading(&reduced));
        (self.combined([(&y, &reduced)]) == rest).then(|| [field.sub(&x, &field.mul(&y, &share)), y])
    }

    pub fn one(&self) -> Terms {
        constant(Residue::one())
    }
}
