//! `permpoly catalogue`.

use permpoly::{Checker, Entry};
use serde_json::json;

use crate::input::{CatalogueArgs, LimitArgs};
use crate::output::console::counted;
use crate::output::{Outcome, Status, console};

const EXAMPLES: &str = "\
Examples:
  permpoly catalogue
  permpoly catalogue Zieve binomial --confirm

Exit status: 0 it answered, 1 --confirm refuted an entry, 2 bad input or another error, 3 an entry could not be tried.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// List only the entries that have all of these
    #[arg(value_name = "WORD")]
    words: Vec<String>,
    /// Test each entry's condition by search in small fields
    #[arg(long)]
    confirm: bool,
    #[command(flatten)]
    catalogue: CatalogueArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

pub fn run(args: &Args, json: bool) -> Outcome {
    let catalogue = args.catalogue.read()?;
    let entries: Vec<&Entry> = catalogue.search(&args.words.join(" ")).collect();
    let mut outcomes = Vec::new();
    for entry in &entries {
        if args.confirm {
            outcomes.push(confirm(entry, &args.limits.checker(), json)?);
        } else {
            console::print(if json { entry.to_json() } else { entry.to_string() })?;
        }
    }
    let (shown, all) = (entries.len(), catalogue.entries().len());
    console::say(format_args!("{shown} of {all} entries; those that come with permpoly are model-compiled"));
    Ok(match (outcomes.contains(&Some(false)), outcomes.contains(&None)) {
        (true, _) => Status::No,
        (_, true) => Status::Undecided,
        _ => Status::Yes,
    })
}

/// Whether it held, or `None` if no small field has a candidate.
fn confirm(entry: &Entry, checker: &Checker, json: bool) -> Outcome<Option<bool>> {
    let found = entry.confirm(checker)?;
    let holds = found.fields().last().map(|_| found.refuted_in().is_none());
    let fields: Vec<String> = found.fields().iter().map(u64::to_string).collect();
    let text = match (found.refuted_in(), holds) {
        _ if json => permpoly::json_line(
            json!({ "id": entry.id(), "holds": holds, "fields": fields, "members": found.members() }),
        ),
        (Some(q), _) => format!("{entry}\n  REFUTED for q = {q}"),
        (None, None) => format!("{entry}\n  not tried: no small field has a candidate, or they are too many"),
        (None, _) => format!(
            "{entry}\n  holds for q = {}, with {}",
            fields.join(", "),
            counted(found.members(), "member")
        ),
    };
    console::print(text)?;
    Ok(holds)
}
