//! `permpoly search`.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::path::PathBuf;

use permpoly::Property;
use permpoly::search::{Search, Summary};

use crate::input::{CatalogueArgs, EngineArgs, FamilyArgs, FieldArgs, RingArgs};
use crate::output::console::counted;
use crate::output::{Csv, Format, Groups, Listing, Outcome, Progress, Status, Table, console, rings, stream};
use crate::signals;
use crate::svg::Chart;

const EXAMPLES: &str = "\
Examples:
  permpoly search --q 2^n --for n=1..16 --expect 'n % 3 != 0' 'X^4 + X^(q+3) + X^(3q+1)'
  permpoly search --q 16 --for 'a=field*' --for 'b=field*' --count 'X(1 + aX^(q(q-1)) + bX^(2(q-1)))'
  permpoly search --q 2^9 --for 'a=field*' --classes 'aX + X^(3q-2)'
  permpoly search --q 32 --for s=1..q --for t=s+1..q --csv 'X + X^(s(q-1)+1) + X^(t(q-1)+1)'

Domains: 1..24, 1,2,5, primes(A..B), prime_powers(A..B), field, subfield, subfield(SIZE), those three
with * for their nonzero elements, mu, mu(K), sample(COUNT, DOMAIN); with --ring also ring.
Exit status: 0 all decided, 1 a counterexample to --expect, 2 an error, 3 some undecided or all skipped.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    family: FamilyArgs,
    /// Conjecture that it permutes, or has the --property, exactly when a condition holds, and report counterexamples
    #[arg(long, value_name = "COND", allow_hyphen_values = true)]
    expect: Option<String>,
    /// List only the counterexamples
    #[arg(long, requires = "expect")]
    counterexamples: bool,
    /// Stop after N hits
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..), conflicts_with = "shard")]
    limit: Option<u64>,
    /// Print the hits as CSV
    #[arg(long, conflicts_with_all = ["json", "count", "shard"])]
    csv: bool,
    /// Print the hits as a table for a paper
    #[arg(long, value_name = "SYSTEM", value_parser = ["latex"], conflicts_with_all = ["json", "csv", "count", "shard", "ring"])]
    emit: Option<String>,
    /// Count the hits for each value of these parameters
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', conflicts_with_all = ["classes", "shard", "ring"])]
    group_by: Vec<String>,
    /// Print only the totals
    #[arg(long)]
    count: bool,
    /// List one hit of each class under scaling, X -> X^k and Frobenius, with the size of the class
    #[arg(long)]
    classes: bool,
    /// As --classes, and say what identify finds for each class
    #[arg(long, conflicts_with_all = ["count", "group_by"])]
    identify: bool,
    #[command(flatten)]
    catalogue: CatalogueArgs,
    /// Draw the hits over the last two parameters
    #[arg(long, value_name = "FILE.svg", conflicts_with = "ring")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    field: FieldArgs,
    #[command(flatten)]
    ring: RingArgs,
    #[command(flatten)]
    engine: EngineArgs,
}

impl Args {
    fn search(&self) -> Outcome<Search> {
        let mut search = match &self.ring.ring {
            Some(modulus) => self.family.search_in_ring(modulus, &self.field)?,
            None => self.family.search(&self.field)?,
        };
        if let Some(condition) = &self.expect {
            search = search.expect(condition);
        }
        if let Some(hits) = self.limit {
            search = search.limit(hits);
        }
        if self.counterexamples {
            search = search.only_counterexamples();
        }
        if self.identify {
            search = search.identify(self.catalogue.read()?);
        } else if !self.catalogue.files.is_empty() {
            return Err("--catalogue goes with --identify".into());
        }
        Ok(if self.classes { search.classes() } else { search })
    }

    fn format(&self, json: bool) -> Format {
        match (json, self.csv, &self.emit) {
            (true, ..) => Format::Json,
            (_, true, _) => Format::Csv,
            (.., Some(_)) => Format::Latex,
            _ => Format::Columns,
        }
    }

    fn run_in_ring(&self, search: &Search, json: bool) -> Outcome {
        let mut is_first = true;
        let mut written = Ok(());
        let summary = search.run_in_ring(|hit| {
            if !self.count {
                written = rings::print_hit(hit, self.format(json), std::mem::take(&mut is_first));
            }
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        written?;
        finish(&summary?, self.engine.property, json, self.csv)
    }

    /// `None` if only the totals are printed.
    fn listing(&self, json: bool) -> Outcome<Option<Listing>> {
        let format = self.format(json);
        let (notation, has_expectation) = (self.field.notation(), self.expect.is_some());
        Ok(Some(match format {
            _ if !self.group_by.is_empty() => Listing::Groups(
                Groups::new(&self.group_by, &self.family.loops, format, notation, has_expectation)?.into(),
            ),
            _ if self.count => return Ok(None),
            Format::Json => Listing::Json,
            Format::Csv => Listing::Csv(Csv::new(self.field.extension.is_some())),
            Format::Columns | Format::Latex => {
                Listing::Table(Table::new(notation, format == Format::Latex, has_expectation).into())
            }
        }))
    }
}

pub fn run(args: &Args, json: bool) -> Outcome {
    if args.count && args.plot.is_some() && args.engine.shard.is_some() {
        return Err("a shard with --count has no hits to draw; leave out --count or --plot".into());
    }
    let json = json || args.engine.shard.is_some();
    let progress = Progress::default();
    let checker = signals::interruptible(progress.attach(args.engine.checker()))?;
    let search = args.search()?.checker(checker);
    if args.ring.ring.is_some() {
        return args.run_in_ring(&search, json);
    }
    let question = (args.engine.property, args.expect.as_deref());
    let FamilyArgs { text, loops, .. } = &args.family;
    let chart = |path: &PathBuf| Chart::new(path, text, loops, question, args.field.describe());
    let mut chart = args.plot.as_ref().map(chart).transpose()?;
    let mut listing = args.listing(json)?;
    let mut written = Ok(());
    let shares_screen = std::io::stdout().is_terminal();
    let summary = if listing.is_none() && chart.is_none() {
        search.count()
    } else {
        search.run_maps(|hit| {
            if let Some(chart) = &mut chart {
                chart.add(hit);
            }
            if let Some(listing) = &mut listing {
                written = if shares_screen { progress.above(|| listing.add(hit)) } else { listing.add(hit) };
            }
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })
    };
    progress.clear();
    written?;
    listing.map(Listing::finish).transpose()?;
    let summary = summary?;
    if let Some(chart) = chart {
        chart.save(&totals(&summary, args.engine.property))?;
    }
    if signals::was_received() && !summary.is_complete() {
        let state = match args.classes {
            true => "the last classes may be larger than shown",
            false => "the hits so far are complete",
        };
        let candidates = counted(summary.candidates(), "candidate");
        console::say(format_args!("interrupted after {candidates}; {state}"));
    }
    finish(&summary, args.engine.property, json, args.csv || args.emit.is_some())
}

fn totals(summary: &Summary, property: Property) -> String {
    let hits = (property != Property::Permutation).then(|| format!("{}, ", counted(summary.hits(), "hit")));
    let classes =
        summary.classes().map(|count| format!("; {count} {}", if count == 1 { "class" } else { "classes" }));
    let candidates = counted(summary.candidates(), "candidate");
    let permutations = hits.unwrap_or_default() + &counted(summary.permutations(), "permutation");
    let counterexamples = counted(summary.counterexamples(), "counterexample");
    let open = format!("{} skipped, {} undecided", summary.skipped(), summary.undecided());
    let end = classes.unwrap_or_default() + if summary.is_complete() { "" } else { " (stopped early)" };
    let candidates = match summary.sample_seed() {
        Some(seed) => format!("a sample of {candidates}, with seed {seed}"),
        None => candidates,
    };
    format!("{candidates}: {permutations}, {counterexamples}, {open}{end}")
}

/// Prints the totals; on standard error if `aside`.
pub fn finish(summary: &Summary, property: Property, json: bool, aside: bool) -> Outcome {
    console::warn(summary.warnings());
    summary.reasons().iter().for_each(console::say);
    let is_all_skipped = summary.skipped() > 0 && summary.skipped() == summary.candidates();
    if is_all_skipped {
        console::say("undecided: every candidate was skipped, so nothing was tested");
    }
    let text = totals(summary, property);
    if aside {
        console::say(text);
    } else {
        console::print(if json { summary.to_json() } else { text })?;
    }
    stream::flush()?;
    Ok(match (summary.counterexamples(), summary.undecided()) {
        (0, 0) if !is_all_skipped => Status::Yes,
        (0, _) => Status::Undecided,
        _ => Status::No,
    })
}
