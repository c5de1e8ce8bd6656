//! A constant is no permutation.

use crate::algebra::Residue;
use crate::check::route::{Context, Cost, Finding, Name, Request, Route};
use crate::check::subject::Subject;
use crate::run::monitor::Halt;
use crate::shape::Collision;

pub struct Constant;

impl Route for Constant {
    fn name(&self) -> Name {
        Name("constant")
    }

    fn cost(&self, subject: &Subject, _: &Request) -> Option<Cost> {
        subject.form.as_ref()?.terms.is_empty().then_some(Cost::Glance)
    }

    fn run(&self, _: &Subject, _: &Context) -> Result<Finding, Halt> {
        Ok(Finding::Collides(Collision::root(Residue::one())))
    }
}
