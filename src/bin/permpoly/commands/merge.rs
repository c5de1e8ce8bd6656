//! `permpoly merge`.

use std::path::PathBuf;

use super::search;
use crate::input::text;
use crate::output::{Outcome, answer, console};

const EXAMPLES: &str = "\
Example:
  for k in 0 1; do permpoly check --q 2^20 --shard $k/2 'X^4 + X^(q+3) + X^(3q+1)' > part-$k.json || true; done
  permpoly merge part-0.json part-1.json

The exit status is that of the whole check or search. A search is printed as JSON.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// What each run with --shard printed
    #[arg(value_name = "SHARD_FILE", required = true)]
    files: Vec<PathBuf>,
}

pub fn run(args: &Args, json: bool) -> Outcome {
    let read = |path: &PathBuf| Ok((path.display().to_string(), text::read(path, None)?));
    let texts = args.files.iter().map(read).collect::<Outcome<Vec<_>>>()?;
    let shards = texts.iter().map(|(name, text)| (name.as_str(), text.as_str()));
    if !texts.iter().any(|(_, text)| is_of_a_search(text)) {
        let verdict = permpoly::merge_maps(shards)?;
        let spelling = permpoly::Notation::new().spelling(verdict.map().field())?;
        return answer::show(&verdict, &spelling, json, None);
    }
    let (hits, summary) = permpoly::search::merge(shards)?;
    permpoly::search::join_classes(hits).iter().try_for_each(console::print)?;
    search::finish(&summary, permpoly::Property::default(), true, false)
}

/// By its last line; or by its first, which is a hit, if the file was cut short.
fn is_of_a_search(text: &str) -> bool {
    let lines = || text.lines().filter(|line| !line.trim().is_empty());
    let parse = |line: &str| serde_json::from_str::<serde_json::Value>(line).ok();
    let has = |line: Option<&str>, key| line.and_then(parse).is_some_and(|line| line.get(key).is_some());
    has(lines().next_back(), "summary") || has(lines().next(), "parameters")
}
