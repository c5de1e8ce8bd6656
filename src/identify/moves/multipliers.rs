//! The units k that take each exponent of one outline to one of another.

use std::collections::HashMap;
use std::ops::ControlFlow;

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::Outline;
use super::outline::{Part, Place};
use crate::algebra::integer::{coprime, gcd};
use crate::algebra::sparse::positive_equivalent;
use crate::error::Result;
use crate::run::limits;

/// So many exponents are checked before a k is given out. In a dense polynomial, the coefficients fail much sooner.
const CHECKED: usize = 64;

/// The most choices that are tried.
const MAX_CHOICES: usize = 1 << 20;

/// An exponent as `units / order` times a unit modulo `order`.
struct Exponent<'a> {
    place: &'a Place,
    order: BigUint,
    unit: BigUint,
}

pub struct Multipliers<'a> {
    units: &'a BigUint,
    /// From the highest order down.
    from: Vec<Exponent<'a>>,
    to: &'a Outline,
    /// The units of the exponents of `to`, by their part and their order.
    targets: HashMap<(Part, BigUint), Vec<BigUint>>,
    choices: usize,
}

/// Where X -> X^k takes a term.
pub fn image((part, exponent): &Place, k: &BigUint, units: &BigUint) -> Place {
    (*part, positive_equivalent(&(exponent * k).into(), units))
}

fn exponents<'a>(outline: &'a Outline, units: &'a BigUint) -> impl Iterator<Item = Exponent<'a>> {
    outline.terms.keys().map(move |place| {
        let common = gcd(&place.1, units);
        let order = units / &common;
        Exponent { place, unit: &place.1 / common % &order, order }
    })
}

/// The additive orders of the exponents, which no k changes.
pub fn orders(outline: &Outline, units: &BigUint) -> Vec<(Part, BigUint)> {
    let mut orders: Vec<_> =
        exponents(outline, units).map(|exponent| (exponent.place.0, exponent.order)).collect();
    orders.sort_unstable();
    orders
}

type Visit<'v, T> = dyn FnMut(&BigUint) -> Result<ControlFlow<T>> + 'v;

impl<'a> Multipliers<'a> {
    pub fn new(from: &'a Outline, to: &'a Outline, units: &'a BigUint) -> Self {
        let mut from: Vec<_> = exponents(from, units).collect();
        from.sort_by(|a, b| b.order.cmp(&a.order));
        let mut targets = HashMap::<_, Vec<_>>::new();
        for exponent in exponents(to, units) {
            targets.entry((exponent.place.0, exponent.order)).or_default().push(exponent.unit);
        }
        Self { units, from, to, targets, choices: 0 }
    }

    /// Visits one k for each way to match the exponents, 1 first. For a long outline, it may visit others too.
    pub fn find<T>(&mut self, visit: &mut Visit<T>) -> Result<Option<T>> {
        self.refine(&BigUint::one(), &BigUint::one(), visit)
    }

    /// Those that are `k` modulo `period`.
    fn refine<T>(&mut self, k: &BigUint, period: &BigUint, visit: &mut Visit<T>) -> Result<Option<T>> {
        self.choices += 1;
        ensure!(self.choices <= MAX_CHOICES, limit!("the exponents match in more than {MAX_CHOICES} ways"));
        limits::check()?;
        let mut k = k.clone();
        while !coprime(&k, self.units) {
            k += period;
        }
        let is_fixed = |exponent: &Exponent| (period % &exponent.order).is_zero();
        let mut fixed = self.from.iter().take(CHECKED).filter(|exponent| is_fixed(exponent));
        if !fixed.all(|exponent| self.to.terms.contains_key(&image(exponent.place, &k, self.units))) {
            return Ok(None);
        }
        let open =
            (period != self.units).then(|| self.from.iter().find(|exponent| !is_fixed(exponent))).flatten();
        let Some(Exponent { place, order, unit }) = open else { return Ok(visit(&k)?.break_value()) };
        let shared = gcd(period, order);
        let rest = order / &shared;
        let [inverse, step] =
            [unit.modinv(order), (period / &shared).modinv(&rest)].map(Option::unwrap_or_default);
        let targets = self.targets.get(&(place.0, order.clone())).into_iter().flatten();
        let gaps = targets.map(|target| (target * &inverse + order - &k % order) % order);
        let mut steps: Vec<BigUint> =
            gaps.filter(|gap| (gap % &shared).is_zero()).map(|gap| gap / &shared * &step % &rest).collect();
        steps.sort_unstable();
        let longer = period * rest;
        for steps in steps {
            if let Some(found) = self.refine(&((&k + period * steps) % &longer), &longer, visit)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}
