//! Covers the hits with components, one at a time.
//!
//! A component grows by the tests that best tell the hits that are left from the other candidates. It is kept if it
//! takes in no other candidate, and is shorter than a list of its hits would be. `equations`, `characters` and
//! `gcds` propose the tests, `screen` ranks them on a sample, and `grow` tries the best.

mod characters;
mod equations;
mod gcds;
mod grow;
mod region;
mod screen;

use grow::Grower;
pub use region::MAX_SPORADIC_Q;
use region::Region;

use super::{Component, Literal, Parameters, Table};
use crate::algebra::Random;
use crate::error::{ErrorKind, Result};

const MAX_COMPONENTS: usize = 24;

/// What every step of a fit reads.
#[derive(Clone, Copy)]
pub struct Data<'a> {
    pub parameters: &'a Parameters,
    pub tables: &'a [Table],
}

/// The components that were found within the time of this thread. Each of `starts` may begin one.
pub fn fit(data: Data, starts: &[Vec<Literal>], random: &mut Random) -> Result<Vec<Component>> {
    let mut components = Vec::new();
    let found = cover(data, starts, random, &mut components);
    match found {
        Err(error) if error.kind() != ErrorKind::TimedOut => Err(error),
        _ => Ok(components),
    }
}

fn cover(
    data: Data,
    starts: &[Vec<Literal>],
    random: &mut Random,
    components: &mut Vec<Component>,
) -> Result<()> {
    let mut left = Region::whole(data);
    let mut grower = Grower::new(data, random);
    while components.len() < MAX_COMPONENTS
        && let Some(component) = grower.best(&left, starts)?
    {
        components.push(component.clone());
        let shortest = shorten(data, component)?;
        left.remove_hits_of(data, &shortest)?;
        components.pop();
        components.push(shortest);
    }
    simplify(data, &mut grower, components)
}

/// Whether a component takes in a candidate that is neither a hit nor sporadic.
pub fn is_contradicted(data: Data, component: &Component) -> Result<bool> {
    let region = Region::whole(data).within(data, &component.literals)?;
    let sizes = data
        .tables
        .iter()
        .zip(&region.0)
        .filter(|(_, [misses, _])| !misses.is_empty())
        .map(|(table, _)| &table.size);
    Ok(sizes.into_iter().any(|size| size.q > MAX_SPORADIC_Q && component.congruence.holds(size)))
}

/// Without the tests that the others imply, and with the simplest congruence that loses nothing.
fn shorten(data: Data, mut component: Component) -> Result<Component> {
    let whole = Region::whole(data);
    let closed =
        |literals: Vec<Literal>| whole.within(data, &literals).map(|region| region.close(data, literals));
    let mut gain = f64::NEG_INFINITY;
    if let Some(first) = closed(component.literals.clone())? {
        (component, gain) = first;
    }
    for i in (0..component.literals.len()).rev() {
        let mut literals = component.literals.clone();
        literals.remove(i);
        if let Some(shorter) = closed(literals)?.filter(|shorter| shorter.1 > gain) {
            (component, gain) = shorter;
        }
    }
    Ok(component)
}

/// An early component may have been made long to take in hits that later ones have too. So each is sought again, for
/// only the hits that need it.
fn simplify(data: Data, grower: &mut Grower, components: &mut Vec<Component>) -> Result<()> {
    for i in (0..components.len()).rev() {
        let mut own = Region::whole(data);
        for (_, other) in components.iter().enumerate().filter(|(j, _)| *j != i) {
            own.remove_hits_of(data, other)?;
        }
        let hits_left_by = |component: &Component| {
            let mut left = own.clone();
            left.remove_hits_of(data, component).map(|()| left.hit_count())
        };
        let left = hits_left_by(&components[i])?;
        if left == own.hit_count() {
            components.remove(i);
        } else if i + 1 < components.len()
            && components[i].has_elements()
            && let Some(other) = grower.best(&own, std::slice::from_ref(&components[i].literals))?
        {
            let other = shorten(data, other)?;
            if other.bits(data.parameters) < components[i].bits(data.parameters)
                && hits_left_by(&other)? <= left
            {
                components[i] = other;
            }
        }
    }
    Ok(())
}
