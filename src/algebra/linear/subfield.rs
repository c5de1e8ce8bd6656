//! Maps that are linear over F_p, on a subfield.

use num_bigint::BigUint;

use crate::algebra::{Field, Random, Residue, Span, Terms, sparse};
use crate::run::limits;

/// F_Q within a field.
#[derive(Clone, Debug)]
pub struct Subfield {
    pub field: Field,
    /// Q.
    pub size: BigUint,
    /// Of F_Q over F_p.
    pub degree: usize,
}

impl Subfield {
    /// `degree` divides that of the field.
    pub fn new(field: &Field, degree: usize) -> Self {
        Self { field: field.clone(), size: field.characteristic().pow(degree as u32), degree }
    }

    /// The degree of the field over it.
    pub fn index(&self) -> usize {
        self.field.degree() / self.degree
    }

    pub fn conjugate(&self, x: &Residue) -> Residue {
        self.field.pow(x, &self.size)
    }

    /// x, x^Q, x^(Q^2), ...
    pub fn conjugates(&self, x: &Residue) -> Vec<Residue> {
        let mut conjugates = vec![x.clone()];
        while conjugates.len() < self.index() {
            conjugates.push(self.conjugate(&conjugates[conjugates.len() - 1]));
        }
        conjugates
    }

    pub fn contains(&self, x: &Residue) -> bool {
        self.conjugate(x) == *x
    }

    pub fn trace(&self, x: &Residue) -> Residue {
        self.field.sum(self.conjugates(x))
    }

    pub fn norm(&self, x: &Residue) -> Residue {
        self.conjugates(x).iter().fold(Residue::one(), |product, x| self.field.mul(&product, x))
    }

    pub fn random(&self, random: &mut Random) -> Residue {
        self.trace(&random.element(&self.field))
    }

    /// Tr(cX).
    pub fn trace_terms(&self, c: &Residue) -> Terms {
        (0..)
            .zip(self.conjugates(c))
            .map(|(i, c)| (self.size.pow(i), c))
            .filter(|(_, c)| !c.is_zero())
            .collect()
    }

    /// An x with Tr(cx) = 1, for a unit c.
    pub fn with_unit_trace(&self, c: &Residue) -> Residue {
        let field = &self.field;
        let scaled = |x: Residue| {
            Some(self.trace(&field.mul(c, &x))).filter(|t| !t.is_zero()).map(|t| field.div(&x, &t))
        };
        field.basis().find_map(scaled).expect("a trace is not 0 on a whole basis")
    }

    /// Over F_p.
    pub fn basis(&self) -> Vec<Residue> {
        if self.index() == 1 {
            return self.field.basis().collect();
        }
        let mut span = Span::new(&self.field);
        let traces = self.field.basis().map(|x| self.trace(&x));
        traces.filter(|x| span.insert(x.clone(), Residue::zero()).is_none()).take(self.degree).collect()
    }

    /// The inverse of a linearized polynomial over F_Q on F_Q, or a root there that is not 0.
    pub fn inverse_of(&self, linearized: &Terms) -> Result<Span, Residue> {
        let mut inverse = Span::new(&self.field);
        for x in self.basis() {
            if let Some(root) = inverse.insert(sparse::evaluate(&self.field, linearized, &x), x) {
                return Err(root);
            }
        }
        Ok(inverse)
    }

    /// The linearized polynomial of degree below Q that agrees with a linear map on F_Q.
    pub fn polynomial_of(&self, map: &Span) -> Terms {
        let field = &self.field;
        let lift = self.with_unit_trace(&Residue::one());
        let whole = linearized(field, |x| map.image(&self.trace(&field.mul(&lift, x))));
        let folded = |(exponent, c): (BigUint, Residue)| {
            let times = field.frobenius_index(&exponent).unwrap_or(0) % self.degree;
            (field.characteristic().pow(times as u32), c)
        };
        sparse::normalize(field, whole.into_iter().map(folded).collect())
    }
}

/// The polynomial of a linear map of a whole field.
///
/// The map is the sum of its images of a basis, each times the trace of X times the dual element. For the
/// powers of g, those are the coefficients of m(X) / ((X - g) m'(g)).
pub fn linearized(field: &Field, map: impl Fn(&Residue) -> Residue) -> Terms {
    let g = field.generator();
    let mut duals = vec![Residue::one()];
    for c in field.modulus_coefficients()[1..field.degree()].iter().rev() {
        duals.push(field.add(&field.mul(&duals[duals.len() - 1], &g), &field.integer(c)));
    }
    let scale = field.inv(&duals.iter().fold(Residue::zero(), |sum, c| field.add(&field.mul(&sum, &g), c)));
    let mut duals: Vec<Residue> = duals.iter().rev().map(|dual| field.mul(dual, &scale)).collect();
    let images: Vec<Residue> = field.basis().map(|x| map(&x)).collect();
    let p = field.characteristic();
    let mut terms = Vec::new();
    for k in 0..field.degree() {
        limits::current().progress("inverting", k as u64, field.degree() as u64);
        terms.push((p.pow(k as u32), field.dot(images.iter().zip(&duals))));
        duals.iter_mut().for_each(|dual| *dual = field.pow(dual, p));
    }
    sparse::normalize(field, terms)
}
