//! A second preimage of the image of a point, by root finding. It works at any q, for a map that is
//! rational of low degree.

use crate::algebra::random::Random;
use crate::check::route::{Context, Cost, Finding, Name, Request, Route};
use crate::check::subject::Subject;
use crate::cost;
use crate::curve::line::{Finder, Line};
use crate::dense::Point;
use crate::error::Error;
use crate::run::monitor::{Halt, Monitor};
use crate::shape::Collision;

pub const PREIMAGE: Name = Name("preimage");

/// Random points tried. For a map of degree n that is far from one-to-one, at least about one point
/// in n has a second preimage, and usually more than half do.
const TRIES: usize = 48;

/// For the methods that may not prove. In the others, the route `exceptional` does this on its way.
pub struct SecondPreimage;

impl Route for SecondPreimage {
    fn name(&self) -> Name {
        PREIMAGE
    }

    fn cost(&self, subject: &Subject, request: &Request) -> Option<Cost> {
        let size = subject.projective_form().map_or(subject.field.order(), |(_, q)| q);
        (size.bits() > cost::MIN_PREIMAGE_BITS && !request.options.may_prove()).then_some(Cost::Shortcut)
    }

    fn run(&self, subject: &Subject, context: &Context) -> Result<Finding, Halt> {
        let limit = cost::refutable_degree(subject.field, context.rival);
        let finder = Finder { function: subject.map, limit, monitor: context.monitor };
        let Some(line) = finder.find(subject.polynomial)? else { return Ok(Finding::Open) };
        Hunt::new(&line, context.monitor).at_random(affordable_tries(&line, context)).map(Finding::partial)
    }
}

pub fn affordable_tries(line: &Line, context: &Context) -> usize {
    match context.rival {
        None if line.map.degree() <= cost::ALWAYS_REFUTED_DEGREE => TRIES,
        _ => TRIES.min((context.budget() / cost::fibre(line.field(), line.map.degree())) as usize),
    }
}

pub struct Hunt<'a> {
    line: &'a Line,
    monitor: &'a Monitor<'a>,
    random: Random,
}

impl<'a> Hunt<'a> {
    pub fn new(line: &'a Line, monitor: &'a Monitor<'a>) -> Self {
        Self { line, monitor, random: Random::seeded(0) }
    }

    pub fn at_random(&mut self, tries: usize) -> Result<Option<Collision>, Halt> {
        for _ in 0..tries {
            let point = Point::Finite(self.line.random(&mut self.random));
            let image = self.line.map.at(&point);
            let other = self.line.preimage(&image, std::slice::from_ref(&point), self.monitor)?;
            if let Some(collision) = other.and_then(|other| self.line.collision(&point, &other)) {
                return Ok(Some(collision));
            }
        }
        Ok(None)
    }

    /// Finds any collision that a special point has. Without one, the function permutes if the map does.
    pub fn at_special_points(&self) -> Result<Option<Collision>, Halt> {
        let line = self.line;
        let special = line.special_points(self.monitor)?;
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
                None => line.preimage(&image, &special, self.monitor)?,
            };
            if let Some(other) = other {
                let unfounded = || Error::internal("a function and its rational map disagree");
                return Ok(Some(line.collision(point, &other).ok_or_else(unfounded)?));
            }
            images.push(image);
        }
        Ok(None)
    }
}
