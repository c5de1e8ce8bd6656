//! Factors of a plane curve, each from one of its branches.
//!
//! A point of the curve gives a power series along it, and the least polynomial that vanishes on that series
//! is a factor. A division confirms it. A factor that is not found stays in the rest.

use num_traits::ToPrimitive;

use super::Space;
use crate::algebra::multi::Powers;
use crate::algebra::{Dense, Multi, Random, Residue, first_dependency, roots};

/// The degrees up to which a factor is sought, in turn.
const DEGREES: [usize; 3] = [2, 5, 10];

/// The lines on which no new factor starts, before the search ends.
const FAILURES: usize = 12;

/// Distinct polynomials that have the same zeros among the units as `curve`, which is normalized.
pub fn factors(space: &Space, curve: &Multi) -> Vec<Multi> {
    let field = &space.field;
    let mut random = Random::seeded(0);
    let mut rest = curve.clone();
    let mut found = Vec::new();
    let mut variables = space.coordinates();
    let mut failures = 0;
    while failures < FAILURES && !rest.is_unit() {
        // A factor is separable in at least one of the variables.
        variables.reverse();
        let u = random.unit(field);
        let near: Vec<Dense> =
            rest.nested(variables[0], variables[1]).iter().map(|c| c.translated(&u)).collect();
        let fibre = Dense::new(field, near.iter().map(|c| c.coefficient(0)).collect());
        let starts = if fibre.degree() == 0 { Vec::new() } else { roots::all(&fibre, field.order()) };
        let degrees = DEGREES
            .iter()
            .take(1 + failures / 2)
            .filter(|&&degree| degree == DEGREES[0] || (degree as i64) < 2 * rest.degree());
        let through = |v: &Residue| {
            degrees.clone().find_map(|&degree| {
                let factor =
                    least_curve(space, variables, &u, &branch(near.clone(), v, precision(degree))?, degree)?;
                (!factor.is_unit() && rest.quotient(&factor).is_some()).then_some(factor)
            })
        };
        let Some(factor) = starts.iter().find_map(through) else {
            failures += 1;
            continue;
        };
        while let Some(quotient) = rest.quotient(&factor) {
            rest = quotient;
        }
        found.push(factor);
    }
    found.extend((!rest.is_unit()).then_some(rest));
    found
}

/// A few more terms than a curve of this degree has.
fn precision(degree: usize) -> usize {
    (degree + 1) * (degree + 2) / 2 + 4
}

/// The series v(t) with v(0) = `start` on the curve with these coefficients in v, which are polynomials in t.
///
/// This is Roth and Ruckenstein's method, which allows for a repeated factor. Each step puts c + tv for v.
pub fn branch(mut curve: Vec<Dense>, start: &Residue, precision: usize) -> Option<Dense> {
    let field = &curve[0].field().clone();
    let mut series = vec![start.clone()];
    let mut multiplicity = None;
    while series.len() < precision {
        let c = &series[series.len() - 1];
        for low in (0..curve.len() - 1).filter(|_| !c.is_zero()) {
            for j in (low..curve.len() - 1).rev() {
                curve[j] = &curve[j] + &curve[j + 1].scaled(c);
            }
        }
        let m = *multiplicity.get_or_insert(curve.iter().position(|c| !c.coefficient(0).is_zero())?);
        let len = m * (precision - series.len()) + 1;
        for (j, coefficient) in curve.iter_mut().enumerate() {
            let raised = coefficient.raised(j);
            let (low, high) = raised.coefficients().split_at(m.min(raised.coefficients().len()));
            if !low.iter().all(Residue::is_zero) {
                return None;
            }
            *coefficient = Dense::new(field, high.iter().take(len).cloned().collect());
        }
        curve.truncate(curve.iter().rposition(|c| !c.is_zero())? + 1);
        series.push(only_root(&Dense::new(field, curve.iter().map(|c| c.coefficient(0)).collect()))?);
    }
    Some(Dense::new(field, series))
}

/// The root of a power of a linear polynomial.
fn only_root(power: &Dense) -> Option<Residue> {
    let field = power.field();
    let p = field.characteristic().to_usize().unwrap_or(usize::MAX);
    let degree = Some(power.degree()).filter(|&degree| degree > 0)?;
    let wild = std::iter::successors(Some(1usize), |wild| wild.checked_mul(p))
        .take_while(|wild| degree.is_multiple_of(*wild))
        .last()?;
    let scale = field.mul(&power.leading(), &field.integer(&(degree / wild).into()));
    let raised = field.neg(&field.div(&power.coefficient(degree - wild), &scale));
    Some((0..wild.ilog(p)).fold(raised, |root, _| field.pow(&root, &(field.order() / p))))
}

/// The curve of least degree, up to `most`, on which the point (u + t, `series`) seems to lie.
fn least_curve(
    space: &Space,
    [first, second]: [usize; 2],
    u: &Residue,
    series: &Dense,
    most: usize,
) -> Option<Multi> {
    let field = &space.field;
    let len = precision(most);
    let powers = |base: Dense| -> Vec<Dense> {
        std::iter::successors(Some(Dense::one(field)), |power| Some(power.mul_low(&base, len)))
            .take(most + 1)
            .collect()
    };
    let (of_u, of_v) = (powers(Dense::linear(field, u.clone())), powers(series.clone()));
    let monomials: Vec<(usize, usize)> =
        (0..=most).flat_map(|total| (0..=total).map(move |j| (total - j, j))).collect();
    let vectors = monomials.iter().map(|&(i, j)| of_u[i].mul_low(&of_v[j], len).coefficients().to_vec());
    let factors = first_dependency(field, vectors, monomials.len(), len)?;
    let (i, j) = monomials[factors.len() - 1];
    let degree = i + j;
    let term = |(&(i, j), c): (&(usize, usize), Residue)| {
        let mut powers = Powers::default();
        // In the affine plane this is then overwritten.
        powers[0] = (degree - i - j) as i64;
        (powers[first], powers[second]) = (i as i64, j as i64);
        (powers, c)
    };
    Some(Multi::new(field, monomials.iter().zip(factors).map(term)).normalized())
}
