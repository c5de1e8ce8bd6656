//! A chain of maps permutes exactly when each part does.
//!
//! A collision of one part becomes one of the whole through the preimages under the parts inside it.

use super::{COMPOSITION, scan};
use crate::algebra::Residue;
use crate::check::{
    Context, Cost, Decision, Finding, Method, Plan, Proof, Question, ScanPlan, Subject, schedule, visit,
};
use crate::cost;
use crate::error::Result;
use crate::run::limits;
use crate::shape::{Collision, composition};

pub fn plan<'a>(subject: &'a Subject, context: &Context) -> Option<Plan<'a>> {
    let applies = context.options.may_prove() && context.may_split && subject.homogeneity().is_some();
    applies.then(|| Plan::new(Cost::Cheap, |context| run(subject, context)))
}

fn run(whole: &Subject, context: &Context) -> Result<Finding> {
    let parts = composition::parts(whole.map);
    if parts.len() < 2 {
        return Ok(Finding::Open);
    }
    let questions: Vec<Question> = parts.iter().map(|part| Question::new(Subject::of(part))).collect();
    let inner = Context { storage: None, may_split: false, may_scan: false, ..*context };
    let mut parts =
        Parts { decisions: parts.iter().map(|_| None).collect(), questions: &questions, context: inner };
    for i in 0..questions.len() {
        parts.decide(i, &inner)?;
        if parts.collision().is_some() {
            break;
        }
    }
    let finding = if parts.open().is_empty() { parts.conclude()? } else { parts.scan(whole, context)? };
    if context.log.work.get().route != visit::SAMPLE || parts.open().is_empty() {
        context.report(|work| work.route = COMPOSITION);
    }
    Ok(finding)
}

/// What is known of each part.
struct Parts<'a, 'm> {
    questions: &'a [Question<'m>],
    decisions: Vec<Option<Decision<'a>>>,
    context: Context<'a>,
}

impl Parts<'_, '_> {
    fn decide(&mut self, i: usize, context: &Context) -> Result<()> {
        limits::check()?;
        self.decisions[i] = self.questions[i].decide(context)?;
        Ok(())
    }

    /// That of the innermost part that is known to have one.
    fn collision(&self) -> Option<(usize, &Collision)> {
        self.decisions.iter().enumerate().find_map(|(i, decision)| match &decision.as_ref()?.finding {
            Finding::Collides(collision) => Some((i, collision)),
            _ => None,
        })
    }

    /// The parts that still matter.
    fn open(&self) -> Vec<usize> {
        let end = self.collision().map_or(self.questions.len(), |(i, _)| i);
        (0..end).filter(|&i| self.decisions[i].is_none()).collect()
    }

    /// Scans the open parts, if that is cheaper than a scan of the whole.
    fn scan(&mut self, whole: &Subject, context: &Context) -> Result<Finding> {
        let unsettled = if self.collision().is_some() { Finding::NeedsWitness } else { Finding::Open };
        let unstored = Context { may_scan: true, ..self.context };
        let estimate = |i: usize| Some((i, schedule::estimate(&self.questions[i].subject, &unstored)?));
        let Some(mut costs) = self.open().into_iter().map(estimate).collect::<Option<Vec<_>>>() else {
            return Ok(unsettled);
        };
        let total: f64 = costs.iter().map(|(_, cost)| cost).sum();
        let may_scan = context.may_scan && context.options.method != Method::Structure;
        if !may_scan
            || scan::is_resumed(whole, context)
            || schedule::estimate(whole, context).is_some_and(|cost| cost <= total)
        {
            return Ok(unsettled);
        }
        // With a collision further out, a sample of the whole is likely to save the scans.
        if self.collision().is_some()
            && let Some(plan) =
                ScanPlan::of_all(whole).filter(|plan| (plan.points as f64).sqrt() * cost::SORT < total)
            && let Some(collision) =
                plan.with_scan(&self.context, |scan| visit::sample(scan, whole, context))?
        {
            return Ok(Finding::Collides(collision));
        }
        // The dearest goes last, and it alone is stored or shared, if all the others permute.
        costs.sort_by(|a, b| a.1.total_cmp(&b.1));
        for (i, _) in costs {
            match &self.open()[..] {
                [only] if *only == i && self.collision().is_none() => {
                    self.decide(i, &Context { storage: context.storage, ..unstored })?
                }
                open if open.contains(&i) => self.decide(i, &unstored)?,
                _ => {}
            }
        }
        if self.open().is_empty() { self.conclude() } else { Ok(unsettled) }
    }

    /// The finding once no part is open.
    fn conclude(&self) -> Result<Finding> {
        if let Some((i, Collision(x, y))) = self.collision() {
            return Ok(Finding::Collides(Collision(self.pull_back(i, x)?, self.pull_back(i, y)?)));
        }
        let mut proofs = Vec::new();
        for (question, decision) in self.questions.iter().zip(&self.decisions) {
            match decision.as_ref().map(|decision| &decision.finding) {
                Some(Finding::Permutes(proof)) => proofs.push((question.subject.map.clone(), proof.clone())),
                Some(Finding::Part(share)) => return Ok(Finding::Part(share.clone())),
                _ => return Err(internal!("a part of a composition is not proved")),
            }
        }
        Ok(Finding::Permutes(Proof::Parts(proofs)))
    }

    /// The element that the parts before `end` take to `image`.
    fn pull_back(&self, end: usize, image: &Residue) -> Result<Residue> {
        let mut parts = self.decisions[..end].iter().flatten();
        parts.try_rfold(image.clone(), |y, part| part.preimage(&self.context, &y))
    }
}
