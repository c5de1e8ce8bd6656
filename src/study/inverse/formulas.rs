//! The inverse of a permutation: in closed form where its shape gives one, and else by a transform.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use crate::algebra::Residue;
use crate::check::Method;
use crate::cost::{MAX_EXACT_POINTS, MAX_PROVED_DEGREE};
use crate::curve::named;
use crate::curve::patch::shifted;
use crate::curve::{Certified, Finder, LineMap};
use crate::error::Result;
use crate::map::Map;
use crate::notation::is_readable;
use crate::run::limits;
use crate::study::cosetwise::with_constant;
use crate::study::{Cosetwise, Job};

/// With so few cosets, a polynomial is about as short as any closed form.
const FEW_COSETS: u64 = 64;

/// Up to so many, the polynomial is worked out too, in case it is shorter.
const COMPARED_COSETS: u64 = 1 << 12;

/// It has not been verified yet.
pub fn find(job: &Job) -> Result<Map> {
    if let Some(matrix) = job.matrix()? {
        let linear = matrix.inverse_polynomial();
        let constant = job.field.neg(&linear.at(&job.origin));
        return Ok(with_constant(linear, &constant).into());
    }
    let cosets = job.cosets();
    if cosets.is_none_or(|cosets| cosets > FEW_COSETS) {
        let mut forms = closed_forms(job)?;
        if !forms.is_empty() && cosets.is_some_and(|cosets| cosets <= COMPARED_COSETS) {
            forms.push(by_transform(job)?);
        }
        if let Some(shortest) =
            forms.into_iter().map(Map::shortened).min_by_key(|form| form.to_string().len())
        {
            return Ok(shortest);
        }
    }
    if cosets.is_none_or(|cosets| cosets > MAX_EXACT_POINTS) {
        return Err(limit!(
            "f permutes, but its shape gives no closed form, and a transform has at most {MAX_EXACT_POINTS} terms"
        ));
    }
    by_transform(job)
}

/// Each that the shapes of the map give, and that can be read back.
fn closed_forms(job: &Job) -> Result<Vec<Map>> {
    let mut forms: Vec<Map> = through_parts(job)?.into_iter().collect();
    if let Some(piecewise) = job.piecewise() {
        forms.push(shifted(piecewise.inverse()?, &job.origin)?);
    }
    let by_proof = match forms.is_empty().then(|| job.certified()).transpose()?.flatten() {
        Some(certified) => by_certificate(job, &certified),
        None => {
            let finder = Finder { function: job.map, limit: MAX_PROVED_DEGREE };
            finder
                .find_any(&job.subject)
                .filter(|line| line.map.degree() > 0)
                .map_or(Ok(None), |line| by_name(&line))
        }
    };
    forms.extend(unless_too_large(by_proof)?);
    forms.retain(is_readable);
    Ok(forms)
}

fn by_name(line: &LineMap) -> Result<Option<Map>> {
    let line = named::of_line(line).filter(|line| line.map.standard.permutes(&line.line) == Some(true));
    line.map(|line| line.inverse()).transpose()
}

/// `None` if the proof gives no closed form.
pub(crate) fn by_certificate(job: &Job, certified: &Certified) -> Result<Option<Map>> {
    match certified {
        Certified::Exceptional(certificate) => by_name(&certificate.line),
        Certified::Named(line) => line.inverse().map(Some),
        Certified::Birational(birational) => birational.inverse().map(Some),
        Certified::Pieces(proved) => proved.pieces.inverse(&proved.roots, |piece| closed_form_of(piece, job)),
    }
}

fn unless_too_large(form: Result<Option<Map>>) -> Result<Option<Map>> {
    form.or_else(|error| error.into_reason().and(limits::check()).map(|()| None))
}

/// Of another map of the same field, if that is proved to permute without a scan.
fn closed_form_of(map: &Map, job: &Job) -> Result<Option<Map>> {
    let verdict = job.checker.clone().method(Method::Structure).check_map(map)?;
    let inverse = || find(&Job::new(map, job.checker).knowing(verdict.proof()));
    unless_too_large((verdict.is_permutation() == Some(true)).then(inverse).transpose())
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
        return shifted(cosetwise.interpolate(values, &r).into(), &job.origin);
    }
    // Every unit has a value here, so the shift is one of places, and the result stays a polynomial.
    let code = |a: &Residue| field.encode(a).to_usize().unwrap_or(0);
    let mut by_code = vec![Residue::zero(); values.len() + 1];
    cosetwise.points().zip(values).for_each(|(y, x)| by_code[code(&field.add(&y, &job.origin))] = x);
    let centred = cosetwise.points().map(|y| field.sub(&by_code[code(&y)], &by_code[0])).collect();
    Ok(with_constant(cosetwise.interpolate(centred, &BigUint::one()), &by_code[0]).into())
}
