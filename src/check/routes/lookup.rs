//! A table permutes when no value repeats.

use super::scan::SCAN;
use crate::check::options::Method;
use crate::check::route::{Context, Cost, Engine, Finding, Name, Request, Route};
use crate::check::subject::{Subject, misrouted};
use crate::map::Body;
use crate::run::monitor::Halt;
use crate::shape::Collision;

pub struct Lookup;

impl Route for Lookup {
    fn name(&self) -> Name {
        SCAN
    }

    fn cost(&self, subject: &Subject, request: &Request) -> Option<Cost> {
        (matches!(subject.map.body(), Body::Table(_)) && request.options.method != Method::Structure)
            .then_some(Cost::Glance)
    }

    fn run(&self, subject: &Subject, context: &Context) -> Result<Finding, Halt> {
        let Body::Table(table) = subject.map.body() else { return Err(misrouted().into()) };
        let element = |code: u32| subject.field.decode(&code.into());
        let mut preimages = vec![None; table.codes.len()];
        let collision =
            (0..).zip(&table.codes).find_map(|(x, &value)| Some((preimages[value as usize].replace(x)?, x)));
        context.report(|work| {
            work.engine = Engine::Table;
            work.points = collision.map_or(table.codes.len() as u64, |(_, later)| u64::from(later) + 1);
        });
        Ok(Finding::complete(collision.map(|(x, y)| Collision(element(x), element(y)))))
    }
}
