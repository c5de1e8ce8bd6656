//! A root of h among the roots of unity, by a gcd. It works at any q, for an h of low degree.

use crate::algebra::cyclic;
use crate::check::route::{Context, Cost, Finding, Name, Request, Route};
use crate::check::subject::{Subject, misrouted};
use crate::run::monitor::Halt;
use crate::shape::Collision;
use crate::shape::cosets::{Cosets, Roots};

pub struct RootOfH;

impl Route for RootOfH {
    fn name(&self) -> Name {
        Name("root")
    }

    fn cost(&self, subject: &Subject, request: &Request) -> Option<Cost> {
        subject.projective_form().filter(|_| request.options.may_prove()).map(|_| Cost::Shortcut)
    }

    fn run(&self, subject: &Subject, context: &Context) -> Result<Finding, Halt> {
        let (form, q) = subject.projective_form().ok_or_else(misrouted)?;
        Ok(match Cosets::new(form.field, q, 1).roots(&form.h(q, form.r()), 0, context.budget()) {
            Roots::Some(Some(x)) => Finding::Collides(Collision::root(cyclic::lift(form.field, &x))),
            _ => Finding::Open,
        })
    }
}
