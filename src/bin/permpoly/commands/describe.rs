//! `permpoly describe`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use permpoly::{Aspect, BigUint, Checker, Description, Map, Spelling};

use super::Inquiry;
use crate::input::options::choice;
use crate::output::{Outcome, Status, answer, console};
use crate::svg::{bars, plot};

const EXAMPLES: &str = "\
Examples:
  permpoly describe --q 2^8 'X^4 + X^(q+3) + X^(3q+1)'
  permpoly describe --q 2^21 --only values 'X^4 + X^(q+3) + X^(3q+1)' --plot fibres.svg
  permpoly describe --order 16 '[12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]'

A part that is out of reach is left out, with the reason.
Exit status: 0 it answered, 2 bad input or another error, 3 every part is out of reach.";

/// The most sizes or lengths that are listed, outside JSON.
const SHOWN_ENTRIES: usize = 40;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Find only these parts
    #[arg(long, value_name = "PARTS", value_delimiter = ',', value_parser = choice(Aspect::ALL, Aspect::name))]
    only: Vec<Aspect>,
    /// Draw the fibres and the cycles
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    inquiry: Inquiry,
}

pub fn run(args: &Args, json: bool) -> Outcome {
    args.plot.as_deref().map(plot::claim).transpose()?;
    let describe = |checker: &Checker, map: &Map| {
        if args.only.is_empty() { checker.describe(map) } else { checker.describe_only(map, &args.only) }
    };
    args.inquiry.run((json, &["values", "fibres", "fixed_points"]), describe, |reading, description| {
        let heading = answer::heading(description.map(), reading.spelling());
        let text = || [&heading[..], &lines(&description, reading.spelling())].concat().join("\n");
        console::print(if json { description.to_json() } else { text() })?;
        if let Some(path) = &args.plot {
            plot::write(path, &bars::draw(&description, &heading))?;
        }
        Ok(if description.is_empty() { Status::Undecided } else { Status::Yes })
    })
}

fn listed(histogram: &BTreeMap<BigUint, BigUint>, measure: &str) -> String {
    let entries =
        histogram.iter().take(SHOWN_ENTRIES).map(|(size, count)| format!("{count} of {measure} {size}"));
    let more = (histogram.len() > SHOWN_ENTRIES).then(|| "... (--json shows them all)".to_string());
    entries.chain(more).collect::<Vec<_>>().join(", ")
}

fn lines(description: &Description, spelling: &Spelling) -> Vec<String> {
    let map = description.map();
    let yes = |answer: bool| if answer { "yes" } else { "no" }.to_string();
    let uniformity = |uniformity: u64| match uniformity {
        1 => "1 (planar)".into(),
        2 => "2 (APN)".into(),
        _ => uniformity.to_string(),
    };
    let interpolated = description.polynomial().filter(|_| map.polynomial().is_none());
    let facts = [
        ("polynomial", interpolated.map(|polynomial| answer::function(&polynomial.clone().into(), spelling))),
        ("permutation", description.is_permutation().map(yes)),
        ("values", description.values().map(|values| format!("{values} of {}", map.field().order()))),
        ("fibres", description.fibres().map(|fibres| listed(fibres, "size"))),
        ("fixed points", description.fixed_points().map(BigUint::to_string)),
        ("cycles", description.cycles().map(|cycles| listed(cycles, "length"))),
        ("order", description.order().map(|order| answer::abridged(order.to_string()))),
        ("involution", description.is_involution().map(yes)),
        ("complete", description.is_complete().map(yes)),
        ("output bits", description.output_bits().map(|bits| format!("{bits} (no value has more)"))),
        ("algebraic degree", description.algebraic_degree().map(|degree| degree.to_string())),
        ("differential uniformity", description.differential_uniformity().map(uniformity)),
        ("nonlinearity", description.nonlinearity().map(|nonlinearity| nonlinearity.to_string())),
    ];
    let known = facts.into_iter().filter_map(|(name, fact)| Some(format!("{name}: {}", fact?)));
    known.chain(description.reasons().iter().map(|reason| format!("left out: {reason}"))).collect()
}
