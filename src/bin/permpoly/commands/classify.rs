//! `permpoly classify`.

use permpoly::Property;

use crate::input::options::{choice, not_a_flag};
use crate::input::{FieldArgs, LimitArgs};
use crate::output::{Outcome, Progress, Status, console};

const EXAMPLES: &str = "\
Examples:
  permpoly classify --q 2^n 'X^4 + X^(q+3) + X^(3q+1)'
  permpoly classify --order 7^n 'X^4 + 3X' --emit latex
  permpoly classify --order '2^(2m+1)' 'X + X^(2^(m+1)-1) + X^(q-2^(m+1)+1)'
  permpoly classify --q 2^n --property complete 'g^((q^2-1)/3) X^(q+2)'
  permpoly classify --order q 'X^5 - 5X^3 + 5X'

Exit status: 0 it is classified, 2 bad input or another error, 3 some class is undecided.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The function, with coefficients that are integers or roots of unity
    #[arg(value_name = "POLY", allow_hyphen_values = true)]
    text: String,
    /// What to ask: complete and orthomorphism mean that f + X, or f - X, permutes as well
    #[arg(long, default_value = "permutation", value_parser = choice(Property::ALL, Property::name))]
    property: Property,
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
    let checker = progress.attach(args.limits.checker().property(args.property));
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
