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
        // It counts even if the time runs out while it is shortened.
        components.push(component.clone());
        let shortest = shorten(data, &left, component)?;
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
        .zip(&region.points)
        .filter(|(_, [misses, _])| !misses.is_empty())
        .map(|(table, _)| &table.size);
    Ok(sizes.into_iter().any(|size| size.q > MAX_SPORADIC_Q && component.congruence.holds(size)))
}

/// Without the tests that the others imply. It still takes in all the hits of `left` that it did.
fn shorten(data: Data, left: &Region, mut component: Component) -> Result<Component> {
    let whole = Region::whole(data);
    for i in (0..component.literals.len()).rev() {
        let mut literals = component.literals.clone();
        literals.remove(i);
        if let Some((other, _)) = whole.within(data, &literals)?.close(data, literals)
            && is_better(data, left, &other, &component)?
        {
            component = other;
        }
    }
    Ok(component)
}

/// Whether `new` is shorter than `old`, and leaves no more of the hits of `left`.
fn is_better(data: Data, left: &Region, new: &Component, old: &Component) -> Result<bool> {
    let is_shorter = new.bits(data.parameters) < old.bits(data.parameters);
    Ok(is_shorter && hits_left(data, left, new)? <= hits_left(data, left, old)?)
}

fn hits_left(data: Data, region: &Region, component: &Component) -> Result<usize> {
    let mut left = region.clone();
    left.remove_hits_of(data, component).map(|()| left.hit_count())
}

/// An early component may have been made long to take in hits that later ones have too. So each is sought again, for
/// only the hits that need it.
fn simplify(data: Data, grower: &mut Grower, components: &mut Vec<Component>) -> Result<()> {
    for i in (0..components.len()).rev() {
        let mut own = Region::whole(data);
        for (_, other) in components.iter().enumerate().filter(|(j, _)| *j != i) {
            own.remove_hits_of(data, other)?;
        }
        if hits_left(data, &own, &components[i])? == own.hit_count() {
            components.remove(i);
        } else if i + 1 < components.len()
            && components[i].has_elements()
            && let Some(other) = grower.best(&own, std::slice::from_ref(&components[i].literals))?
        {
            let other = shorten(data, &own, other)?;
            if is_better(data, &own, &other, &components[i])? {
                components[i] = other;
            }
        }
    }
    Ok(())
}
