//! `permpoly conjecture`.

use permpoly::Property;

use crate::input::options::choice;
use crate::input::{FamilyArgs, FieldArgs, LimitArgs};
use crate::output::{Outcome, Progress, Status, console};

const EXAMPLES: &str = "\
Examples:
  permpoly conjecture --q 2^n --for 'a=field*' --for 'b=field*' 'X(1 + aX^(q(q-1)) + bX^(2(q-1)))'
  permpoly conjecture --order q --where 'q % 2 == 1' --for 'a=field*' 'X^((q+1)/2) + aX'
  permpoly conjecture --q 2^n --for n=2..8 --for s=1..q --for t=s+1..q 'X + X^(s(q-1)+1) + X^(t(q-1)+1)'

It picks its own fields, and takes at most a minute unless --time-limit says otherwise.
Exit status: 0 a condition explains the hits, 2 an error, 3 it explains only some, or none was found.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    family: FamilyArgs,
    /// What to ask: complete and orthomorphism mean that f + X, or f - X, permutes as well
    #[arg(long, default_value = "permutation", value_parser = choice(Property::ALL, Property::name))]
    property: Property,
    /// Print the conjecture for a paper
    #[arg(long, value_name = "SYSTEM", value_parser = ["latex"], conflicts_with = "json")]
    emit: Option<String>,
    /// Fix the random choices of the fit [default: 0]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    #[command(flatten)]
    field: FieldArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

pub fn run(args: &Args, json: bool) -> Outcome {
    let progress = Progress::default();
    let checker = progress.attach(args.limits.checker()).property(args.property).seed(args.seed.unwrap_or(0));
    let conjecture = args.family.search(&args.field)?.checker(checker).conjecture();
    progress.clear();
    let conjecture = conjecture?;
    console::warn(conjecture.warnings());
    let text = match args.emit {
        Some(_) => conjecture.to_latex(),
        None if json => conjecture.to_json(),
        None => conjecture.to_string(),
    };
    console::print(text.trim_end())?;
    Ok(if conjecture.is_complete() { Status::Yes } else { Status::Undecided })
}
