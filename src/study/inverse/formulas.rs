//! The inverse of a permutation: in closed form where its shape gives one, and else by a transform.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use crate::algebra::{Polynomial, Residue, sparse};
use crate::cost::MAX_EXACT_POINTS;
use crate::error::Result;
use crate::map::Map;
use crate::notation::is_readable;
use crate::run::limits;
use crate::study::cosetwise::with_constant;
use crate::study::{Cosetwise, Job};

/// With so few cosets, a polynomial is about as short as any closed form.
const FEW_COSETS: u64 = 64;

/// It has not been verified yet.
pub fn find(job: &Job) -> Result<Map> {
    if let Some(matrix) = job.matrix()? {
        let linear = matrix.inverse_polynomial()?;
        let constant = job.field.neg(&linear.at(&job.origin));
        return Ok(with_constant(linear, &constant).into());
    }
    let cosets = job.cosets();
    if cosets.is_none_or(|cosets| cosets > FEW_COSETS) {
        if let Some(inverse) = through_parts(job)? {
            return Ok(inverse);
        }
        if let Some(piecewise) = job.piecewise() {
            let inverse = shifted(job, piecewise.inverse()?)?;
            if is_readable(&inverse) {
                return Ok(inverse);
            }
        }
    }
    if cosets.is_none_or(|cosets| cosets > MAX_EXACT_POINTS) {
        return Err(limit!(
            "f permutes, but its shape gives no closed form, and a transform has at most {MAX_EXACT_POINTS} terms"
        ));
    }
    by_transform(job)
}

/// From the inverse of f - f(0).
fn shifted(job: &Job, inverse: Map) -> Result<Map> {
    if job.origin.is_zero() {
        return Ok(inverse);
    }
    let x = Polynomial { field: job.field.clone(), terms: sparse::x() };
    inverse.after(&with_constant(x, &job.field.neg(&job.origin)).into())
}

/// `None` unless the map is a composition, and the inverses of its parts are short enough to compose.
fn through_parts(job: &Job) -> Result<Option<Map>> {
    let Some(parts) = job.parts() else { return Ok(None) };
    let mut inverse = Map::identity(job.field);
    for (part, proof) in parts.into_iter().rev() {
        let outer = match find(&Job::new(&part, job.checker).knowing(proof)) {
            Ok(outer) => outer,
            Err(error) => return error.into_reason().and(limits::check()).map(|()| None),
        };
        let is_dense = outer.quick_polynomial().is_some_and(|polynomial| {
            polynomial.terms.len() > job.field.degree().max(FEW_COSETS as usize) + 1
        });
        let has_transform = job.cosets().is_some_and(|cosets| cosets <= MAX_EXACT_POINTS);
        match outer
            .after(&inverse)
            .ok()
            .filter(|composed| is_readable(composed) && !(is_dense && has_transform))
        {
            Some(composed) => inverse = composed,
            None => return Ok(None),
        }
    }
    Ok(Some(inverse))
}

/// If f takes the point of one coset to m times that of another, the inverse takes the second point to
/// the first over m^(1/r).
fn by_transform(job: &Job) -> Result<Map> {
    let field = job.field;
    let s = &job.homogeneity.s;
    let r = job.homogeneity.r.modinv(s).ok_or_else(|| internal!("a map to be inverted does not permute"))?;
    let r = if r.is_zero() { s.clone() } else { r };
    let cosetwise = Cosetwise::new(job)?;
    let mut values = vec![Residue::zero(); cosetwise.values.len()];
    for (x, step) in cosetwise.points().zip(cosetwise.steps()?) {
        values[step.next] =
            if s.is_one() { x } else { field.mul(&x, &field.pow(&step.multiplier, &(s - &r))) };
    }
    if job.origin.is_zero() || !s.is_one() {
        return shifted(job, cosetwise.interpolate(values, &r).into());
    }
    // Every unit has a value here, so the shift is one of places, and the result stays a polynomial.
    let code = |a: &Residue| field.encode(a).to_usize().unwrap_or(0);
    let mut by_code = vec![Residue::zero(); values.len() + 1];
    cosetwise.points().zip(values).for_each(|(y, x)| by_code[code(&field.add(&y, &job.origin))] = x);
    let centred = cosetwise.points().map(|y| field.sub(&by_code[code(&y)], &by_code[0])).collect();
    Ok(with_constant(cosetwise.interpolate(centred, &BigUint::one()), &by_code[0]).into())
}
