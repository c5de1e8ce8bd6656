//! A linearized polynomial permutes exactly when the images of a basis are independent.

use crate::algebra::span::Span;
use crate::algebra::{Residue, cyclic, sparse};
use crate::check::route::{Context, Cost, Finding, Name, Request, Route};
use crate::check::subject::{Subject, misrouted};
use crate::run::monitor::{Halt, Monitor};
use crate::shape::Collision;
use crate::shape::form::Form;

pub struct Linearized;

impl Route for Linearized {
    fn name(&self) -> Name {
        Name("linearized")
    }

    fn cost(&self, subject: &Subject, request: &Request) -> Option<Cost> {
        (request.options.may_prove() && subject.form.as_ref()?.is_linearized()).then_some(Cost::Glance)
    }

    fn run(&self, subject: &Subject, context: &Context) -> Result<Finding, Halt> {
        Ok(Finding::complete(inverse(subject.need_form()?, context.monitor)?.err()))
    }

    fn preimage(&self, subject: &Subject, context: &Context, image: &Residue) -> Result<Residue, Halt> {
        let form = subject.need_form()?;
        let inverse = inverse(form, context.monitor)?.map_err(|_| misrouted())?;
        Ok(inverse.image(&form.field.sub(image, &form.constant)))
    }
}

fn inverse(form: &Form, monitor: &Monitor) -> Result<Result<Span, Collision>, Halt> {
    let field = form.field;
    let g = field.generator();
    let pairs = sparse::values_at_powers(field, form.terms, &g).zip(cyclic::powers(field, g));
    let mut inverse = Span::new(field);
    for (value, x) in pairs.take(field.degree()) {
        monitor.poll()?;
        if let Some(root) = inverse.insert(value, x) {
            return Ok(Err(Collision::root(root)));
        }
    }
    Ok(Ok(inverse))
}
