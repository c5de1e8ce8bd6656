//! Integer parameters that have too many values to try, where the exponents are affine functions of them.
//!
//! If k takes the exponent c + mt to e, then kc + m(kt) = e. That is linear in k and kt.

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::InField;
use crate::algebra::Random;
use crate::algebra::integer::{gcd, modulo};
use crate::error::{ErrorKind, Result};
use crate::family::Recipe;
use crate::identify::moves::{Cyclic, Outline, Residues, System};
use crate::notation::Binding;

/// A range with more values than this is solved for.
const LONG: u32 = 64;

/// The most terms, whose orders are all tried.
const MAX_TERMS: usize = 6;

/// Random points at which the terms may be found to differ, and random solutions that may have a unit as k.
const TRIES: usize = 64;

#[derive(Clone)]
pub struct Affine {
    /// The values of the earlier parameters.
    pub values: Vec<Binding>,
    /// The places of those that are solved for, and the ends of their ranges.
    pub places: Vec<usize>,
    ranges: Vec<[BigInt; 2]>,
    /// For each term, the slope of its exponent in each parameter, and then its value at 0.
    exponents: Vec<Vec<BigUint>>,
    units: BigUint,
}

impl Affine {
    /// For the integers from `first` on, if each is one long range that depends on none of them.
    pub fn of(entry: &mut InField, first: usize) -> Result<Option<Self>> {
        let (scope, parameters) = (&entry.texts.scope, &entry.texts.parameters);
        let (places, open): (Vec<usize>, Vec<usize>) = (0..parameters.len())
            .filter(|&place| place >= first || !parameters[place].1.is_integer())
            .partition(|&place| parameters[place].1.is_integer());
        let range = |&place: &usize| {
            let Recipe::List(items) = &parameters[place].1 else { return None };
            let [(low, Some(high))] = &items[..] else { return None };
            Some([low.integer(scope).ok()?, high.integer(scope).ok()?])
        };
        let Some(ranges) = places.iter().map(range).collect::<Option<Vec<_>>>() else { return Ok(None) };
        if &ranges[0][1] - &ranges[0][0] < LONG.into() {
            return Ok(None);
        }
        let units = scope.need_field()?.units().clone();
        let mut affine = Self { values: entry.values(), places, ranges, exponents: Vec::new(), units };
        let found = affine.fit(entry, &open);
        entry.restore(&affine.values);
        Ok(found?.then_some(affine))
    }

    /// False if the exponents are not affine at random points.
    fn fit(&mut self, entry: &mut InField, open: &[usize]) -> Result<bool> {
        let units = &self.units.clone();
        let mut random = Random::seeded(0);
        let mut exponents_at = |point: &[BigInt]| -> Result<Vec<BigUint>> {
            entry.bind_integers(&self.places, point);
            let outline = match entry.outline(open) {
                Err(error) if matches!(error.kind(), ErrorKind::Undefined | ErrorKind::Limit) => None,
                outline => Some(outline?),
            };
            let plain = outline.filter(|outline| outline.exponent.is_none());
            Ok(plain
                .into_iter()
                .flat_map(|outline| outline.terms.into_keys())
                .map(|(_, exponent)| exponent % units)
                .collect())
        };
        let inside = |[low, high]: &[BigInt; 2], random: &mut Random| {
            low + BigInt::from(random.below(&(high - low).magnitude().max(&BigUint::one()).clone()))
        };
        // In a small field, terms may meet at some points. So only points with the most terms count.
        let mut samples = Vec::new();
        for _ in 0..TRIES / 8 {
            let point: Vec<BigInt> = self.ranges.iter().map(|range| inside(range, &mut random)).collect();
            let values = exponents_at(&point)?;
            if !(1..=MAX_TERMS).contains(&values.len()) {
                return Ok(false);
            }
            samples.push((point, values));
        }
        let count = samples.iter().map(|(_, values)| values.len()).max().unwrap_or(0);
        samples.retain(|(_, values)| values.len() == count);
        let linear = |slopes: &[BigUint], point: &[BigInt]| -> BigUint {
            slopes.iter().zip(point).map(|(m, t)| m * modulo(t, units)).sum()
        };
        for (point, values) in &samples {
            let mut rows = vec![Vec::new(); count];
            for i in 0..point.len() {
                let mut next = point.clone();
                next[i] += 1;
                let others = exponents_at(&next)?;
                rows.iter_mut()
                    .zip(others.iter().zip(values))
                    .for_each(|(row, (new, old))| row.push((new + units - old) % units));
            }
            for (row, value) in rows.iter_mut().zip(values) {
                row.push((value + units - linear(row, point) % units) % units);
            }
            let predicts = |(point, values): &(Vec<BigInt>, Vec<BigUint>)| {
                rows.iter().zip(values).all(|(row, value)| {
                    row.len() == point.len() + 1 && (linear(row, point) + &row[point.len()]) % units == *value
                })
            };
            if samples.len() > 2 && samples.iter().all(predicts) {
                self.exponents = rows;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// For each order of the terms of `target`, values that give its exponents after some X -> X^k.
    pub fn candidates(&self, target: &Outline) -> Vec<Vec<BigInt>> {
        if target.exponent.is_some() || target.terms.len() != self.exponents.len() {
            return Vec::new();
        }
        let orders = target.terms.keys().map(|(_, exponent)| exponent).permutations(target.terms.len());
        orders
            .filter_map(|wanted| self.solve(&wanted, true).or_else(|| self.solve(&wanted, false)))
            .unique()
            .collect()
    }

    /// With k = 1 if it `is_plain`.
    fn solve(&self, wanted: &[&BigUint], is_plain: bool) -> Option<Vec<BigInt>> {
        let (units, count) = (&self.units, self.places.len());
        let group = Residues(units.clone());
        let mut system = System::new(&group, count + 1);
        let only_k: Vec<BigUint> = (0..=count).map(|i| BigUint::from(i == count)).collect();
        let one = BigUint::one();
        let mut equations =
            self.exponents.iter().zip(wanted.iter().copied()).chain(is_plain.then_some((&only_k, &one)));
        equations.all(|(row, exponent)| system.add(row, exponent % units).is_zero()).then_some(())?;
        let mut random = Random::seeded(0);
        (0..TRIES).find_map(|_| {
            let solution = system.solution(|_, order| group.random_of_order(order, &mut random))?;
            let inverse = solution[count].modinv(units)?;
            let least = |(i, [low, high]): (usize, &[BigInt; 2])| {
                let period =
                    units / self.exponents.iter().fold(units.clone(), |common, row| gcd(&common, &row[i]));
                let value =
                    low + BigInt::from(modulo(&(BigInt::from(&solution[i] * &inverse) - low), &period));
                (value <= *high).then_some(value)
            };
            self.ranges.iter().enumerate().map(least).collect()
        })
    }
}
