//! The conditions of a search on machine words.

use std::cmp::Ordering;

use num_integer::Integer;
use rustc_hash::FxHashMap;

use crate::algebra::logs::add_mod;
use crate::algebra::words::mul_mod;
use crate::algebra::{Divisor, WordRing};
use crate::family::{Frame, Int, NeedsExact, OpenTerm, WordGraph};
use crate::map::Inputs;
use crate::notation::{Judge, Predicate, Set};

/// The largest subfield whose elements are tried as roots. Above it, the exact layer's gcd is quicker.
const MAX_ROOT_FIELD: u64 = 1 << 12;

/// The most counts of roots that are remembered.
const MAX_REMEMBERED: usize = 1 << 12;

pub type WordPredicate = Predicate<Number, WordGraph>;

/// One side of a comparison of integers.
pub enum Number<V = WordGraph> {
    Integer(Int),
    /// How many roots these terms have in the set of this size.
    Roots(Vec<OpenTerm<V>>, Set, Int),
    /// The order of an element, with the primes that divide the number of units.
    Order(V, Vec<u64>),
}

/// What the conditions of one field keep from candidate to candidate.
#[derive(Default)]
pub struct ConditionSpace {
    values: Vec<u64>,
    /// The number of units in a set, whether it has 0, and then the coefficient and the exponent of each term.
    question: Vec<u64>,
    root_counts: FxHashMap<Vec<u64>, i64>,
}

impl ConditionSpace {
    pub fn holds<R: WordRing>(
        &mut self,
        predicate: &WordPredicate,
        frame: Frame<R>,
    ) -> Result<bool, NeedsExact> {
        predicate.holds(&mut Trial { frame, space: self })
    }
}

struct Trial<'a, R> {
    frame: Frame<'a, R>,
    space: &'a mut ConditionSpace,
}

impl<R: WordRing> Trial<'_, R> {
    /// The value of `size`, if a subfield has that many elements.
    fn subfield(&self, size: &Int) -> Result<i64, NeedsExact> {
        let Frame { ring, characteristic, .. } = self.frame;
        let size = self.frame.exponent(size)?;
        let is_power_of_p = size > 1 && characteristic.pow(size.ilog(characteristic)) == size;
        ensure!(is_power_of_p && ring.units().is_multiple_of(size as u64 - 1), NeedsExact);
        Ok(size)
    }

    #[inline]
    fn number(&mut self, number: &Number) -> Result<i64, NeedsExact> {
        match number {
            Number::Integer(integer) => self.frame.exponent(integer),
            Number::Roots(terms, set, size) => self.roots(terms, *set, size),
            Number::Order(y, primes) => self.order(y, primes),
        }
    }

    fn order(&mut self, y: &WordGraph, primes: &[u64]) -> Result<i64, NeedsExact> {
        let ring = self.frame.ring;
        let y = self.frame.value(y, &mut self.space.values)?;
        if y == R::ZERO {
            return Ok(0);
        }
        let mut order = ring.units();
        for &prime in primes {
            while order.is_multiple_of(prime) && ring.power(y, (order / prime) as i64) == R::ONE {
                order /= prime;
            }
        }
        Ok(order as i64)
    }

    fn roots(&mut self, terms: &[OpenTerm], set: Set, size: &Int) -> Result<i64, NeedsExact> {
        let frame = self.frame;
        let order = match set {
            Set::Subfield => self.subfield(size)? as u64 - 1,
            Set::RootsOfUnity => (positive(frame.exponent(size)?)? as u64).gcd(&frame.ring.units()),
        };
        let has_zero = set == Set::Subfield;
        ensure!(order <= MAX_ROOT_FIELD + 1, NeedsExact);
        let units = Divisor::new(frame.ring.units());
        let ConditionSpace { values, question, root_counts } = self.space;
        question.clear();
        question.extend([order, has_zero.into()]);
        for term in terms {
            question.push(frame.value(&term.coefficient, values)?);
            question.push(term.monomial.exponent(units, frame.values, values)?);
        }
        if let Some(&count) = root_counts.get(question) {
            return Ok(count);
        }
        if root_counts.len() == MAX_REMEMBERED {
            root_counts.clear();
        }
        let count = count_roots(frame.ring, order, has_zero, question[2..].as_chunks().0);
        root_counts.insert(question.clone(), count);
        Ok(count)
    }
}

fn positive(value: i64) -> Result<i64, NeedsExact> {
    Some(value).filter(|&value| value > 0).ok_or(NeedsExact)
}

/// In the subgroup of this order, and perhaps at 0. Each term is a coefficient and an exponent.
pub fn count_roots<R: WordRing>(ring: &R, order: u64, has_zero: bool, terms: &[[u64; 2]]) -> i64 {
    let units = ring.units();
    // The values at the powers of a generator of the subgroup, and then at 0.
    let mut sums = vec![R::ZERO; order as usize + 1];
    let (at_zero, at_units) = sums.split_last_mut().expect("a field is not empty");
    for &[coefficient, exponent] in terms {
        let step = mul_mod(exponent, units / order, units);
        let mut log = 0;
        for sum in at_units.iter_mut() {
            *sum = ring.sum(*sum, ring.product(coefficient, ring.of_log(log)));
            log = add_mod(log, step, units);
        }
        if exponent == 0 {
            *at_zero = ring.sum(*at_zero, coefficient);
        }
    }
    sums[..order as usize + usize::from(has_zero)].iter().filter(|&&sum| sum == R::ZERO).count() as i64
}

impl<R: WordRing> Judge<Number, WordGraph> for Trial<'_, R> {
    type Error = NeedsExact;

    fn compare(&mut self, a: &Number, b: &Number) -> Result<Ordering, NeedsExact> {
        Ok(self.number(a)?.cmp(&self.number(b)?))
    }

    fn are_equal(&mut self, a: &WordGraph, b: &WordGraph) -> Result<bool, NeedsExact> {
        let space = &mut self.space.values;
        Ok(self.frame.value(a, space)? == self.frame.value(b, space)?)
    }

    fn is_power(&mut self, y: &WordGraph, k: &Number, size: &Number) -> Result<bool, NeedsExact> {
        let Number::Integer(size) = size else { return Err(NeedsExact) };
        let y = self.frame.value(y, &mut self.space.values)?;
        let units = self.subfield(size)? - 1;
        let powers = units / units.gcd(&positive(self.number(k)?)?);
        Ok(y == R::ZERO || self.frame.ring.power(y, powers) == R::ONE)
    }

    fn is_root_of_unity(&mut self, y: &WordGraph, k: &Number) -> Result<bool, NeedsExact> {
        let y = self.frame.value(y, &mut self.space.values)?;
        let k = positive(self.number(k)?)?;
        Ok(y != R::ZERO && self.frame.ring.power(y, k) == R::ONE)
    }
}
