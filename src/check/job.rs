//! One check: runs the schedule, and builds the verdict once.

use std::time::Instant;

use super::{
    Conclusion, Context, Finding, Log, Method, Options, Question, ShardResult, Storage, Subject, Verdict,
};
use crate::error::{Result, Setting};
use crate::map::Map;
use crate::run::{Advice, Reason, limits};
use crate::scan::{Processes, Tables};

pub fn run<F>(map: Map, options: &Options, tables: &Tables, processes: &dyn Processes) -> Result<Verdict<F>> {
    if options.shard.is_some() && options.method.is_probable() && options.seed.is_none() {
        let why = "the shards of a fingerprint must share their randomness";
        return Err(invalid!("{why}: give each the same {}, chosen at random", Setting::Seed));
    }
    let started = Instant::now();
    let log = Log::default();
    let mut storage = None;
    let mut result = None;
    let decided = options.limits.enforce(|| {
        storage = limits::stage("multiplying out", || Storage::new(&map, options));
        let context = Context { storage: storage.as_ref(), ..Context::new(options, tables, processes, &log) };
        let finding = limits::stage("choosing a plan", || find(&map, &context))?;
        let stored = match &finding {
            Finding::Part(share) => ShardResult::Share(share.clone()),
            _ => ShardResult::Decided,
        };
        let conclusion = limits::stage("verifying the witness", || Conclusion::verify(&map, finding))?;
        result = Some(stored);
        Ok(conclusion)
    });
    let conclusion = decided.or_else(Conclusion::stopped_by)?;
    let seal = storage.and_then(|storage| storage.seal(result));
    Ok(Verdict::new(map, conclusion, log.work.get(), started.elapsed(), seal))
}

fn find(map: &Map, context: &Context) -> Result<Finding> {
    // Stored state is tied to the multiplied-out polynomial, wherever there is one.
    let polynomial = if context.storage.is_some() { map.polynomial() } else { map.quick_polynomial() };
    let question = Question::new(Subject::new(map, polynomial));
    let finding = question.decide(context)?.map(|decision| decision.finding);
    finding.ok_or_else(|| out_of_reach(&question.subject, context).into())
}

fn out_of_reach(subject: &Subject, context: &Context) -> Reason {
    let obstacle = context.log.obstacle.take().map(|why| format!(" ({why})")).unwrap_or_default();
    let needs = match subject.form {
        Some(_) => "fewer than 2^62 points",
        None => "a field of fewer than 2^62 elements, if the expression cannot be multiplied out",
    };
    let auto = |may: &str| Advice::Alternative(format!("{} auto may {may}", Setting::Method));
    match context.options.method {
        Method::Structure => {
            Reason::out_of_reach(format!("no proof by structure was found{obstacle}")).advising(auto("scan"))
        }
        Method::Auto => Reason::out_of_reach(format!(
            "no proof by structure and no collision was found{obstacle}, and a scan needs {needs}"
        )),
        _ => Reason::out_of_reach(format!("this method needs {needs}"))
            .advising(auto("find a proof by structure")),
    }
}
