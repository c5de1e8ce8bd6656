//! `permpoly classify`.

use crate::input::options::not_a_flag;
use crate::input::{FieldArgs, LimitArgs};
use crate::output::{Outcome, Progress, Status, console};

const EXAMPLES: &str = "\
Examples:
  permpoly classify --q 2^n 'X^4 + X^(q+3) + X^(3q+1)'
  permpoly classify --order 7^n 'X^4 + 3X' --emit latex
  permpoly classify --order q 'X^5 - 5X^3 + 5X'

Exit status: 0 it is classified, 2 bad input or another error, 3 some class is undecided.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The function, with integer coefficients
    #[arg(value_name = "POLY", allow_hyphen_values = true)]
    text: String,
    /// Print the theorem for a paper
    #[arg(long, value_name = "SYSTEM", value_parser = ["latex"], conflicts_with = "json")]
    emit: Option<String>,
    #[command(flatten)]
    field: FieldArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

pub fn run(args: &Args, json: bool) -> Outcome {
    let progress = Progress::default();
    let checker = progress.attach(args.limits.checker());
    let theorem = checker.classify(&args.field.notation(), &args.field.spec()?, not_a_flag(&args.text)?);
    progress.clear();
    let theorem = theorem?;
    console::warn(theorem.warnings());
    let text = match args.emit {
        Some(_) => theorem.to_latex(),
        None if json => theorem.to_json(),
        None => theorem.to_string(),
    };
    console::print(text.trim_end())?;
    Ok(if theorem.is_complete() { Status::Yes } else { Status::Undecided })
}
