//! Methods that need only the exact layer, and so work in a field of any size.

use std::collections::HashMap;

use num_bigint::BigUint;

use super::form::Form;
use super::witness::Collision;
use crate::algebra::span::Span;
use crate::algebra::{Residue, cyclic};
use crate::run::monitor::{Halt, Monitor};

/// Whether every exponent is a power of p.
pub fn is_linearized(form: &Form) -> bool {
    let (p, mut power) = (form.field.characteristic(), BigUint::from(1u32));
    form.terms.iter().all(|(exponent, _)| {
        while power < *exponent {
            power *= p;
        }
        power == *exponent
    })
}

/// The values at 1, z, z^2, ..., at one product a term.
fn values_at_powers<'a>(form: &'a Form, z: &Residue) -> impl Iterator<Item = Residue> + 'a {
    let field = form.field;
    let mut terms: Vec<(Residue, Residue)> =
        form.terms.iter().map(|(e, c)| (c.clone(), field.pow(z, e))).collect();
    std::iter::repeat_with(move || {
        terms.iter_mut().fold(Residue::zero(), |sum, (value, ratio)| {
            let next = field.mul(value, ratio);
            field.add(&sum, &std::mem::replace(value, next))
        })
    })
}

/// A linearized polynomial permutes exactly when the images of a basis are independent.
pub fn linear_kernel(form: &Form, monitor: &Monitor) -> Result<Option<Collision>, Halt> {
    let (field, g) = (form.field, form.field.generator());
    let mut inverse = Span::new(field);
    for (value, x) in values_at_powers(form, &g).zip(cyclic::powers(field, g.clone())).take(field.degree()) {
        monitor.poll()?;
        if let Some(root) = inverse.insert(value, x) {
            return Ok(Some(Collision::root(root)));
        }
    }
    Ok(None)
}

/// The criterion on the d-th roots of unity, and the number of points that it took.
pub fn roots_of_unity(form: &Form, d: u64, monitor: &Monitor) -> Result<(u64, Option<Collision>), Halt> {
    let (field, z) = (form.field, cyclic::word_transversal(form.field, d));
    let point = |i: u64| field.pow(&z, &i.into());
    let mut seen = HashMap::new();
    for (i, value) in (0..d).zip(values_at_powers(form, &z)) {
        monitor.poll()?;
        if value.is_zero() {
            return Ok((i + 1, Some(Collision::root(point(i)))));
        }
        if let Some(earlier) = seen.insert(field.pow(&value, &form.s), i) {
            return Ok((i + 1, Some(Collision::of_cosets(form, &form.s, point(earlier), point(i)))));
        }
        if i % 1024 == 1023 {
            monitor.progress("roots", i, d);
        }
    }
    Ok((d, None))
}
