//! Proof by Theorem 2.3 of Hou and Pallozzi Lavorante, in time polynomial in log q.

use crate::algebra::integer::{gcd, modulo, small_divisors};
use crate::algebra::{Residue, cyclic};
use crate::check::route::{Context, Cost, Finding, Name, Request, Route};
use crate::check::subject::{Subject, misrouted};
use crate::cost;
use crate::run::monitor::Halt;
use crate::shape::Collision;
use crate::shape::cosets::{Cosets, MAX_D, Monomial, Roots};

pub struct Structure;

impl Route for Structure {
    fn name(&self) -> Name {
        Name("structure")
    }

    fn cost(&self, subject: &Subject, request: &Request) -> Option<Cost> {
        subject.projective_form().filter(|_| request.options.may_prove()).map(|_| Cost::Shortcut)
    }

    fn run(&self, subject: &Subject, context: &Context) -> Result<Finding, Halt> {
        let (form, q) = subject.projective_form().ok_or_else(misrouted)?;
        let h = form.h(q, form.r());
        let root = |x: &Residue| Ok(Finding::Collides(Collision::root(cyclic::lift(form.field, x))));
        let mut budget = context.budget();
        'divisors: for d in small_divisors(&(q + 1u32), MAX_D) {
            budget -= cost::cosets(form.field, q, h.len(), d);
            if budget < 0.0 {
                break;
            }
            let cosets = Cosets::new(form.field, q, d);
            let mut monomials = Vec::new();
            for k in 0..d {
                context.monitor.poll()?;
                let column = cosets.restrict(&h, k);
                match cosets.monomial(form.r(), &column, k) {
                    Some(monomial) => monomials.push(monomial),
                    None if column.is_empty() => return root(&cosets.point(k)),
                    None => continue 'divisors,
                }
            }
            if let Some((first, second)) = equal_images(&cosets, &monomials) {
                return Ok(Finding::Collides(form.collision_on_circle(q, &first, &second)));
            }
            for (k, monomial) in monomials.iter().enumerate() {
                context.monitor.poll()?;
                match cosets.roots(&monomial.l, k, budget / d as f64) {
                    Roots::None => {}
                    Roots::Some(Some(x)) => return root(&x),
                    // Smaller cosets may bring the degree down.
                    Roots::Some(None) | Roots::Unknown => continue 'divisors,
                }
            }
            return Ok(Finding::Permutes);
        }
        Ok(Finding::Open)
    }

    fn preimage(&self, subject: &Subject, _: &Context, image: &Residue) -> Result<Residue, Halt> {
        let (form, q) = subject.projective_form().ok_or_else(misrouted)?;
        let field = form.field;
        let target = field.sub(image, &form.constant);
        if target.is_zero() {
            return Ok(target);
        }
        let h = form.h(q, form.r());
        let on_circle = field.div(&field.conjugate(&target), &target);
        let solved = |d: usize| {
            let cosets = Cosets::new(field, q, d);
            let monomial = |k: usize| cosets.monomial(form.r(), &cosets.restrict(&h, k), k);
            let monomials: Vec<Monomial> = (0..d).map(monomial).collect::<Option<_>>()?;
            let coset = cosets.index(&on_circle)?;
            let k = (0..d).find(|&k| cosets.image(&monomials[k], k) == coset)?;
            solve(&cosets, &monomials[k], k, &on_circle)
        };
        let x = small_divisors(&(q + 1u32), MAX_D).find_map(solved).ok_or_else(misrouted)?;
        Ok(form.lift_to(q, &x, &target))
    }
}

/// Two points that the monomials send to one, if they do not permute the roots of unity.
fn equal_images(cosets: &Cosets, monomials: &[Monomial]) -> Option<(Residue, Residue)> {
    let field = &cosets.field;
    if let Some(k) = monomials.iter().position(|monomial| !cosets.is_injective(monomial)) {
        let twist = cyclic::root_of_unity(field, &gcd(monomials[k].e.magnitude(), &cosets.m));
        return Some((cosets.point(k), field.mul(&cosets.point(k), &twist)));
    }
    let (j, k) = cosets.clash(monomials)?;
    Some((cosets.point(j), solve(cosets, &monomials[k], k, &image(cosets, &monomials[j], j))?))
}

/// The image of the first point of A_k.
fn image(cosets: &Cosets, monomial: &Monomial, k: usize) -> Residue {
    let power = cosets.field.pow(&cosets.point(k), &modulo(&monomial.e, &(&cosets.q + 1u32)));
    cosets.field.mul(&monomial.lambda, &power)
}

/// The point of A_k that its monomial sends to `target`, which lies in the image of A_k.
fn solve(cosets: &Cosets, monomial: &Monomial, k: usize, target: &Residue) -> Option<Residue> {
    let field = &cosets.field;
    let inverse = modulo(&monomial.e, &cosets.m).modinv(&cosets.m)?;
    Some(field.mul(&cosets.point(k), &field.pow(&field.div(target, &image(cosets, monomial, k)), &inverse)))
}
