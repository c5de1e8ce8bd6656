//! `permpoly check`.

use std::path::PathBuf;

use permpoly::{Checker, System};

use super::batch;
use super::check_batch::{Checks, Format};
use crate::input::options::systems;
use crate::input::{EngineArgs, FieldArgs, PolynomialArgs, Request, RingArgs};
use crate::output::{BatchLine, Outcome, Progress, Status, answer, console, rings};
use crate::ranks::Ranks;
use crate::signals;

const EXAMPLES: &str = "\
Examples:
  permpoly check --q 2^20 'X^4 + X^(q+3) + X^(3q+1)'
  permpoly check --q 47 --r 3 --h '1 + gX' --emit pari
  permpoly check --order 3^7 --let a=g 'x^{3} - ax'
  permpoly check --q 2^12 '(X^q + X + g)^(2q-1) + X'
  permpoly check --q 5 --extension 3 'X + Tr(X^((q^2+1)/2))'
  permpoly check --ring 2^32 'x(2x + 1)'
  permpoly check --order 16 --tower 's^2 + s + 1' --tower 't^2 + st + 1' 'X^7 + t'
  permpoly check '[0, 1, 3, 6, 7, 4, 5, 2]'
  permpoly check --order 2^10 --property complete 'g^33 X^34'
  echo 'X + X^q + X^(2q-1)' | permpoly check --q 16 --batch - --json

Exit status: 0 it permutes, or has the --property, 1 it does not, 2 bad input or another error, 3 undecided.
With --batch: 0 all were decided, 2 a line was bad, 3 some were undecided.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    polynomial: PolynomialArgs,
    /// Check each record of a file: JSON, CSV, TSV, or one polynomial a line
    #[arg(long, value_name = "PATH", conflicts_with_all = ["text", "r", "h", "file", "emit", "checkpoint", "shard"])]
    batch: Option<PathBuf>,
    /// Print the answers of a batch as CSV
    #[arg(long, requires = "batch", conflicts_with = "json")]
    csv: bool,
    /// Print a script for another system; for a no, it verifies the witness
    #[arg(long, value_name = "SYSTEM", value_parser = systems(), conflicts_with_all = ["json", "shard", "ring"])]
    emit: Option<System>,
    /// Share the scan among the MPI ranks
    #[arg(long, conflicts_with_all = ["batch", "shard", "ring"])]
    mpi: bool,
    #[command(flatten)]
    field: FieldArgs,
    #[command(flatten)]
    ring: RingArgs,
    #[command(flatten)]
    engine: EngineArgs,
}

pub fn run(args: &Args, json: bool) -> Outcome {
    let checker = args.engine.checker();
    if let Some(path) = &args.batch {
        let for_programs = if json { Format::Json } else { Format::Csv(args.engine.property) };
        let format = if json || args.csv { for_programs } else { Format::Text };
        let checks = Checks { args: &args.field, ring: args.ring.ring.as_deref(), checker: &checker, format };
        return batch::run(path, args.csv.then(|| BatchLine::csv_header(args.engine.property)), &checks);
    }
    let is_json = json || args.engine.shard.is_some();
    let outcome = checker.within_limits(|checker| Ok(check(args, checker.clone(), is_json)))?;
    match outcome.as_ref().err().and_then(|error| console::past_limit(&**error)) {
        Some(reason) if args.emit.is_none() => {
            console::print(if is_json { answer::unread(&reason) } else { format!("undecided: {reason}") })?;
            Ok(Status::Undecided)
        }
        _ => outcome,
    }
}

fn check(args: &Args, mut checker: Checker, json: bool) -> Outcome {
    let request = Request::new(&args.field, args.polynomial.source(&args.engine.machine.limits)?);
    if let Some(modulus) = &args.ring.ring {
        let f = request.read_in_ring(modulus)?;
        console::warn(f.warnings());
        let verdict = checker.check_ring(&f)?;
        return answer::conclude(
            if json { verdict.to_json() } else { rings::paragraph(&verdict) },
            verdict.is_permutation(),
        );
    }
    if args.engine.checkpoint.is_some() {
        checker = signals::interruptible(checker)?;
    }
    let ranks = args.mpi.then(Ranks::join).transpose()?;
    // Only the first rank prints, and only its status carries the verdict, so that mpirun passes it on.
    let is_silent = ranks.as_ref().is_some_and(|ranks| !ranks.is_first());
    let progress = Progress::default();
    let checker = if is_silent { checker } else { progress.attach(checker) };
    let reading = match checker.within_limits(|checker| Ok(request.read_map(checker)))? {
        Ok(reading) => reading,
        Err(error) => {
            ranks.into_iter().for_each(Ranks::abandon);
            return if is_silent { Ok(console::report(&*error)) } else { Err(error) };
        }
    };
    console::warn(reading.warnings().iter().filter(|_| !is_silent));
    let verdict = match &ranks {
        Some(ranks) => ranks.check(&checker, reading.map()),
        None => checker.check_map(reading.map()),
    };
    progress.clear();
    if is_silent { Ok(Status::Yes) } else { answer::show(&verdict?, reading.spelling(), json, args.emit) }
}
