//! `permpoly check`.

use std::path::PathBuf;

use permpoly::{Checker, System};

use crate::batch::Format;
use crate::console::{self, Outcome, Progress, Status};
use crate::options::{EngineArgs, FieldArgs, PolynomialArgs, systems};
use crate::ranks::Ranks;
use crate::{answer, batch, signals};

const EXAMPLES: &str = "\
Examples:
  permpoly check --q 2^20 'X^4 + X^(q+3) + X^(3q+1)'
  permpoly check --q 47 --r 3 --h '1 + gX' --emit pari
  permpoly check --order 3^7 --let a=g 'x^{3} - ax'
  permpoly check --q 2^12 '(X^q + X + g)^(2q-1) + X'
  permpoly check --q 5 --extension 3 'X + Tr(X^((q^2+1)/2))'
  permpoly check --order 8 '[0, 1, 3, 6, 7, 4, 5, 2]'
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
    #[arg(long, value_name = "SYSTEM", value_parser = systems(), conflicts_with_all = ["json", "shard"])]
    emit: Option<System>,
    /// Share the scan among the MPI ranks
    #[arg(long, conflicts_with_all = ["batch", "shard"])]
    mpi: bool,
    #[command(flatten)]
    field: FieldArgs,
    #[command(flatten)]
    engine: EngineArgs,
}

pub fn run(args: &Args, json: bool) -> Outcome {
    let mut checker = args.engine.checker();
    if let Some(path) = &args.batch {
        let format = if json {
            Format::Json
        } else if args.csv {
            Format::Csv(args.engine.property)
        } else {
            Format::Text
        };
        return batch::run(path, &args.field, &checker, format);
    }
    let json = json || args.engine.shard.is_some();
    let source = args.polynomial.source()?;
    if args.engine.checkpoint.is_some() {
        checker = signals::interruptible(checker)?.0;
    }
    let ranks = args.mpi.then(Ranks::join).transpose()?;
    let is_silent = ranks.as_ref().is_some_and(|ranks| !ranks.is_first());
    let progress = Progress::default();
    let checker = if is_silent { checker } else { progress.attach(checker) };
    let check = |checker: &Checker| -> Outcome<_> {
        let reading = source.read_map(&args.field)?;
        console::warn(reading.warnings().iter().filter(|_| !is_silent));
        let verdict = ranks
            .as_ref()
            .map_or_else(|| checker.check_map(reading.map()), |ranks| ranks.check(checker, reading.map()));
        Ok((reading, verdict))
    };
    let checked =
        checker.within_limits(|checker| Ok(check(checker))).unwrap_or_else(|error| Err(error.into()));
    progress.clear();
    match checked {
        // Only the first rank prints, and only its status carries the verdict, so that mpirun passes it on.
        Ok(_) if is_silent => Ok(Status::Yes),
        Ok((reading, verdict)) => answer::show(&verdict?, reading.spelling(), json, args.emit),
        Err(error) => {
            ranks.into_iter().for_each(Ranks::abandon);
            let Some(reason) = console::timed_out(&*error).filter(|_| args.emit.is_none() && !is_silent)
            else {
                return Err(error);
            };
            console::print(if json {
                answer::unread(reason).to_string()
            } else {
                format!("undecided: {}", console::with_flags(reason))
            })?;
            Ok(Status::Undecided)
        }
    }
}
