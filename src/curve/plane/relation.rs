//! A rational inverse of a map of the plane. Samples suggest it, and an identity proves it.

use num_traits::ToPrimitive;

use super::Model;
use super::space::Ratio;
use crate::algebra::multi::Powers;
use crate::algebra::{Multi, Random, Residue, cyclic, first_dependency};
use crate::cost;

/// The highest degree of a denominator.
pub const MAX_DEGREE: i64 = 12;

/// Up to this characteristic, the p-th power of the inverse is sought too.
const MAX_CHARACTERISTIC: i64 = 7;

/// Samples beyond the number of unknowns.
const SPARE_SAMPLES: usize = 4;

/// `above` / `below` at the conjugates of the value is the monomial `target` in those of X.
#[derive(Clone, Debug)]
pub struct Relation {
    pub above: Multi,
    pub below: Multi,
    /// A power 1 or p of x0; or of x1 / x0, which names a line.
    pub target: Powers,
    /// The numerator of `below` at the conjugates of the value. It is not 0.
    pub pulled_back: Multi,
}

impl Relation {
    /// 1 or p.
    pub fn power(&self) -> i64 {
        self.target[0].abs()
    }

    pub fn names_line(&self) -> bool {
        self.target[0] < 0
    }

    /// The one of least degree; or else the degree up to which there is none. No step takes more than
    /// `budget` nanoseconds.
    pub fn find(model: &Model, budget: f64) -> Result<Self, i64> {
        let field = &model.space.field;
        let is_projective = model.space.is_projective();
        let names_line = is_projective && model.degree() != 1;
        let p = field.characteristic().to_i64().filter(|&p| p <= MAX_CHARACTERISTIC);
        for degree in 1..=MAX_DEGREE {
            for power in std::iter::once(1).chain(p) {
                let target = if names_line { [-power, power, 0] } else { [power, 0, 0] };
                let excess = if is_projective && !names_line { power } else { 0 };
                let [above, below] = [degree + excess, degree].map(|degree| monomials(is_projective, degree));
                if ((above.len() + below.len()) as f64).powi(3) * cost::product(field) > budget {
                    return Err(degree - 1);
                }
                if let Some(relation) =
                    suggested(model, target, [above, below]).and_then(|pair| proved(model, target, pair))
                {
                    return Ok(relation);
                }
            }
        }
        Err(MAX_DEGREE)
    }
}

/// Of exactly this degree in three variables, or of at most this degree in two.
fn monomials(is_projective: bool, degree: i64) -> Vec<Powers> {
    let of_degree =
        |total: i64| (0..=total).map(move |j| [total - j, j, if is_projective { degree - total } else { 0 }]);
    (0..=degree).flat_map(of_degree).collect()
}

/// A pair with these monomials that fits random points of the whole plane.
fn suggested(model: &Model, target: Powers, [above, below]: [Vec<Powers>; 2]) -> Option<[Multi; 2]> {
    let field = &model.space.field;
    let count = above.len() + below.len();
    let highest = above.iter().flatten().copied().max()? as usize;
    let mut random = Random::seeded(0);
    let sample = |_| {
        let x: Vec<Residue> = model.values.iter().map(|_| random.unit(field)).collect();
        let denominators: Vec<Residue> = model.values.iter().map(|value| value.below.at(&x)).collect();
        let powers = |(value, below): (&Ratio, &Residue)| -> Vec<Residue> {
            cyclic::powers(field, field.div(&value.above.at(&x), below)).take(highest + 1).collect()
        };
        let powers: Vec<_> = model.values.iter().zip(&denominators).map(powers).collect();
        let minus_target = field.neg(&Multi::new(field, [(target, Residue::one())]).at(&x));
        let monomial = |first: &Residue, monomial: &Powers| {
            powers
                .iter()
                .zip(monomial)
                .fold(first.clone(), |product, (powers, &e)| field.mul(&product, &powers[e as usize]))
        };
        let row = above
            .iter()
            .map(|powers| monomial(&Residue::one(), powers))
            .chain(below.iter().map(|powers| monomial(&minus_target, powers)));
        (!denominators.iter().any(Residue::is_zero)).then(|| row.collect::<Vec<_>>())
    };
    let rows: Vec<Vec<Residue>> = (0..4 * count).filter_map(sample).take(count + SPARE_SAMPLES).collect();
    let columns = (0..count).map(|i| rows.iter().map(|row| row[i].clone()).collect());
    let mut factors = first_dependency(field, columns, count, rows.len())?.into_iter();
    Some([above, below].map(|monomials| Multi::new(field, monomials.into_iter().zip(&mut factors))))
}

fn proved(model: &Model, target: Powers, [above, below]: [Multi; 2]) -> Option<Relation> {
    let field = &model.space.field;
    let all_powers = || above.terms().chain(below.terms()).map(|(powers, _)| powers);
    // For each variable, the numerator of each power of its value, over one denominator.
    let numerators = |(i, value): (usize, &Ratio)| -> Vec<Multi> {
        let highest = all_powers().map(|powers| powers[i]).max().unwrap_or(0) as usize;
        let powers = |base: &Multi| -> Vec<Multi> {
            std::iter::successors(Some(Multi::one(field)), |power| Some(power.times(base)))
                .take(highest + 1)
                .collect()
        };
        powers(&value.above).iter().zip(powers(&value.below).iter().rev()).map(|(a, b)| a.times(b)).collect()
    };
    let numerators: Vec<Vec<Multi>> = model.values.iter().enumerate().map(numerators).collect();
    let pulled_back = |polynomial: &Multi| {
        let term = |(powers, c): (Powers, &Residue)| {
            numerators.iter().zip(powers).fold(Multi::constant(field, c.clone()), |product, (list, e)| {
                product.times(&list[e as usize])
            })
        };
        polynomial.terms().map(term).fold(Multi::new(field, []), |sum, term| sum.plus(&term))
    };
    let denominator = Some(pulled_back(&below)).filter(|denominator| !denominator.is_zero())?;
    let holds = pulled_back(&above) == denominator.scaled(target, &Residue::one());
    holds.then_some(Relation { above, below, target, pulled_back: denominator })
}
