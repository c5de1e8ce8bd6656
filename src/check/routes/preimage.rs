//! A second preimage of the image of a random point, by root finding. It works at any q, for an h of
//! low degree.

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use crate::algebra::integer::modulo;
use crate::algebra::random::Random;
use crate::algebra::{Residue, cyclic, dense, sparse};
use crate::check::options::Method;
use crate::check::route::{Context, Cost, Finding, Name, Request, Route};
use crate::check::subject::{Subject, misrouted};
use crate::cost;
use crate::run::monitor::{Halt, Monitor};
use crate::shape::Collision;
use crate::shape::cosets::{after_widest_gap, densify};
use crate::shape::form::Form;

/// Random points tried. For a map of degree n that is far from one-to-one, at least about one point
/// in n has a second preimage, and usually more than half do.
const TRIES: usize = 48;

pub struct SecondPreimage;

impl Route for SecondPreimage {
    fn name(&self) -> Name {
        Name("preimage")
    }

    fn cost(&self, subject: &Subject, request: &Request) -> Option<Cost> {
        let (_, q) = subject.projective_form()?;
        (q.bits() > cost::MIN_PREIMAGE_BITS || request.options.method == Method::Structure)
            .then_some(Cost::Shortcut)
    }

    fn run(&self, subject: &Subject, context: &Context) -> Result<Finding, Halt> {
        let (form, q) = subject.projective_form().ok_or_else(misrouted)?;
        second_preimage(form, q, context.budget, context.monitor).map(Finding::partial)
    }
}

/// With h = X^shift H on the roots of unity, the map is x^e H~(x) / H(x), where
/// e = r - 2 shift - deg H.
fn second_preimage(
    form: &Form,
    q: &BigUint,
    budget: f64,
    monitor: &Monitor,
) -> Result<Option<Collision>, Halt> {
    let field = form.field;
    let h = form.h(q, form.r());
    let circle = q + 1u32;
    let shift = &h[after_widest_gap(&h, &circle)].0;
    let shifted = sparse::normalize(
        field,
        h.iter().map(|(i, c)| ((i + &circle - shift) % &circle, c.clone())).collect(),
    );
    let Some(mut below) = densify(&shifted) else { return Ok(None) };
    let e =
        modulo(&(BigInt::from(form.r().clone()) - BigInt::from(2u32 * shift + below.len() - 1u32)), &circle);
    let (up, down) = match (e.to_u16(), (&circle - &e).to_u16()) {
        (Some(up), _) => (usize::from(up), 0),
        (_, Some(down)) => (0, usize::from(down)),
        _ => return Ok(None),
    };
    let tries = TRIES.min((budget / cost::root_test(field, below.len() + up + down)) as usize);
    if tries == 0 {
        return Ok(None);
    }
    let above: Vec<Residue> = std::iter::repeat_n(Residue::zero(), up)
        .chain(below.iter().rev().map(|c| field.conjugate(c)))
        .collect();
    below.splice(..0, std::iter::repeat_n(Residue::zero(), down));

    let mut random = Random::seeded(0);
    for _ in 0..tries {
        monitor.poll()?;
        let z = random.unit(field);
        let x = field.div(&field.conjugate(&z), &z);
        let value = form.at(&z);
        if value.is_zero() {
            return Ok(Some(Collision::root(z)));
        }
        let image = field.div(&field.conjugate(&value), &value);
        let mut fibre = dense::add_scaled(field, above.clone(), &field.neg(&image), &below);
        let other = if fibre.is_empty() {
            Some(field.mul(&x, &cyclic::root_of_unity(field, &circle)))
        } else {
            let factor = dense::minus_constant(field, dense::x(), &x);
            let divided = |a: &dense::Dense| {
                Some(dense::div_rem(field, a.clone(), &factor)).filter(|(_, rest)| rest.is_empty())
            };
            while let Some((quotient, _)) = divided(&fibre) {
                fibre = quotient;
            }
            dense::root_in_coset(field, &fibre, &circle, &Residue::one())
        };
        if let Some(other) = other {
            return Ok(Some(form.collision_on_circle(q, &x, &other)));
        }
    }
    Ok(None)
}
