//! One check: runs the schedule, and builds the verdict once.

use std::cell::{Cell, RefCell};
use std::time::Instant;

use super::options::{Method, Options};
use super::route::{Context, Decider, Decision, Evidence, Finding, Request, Work};
use super::routes::{orbits, scan};
use super::schedule::{self, Step};
use super::stored::{ShardResult, Storage};
use super::subject::Subject;
use super::verdict::{Conclusion, Verdict};
use super::visit::Tour;
use crate::error::{Error, Result, Setting};
use crate::map::Map;
use crate::run::monitor::Halt;
use crate::run::watch;
use crate::scan::tables::Tables;
use crate::scan::team::Team;

const EXPANDING: &str = "multiplying out";

pub fn run<F>(map: Map, options: &Options, tables: &Tables, team: &dyn Team) -> Result<Verdict<F>> {
    if options.shard.is_some() && options.method == Method::Fingerprint && options.seed.is_none() {
        return Err(Error::invalid(format!(
            "the shards of a fingerprint must share their randomness: give each the same {}, chosen at random",
            Setting::Seed
        )));
    }
    let started = Instant::now();
    let monitor = options.monitor();
    let (storage, halt) = match monitor.watch(|| Ok(watch::stage(EXPANDING, || Storage::new(&map, options))))
    {
        Ok(storage) => (storage, None),
        Err(halt) => (None, Some(halt)),
    };
    let work = Cell::new(Work::NONE);
    let evidence = RefCell::<Evidence>::default();
    let request = Request {
        options,
        storage: storage.as_ref(),
        may_scan: true,
        may_split: true,
        resumes_plain_scan: false,
    };
    let context = Context {
        request,
        monitor: &monitor,
        tables,
        decider: &Schedule,
        team,
        rival: None,
        work: &work,
        evidence: &evidence,
    };
    let mut result = None;
    let decide = || {
        let finding = watch::stage("choosing a plan", || find(&map, context))?;
        let stored = match &finding {
            Finding::Part(share) => ShardResult::Share(share.clone()),
            _ => ShardResult::Decided,
        };
        let certificates = evidence.take().certificates;
        let conclusion =
            watch::stage("verifying the witness", || Conclusion::verify(&map, finding, certificates))?;
        result = Some(stored);
        Ok(conclusion)
    };
    let conclusion = match halt.map_or_else(|| monitor.watch(decide), Err) {
        Ok(conclusion) => conclusion,
        Err(Halt::Undecided(reason)) if monitor.poll().is_err() && storage.is_none() => {
            Conclusion::Late(reason)
        }
        Err(Halt::Undecided(reason)) => Conclusion::Undecided(reason),
        Err(Halt::Failed(error)) => return Err(error),
    };
    let seal = storage.and_then(|storage| storage.seal(result));
    Ok(Verdict::new(map, conclusion, work.get(), started.elapsed(), seal))
}

/// Stored state is tied to the multiplied-out polynomial, wherever there is one. A symmetry may show only there.
pub fn subject_for<'a>(map: &'a Map, options: &Options) -> Subject<'a> {
    let subject = Subject::of(map);
    let is_stored = options.shard.is_some() || options.checkpoint.is_some();
    let lacks_symmetry = || {
        options.method == Method::Orbits
            && Tour::of_all(&subject).is_none_or(|_| subject.symmetry().is_none())
    };
    if subject.form.is_none() && (is_stored || lacks_symmetry()) {
        Subject::new(map, map.polynomial())
    } else {
        subject
    }
}

fn find(map: &Map, mut context: Context) -> Result<Finding, Halt> {
    let subject = subject_for(map, context.options());
    if context.options().method == Method::Orbits {
        orbits::require_symmetry(&subject)?;
    }
    context.request.resumes_plain_scan = map.formula().is_some() && scan::has_checkpoint(&subject, &context)?;
    match Schedule.decide(&subject, &context)? {
        Some(decision) => Ok(decision.finding),
        None => Err(out_of_reach(&subject, &context)),
    }
}

fn out_of_reach(subject: &Subject, context: &Context) -> Halt {
    let obstacle = context.evidence.take().obstacle.map(|why| format!(" ({why})")).unwrap_or_default();
    let needs = match subject.form {
        Some(_) => "fewer than 2^62 points",
        None => "a field of fewer than 2^62 elements, if the expression cannot be multiplied out",
    };
    Halt::Undecided(match context.options().method {
        Method::Structure => {
            format!("no proof by structure was found{obstacle}; {} auto may scan", Setting::Method)
        }
        Method::Auto => {
            format!("no proof by structure and no collision was found{obstacle}, and a scan needs {needs}")
        }
        _ => format!("this method needs {needs}; {} auto may find a proof by structure", Setting::Method),
    })
}

struct Schedule;

impl Decider for Schedule {
    fn decide<'a>(&self, subject: &Subject<'a>, context: &Context) -> Result<Option<Decision<'a>>, Halt> {
        let mut is_flawed = false;
        for step in schedule::steps(subject, &context.request) {
            let decision = match step {
                Step::Expand(products) => {
                    let formula = subject.map.formula();
                    let Some(polynomial) = watch::stage(EXPANDING, || formula?.expansion_within(products))
                    else {
                        continue;
                    };
                    return self.decide(&Subject::new(subject.map, Some(polynomial)), context);
                }
                Step::Run(route, rival) => {
                    context.work.set(Work { route: route.name(), ..Work::NONE });
                    let run = || route.run(subject, &Context { rival, ..*context });
                    let finding = watch::stage_of("trying the route ", route.name().0, run)?;
                    Decision { finding, route, polynomial: subject.polynomial }
                }
            };
            match decision.finding {
                Finding::Open => {}
                Finding::Flawed => is_flawed = true,
                Finding::Permutes if is_flawed => return Err(Error::internal("two routes disagree").into()),
                _ => return Ok(Some(decision)),
            }
        }
        context.work.set(Work::NONE);
        Ok(None)
    }

    fn estimate(&self, subject: &Subject, request: &Request) -> Option<f64> {
        schedule::estimate(subject, request)
    }
}
