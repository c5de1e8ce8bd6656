//! A map that is rational in the conjugates of X: a witness by elimination, or a proof by a rational inverse.

use crate::algebra::Random;
use crate::check::{Context, Cost, Finding, Name, Plan, Proof, Subject};
use crate::cost;
use crate::curve::Certified;
use crate::curve::plane::{Birational, PlaneMap, Relation};
use crate::error::Result;
use crate::shape::Collision;

/// Random points that are tried before an inverse is sought, and after none is found.
const FIRST_TRIES: usize = 4;
const LATER_TRIES: usize = 28;

pub fn plan<'a>(subject: &'a Subject, context: &Context) -> Option<Plan<'a>> {
    let applies = context.options.may_prove() && subject.homogeneity().is_some();
    applies.then(|| Plan::new(Cost::Shortcut, |context| run(subject, context)))
}

fn run(subject: &Subject, context: &Context) -> Result<Finding> {
    let map = context.affords_search().then(|| PlaneMap::find(subject)).flatten();
    let Some(map) = map.filter(PlaneMap::keeps_lines_apart) else { return Ok(Finding::Open) };
    let mut random = Random::seeded(0);
    let mut at_random = |tries: usize| -> Option<Collision> {
        let collision =
            (0..tries).map_while(|_| map.collision_at_random(&mut random).ok()).flatten().next()?;
        context.report(|work| work.route = Name("elimination"));
        Some(collision)
    };
    if let Some(collision) = at_random(FIRST_TRIES) {
        return Ok(Finding::Collides(collision));
    }
    let why = match Relation::find(&map.model, context.budget().min(cost::relation_budget(subject.field))) {
        Ok(relation) => match Birational::new(&map, relation) {
            Some(birational) => {
                let proof = |birational: Birational| {
                    Finding::Permutes(Proof::Certified(Certified::Birational(birational.into())))
                };
                return Ok(birational.collision().map_or_else(|| proof(birational), Finding::Collides));
            }
            None => "an inverse whose denominator was not shown to have few zeros".into(),
        },
        Err(degree) => format!("no inverse of degree at most {degree}"),
    };
    let is_worth_it = context.scan_cost.is_none();
    Ok(match at_random(if is_worth_it { LATER_TRIES } else { 0 }) {
        Some(collision) => Finding::Collides(collision),
        None => context.leave_open(format!("it is rational in the conjugates of X, but has {why}")),
    })
}
