//! The routes for X^r h(X^(q-1)) that take time polynomial in log q.

use crate::algebra::cyclic;
use crate::check::{Context, Cost, Finding, Plan, Proof, Subject};
use crate::shape::{Collision, Cosets, Piecewise, Roots};

/// By Theorem 2.3 of Hou and Pallozzi Lavorante.
pub fn plan<'a>(subject: &'a Subject, context: &Context) -> Option<Plan<'a>> {
    let (form, q) = subject.projective_form().filter(|_| context.options.may_prove())?;
    Some(Plan::new(Cost::Shortcut, |context| {
        Ok(match Piecewise::decide(form, q, context.budget())? {
            Some(Ok(piecewise)) => Finding::Permutes(Proof::Piecewise(piecewise.into())),
            Some(Err(collision)) => Finding::Collides(collision),
            None => Finding::Open,
        })
    }))
}

/// A root of an h of low degree among the roots of unity, by a gcd.
pub fn root_of_h<'a>(subject: &'a Subject, context: &Context) -> Option<Plan<'a>> {
    let (form, q) = subject.projective_form().filter(|_| context.options.may_prove())?;
    Some(Plan::new(Cost::Shortcut, |context| {
        Ok(match Cosets::new(form.field, q, 1).roots(&form.h(q, form.r()), 0, context.budget()) {
            Roots::Some(Some(x)) => Finding::Collides(Collision::root(cyclic::lift(form.field, &x))),
            _ => Finding::Open,
        })
    }))
}
