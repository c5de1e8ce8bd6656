//! The routes for maps whose shape gives the answer at once.

use crate::algebra::integer::{coprime, gcd};
use crate::algebra::{Residue, cyclic};
use crate::check::{Context, Cost, Engine, Finding, Method, Plan, Proof, Subject};
use crate::map::Body;
use crate::run::{limits, memory};
use crate::shape::{Collision, Homogeneity, Matrix};

/// A table permutes when no value repeats.
pub fn table<'a>(subject: &'a Subject, context: &Context) -> Option<Plan<'a>> {
    let Body::Table(table) = subject.map.body() else { return None };
    let run = |context: &Context| {
        let element = |code: u32| subject.field.decode(&code.into());
        let mut preimages = memory::filled(None, table.codes.len() as u64)?;
        let repeat = |(x, &value): (u32, &u32)| Some((preimages[value as usize].replace(x)?, x));
        let collision = (0..).zip(&table.codes).inspect(|_| limits::tick()).find_map(repeat);
        context.report(|work| {
            work.engine = Engine::Table;
            work.points = collision.map_or(table.codes.len() as u64, |(_, later)| u64::from(later) + 1);
        });
        Ok(Finding::complete(collision.map(|(x, y)| Collision(element(x), element(y)))))
    };
    (context.options.method != Method::Structure).then(|| Plan::new(Cost::Cheap, run))
}

/// A constant is no permutation.
pub fn constant<'a>(subject: &'a Subject, _: &Context) -> Option<Plan<'a>> {
    let run = |_: &Context| Ok(Finding::Collides(Collision::root(Residue::one())));
    subject.form.as_ref()?.terms.is_empty().then(|| Plan::new(Cost::Cheap, run))
}

/// If gcd(r, s) > 1, then 1 collides with a root of unity.
pub fn common_factor<'a>(subject: &'a Subject, _: &Context) -> Option<Plan<'a>> {
    let Homogeneity { r, s } = subject.homogeneity()?;
    let root = || cyclic::root_of_unity(subject.field, &gcd(r, s));
    (!coprime(r, s))
        .then(|| Plan::new(Cost::Cheap, move |_| Ok(Finding::Collides(Collision(Residue::one(), root())))))
}

/// aX^r + c permutes when r is coprime to N - 1.
pub fn monomial<'a>(subject: &'a Subject, context: &Context) -> Option<Plan<'a>> {
    let form = subject.form.as_ref()?;
    let [(r, a)] = form.terms else { return None };
    let preimage = |_: &Context, image: &Residue| match form.field.sub(image, &form.constant) {
        zero if zero.is_zero() => Ok(zero),
        target => Ok(form.homogeneity.rescale(form.field, &Residue::one(), a, &target)),
    };
    let applies = context.options.may_prove() && coprime(r, form.field.units());
    applies.then(|| Plan::new(Cost::Cheap, |_| Ok(Finding::Permutes(Proof::Plain))).with_preimage(preimage))
}

/// A linearized polynomial permutes exactly when the images of a basis are independent.
pub fn linearized<'a>(subject: &'a Subject, context: &Context) -> Option<Plan<'a>> {
    let form = subject.form.as_ref().filter(|form| context.options.may_prove() && form.is_linearized())?;
    Some(Plan::new(Cost::Cheap, |_| {
        let matrix = Matrix::of(form)?;
        Ok(match matrix.kernel.first() {
            Some(root) => Finding::Collides(Collision::root(root.clone())),
            None => Finding::Permutes(Proof::Affine(matrix.into())),
        })
    }))
}
