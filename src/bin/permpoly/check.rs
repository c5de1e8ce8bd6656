//! `permpoly check`.

use std::path::PathBuf;

use permpoly::{Checker, Map, System, Verdict};

use crate::console::{self, Outcome, Progress};
use crate::options::{EngineArgs, FieldArgs, PolynomialArgs, systems};
use crate::{answer, batch};

const EXAMPLES: &str = "\
Examples:
  permpoly check --q 2^20 'X^4 + X^(q+3) + X^(3q+1)'
  permpoly check --q 47 --r 3 --h '1 + gX' --emit pari
  permpoly check --order 3^7 --let a=g 'x^{3} - ax'
  permpoly check --q 2^12 '(X^q + X + g)^(2q-1) + X'
  permpoly check --q 5 --extension 3 'X + Tr(X^((q^2+1)/2))'
  permpoly check --order 8 '[0, 1, 3, 6, 7, 4, 5, 2]'
  echo 'X + X^q + X^(2q-1)' | permpoly check --q 16 --batch - --json

Exit status: 0 it permutes, 1 it does not, 2 bad input or another error, 3 undecided.
With --batch: 0 all were decided, 2 a line was bad, 3 some were undecided.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    polynomial: PolynomialArgs,
    /// Check each record of a file: JSON Lines, CSV, TSV, or one polynomial a line
    #[arg(long, value_name = "PATH", conflicts_with_all = ["text", "r", "h", "file", "emit", "checkpoint", "shard"])]
    batch: Option<PathBuf>,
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
        return batch::run(path, &args.field, &checker, json);
    }
    let map = args.polynomial.read_map(&args.field)?.into_map();
    if args.engine.checkpoint.is_some() {
        checker = console::interruptible(checker)?.0;
    }
    let show = |verdict: &Verdict<Map>| answer::show(verdict, json || args.engine.shard.is_some(), args.emit);
    if args.mpi {
        return on_ranks(&checker, &map, show);
    }
    let progress = Progress::default();
    let verdict = progress.attach(checker).check_map(&map);
    progress.clear();
    show(&verdict?)
}

/// Only rank 0 prints, and only its status carries the verdict, so that mpirun passes it on.
#[cfg(feature = "mpi")]
fn on_ranks(checker: &Checker, map: &Map, show: impl Fn(&Verdict<Map>) -> Outcome) -> Outcome {
    let cluster = permpoly::Cluster::join()?;
    if cluster.rank() > 0 {
        return Ok(cluster.check_map(checker, map).map(|_| console::Status::Yes)?);
    }
    let progress = Progress::default();
    let verdict = cluster.check_map(&progress.attach(checker.clone()), map);
    progress.clear();
    show(&verdict?)
}

#[cfg(not(feature = "mpi"))]
fn on_ranks(_: &Checker, _: &Map, _: impl Fn(&Verdict<Map>) -> Outcome) -> Outcome {
    Err("this build has no MPI; build with `--features mpi`".into())
}
