//! A seeded sample of a domain, which may itself be too large to list.

use std::collections::BTreeSet;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::{Domain, Recipe};
use crate::algebra::{Random, Residue};
use crate::error::Result;
use crate::notation::{Binding, Scope};
use crate::run::{limits, memory};

const MAX_COUNT: u64 = 1 << 22;

/// What a value takes beside its digits, while it is drawn.
const VALUE_BYTES: u64 = 128;

/// `count` different values of `recipe`, or all of them if it has no more. Each is as likely as any other.
pub fn draw(scope: &Scope, recipe: &Recipe, count: &BigInt, seed: u64) -> Result<Domain> {
    ensure!(count.sign() == num_bigint::Sign::Plus, invalid!("a sample needs a positive number of values"));
    let count = count.to_u64().filter(|&count| count <= MAX_COUNT);
    let count = count.ok_or_else(|| limit!("the sample is too large: the limit is {MAX_COUNT} values"))?;
    memory::reserve(count * VALUE_BYTES)?;
    let mut random = Random::seeded(seed);
    if let Some((order, _)) = recipe.group(scope)?.filter(|(order, _)| order.bits() >= 64) {
        // Among so many, neither 0 nor a repeat is ever drawn in practice.
        let field = scope.need_field()?;
        let cofactor = field.units() / order;
        return Ok(Domain::Elements((0..count).map(|_| field.pow(&random.unit(field), &cofactor)).collect()));
    }
    if let Recipe::List(items) = recipe
        && let [(first, Some(last))] = &items[..]
    {
        let first = first.integer(scope)?;
        let len = (last.integer(scope)? + 1u32 - &first).to_biguint().unwrap_or_default();
        return Ok(integers(
            places(&mut random, count, &len).into_iter().map(|place| &first + BigInt::from(place)),
        ));
    }
    let domain = recipe.evaluate(scope, seed)?;
    let (mut numbers, mut elements) = (Vec::new(), Vec::<Residue>::new());
    for place in places(&mut random, count, &domain.len().into()) {
        match domain.value(place.to_u64().expect("it is below a word"), scope.field.as_ref()) {
            Binding::Integer(number) => numbers.push(number),
            Binding::Element(element) => elements.push(element),
            Binding::Defined(_) | Binding::Open { .. } => unreachable!("a domain has values"),
        }
    }
    Ok(if recipe.is_integer() { integers(numbers) } else { Domain::Elements(elements) })
}

fn integers(values: impl IntoIterator<Item = BigInt>) -> Domain {
    Domain::Runs(values.into_iter().zip(1..).collect())
}

/// Different numbers below `len`, by Floyd's method.
fn places(random: &mut Random, count: u64, len: &BigUint) -> BTreeSet<BigUint> {
    let mut places = BTreeSet::new();
    for left in (1..=len.to_u64().map_or(count, |len| len.min(count))).rev() {
        limits::tick();
        let last = len - left;
        if !places.insert(random.below(&(&last + 1u32))) {
            places.insert(last);
        }
    }
    places
}
