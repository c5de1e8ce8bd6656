//! Proof by Theorem 2.3 of Hou and Pallozzi Lavorante, in time polynomial in log q.

use num_bigint::BigUint;

use super::cosets::{Cosets, MAX_D, Monomial, Roots};
use super::form::Form;
use super::witness::Collision;
use crate::algebra::integer::{gcd, modulo, small_divisors};
use crate::algebra::{Residue, cyclic};
use crate::run::monitor::{Halt, Monitor};

/// `Some(None)` proves that it permutes, and `None` means that the theorem settles nothing within
/// `budget` nanoseconds. The form is projective, and its r is coprime to q - 1.
pub fn decide(
    form: &Form,
    q: &BigUint,
    mut budget: f64,
    monitor: &Monitor,
) -> Result<Option<Option<Collision>>, Halt> {
    let (field, h) = (form.field, form.h(q, &form.r));
    'divisors: for d in small_divisors(&(q + 1u32), MAX_D) {
        budget -= (h.len() as f64 + d as f64 + 8.0 * q.bits() as f64) * field.product_cost();
        if budget < 0.0 {
            break;
        }
        let (cosets, mut monomials) = (Cosets::new(field, q, d), Vec::new());
        for k in 0..d {
            monitor.poll()?;
            let column = cosets.restrict(&h, k);
            match cosets.monomial(&form.r, &column, k) {
                Some(monomial) => monomials.push(monomial),
                None if column.is_empty() => {
                    return Ok(Some(Some(Collision::root(cyclic::lift(field, &cosets.point(k))))));
                }
                None => continue 'divisors,
            }
        }
        if let Some((first, second)) = equal_images(&cosets, &monomials) {
            return Ok(Some(Some(Collision::on_circle(form, q, &first, &second))));
        }
        for (k, monomial) in monomials.iter().enumerate() {
            monitor.poll()?;
            match cosets.roots(&monomial.l, k, budget / d as f64) {
                Roots::None => {}
                Roots::Some(Some(x)) => return Ok(Some(Some(Collision::root(cyclic::lift(field, &x))))),
                // Smaller cosets may bring the degree down.
                Roots::Some(None) | Roots::Unknown => continue 'divisors,
            }
        }
        return Ok(Some(None));
    }
    Ok(None)
}

/// Two points that the monomials send to one, if they do not permute the roots of unity.
fn equal_images(cosets: &Cosets, monomials: &[Monomial]) -> Option<(Residue, Residue)> {
    let (field, circle) = (&cosets.field, &cosets.q + 1u32);
    if let Some(k) = monomials.iter().position(|monomial| !cosets.is_injective(monomial)) {
        let twist = cyclic::root_of_unity(field, &gcd(monomials[k].e.magnitude(), &cosets.m));
        return Some((cosets.point(k), field.mul(&cosets.point(k), &twist)));
    }
    let (j, k) = cosets.clash(monomials)?;
    let image = |k: usize| {
        field.mul(&monomials[k].lambda, &field.pow(&cosets.point(k), &modulo(&monomials[k].e, &circle)))
    };
    let inverse = modulo(&monomials[k].e, &cosets.m).modinv(&cosets.m)?;
    Some((
        cosets.point(j),
        field.mul(&cosets.point(k), &field.pow(&field.div(&image(j), &image(k)), &inverse)),
    ))
}
