//! A function as rational functions in the conjugates, after a substitution X -> X^k that permutes the field.

use super::space::Ratio;
use super::{Plane, Space};
use crate::algebra::{Field, Multi, Rational, Residue};
use crate::curve::conjugates::{Conjugates, Conjugation, Ring, Value, no_map};
use crate::error::Result;

/// A substitution is sought that gives one of the first exponents digits whose sizes sum to at most this.
const TWISTED_EXPONENTS: usize = 3;
const TWISTED_WEIGHT: i64 = 6;

/// The most that the ranges of the exponents of the variables may sum to.
pub const MAX_SPREAD: i64 = 24;

#[derive(Clone, Debug)]
pub struct Model {
    pub space: Space,
    /// k.
    pub twist: Rational,
    /// The conjugates of f(X^k) - `constant`.
    pub values: Vec<Ratio>,
    pub constant: Residue,
    /// As [`Plane::divisors`].
    pub divisors: Vec<Multi>,
}

impl Model {
    /// `function` evaluates the function in the algebra that it is given.
    pub fn find<C: Conjugation>(
        conjugation: &mut C,
        space: &Space,
        function: impl Fn(&mut Conjugates<C, Plane>) -> Result<Value<Ratio>>,
    ) -> Result<Self> {
        let plane = || Plane { space, divisors: Vec::new() };
        // With X as 1, an evaluation costs nothing, and lists the exponents.
        let mut scratch = conjugation.clone();
        let mut listing = Conjugates::new(&mut scratch, plane(), Rational::integer(0));
        function(&mut listing).and_then(|value| listing.parts(value))?;
        let twist = best_twist(conjugation, space, &listing.exponents)?;

        let mut algebra = Conjugates::new(conjugation, plane(), twist.clone());
        let (value, constant) = function(&mut algebra).and_then(|value| algebra.parts(value))?;
        let conjugates = std::iter::successors(value, |value| Some(algebra.ring.conjugate(value)));
        let values: Vec<Ratio> = conjugates.take(space.count).collect();
        ensure!(values.first().is_some_and(|value| !value.above.is_zero()), no_map());
        Ok(Self { space: space.clone(), twist, values, constant, divisors: algebra.ring.divisors })
    }

    fn polynomials(&self) -> impl Iterator<Item = &Multi> {
        self.values.iter().flat_map(|value| [&value.above, &value.below]).chain(&self.divisors)
    }

    /// Whether it has the same rational functions and divisors.
    pub fn is_like(&self, other: &Self) -> bool {
        let action = |model: &Self| (model.space.count, model.space.wrap, model.space.step.clone());
        action(self) == action(other) && self.polynomials().eq(other.polynomials())
    }

    /// With each coefficient carried to another field.
    pub fn over(&self, field: &Field, carry: impl Fn(&Residue) -> Residue) -> Self {
        let carried =
            |polynomial: &Multi| Multi::new(field, polynomial.terms().map(|(powers, c)| (powers, carry(c))));
        let ratio = |value: &Ratio| Ratio {
            above: carried(&value.above),
            below: carried(&value.below),
            degree: value.degree,
        };
        Self {
            space: Space { field: field.clone(), ..self.space.clone() },
            twist: self.twist.clone(),
            values: self.values.iter().map(ratio).collect(),
            constant: carry(&self.constant),
            divisors: self.divisors.iter().map(carried).collect(),
        }
    }

    /// That of a homogeneous one, in the substituted variable.
    pub fn degree(&self) -> i64 {
        self.values[0].degree
    }
}

/// The lists of digits, the lightest first.
fn light_digits(count: usize) -> Vec<Vec<i64>> {
    let weight = |digits: &Vec<i64>| digits.iter().map(|digit| digit.abs()).sum::<i64>();
    let mut lists = vec![Vec::new()];
    for _ in 0..count {
        let longer = |list: &Vec<i64>| {
            (-TWISTED_WEIGHT..=TWISTED_WEIGHT)
                .rev()
                .map(|digit| [&list[..], &[digit]].concat())
                .collect::<Vec<_>>()
        };
        lists = lists.iter().flat_map(longer).filter(|list| weight(list) <= TWISTED_WEIGHT).collect();
    }
    lists.retain(|list| weight(list) > 0);
    lists.sort_by_key(weight);
    lists
}

/// The one with the least spread. It leaves in `conjugation` what makes it a unit.
fn best_twist<C: Conjugation>(
    conjugation: &mut C,
    space: &Space,
    exponents: &[Rational],
) -> Result<Rational> {
    let spread = |twist: &Rational| -> Result<Option<i64>> {
        let mut scratch = conjugation.clone();
        let mut ranges = vec![(0, 0); space.count];
        for exponent in exponents {
            let Some(digits) = scratch.digits(&(exponent * twist))? else { return Ok(None) };
            for ((low, high), digit) in ranges.iter_mut().zip(digits) {
                (*low, *high) = (digit.min(*low), digit.max(*high));
            }
        }
        Ok(Some(ranges.iter().map(|(low, high)| high - low).sum()).filter(|&spread| spread <= MAX_SPREAD))
    };
    let one = Rational::integer(1);
    let mut best = spread(&one)?.map(|spread| (spread, one, None));
    let lists = light_digits(space.count);
    for exponent in exponents.iter().take(TWISTED_EXPONENTS) {
        for digits in &lists {
            for twist in conjugation.clone().twists(exponent, digits)? {
                if let Some(spread) =
                    spread(&twist)?.filter(|&spread| best.as_ref().is_none_or(|best| spread < best.0))
                {
                    best = Some((spread, twist, Some((exponent, digits))));
                }
            }
        }
    }
    let (_, twist, source) = best.ok_or_else(no_map)?;
    if let Some((exponent, digits)) = source {
        conjugation.twists(exponent, digits)?;
    }
    Ok(twist)
}
