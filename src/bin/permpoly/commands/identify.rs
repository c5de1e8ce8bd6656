//! `permpoly identify`.

use permpoly::{Checker, Map};

use super::Inquiry;
use crate::input::CatalogueArgs;
use crate::output::{Outcome, Status, answer, console};

const EXAMPLES: &str = "\
Examples:
  permpoly identify --q 2^64 'X^4 + X^(q+3) + X^(3q+1)'
  permpoly identify --order 2^127 '(X + 1)^5 + (X + 1)^3 + X' --json

Exit status: 0 it answered, 2 bad input or another error, 3 it is out of reach.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Print the identity of each match for a paper
    #[arg(long, value_name = "SYSTEM", value_parser = ["latex"], conflicts_with = "json")]
    emit: Option<String>,
    #[command(flatten)]
    catalogue: CatalogueArgs,
    #[command(flatten)]
    inquiry: Inquiry,
}

pub fn run(args: &Args, json: bool) -> Outcome {
    let catalogue = args.catalogue.read()?;
    let identify = |checker: &Checker, map: &Map| checker.identify(map, &catalogue);
    args.inquiry.run((json, &["kind", "degree", "matches"]), identify, |reading, found| {
        let text = match args.emit {
            Some(_) => found.to_latex(),
            None if json => found.to_json(),
            None => format!("{}\n{found}", answer::heading(reading.map(), reading.spelling()).join("\n")),
        };
        console::print(text.trim_end())?;
        Ok(if found.has_answer() { Status::Yes } else { Status::Undecided })
    })
}
