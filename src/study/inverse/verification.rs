//! What shows that an inverse is right.

use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use crate::algebra::{Random, Residue, cyclic, sparse};
use crate::cost;
use crate::error::{Error, Result};
use crate::map::Map;
use crate::run::limits;
use crate::study::{Coding, Cosetwise, Job, codes};

/// The random points of a spot check. A field of at most so many is checked whole.
const SPOT_CHECKS: u64 = 16;

/// In a field of at most so many elements, every point is checked.
const SMALL_FIELD: u32 = 1 << 16;

named! {
    /// How an inverse was proved to be one. None rests on samples.
    pub enum InverseProof as "proof" {
        /// It undoes the map at every point of the field.
        EveryPoint = "every-point",
        /// Both maps are affine over F_p, and it undoes the map at 0 and on a basis.
        Basis = "basis",
        /// Both maps are monomials on the same cosets, and it undoes the map at one point of each.
        Cosets = "cosets",
        /// It comes from a formula that is a theorem, in exact arithmetic. Beyond that, it was only sampled.
        Construction = "construction",
    }
}

/// The strongest check of `inverse` that is affordable.
pub fn verify(job: &Job, inverse: &Map) -> Result<InverseProof> {
    spot_check(job, "an inverse", |y| job.map.at(&inverse.at(y)) == *y)?;
    let inverse = &Job::new(inverse, job.checker);
    let (proof, holds) = if job.field.order().to_u32().is_some_and(|order| order <= SMALL_FIELD) {
        (InverseProof::EveryPoint, at_every_point(job, inverse)?)
    } else if let Some(holds) = on_a_basis(job, inverse)? {
        (InverseProof::Basis, holds)
    } else if let Some(holds) = on_every_coset(job, inverse)? {
        (InverseProof::Cosets, holds)
    } else {
        (InverseProof::Construction, true)
    };
    holds.then_some(proof).ok_or_else(|| failure("an inverse"))
}

fn failure(what: &str) -> Error {
    internal!("{what} fails where it is checked")
}

/// Fails unless `holds` is true at 0, at f(0) and at random points.
pub fn spot_check(job: &Job, what: &str, holds: impl Fn(&Residue) -> bool) -> Result<()> {
    let field = job.field;
    let mut random = Random::seeded(0);
    let is_tiny = *field.order() <= SPOT_CHECKS.into();
    let point = |i: u64| if is_tiny { field.decode(&(i % field.order())) } else { random.element(field) };
    for x in [Residue::zero(), job.origin.clone()].into_iter().chain((0..SPOT_CHECKS).map(point)) {
        limits::check()?;
        ensure!(holds(&x), failure(what));
    }
    Ok(())
}

fn at_every_point(job: &Job, inverse: &Job) -> Result<bool> {
    let values = codes::table(job, Coding::Coefficients)?;
    let preimages = codes::table(inverse, Coding::Coefficients)?;
    Ok((0..).zip(preimages).all(|(y, x)| values[x as usize] == y))
}

/// `None` unless both are affine. The spot check has covered 0.
fn on_a_basis(job: &Job, inverse: &Job) -> Result<Option<bool>> {
    let field = job.field;
    let g = field.generator();
    let on_basis = |job: &Job| {
        let form = job.subject.form.as_ref().filter(|form| form.is_linearized())?;
        Some(sparse::values_at_powers(field, form.terms, &g).take(field.degree()).collect::<Vec<_>>())
    };
    let Some((values, preimages)) = on_basis(job).zip(on_basis(inverse)) else { return Ok(None) };
    for (y, x) in cyclic::powers(field, g).zip(preimages) {
        limits::check()?;
        let coordinates: Vec<Residue> = field.coefficients(&x).iter().map(|c| field.integer(c)).collect();
        if field.dot(coordinates.iter().zip(&values)) != y {
            return Ok(Some(false));
        }
    }
    Ok(Some(true))
}

/// `None` unless both fix 0, f is a monomial on the cosets of the inverse, and those are few enough.
fn on_every_coset(job: &Job, inverse: &Job) -> Result<Option<bool>> {
    let s = &inverse.homogeneity.s;
    let products = match job.map.formula() {
        Some(formula) => Some(formula.exact_products()),
        None => {
            job.subject.form.as_ref().map(|form| form.terms.len() as f64 * cost::power(job.field.units()))
        }
    };
    let values =
        inverse.cosets().zip(products).and_then(|(d, products)| cost::exactly(job.field, d, products));
    let is_affordable =
        values.zip(Cosetwise::cost(inverse)).is_some_and(|(a, b)| a + b <= cost::COSET_CHECK_BUDGET);
    if !is_affordable || !job.origin.is_zero() || !job.homogeneity.s.is_multiple_of(s) {
        return Ok(None);
    }
    let cosetwise = Cosetwise::new(inverse)?;
    let undoes_weight = s.is_one() || (&job.homogeneity.r * &inverse.homogeneity.r % s).is_one();
    Ok(Some(undoes_weight && cosetwise.points().zip(&cosetwise.values).all(|(y, x)| job.map.at(x) == y)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::job::prepared;
    use crate::{Checker, Field};

    #[test]
    fn an_inverse_that_is_wrong_at_few_points_is_caught() {
        let checker = prepared(&Checker::new()).unwrap();
        // Each wrong one differs only where the last factor is not 0: at one point, or on one coset of 1,025.
        for (order, f, right, error, proof) in [
            ("2^12", "X^2 + 1", "X^(2^11) + 1", "1 + (X + g)^(q-1)", InverseProof::EveryPoint),
            ("2^20", "X^2", "X^(2^19)", "X^(2^19) * (1 + (X^1023 + 1)^(q-1))", InverseProof::Basis),
        ] {
            let read = |text: &str| Map::parse(&Field::with_order(order).unwrap(), text).unwrap();
            let f = read(f);
            let job = Job::new(&f, &checker);
            let wrong = read(&format!("{right} + {error}"));
            assert_eq!(verify(&job, &read(right)).ok(), Some(proof));
            assert!(spot_check(&job, "", |y| f.at(&wrong.at(y)) == *y).is_ok());
            assert!(verify(&job, &wrong).is_err(), "{wrong}");
        }
    }

    #[test]
    fn a_basis_shows_a_wrong_affine_inverse() {
        let checker = prepared(&Checker::new()).unwrap();
        let read = |text: &str| Map::parse(&Field::with_order("3^12").unwrap(), text).unwrap();
        let [f, wrong] = ["X^3", "X^(3^11) + X^3 - X"].map(read);
        assert_eq!(on_a_basis(&Job::new(&f, &checker), &Job::new(&wrong, &checker)).ok(), Some(Some(false)));
    }
}
