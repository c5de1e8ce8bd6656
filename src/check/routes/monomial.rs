//! aX^r + c permutes when r is coprime to N - 1.

use crate::algebra::Residue;
use crate::algebra::integer::coprime;
use crate::check::route::{Context, Cost, Finding, Name, Request, Route};
use crate::check::subject::Subject;
use crate::run::monitor::Halt;

pub struct SingleTerm;

impl Route for SingleTerm {
    fn name(&self) -> Name {
        Name("monomial")
    }

    fn cost(&self, subject: &Subject, request: &Request) -> Option<Cost> {
        let [(r, _)] = subject.form.as_ref()?.terms else { return None };
        (request.options.may_prove() && coprime(r, subject.field.units())).then_some(Cost::Glance)
    }

    fn run(&self, _: &Subject, _: &Context) -> Result<Finding, Halt> {
        Ok(Finding::Permutes)
    }

    fn preimage(&self, subject: &Subject, _: &Context, image: &Residue) -> Result<Residue, Halt> {
        let form = subject.need_form()?;
        let target = form.field.sub(image, &form.constant);
        if target.is_zero() {
            return Ok(target);
        }
        Ok(form.homogeneity.rescale(form.field, &Residue::one(), &form.terms[0].1, &target))
    }
}
