//! `permpoly search`.

use std::collections::HashMap;
use std::io;
use std::ops::ControlFlow;
use std::path::PathBuf;

use permpoly::search::{Hit, Search, Summary};

use crate::console::{self, Outcome, Progress, Status};
use crate::options::{EngineArgs, FieldArgs, assignment, not_a_flag};
use crate::plot::{self, Plot};
use crate::records;

const EXAMPLES: &str = "\
Examples:
  permpoly search --q 2^n --for n=1..16 --expect 'n % 3 != 0' 'X^4 + X^(q+3) + X^(3q+1)'
  permpoly search --q 16 --for 'a=field*' --for 'b=field*' --count 'X(1 + aX^(q(q-1)) + bX^(2(q-1)))'
  permpoly search --q 32 --for s=1..q --for t=s+1..q --csv 'X + X^(s(q-1)+1) + X^(t(q-1)+1)'

Domains: 1..24, 1,2,5, primes(A..B), prime_powers(A..B), field, field*, subfield, subfield*, mu, mu(K).
Exit status: 0 all decided, 1 a counterexample to --expect, 2 an error, 3 some undecided.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The family, in X and the parameters
    #[arg(value_name = "POLY", allow_hyphen_values = true)]
    family: String,
    /// A parameter and its values; a later domain, and the field, may use earlier names
    #[arg(long = "for", value_name = "NAME=DOMAIN", value_parser = assignment, required = true)]
    loops: Vec<(String, String)>,
    /// Keep only the values that meet a condition
    #[arg(long = "where", value_name = "COND", allow_hyphen_values = true)]
    filters: Vec<String>,
    /// Conjecture that it permutes exactly when a condition holds, and report counterexamples
    #[arg(long, value_name = "COND", allow_hyphen_values = true)]
    expect: Option<String>,
    /// Stop after N hits
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..), conflicts_with = "shard")]
    limit: Option<u64>,
    /// Print the hits as CSV
    #[arg(long, conflicts_with_all = ["json", "count", "shard"])]
    csv: bool,
    /// Print only the totals
    #[arg(long, conflicts_with = "plot")]
    count: bool,
    /// Draw the hits over the last two parameters
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    field: FieldArgs,
    #[command(flatten)]
    engine: EngineArgs,
}

pub fn run(args: &Args, json: bool) -> Outcome {
    let (json, progress) = (json || args.engine.shard.is_some(), Progress::default());
    let (checker, cancel) = console::interruptible(progress.attach(args.engine.checker()))?;
    let search = Search::new(args.field.spec()?, not_a_flag(&args.family)?)
        .notation(args.field.notation())
        .checker(checker);
    let search = args.loops.iter().fold(search, |search, (name, domain)| search.over(name, domain));
    let search = args.expect.iter().fold(args.filters.iter().fold(search, Search::filter), Search::expect);
    let search = args.limit.into_iter().fold(search, Search::limit);
    let mut chart = args.plot.as_ref().map(|path| Chart::new(args, path)).transpose()?;

    let has_elements = args.loops.iter().any(|(_, domain)| domain.contains("field") || domain.contains("mu"));
    let (mut printer, mut written) =
        (Printer { json, csv: args.csv, has_elements, started: false, modulus: String::new() }, Ok(()));
    let summary = if args.count {
        search.count()
    } else {
        search.run(|hit| {
            chart.iter_mut().for_each(|chart| chart.add(hit));
            written = progress.above(|| printer.print(hit));
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })
    };
    progress.clear();
    written?;
    let summary = summary?;
    chart.map(Chart::save).transpose()?;
    let interrupted = cancel.is_cancelled() && !summary.is_complete();
    if interrupted {
        console::say(format_args!(
            "interrupted after {} candidates; the hits so far are complete",
            summary.candidates()
        ));
    }
    let status = finish(&summary, json, args.csv)?;
    Ok(if interrupted { Status::Interrupted } else { status })
}

/// Prints the totals; on standard error if `aside`.
pub fn finish(summary: &Summary, json: bool, aside: bool) -> Outcome {
    console::warn(summary.warnings());
    summary.reasons().iter().for_each(console::say);
    let text = format!(
        "{} candidates: {} permutations, {} counterexamples, {} skipped, {} undecided{}",
        summary.candidates(),
        summary.permutations(),
        summary.counterexamples(),
        summary.skipped(),
        summary.undecided(),
        if summary.is_complete() { "" } else { " (stopped early)" },
    );
    if aside {
        console::say(text);
    } else {
        console::print(if json { summary.to_json() } else { text })?;
    }
    Ok(match (summary.counterexamples(), summary.undecided()) {
        (0, 0) => Status::Yes,
        (0, _) => Status::Undecided,
        _ => Status::No,
    })
}

struct Printer {
    json: bool,
    csv: bool,
    has_elements: bool,
    started: bool,
    /// The modulus that the table last named.
    modulus: String,
}

impl Printer {
    fn print(&mut self, hit: &Hit) -> io::Result<()> {
        let first = !std::mem::replace(&mut self.started, true);
        match (self.json, self.csv) {
            (true, _) => console::print(hit.to_json()),
            (_, true) => csv_row(hit, first),
            _ => self.table_row(hit, first),
        }
    }

    fn table_row(&mut self, hit: &Hit, first: bool) -> io::Result<()> {
        let (field, cell) = (hit.polynomial().field(), |text: &String| format!("{text:10} "));
        let mentions_g = self.has_elements
            || hit.witness().is_some()
            || hit.parameters().iter().any(|(_, value)| value.contains('g'));
        if first {
            console::print(
                hit.parameters().iter().map(|(name, _)| cell(name)).collect::<String>() + "result",
            )?;
        }
        if mentions_g && self.modulus != field.modulus() {
            self.modulus = field.modulus().to_string();
            console::print(format_args!("# over {field} with modulus {}", self.modulus))?;
        }
        let result = match (hit.is_counterexample(), hit.witness()) {
            (false, _) => "permutes".into(),
            (true, None) if hit.is_permutation() => "COUNTEREXAMPLE: permutes".into(),
            (true, witness) => format!(
                "COUNTEREXAMPLE: does not permute{}",
                witness.map_or(String::new(), |w| format!("; f({}) = f({})", w.x(), w.y()))
            ),
        };
        console::print(hit.parameters().iter().map(|(_, value)| cell(value)).collect::<String>() + &result)
    }
}

/// The rows are a batch. No cell needs quoting, or can start a formula: names are letters and
/// digits, and values are our own plain notation.
fn csv_row(hit: &Hit, first: bool) -> io::Result<()> {
    let field = hit.polynomial().field();
    if first {
        let column = |name: &String| {
            if records::KEYS.contains(&&*name.to_lowercase()) {
                format!("for:{name},")
            } else {
                format!("{name},")
            }
        };
        let names: String = hit.parameters().iter().map(|(name, _)| column(name)).collect();
        console::print(format_args!(
            "{names}{},modulus,f,permutation,counterexample,witness",
            if field.is_quadratic() { "q" } else { "order" }
        ))?;
    }
    let values: String = hit.parameters().iter().map(|(_, value)| format!("{value},")).collect();
    let witness = hit.witness().map_or(String::new(), |w| format!("f({}) = f({})", w.x(), w.y()));
    let (q, modulus, f) = (field.q(), field.modulus(), hit.polynomial());
    console::print(format_args!(
        "{values}{q},{modulus},{f},{},{},{witness}",
        hit.is_permutation(),
        hit.is_counterexample()
    ))
}

/// The hits' values of the last two parameters, and whether each is a counterexample.
struct Chart {
    plot: Plot,
    hits: Vec<([String; 2], bool)>,
}

impl Chart {
    fn new(args: &Args, path: &std::path::Path) -> Outcome<Self> {
        let [.., (across, _), (up, _)] = &args.loops[..] else {
            return Err("--plot needs two parameters".into());
        };
        let legend =
            if args.expect.is_some() { vec!["permutes".into(), "counterexample".into()] } else { Vec::new() };
        Ok(Self {
            plot: Plot::create(path, &args.family, [across.clone(), up.clone()], legend)?,
            hits: Vec::new(),
        })
    }

    fn add(&mut self, hit: &Hit) {
        if let ([.., (_, across), (_, up)], true) = (hit.parameters(), self.hits.len() <= plot::MAX_POINTS) {
            self.hits.push(([across.clone(), up.clone()], hit.is_counterexample()));
        }
    }

    /// Integers stand at their values and powers of g at their exponents. Other elements are numbered.
    fn places(&mut self, axis: usize) -> Vec<f64> {
        let (values, label) =
            (self.hits.iter().map(|(values, _)| values[axis].as_str()), &mut self.plot.axes[axis]);
        let number = |text: &str| text.parse().ok().filter(|place: &f64| place.is_finite());
        let exponent = |value: &str| match value {
            "0" => Some(-1.0),
            "1" => Some(0.0),
            _ => number(value.strip_prefix("g^")?),
        };
        if let Some(places) = values.clone().map(number).collect() {
            return places;
        }
        if let Some(places) = values.clone().map(exponent).collect() {
            *label += " = g^k, by k (0 is at -1)";
            return places;
        }
        *label += ", numbered in order of appearance";
        let mut seen = HashMap::new();
        values
            .map(|value| {
                let next = seen.len() as f64;
                *seen.entry(value).or_insert(next)
            })
            .collect()
    }

    fn save(mut self) -> Outcome<()> {
        let places = self.places(0).into_iter().zip(self.places(1));
        self.plot.save(
            &places.zip(&self.hits).map(|((x, y), hit)| ([x, y], usize::from(hit.1))).collect::<Vec<_>>(),
        )
    }
}
