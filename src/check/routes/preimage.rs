//! A second preimage of the image of a point, by root finding. It works at any q, for a map that is
//! rational of low degree.

use crate::algebra::{Point, Random};
use crate::check::{Context, Cost, Finding, Plan, Subject};
use crate::cost;
use crate::curve::{Finder, LineMap, LineRule};
use crate::error::Result;
use crate::run::limits;
use crate::shape::Collision;

/// Random points tried. For a map of degree n that is far from one-to-one, at least about one point
/// in n has a second preimage, and usually more than half do.
const TRIES: usize = 48;

/// For the methods that may not prove. In the others, the route `exceptional` does this on its way.
pub fn plan<'a>(subject: &'a Subject, context: &Context) -> Option<Plan<'a>> {
    let size = subject.projective_form().map_or(subject.field.order(), |(_, q)| q);
    let run = |context: &Context| {
        let limit = cost::refutable_degree(subject.field, context.scan_cost);
        let Some(line) = (Finder { function: subject.map, limit }).find(subject.polynomial) else {
            return Ok(Finding::Open);
        };
        at_random(&line, affordable_tries(&line, context), &mut Random::seeded(0)).map(Finding::partial)
    };
    (size.bits() > cost::MIN_PREIMAGE_BITS && !context.options.may_prove())
        .then(|| Plan::new(Cost::Shortcut, run))
}

pub fn affordable_tries(line: &LineMap, context: &Context) -> usize {
    match context.scan_cost {
        None if line.map.degree() <= cost::ALWAYS_REFUTED_DEGREE => TRIES,
        _ => TRIES.min((context.budget() / cost::fibre(line.field(), line.map.degree())) as usize),
    }
}

pub fn at_random(line: &LineMap, tries: usize, random: &mut Random) -> Result<Option<Collision>> {
    for _ in 0..tries {
        let point = Point::Finite(line.line.random(random));
        let image = line.map.at(&point);
        limits::check()?;
        let other = line.preimage(&image, std::slice::from_ref(&point));
        if let Some(collision) = other.and_then(|other| line.collision(&point, &other)) {
            return Ok(Some(collision));
        }
    }
    Ok(None)
}

/// Finds any collision that a special point has. Without one, the function permutes if the map does.
pub fn at_special_points<M: LineRule>(line: &LineMap<M>) -> Result<Option<Collision>> {
    let special = line.special_points();
    let mut images: Vec<Point> = Vec::new();
    for point in &special {
        let image = match line.image(point) {
            Ok(image) => image,
            Err(collision) => return Ok(Some(collision)),
        };
        let other = match images.iter().position(|earlier| *earlier == image) {
            Some(i) => Some(special[i].clone()),
            // If the map is one-to-one, no other point has this image.
            None if line.map.at(point) == image => None,
            None => line.preimage(&image, &special),
        };
        if let Some(other) = other {
            let unfounded = || internal!("a function and its rational map disagree");
            return Ok(Some(line.collision(point, &other).ok_or_else(unfounded)?));
        }
        images.push(image);
    }
    Ok(None)
}
