//! If gcd(r, s) > 1, then 1 collides with a root of unity.

use crate::algebra::integer::{coprime, gcd};
use crate::algebra::{Residue, cyclic};
use crate::check::route::{Context, Cost, Finding, Name, Request, Route};
use crate::check::subject::{Subject, misrouted};
use crate::run::monitor::Halt;
use crate::shape::Collision;
use crate::shape::homogeneous::Homogeneity;

pub struct Gcd;

impl Route for Gcd {
    fn name(&self) -> Name {
        Name("gcd")
    }

    fn cost(&self, subject: &Subject, _: &Request) -> Option<Cost> {
        let Homogeneity { r, s } = subject.homogeneity()?;
        (!coprime(r, s)).then_some(Cost::Glance)
    }

    fn run(&self, subject: &Subject, _: &Context) -> Result<Finding, Halt> {
        let Homogeneity { r, s } = subject.homogeneity().ok_or_else(misrouted)?;
        Ok(Finding::Collides(Collision(Residue::one(), cyclic::root_of_unity(subject.field, &gcd(r, s)))))
    }
}
