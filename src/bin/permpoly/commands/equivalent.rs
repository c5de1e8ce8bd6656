//! `permpoly equivalent`.

use permpoly::{Checker, Moves};

use crate::input::options::{Source, not_a_flag};
use crate::input::{FieldArgs, LimitArgs, Request};
use crate::output::{Outcome, Progress, answer, console};

const EXAMPLES: &str = "\
Examples:
  permpoly equivalent --q 2^64 'X^4 + X^(q+3) + X^(3q+1)' 'X^2 + X^(2q) + X^(3q-1)'
  permpoly equivalent --order 2^61 --quasi-multiplicative 'X^3 + X' 'gX^15 + X^5' --emit latex

Exit status: 0 they are equivalent, 1 they are not, 2 bad input or another error, 3 undecided.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// f
    #[arg(value_name = "POLY", allow_hyphen_values = true)]
    first: String,
    /// h, which may be a f(bX^k)^(p^j) + c
    #[arg(value_name = "POLY", allow_hyphen_values = true)]
    second: String,
    /// Allow only h = a f(bX^k)
    #[arg(long)]
    quasi_multiplicative: bool,
    /// Allow only h = f(X^k)
    #[arg(long, conflicts_with = "quasi_multiplicative")]
    multiplicative: bool,
    /// Print the identity for a paper
    #[arg(long, value_name = "SYSTEM", value_parser = ["latex"], conflicts_with = "json")]
    emit: Option<String>,
    #[command(flatten)]
    field: FieldArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

pub fn run(args: &Args, json: bool) -> Outcome {
    let progress = Progress::default();
    let moves = match (args.multiplicative, args.quasi_multiplicative) {
        (true, _) => Moves::Multiplicative,
        (_, true) => Moves::QuasiMultiplicative,
        _ => Moves::All,
    };
    let work = |checker: &Checker| -> Outcome {
        let request = Request::new(&args.field, Source::Whole(not_a_flag(&args.first)?.into()));
        let first = request.read_map(checker)?;
        let second = request.notation.read_map(first.map().field(), not_a_flag(&args.second)?)?;
        console::warn(first.warnings().iter().chain(second.warnings()));
        let found = checker.equivalent(first.map(), second.map(), moves);
        progress.clear();
        let (found, spelling) = (found?, first.spelling());
        let text = match args.emit {
            Some(_) => found.to_latex(),
            None if json => found.to_json(),
            None => {
                let [f, setting] = answer::heading(first.map(), spelling);
                let h = answer::function(second.map(), spelling);
                format!("{f}\nh({}) = {h}\n{setting}\n{}", spelling.variable(), found.to_text(spelling))
            }
        };
        console::print(text.trim_end())?;
        Ok(found.is_equivalent().into())
    };
    progress.attach(args.limits.checker()).within_limits(|checker| Ok(work(checker)))?
}
