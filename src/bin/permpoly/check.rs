//! `permpoly check`.

use std::io;
use std::path::PathBuf;

use permpoly::{Checker, Polynomial, System, Verdict};

use crate::batch;
use crate::console::{self, Outcome, Progress, Status};
use crate::options::{EngineArgs, FieldArgs, PolynomialArgs, systems};

const EXAMPLES: &str = "\
Examples:
  permpoly check --q 2^20 'X^4 + X^(q+3) + X^(3q+1)'
  permpoly check --q 47 --r 3 --h '1 + gX' --emit pari
  permpoly check --order 3^7 --let a=g 'x^{3} - ax'
  echo 'X + X^q + X^(2q-1)' | permpoly check --q 16 --batch - --json

Exit status: 0 it permutes, 1 it does not, 2 bad input or another error, 3 undecided.
With --batch: 0 all were decided, 2 a line was bad, 3 some were undecided.";

/// The longest polynomial that is repeated in full, outside JSON.
const SHOWN_CHARS: usize = 4000;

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
    #[arg(long, conflicts_with_all = ["batch", "checkpoint", "shard"])]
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
    let polynomial = args.polynomial.read(&args.field)?.into_polynomial();
    if args.engine.checkpoint.is_some() {
        checker = console::interruptible(checker)?.0;
    }
    let show = |verdict: &Verdict| show(verdict, json || args.engine.shard.is_some(), args.emit);
    if args.mpi {
        return on_ranks(&checker, &polynomial, show);
    }
    let progress = Progress::default();
    let verdict = progress.attach(checker).check(&polynomial);
    progress.clear();
    show(&verdict?)
}

/// Only rank 0 prints, and only its status carries the verdict, so that mpirun passes it on.
#[cfg(feature = "mpi")]
fn on_ranks(checker: &Checker, polynomial: &Polynomial, show: impl Fn(&Verdict) -> Outcome) -> Outcome {
    let cluster = permpoly::Cluster::join()?;
    let verdict = cluster.check(checker, polynomial)?;
    if cluster.rank() == 0 { show(&verdict) } else { Ok(Status::Yes) }
}

#[cfg(not(feature = "mpi"))]
fn on_ranks(_: &Checker, _: &Polynomial, _: impl Fn(&Verdict) -> Outcome) -> Outcome {
    Err("this build has no MPI; build with `--features mpi`".into())
}

/// Prints a verdict. A closed pipe does not change its status.
pub fn show(verdict: &Verdict, json: bool, emit: Option<System>) -> Outcome {
    let polynomial = verdict.polynomial();
    let text = match emit {
        Some(system) => {
            console::say(conclusion(verdict));
            polynomial
                .export(system, verdict.witness().map(|witness| (witness.x(), witness.y())))
                .trim_end()
                .to_string()
        }
        None if json => verdict.to_json(),
        None => {
            let (field, mut text) = (polynomial.field(), polynomial.to_string());
            if text.len() > SHOWN_CHARS {
                text = format!(
                    "{} ... ({} terms; --json shows them all)",
                    &text[..SHOWN_CHARS],
                    polynomial.terms().len()
                );
            }
            let witness = verdict
                .witness()
                .map(|w| format!("\n  x = {}\n  y = {}\n  f(x) = f(y) = {}", w.x(), w.y(), w.value()));
            format!(
                "f(X) = {text}\nover {field} with modulus {}\n{}{}",
                field.modulus(),
                conclusion(verdict),
                witness.unwrap_or_default()
            )
        }
    };
    match console::print(text) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(Status::from(verdict.is_permutation())),
    }
}

/// The verdict and how it was reached, on one line.
pub fn conclusion(verdict: &Verdict) -> String {
    let mut work = format!("method {}", verdict.method());
    if verdict.points() > 0 {
        work += &format!(", {} points, {} on {}", verdict.points(), verdict.kernel(), verdict.backend());
    }
    work += &format!(", {:.3} s", verdict.elapsed().as_secs_f64());
    match (verdict.is_permutation(), verdict.error_bound()) {
        (Some(true), None) => format!("yes: f is a permutation (proved; {work})"),
        (Some(true), Some(bound)) => format!(
            "probable yes: f is a permutation, with error probability at most {bound:.2e} (not proved; {work})"
        ),
        (Some(false), _) => format!("no: f is not a permutation (proved; {work})"),
        (None, _) => format!("undecided: {}", verdict.reason().unwrap_or_default()),
    }
}
