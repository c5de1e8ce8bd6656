//! A chain of maps permutes exactly when each part does.
//!
//! A collision of one part becomes one of the whole through the preimages under the parts inside it.

use crate::algebra::Residue;
use crate::check::options::Method;
use crate::check::route::{Context, Cost, Decision, Finding, Name, Request, Route};
use crate::check::subject::{Subject, misrouted};
use crate::check::visit::{self, Tour};
use crate::cost;
use crate::map::Map;
use crate::run::monitor::Halt;
use crate::shape::{Collision, composition};

const NAME: Name = Name("composition");

pub struct Composition;

impl Route for Composition {
    fn name(&self) -> Name {
        NAME
    }

    fn cost(&self, subject: &Subject, request: &Request) -> Option<Cost> {
        (request.options.may_prove() && request.may_split && subject.homogeneity().is_some())
            .then_some(Cost::Glance)
    }

    fn run(&self, subject: &Subject, context: &Context) -> Result<Finding, Halt> {
        let parts = composition::parts(subject.map);
        if parts.len() < 2 {
            return Ok(Finding::Open);
        }
        let request = Request { storage: None, may_split: false, may_scan: false, ..context.request };
        let mut links = Links {
            decisions: parts.iter().map(|_| None).collect(),
            parts: &parts,
            context: Context { request, ..*context },
        };
        for i in 0..parts.len() {
            links.decide(i, request)?;
            if links.flaw().is_some() {
                break;
            }
        }
        let finding =
            if links.open().is_empty() { links.conclude()? } else { links.scan(subject, context)? };
        if context.work.get().route != visit::SAMPLE || links.open().is_empty() {
            context.report(|work| work.route = NAME);
        }
        Ok(finding)
    }
}

/// What is known of each part.
struct Links<'a> {
    parts: &'a [Map],
    decisions: Vec<Option<Decision<'a>>>,
    context: Context<'a>,
}

impl<'a> Links<'a> {
    fn decide(&mut self, i: usize, request: Request) -> Result<(), Halt> {
        self.context.monitor.poll()?;
        let parts = self.parts;
        self.decisions[i] =
            self.context.decider.decide(&Subject::of(&parts[i]), &Context { request, ..self.context })?;
        Ok(())
    }

    /// The innermost part that is known to collide.
    fn flaw(&self) -> Option<(usize, &Collision)> {
        self.decisions.iter().enumerate().find_map(|(i, decision)| match &decision.as_ref()?.finding {
            Finding::Collides(collision) => Some((i, collision)),
            _ => None,
        })
    }

    /// The parts that still matter.
    fn open(&self) -> Vec<usize> {
        let end = self.flaw().map_or(self.parts.len(), |(i, _)| i);
        (0..end).filter(|&i| self.decisions[i].is_none()).collect()
    }

    /// Scans the open parts, if that is cheaper than a scan of the whole.
    fn scan(&mut self, whole: &Subject, context: &Context) -> Result<Finding, Halt> {
        let unsettled = if self.flaw().is_some() { Finding::Flawed } else { Finding::Open };
        let unstored = Request { may_scan: true, ..self.context.request };
        let estimate =
            |i: usize| Some((i, context.decider.estimate(&Subject::of(&self.parts[i]), &unstored)?));
        let Some(mut costs) = self.open().into_iter().map(estimate).collect::<Option<Vec<_>>>() else {
            return Ok(unsettled);
        };
        let total: f64 = costs.iter().map(|(_, cost)| cost).sum();
        let rival = context.decider.estimate(whole, &context.request);
        let may_scan = context.request.may_scan && !context.request.resumes_plain_scan;
        if !may_scan
            || context.options().method == Method::Structure
            || rival.is_some_and(|rival| rival <= total)
        {
            return Ok(unsettled);
        }
        // With a flaw further out, a sample of the whole is likely to save the scans.
        if self.flaw().is_some()
            && let Some(tour) =
                Tour::of_all(whole).filter(|tour| (tour.points as f64).sqrt() * cost::SORT < total)
            && let Some(collision) =
                tour.with_plan(whole, &self.context, |plan| visit::sample(plan, whole, context))?
        {
            return Ok(Finding::Collides(collision));
        }
        // The dearest goes last, and it alone is stored or shared, if all the others permute.
        costs.sort_by(|a, b| a.1.total_cmp(&b.1));
        for (i, _) in costs {
            match &self.open()[..] {
                [only] if *only == i && self.flaw().is_none() => {
                    self.decide(i, Request { storage: context.request.storage, ..unstored })?;
                }
                open if open.contains(&i) => self.decide(i, unstored)?,
                _ => {}
            }
        }
        if self.open().is_empty() { self.conclude() } else { Ok(unsettled) }
    }

    /// The finding once no part is open.
    fn conclude(&self) -> Result<Finding, Halt> {
        if let Some((i, Collision(x, y))) = self.flaw() {
            return Ok(Finding::Collides(Collision(self.pull_back(i, x)?, self.pull_back(i, y)?)));
        }
        let share = self.decisions.iter().flatten().find_map(|decision| match &decision.finding {
            Finding::Part(share) => Some(Finding::Part(share.clone())),
            _ => None,
        });
        Ok(share.unwrap_or(Finding::Permutes))
    }

    /// The element that the parts before `end` take to `image`.
    fn pull_back(&self, end: usize, image: &Residue) -> Result<Residue, Halt> {
        let mut x = image.clone();
        for (part, decision) in self.parts[..end].iter().zip(&self.decisions[..end]).rev() {
            let Decision { route, polynomial, .. } = decision.as_ref().ok_or_else(misrouted)?;
            x = route.preimage(&Subject::new(part, *polynomial), &self.context, &x)?;
        }
        Ok(x)
    }
}
