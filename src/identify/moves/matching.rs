//! Solves for a, b, j and any parameters, once k is known.
//!
//! With B = b^(p^j), the term c X^e of F becomes a c^(p^j) B^e X^(e k p^j). So each coefficient of H gives one linear equation
//! in the group of units. A power of a sum has one more unknown, the factor λ that may move into its base.

use std::fmt;
use std::ops::ControlFlow;

use itertools::Itertools;
use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use super::multipliers::{Multipliers, image, orders};
use super::outline::Part;
use super::{Cyclic, Moves, Outline, System};
use crate::algebra::{Field, Random, Residue, cyclic};
use crate::error::Result;

/// The unknowns that come before the parameters.
const FACTORS: usize = 3;

/// The invariant in which two maps differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Difference {
    Terms,
    Orders,
    Exponents,
    Coefficients,
    /// For expressions that do not multiply out.
    Permutation,
}

impl Difference {
    pub fn name(self) -> &'static str {
        ["terms", "orders", "exponents", "coefficients", "permutation"][self as usize]
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Terms => "they have different numbers of terms",
            Self::Orders => "their exponents have different gcds with the number of units",
            Self::Exponents => "no X -> X^k takes the exponents of one to those of the other",
            Self::Coefficients => {
                "wherever the exponents match, a product of coefficients that the moves keep is different"
            }
            Self::Permutation => "one permutes, and the other does not",
        })
    }
}

/// H = a F(bX^k)^(p^`frobenius`) + c, where F has these parameters.
pub struct Solution {
    pub a: Residue,
    pub b: Residue,
    pub k: BigUint,
    pub frobenius: usize,
    pub parameters: Vec<Residue>,
}

pub struct Matching<'a> {
    pub field: &'a Field,
    /// F. A coefficient that is no monomial gives no equation, so the caller must compare it.
    pub family: &'a Outline,
    /// That of the group in which each parameter lies.
    pub orders: &'a [BigUint],
    pub moves: Moves,
    /// The most values of the parameters that are offered for each k and j. If there are more, they are random.
    pub tries: usize,
}

/// The exponents of the unknowns, with the coefficients of H and of F.
struct Row {
    exponents: Vec<BigUint>,
    sides: [Residue; 2],
}

type Accept<'v, T> = dyn FnMut(Solution) -> Result<Option<T>> + 'v;

/// Whether some X -> X^k puts each term of `target` at one of `family`.
pub fn fits_within(field: &Field, family: &Outline, target: &Outline) -> Result<bool> {
    for target in target
        .with_exponent(field, &family.exponent)
        .iter()
        .filter(|target| target.terms.len() <= family.terms.len())
    {
        if Multipliers::new(target, family, field.units())
            .find(&mut |_| Ok(ControlFlow::Break(())))?
            .is_some()
        {
            return Ok(true);
        }
    }
    Ok(false)
}

impl Matching<'_> {
    /// What `accept` first makes of a solution for H = `target`, which has no parameters.
    pub fn find<T>(&self, target: &Outline, accept: &mut Accept<T>) -> Result<Result<T, Difference>> {
        let units = self.field.units();
        let mut difference = Difference::Terms;
        if target.terms.len() != self.family.terms.len() {
            return Ok(Err(difference));
        }
        for target in &target.with_exponent(self.field, &self.family.exponent) {
            difference = difference.max(Difference::Orders);
            if orders(target, units) != orders(self.family, units) {
                continue;
            }
            difference = difference.max(Difference::Exponents);
            let found = Multipliers::new(self.family, target, units).find(&mut |k| {
                difference = Difference::Coefficients;
                Ok(self
                    .with_multiplier(target, k, accept)?
                    .map_or(ControlFlow::Continue(()), ControlFlow::Break))
            })?;
            if let Some(found) = found {
                return Ok(Ok(found));
            }
        }
        Ok(Err(difference))
    }

    /// The unknowns are λ, a, B and the parameters. A row is `None` if H lacks that term.
    fn rows(&self, target: &Outline, k: &BigUint, has_factors: bool) -> impl Iterator<Item = Option<Row>> {
        let units = self.field.units();
        let count = self.orders.len();
        let order = move |(place, order): (usize, BigUint)| {
            let exponents =
                (0..FACTORS + count).map(|i| if i == place { order.clone() } else { BigUint::ZERO });
            Some(Row { exponents: exponents.collect(), sides: [Residue::one(), Residue::one()] })
        };
        let fixed = [1, 2].into_iter().filter(move |_| !has_factors).map(|place| (place, BigUint::one()));
        let groups = (FACTORS..).zip(self.orders.iter().cloned()).chain(fixed);
        let terms = self.family.terms.iter().filter(|(_, monomial)| monomial.is_some()).map(
            move |(place, monomial)| {
                let [own, other] = [monomial.as_ref()?, target.terms.get(&image(place, k, units))?.as_ref()?];
                let scales = match place.0 {
                    Part::Plain => [BigUint::ZERO, BigUint::one()],
                    Part::Cofactor => [units - self.family.exponent.as_ref()?, BigUint::one()],
                    Part::Base => [BigUint::one(), BigUint::ZERO],
                };
                let exponents = scales.into_iter().chain([place.1.clone()]).chain(own.powers.iter().cloned());
                Some(Row { exponents: exponents.collect(), sides: [other.c.clone(), own.c.clone()] })
            },
        );
        groups.map(order).chain(terms)
    }

    /// The j for which the equations have a solution. What is left of them is an invariant of each side, and j must take one to the other.
    fn conjugations(&self, target: &Outline, k: &BigUint) -> Vec<usize> {
        let field = self.field;
        let mut allowed: Vec<usize> =
            (0..if self.moves == Moves::All { field.degree() } else { 1 }).collect();
        let mut systems = [(); 2].map(|()| System::new(field, FACTORS + self.orders.len()));
        for row in self.rows(target, k, self.moves != Moves::Multiplicative) {
            let (Some(row), Some(&last)) = (row, allowed.last()) else { return Vec::new() };
            let [wanted, own] = [0, 1].map(|side| systems[side].add(&row.exponents, row.sides[side].clone()));
            if !(wanted.is_one() && own.is_one()) {
                let conjugates =
                    std::iter::successors(Some(own), |x| Some(field.pow(x, field.characteristic())));
                let agree: Vec<bool> =
                    conjugates.take(last + 1).map(|conjugate| conjugate == wanted).collect();
                allowed.retain(|&j| agree[j]);
            }
        }
        allowed
    }

    /// `k` is the factor of the exponents, which has the p^j in it.
    fn with_multiplier<T>(&self, target: &Outline, k: &BigUint, accept: &mut Accept<T>) -> Result<Option<T>> {
        let field = self.field;
        // Over F_p, another j only gives the conjugate parameters.
        let is_stable = self
            .family
            .terms
            .values()
            .flatten()
            .all(|monomial| field.pow(&monomial.c, field.characteristic()) == monomial.c);
        // The parameters read best if a and b are 1.
        let tries_plain = self.moves == Moves::Multiplicative || !self.orders.is_empty();
        let kinds = [false, true].into_iter().filter(|&has_factors| {
            if has_factors { self.moves != Moves::Multiplicative } else { tries_plain }
        });
        let conjugations =
            self.conjugations(target, k).into_iter().take(if is_stable { 1 } else { usize::MAX });
        for (frobenius, has_factors) in conjugations.cartesian_product(kinds) {
            let rows = self.rows(target, k, has_factors).flatten();
            if let Some(found) = self.solve(rows, k, frobenius, accept)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Offers each value of the parameters that solves the rows.
    fn solve<T>(
        &self,
        rows: impl Iterator<Item = Row>,
        k: &BigUint,
        frobenius: usize,
        accept: &mut Accept<T>,
    ) -> Result<Option<T>> {
        let field = self.field;
        let [forth, back] = [frobenius, (field.degree() - frobenius) % field.degree()]
            .map(|times| field.characteristic().pow(times as u32));
        let equation = |Row { exponents, sides: [wanted, own] }| {
            (exponents, field.div(&wanted, &field.pow(&own, &forth)))
        };
        let equations: Vec<_> = rows.map(equation).collect();
        let mut system = System::new(field, FACTORS + self.orders.len());
        if !equations.iter().all(|(exponents, value)| system.add(exponents, value.clone()).is_one()) {
            return Ok(None);
        }
        let count = system
            .freedoms()
            .skip(FACTORS)
            .product::<BigUint>()
            .to_usize()
            .filter(|&count| count <= self.tries);
        let mut random = Random::seeded(0);
        for mut digits in 0..count.unwrap_or(self.tries) as u64 {
            let values = system.solution(|place, order| match order.to_u64() {
                _ if place < FACTORS || digits == 0 => Residue::one(),
                Some(order) if count.is_some() => {
                    let digit = digits % order;
                    digits /= order;
                    field.pow(&cyclic::primitive_root(field, order), &digit.into())
                }
                _ => field.random_of_order(order, &mut random),
            });
            let values = values
                .ok_or_else(|| limit!("a move exists, but finding it needs a large discrete logarithm"))?;
            let product = |exponents: &[BigUint]| {
                values
                    .iter()
                    .zip(exponents)
                    .fold(Residue::one(), |product, (x, e)| field.mul(&product, &field.power(x, e)))
            };
            ensure!(
                equations.iter().all(|(exponents, value)| product(exponents) == *value),
                internal!("a move does not give a term")
            );
            let (a, b) = (values[1].clone(), field.pow(&values[2], &back));
            let k = (k * &back % field.units()).max(BigUint::one());
            let parameters = values[FACTORS..].iter().map(|x| field.pow(x, &back)).collect();
            if let Some(found) = accept(Solution { a, b, k, frobenius, parameters })? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}
