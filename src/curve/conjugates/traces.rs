//! A function on F_{q^k} that is linear over F_q but for the way it depends on one linear form t.
//!
//! The form is found on the way, and no element of F_{q^k} is needed, so one evaluation serves many fields.
//! The conjugates of X are taken as (t, 0, ..., 0).

use std::cell::OnceCell;

use num_bigint::BigUint;

use super::{Ring, Split, Tuple, Tuples, no_map};
use crate::algebra::{Dense, Field, Fraction, Residue, first_dependency};
use crate::error::Result;

pub struct Traces {
    field: Field,
    step: BigUint,
    pub tuples: Tuples,
    /// The coefficients of t in the conjugates of X. The first is 1.
    form: OnceCell<Vec<Residue>>,
}

#[derive(Clone)]
pub struct Affine {
    tuple: Tuple,
    /// It is this linear form in the conjugates of X, plus a function of t.
    linear: Vec<Residue>,
    is_constant: bool,
}

impl Traces {
    /// `step` and `limit` are as in [`Tuples`].
    pub fn new(t: Fraction, step: &BigUint, count: usize, limit: usize) -> Self {
        let field = t.field().clone();
        let mut variable = vec![Fraction::from(Dense::zero(&field)); count];
        variable[0] = t;
        Self { field, step: step.clone(), tuples: Tuples::new(step, variable, limit), form: OnceCell::new() }
    }

    fn conjugate_form(&self, linear: &[Residue]) -> Vec<Residue> {
        let mut conjugate: Vec<Residue> = linear.iter().map(|c| self.field.pow(c, &self.step)).collect();
        conjugate.rotate_right(1);
        conjugate
    }

    /// The tuple of an element that depends on t alone. The first such element names t.
    fn of_t<'e>(&self, a: &'e Affine) -> Result<&'e Tuple> {
        if !a.linear.iter().all(Residue::is_zero) {
            let normal = |linear: &[Residue]| -> Vec<Residue> {
                linear.iter().map(|c| self.field.div(c, &linear[0])).collect()
            };
            let form = normal(&a.linear);
            let is_trace =
                !a.linear.iter().any(Residue::is_zero) && normal(&self.conjugate_form(&form)) == form;
            ensure!(is_trace && *self.form.get_or_init(|| form.clone()) == form, no_map());
        }
        Ok(&a.tuple)
    }

    fn function_of_t(&self, tuple: Tuple) -> Affine {
        Affine { linear: vec![Residue::zero(); tuple.len()], tuple, is_constant: false }
    }

    /// The map that an element comes to on the hyperplanes. `None` if linear algebra decides: it is linear,
    /// or it is not one-to-one on a hyperplane.
    pub fn map(&self, a: &Affine) -> Option<Fraction> {
        let k = a.linear.len();
        let conjugates =
            std::iter::successors(Some(a.linear.clone()), |linear| Some(self.conjugate_form(linear)));
        let factors = first_dependency(
            &self.field,
            std::iter::once(self.form.get()?.clone()).chain(conjugates),
            k + 1,
            k,
        )?;
        let terms = factors[1..]
            .iter()
            .zip(&a.tuple)
            .map(|(c, entry)| entry.times(&Fraction::constant(&self.field, c.clone())));
        terms.reduce(|sum, term| sum.plus(&term)).filter(|_| factors.len() == k + 1)
    }
}

impl Ring for Traces {
    type Element = Affine;

    fn constant(&self, c: &Residue) -> Affine {
        Affine { is_constant: true, ..self.function_of_t(self.tuples.constant(c)) }
    }

    fn variable(&self) -> Affine {
        let mut variable = self.function_of_t(self.tuples.variable());
        variable.linear[0] = Residue::one();
        variable
    }

    fn is_zero(&self, a: &Affine) -> bool {
        a.linear.iter().all(Residue::is_zero) && self.tuples.is_zero(&a.tuple)
    }

    fn add(&self, a: &Affine, b: &Affine) -> Result<Affine> {
        let linear = a.linear.iter().zip(&b.linear).map(|(a, b)| self.field.add(a, b)).collect();
        Ok(Affine { tuple: self.tuples.add(&a.tuple, &b.tuple)?, linear, is_constant: false })
    }

    fn mul(&self, a: &Affine, b: &Affine) -> Result<Affine> {
        let (a, b) = if a.is_constant { (a, b) } else { (b, a) };
        if !a.is_constant {
            return Ok(self.function_of_t(self.tuples.mul(self.of_t(a)?, self.of_t(b)?)?));
        }
        let linear = b.linear.iter().map(|c| self.field.mul(c, &a.tuple[0].above().leading())).collect();
        Ok(Affine { tuple: self.tuples.mul(&a.tuple, &b.tuple)?, linear, is_constant: b.is_constant })
    }

    fn conjugate(&self, a: &Affine) -> Affine {
        Affine {
            tuple: self.tuples.conjugate(&a.tuple),
            linear: self.conjugate_form(&a.linear),
            is_constant: a.is_constant,
        }
    }

    /// For a function of t.
    fn inv(&self, a: &Affine) -> Affine {
        self.function_of_t(self.tuples.inv(&a.tuple))
    }

    fn divides_by(&mut self, a: &Affine) {
        self.tuples.divides_by(&a.tuple);
    }

    fn split_power(&mut self, base: &Affine, exponent: &Split) -> Result<Affine> {
        let power = self.tuples.split_power(self.of_t(base)?, exponent)?;
        Ok(self.function_of_t(power))
    }

    fn power(&self, base: &Affine, digits: &[i64]) -> Result<Affine> {
        match digits.iter().position(|&digit| digit == 1) {
            Some(place) if digits.iter().filter(|&&digit| digit != 0).count() == 1 => {
                Ok((0..place).fold(base.clone(), |value, _| self.conjugate(&value)))
            }
            _ => Ok(self.function_of_t(self.tuples.power(self.of_t(base)?, digits)?)),
        }
    }
}
