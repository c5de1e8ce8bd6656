//! Maps with f(x + u) = f(x) + M(u) for every u in a subspace U, where M is additive.
//!
//! G(L(X)) + M(X) is one, with U = ker L. Such a map permutes K exactly when M is one-to-one on U
//! and the map from K / U to K / M(U) is a bijection (Akbary, Ghioca and Wang).

use num_bigint::BigInt;

use crate::algebra::sparse::positive_equivalent;
use crate::algebra::{Expander, Field, Residue, Span, Terms, Wrap, cyclic, sparse};
use crate::cost;
use crate::map::{Algebra, Formula, Trace};

pub enum Additivity {
    /// A u != 0 in U with M(u) = 0.
    Collapses(Residue),
    Descends(Quotients),
}

/// K / U and K / M(U), which have one dimension k.
pub struct Quotients {
    /// A basis of U, and its images under M.
    pub subspace: Vec<Residue>,
    pub images: Vec<Residue>,
    /// k elements that complete U to a basis.
    pub complement: Vec<Residue>,
    /// Has the kernel M(U), and maps onto the span of 1, g, ..., g^(k-1).
    pub projection: Span,
    /// Takes M(u) to u.
    pub inverse: Span,
}

impl Additivity {
    /// With the largest U that shows in the expression, unless that is 0.
    pub fn of(formula: &Formula) -> Option<Self> {
        let field = &formula.field;
        let mut drifts = Drifts { expander: Expander::new(field, Wrap::Function), pinned: Vec::new() };
        let m = formula.graph.evaluate(&mut drifts).ok()?.into_linear();
        let maps = drifts.pinned.iter().chain([&m]);
        if maps.map(|terms| cost::kernel(field, terms.len())).sum::<f64>() > cost::SHAPE_BUDGET {
            return None;
        }
        let mut basis: Vec<Residue> = field.basis().collect();
        for terms in &drifts.pinned {
            basis = kernel(field, terms, basis).0;
            if basis.is_empty() {
                return None;
            }
        }
        Some(match kernel(field, &m, basis.clone()) {
            (mut lost, _) if !lost.is_empty() => Self::Collapses(lost.swap_remove(0)),
            (_, inverse) => Self::Descends(Quotients::new(field, basis, &m, inverse)),
        })
    }
}

impl Quotients {
    fn new(field: &Field, basis: Vec<Residue>, m: &Terms, inverse: Span) -> Self {
        let m = matrix(field, m);
        let mut subspace = Span::new(field);
        let mut projection = Span::new(field);
        let images: Vec<Residue> = basis.iter().map(|u| m.image(u)).collect();
        for (u, image) in basis.iter().zip(&images) {
            projection.insert(image.clone(), Residue::zero());
            subspace.insert(u.clone(), Residue::zero());
        }
        for (vector, power) in
            projection.complement().into_iter().zip(cyclic::powers(field, field.generator()))
        {
            projection.insert(vector, power);
        }
        Self { complement: subspace.complement(), subspace: basis, images, projection, inverse }
    }
}

fn matrix(field: &Field, linearized: &Terms) -> Span {
    Span::of_images(field, sparse::values_at_powers(field, linearized, &field.generator()))
}

/// A basis of the kernel of a linearized polynomial within a subspace, and its inverse on the rest.
fn kernel(field: &Field, linearized: &Terms, basis: Vec<Residue>) -> (Vec<Residue>, Span) {
    let map = matrix(field, linearized);
    let mut inverse = Span::new(field);
    let kernel = basis.into_iter().filter_map(|u| inverse.insert(map.image(&u), u)).collect();
    (kernel, inverse)
}

/// How a value changes when u is added to X.
#[derive(Clone)]
enum Drift {
    Constant(Residue),
    /// By this linearized polynomial at u.
    Linear(Terms),
}

impl Drift {
    fn into_linear(self) -> Terms {
        match self {
            Self::Constant(_) => Terms::new(),
            Self::Linear(terms) => terms,
        }
    }
}

struct Drifts<'a> {
    expander: Expander<'a>,
    /// The drifts of operands of nonlinear operations, which must vanish on U.
    pinned: Vec<Terms>,
}

/// No U shows, or finding it would take too long.
struct Opaque;

type Drifted = Result<Drift, Opaque>;

fn linear(terms: crate::error::Result<Terms>) -> Drifted {
    terms.map(Drift::Linear).map_err(|_| Opaque)
}

impl Drifts<'_> {
    fn pin(&mut self, a: Drift) -> Drifted {
        match a.into_linear() {
            terms if terms.len() == 1 => return Err(Opaque),
            terms if terms.is_empty() || self.pinned.contains(&terms) => {}
            terms => self.pinned.push(terms),
        }
        Ok(Drift::Linear(Terms::new()))
    }
}

impl Algebra for Drifts<'_> {
    type Leaf = Terms;
    type Exponent = BigInt;
    type Value = Drift;
    type Error = Opaque;

    fn leaf(&mut self, terms: &Terms) -> Drifted {
        match sparse::split_constant(terms) {
            ([], constant) => Ok(Drift::Constant(constant)),
            (terms, _) if sparse::is_linearized(self.expander.field, terms) => {
                Ok(Drift::Linear(terms.to_vec()))
            }
            _ => Err(Opaque),
        }
    }

    fn sum(&mut self, parts: impl Iterator<Item = Drift>) -> Drifted {
        linear(self.expander.sum(parts.map(Drift::into_linear)))
    }

    fn negation(&mut self, a: Drift) -> Drifted {
        linear(self.expander.negation(a.into_linear()))
    }

    fn product(&mut self, a: Drift, b: Drift) -> Drifted {
        match (a, b) {
            (Drift::Constant(c), other) | (other, Drift::Constant(c)) => {
                linear(self.expander.mul(&sparse::constant(c), &other.into_linear()))
            }
            (a, b) => self.pin(a).and(self.pin(b)),
        }
    }

    fn power(&mut self, a: Drift, exponent: &BigInt) -> Drifted {
        let field = self.expander.field;
        let exponent = positive_equivalent(exponent, field.units());
        match field.frobenius_index(&exponent) {
            Some(_) => linear(self.expander.frobenius(&a.into_linear(), &exponent)),
            None => self.pin(a),
        }
    }

    fn reciprocal(&mut self, a: Drift) -> Drifted {
        self.pin(a)
    }

    fn trace(&mut self, a: Drift, trace: &Trace) -> Drifted {
        linear(self.expander.trace(a.into_linear(), trace))
    }
}
