//! `permpoly classify`.

use permpoly::{Property, Theorem};

use crate::input::options::{assignment, choice, not_a_flag};
use crate::input::{FamilyArgs, FieldArgs, LimitArgs};
use crate::output::{Outcome, Progress, Status, console};

const EXAMPLES: &str = "\
Examples:
  permpoly classify --q 2^n 'X^4 + X^(q+3) + X^(3q+1)'
  permpoly classify --order 7^n 'X^4 + 3X' --emit latex
  permpoly classify --order '2^(2m+1)' 'X + X^(2^(m+1)-1) + X^(q-2^(m+1)+1)'
  permpoly classify --q 2^n --property complete 'g^((q^2-1)/3) X^(q+2)'
  permpoly classify --order q 'X^5 - 5X^3 + 5X'
  permpoly classify --q 2^n --for 'a=subfield*' 'X + aX^q + X^(2q-1)'

Exit status: 0 it is classified, 2 bad input or another error, 3 some case is undecided.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The function, with coefficients that are integers or roots of unity
    #[arg(value_name = "POLY", allow_hyphen_values = true)]
    text: String,
    /// A free coefficient and its domain: field, subfield, either with * for its nonzero elements, or mu
    #[arg(long = "for", value_name = "NAME=DOMAIN", value_parser = assignment)]
    loops: Vec<(String, String)>,
    /// As for search; the theorem covers every value even so
    #[arg(long = "where", value_name = "COND", allow_hyphen_values = true, requires = "loops")]
    filters: Vec<String>,
    /// What to ask: complete and orthomorphism mean that f + X, or f - X, permutes as well
    #[arg(long, default_value = "permutation", value_parser = choice(Property::ALL, Property::name))]
    property: Property,
    /// Print the theorem for a paper, or with --for a PARI/GP script that checks it
    #[arg(long, value_name = "SYSTEM", value_parser = ["latex", "pari"], conflicts_with = "json", requires_if("pari", "loops"))]
    emit: Option<String>,
    #[command(flatten)]
    field: FieldArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

pub fn run(args: &Args, json: bool) -> Outcome {
    let progress = Progress::default();
    let checker = progress.attach(args.limits.checker().property(args.property));
    if !args.loops.is_empty() {
        let family =
            FamilyArgs { text: args.text.clone(), loops: args.loops.clone(), filters: args.filters.clone() };
        let theorem = family.search(&args.field)?.checker(checker).classify();
        progress.clear();
        return print_theorem(&theorem?, args.emit.as_deref(), json);
    }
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

fn print_theorem(theorem: &Theorem, system: Option<&str>, json: bool) -> Outcome {
    console::warn(theorem.warnings());
    let text = match system {
        Some("pari") => theorem.to_pari(),
        Some(_) => theorem.to_latex(),
        None if json => theorem.to_json(),
        None => theorem.to_string(),
    };
    console::print(text.trim_end())?;
    Ok(if theorem.is_proved() { Status::Yes } else { Status::Undecided })
}
