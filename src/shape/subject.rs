//! A map with the shapes that routes ask about.

use std::cell::OnceCell;

use num_bigint::BigUint;

use crate::algebra::{Field, Polynomial};
use crate::map::Map;
use crate::run::limits;
use crate::shape::{Additivity, Form, Homogeneity, Symmetry};

pub struct Subject<'a> {
    pub map: &'a Map,
    pub field: &'a Field,
    /// Its terms, if it has been multiplied out.
    pub polynomial: Option<&'a Polynomial>,
    pub form: Option<Form<'a>>,
    /// That of an expression that has not been multiplied out.
    homogeneity: Option<Homogeneity>,
    additivity: OnceCell<Option<Additivity>>,
    symmetry: OnceCell<Option<Symmetry>>,
}

impl<'a> Subject<'a> {
    pub fn new(map: &'a Map, polynomial: Option<&'a Polynomial>) -> Self {
        let form = polynomial.map(Form::of);
        let homogeneity = map.formula().filter(|_| form.is_none()).map(Homogeneity::of_formula);
        let (additivity, symmetry) = Default::default();
        Self { map, field: map.field(), polynomial, form, homogeneity, additivity, symmetry }
    }

    /// Multiplied out only if that takes next to no time.
    pub fn of(map: &'a Map) -> Self {
        Self::new(map, map.quick_polynomial())
    }

    /// The same map multiplied out, if it has not been, and that takes at most so many products of terms.
    pub fn expanded(&self, products: usize) -> Option<Self> {
        let formula = self.map.formula().filter(|_| self.form.is_none())?;
        let polynomial = limits::stage("multiplying out", || formula.expansion_within(products))?;
        Some(Self::new(self.map, Some(polynomial)))
    }

    /// `None` for a table.
    pub fn homogeneity(&self) -> Option<&Homogeneity> {
        self.form.as_ref().map(|form| &form.homogeneity).or(self.homogeneity.as_ref())
    }

    /// The form and q, if it has been multiplied out to X^r h(X^(q-1)) over F_{q^2}.
    pub fn projective_form(&self) -> Option<(&Form<'a>, &'a BigUint)> {
        let form = self.form.as_ref()?;
        Some((form, form.projective()?))
    }

    pub fn symmetry(&self) -> Option<&Symmetry> {
        let find = || match self.polynomial {
            Some(polynomial) => Symmetry::of_polynomial(polynomial),
            None => Symmetry::of_formula(self.map.formula()?),
        };
        self.symmetry.get_or_init(find).as_ref()
    }

    pub fn additivity(&self) -> Option<&Additivity> {
        self.additivity.get_or_init(|| Additivity::of(self.map.formula()?)).as_ref()
    }
}
