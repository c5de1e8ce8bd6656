//! `permpoly describe`.

use std::path::{Path, PathBuf};

use permpoly::{Aspect, Checker, SBox};

use super::Inquiry;
use super::batch::{self, Answer};
use crate::input::options::{Source, choice};
use crate::input::{Entry, Key, Record, Request};
use crate::output::description::{COLUMNS, Described, table_as_csv};
use crate::output::{Outcome, Status, console, lines, rows};
use crate::svg::{bars, heat, plot};

const EXAMPLES: &str = "\
Examples:
  permpoly describe --q 2^8 'X^4 + X^(q+3) + X^(3q+1)'
  permpoly describe --q 2^21 --only values 'X^4 + X^(q+3) + X^(3q+1)' --plot fibres.svg
  permpoly describe C56B90AD3EF84712 --anf --ddt differences.svg --lat biases.csv
  permpoly describe --output-bits 6 '[63, 0, 13, 1, 32, 36, 35, 56]'

A part that is out of reach is left out, with the reason.
Exit status: 0 it answered, 2 bad input or another error, 3 every part is out of reach.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Find only these parts
    #[arg(long, value_name = "PARTS", value_delimiter = ',', value_parser = choice(Aspect::ALL, Aspect::name))]
    only: Vec<Aspect>,
    /// The values have M bits [default: as many as a table's values need]
    #[arg(long, value_name = "M")]
    output_bits: Option<u32>,
    /// Print the algebraic normal form too
    #[arg(long)]
    anf: bool,
    /// Write the difference table: as a plot if FILE ends in .svg, and else as CSV
    #[arg(long, value_name = "FILE")]
    ddt: Option<PathBuf>,
    /// Write the linear approximation table, likewise
    #[arg(long, value_name = "FILE")]
    lat: Option<PathBuf>,
    /// Draw the fibres and the cycles
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Give a row for each record of a file, as check --batch reads them
    #[arg(long, value_name = "PATH", conflicts_with_all = ["text", "r", "h", "file", "anf", "ddt", "lat", "plot"])]
    batch: Option<PathBuf>,
    /// Print the rows of a batch as CSV
    #[arg(long, requires = "batch", conflicts_with = "json")]
    csv: bool,
    #[command(flatten)]
    inquiry: Inquiry,
}

pub fn run(args: &Args, json: bool) -> Outcome {
    if let Some(path) = &args.batch {
        let header = ["line", "id"].iter().chain(&COLUMNS).chain(&["reason"]);
        let rows = Rows { args, checker: args.inquiry.machine.checker(), json };
        return batch::run(path, args.csv.then(|| rows::line(header)), &rows);
    }
    [&args.plot, &args.ddt, &args.lat].into_iter().flatten().try_for_each(|path| plot::claim(path))?;
    let describe = |checker: &Checker| {
        let (described, warnings) = args.describe(checker, &args.inquiry.request()?)?;
        console::warn(&warnings);
        Ok(described)
    };
    args.inquiry.under_limits((json, &["values", "fibres", "fixed_points"]), describe, |described| {
        args.show(&described, json)
    })
}

impl Args {
    /// With the warnings of the reading.
    fn describe(&self, checker: &Checker, request: &Request) -> Outcome<(Described, Vec<String>)> {
        let field = request.field(checker)?;
        if let Source::Whole(text) = &request.source
            && let Some((sbox, warnings)) = request.notation.read_wide_box(&field, text, self.output_bits)?
        {
            return Ok((Described::Box(checker.measure(&sbox)?), warnings));
        }
        let reading = request.read_map_over(&field)?;
        let checker = self.output_bits.into_iter().fold(checker.clone(), Checker::output_bits);
        let description = match &self.only[..] {
            [] => checker.describe(reading.map())?,
            only if self.needs_bits() || self.output_bits.is_some() => {
                checker.describe_only(reading.map(), &[only, &[Aspect::Sbox]].concat())?
            }
            only => checker.describe_only(reading.map(), only)?,
        };
        Ok((Described::Map(description.into(), reading.spelling().clone()), reading.warnings().to_vec()))
    }

    fn needs_bits(&self) -> bool {
        self.anf || self.ddt.is_some() || self.lat.is_some()
    }

    fn show(&self, described: &Described, json: bool) -> Outcome {
        let sbox = described.sbox();
        if self.needs_bits() && sbox.is_none() && !described.is_empty() {
            return Err("--anf, --ddt and --lat need a field of 2^n elements, with n at most 16".into());
        }
        let normal_form = sbox.filter(|_| self.anf).map(SBox::normal_form);
        if json {
            let more = normal_form.map(|sums| format!(r#","anf":{}}}"#, serde_json::json!(sums)));
            let line = described.json();
            console::print(more.map_or(line.clone(), |more| line[..line.len() - 1].to_string() + &more))?;
        } else {
            let equations =
                normal_form.into_iter().flatten().enumerate().map(|(bit, sum)| format!("y{bit} = {sum}"));
            described
                .heading()
                .into_iter()
                .chain(described.lines())
                .chain(equations)
                .try_for_each(console::print)?;
        }
        if let Some((path, sbox)) = self.ddt.as_ref().zip(sbox) {
            write_table(
                path,
                &sbox.difference_table()?,
                "Difference table",
                ["input difference", "output difference"],
            )?;
        }
        if let Some((path, sbox)) = self.lat.as_ref().zip(sbox) {
            write_table(
                path,
                &sbox.linear_table()?,
                "Linear approximation table",
                ["input mask", "output mask"],
            )?;
        }
        match (&self.plot, described) {
            (Some(path), Described::Map(description, _)) => {
                plot::write(path, &bars::draw(description, &described.heading()))?
            }
            (Some(_), Described::Box(_)) => {
                return Err("--plot needs a map of a field; --ddt and --lat draw a box".into());
            }
            (None, _) => {}
        }
        Ok(status(described))
    }
}

fn status(described: &Described) -> Status {
    if described.is_empty() { Status::Undecided } else { Status::Yes }
}

fn write_table(path: &Path, table: &[Vec<i32>], title: &str, axes: [&str; 2]) -> Outcome<()> {
    let is_plot = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg"));
    plot::write(path, &if is_plot { heat::draw(table, title, axes)? } else { table_as_csv(table) })
}

/// The answers of a batch.
struct Rows<'a> {
    args: &'a Args,
    checker: Checker,
    json: bool,
}

impl batch::Answerer for Rows<'_> {
    /// A description uses every core, and may need all the memory.
    type Deferred = ();

    fn at_once(&self, _: &Record) -> Result<Answer, ()> {
        Err(())
    }

    fn alone(&self, record: &Record, (): ()) -> Answer {
        let describe = |checker: &Checker| {
            let entry: &Entry = record.entry.as_ref().map_err(String::as_str)?;
            Request::with_parameters(entry, &self.args.inquiry.field, |request| {
                self.args.describe(checker, &request)
            })
        };
        let found =
            self.checker.within_limits(|checker| Ok(describe(checker))).expect("the closure gives no error");
        let id = record.entry.as_ref().ok().and_then(|entry| entry.get(Key::Id));
        let (status, reason) = match &found {
            Ok((described, _)) => (status(described), described.reasons().join(". ")),
            Err(error) if console::past_limit(&**error).is_some() => {
                (Status::Undecided, format!("undecided: {error}"))
            }
            Err(error) => (Status::Error, format!("error: {error}")),
        };
        let described = found.as_ref().ok().map(|(described, _)| described);
        let text = if self.json {
            let failure = |error: &console::Failure| {
                let key = if status == Status::Error { "error" } else { "reason" };
                permpoly::json_line(serde_json::json!({ key: error.to_string() }))
            };
            lines::in_json(
                record.line,
                id,
                &found.as_ref().map_or_else(failure, |(described, _)| described.json()),
            )
        } else if self.args.csv {
            let head = [record.line.to_string(), rows::inert(id.unwrap_or_default())];
            let reason = reason.lines().next().unwrap_or_default().into();
            rows::line(
                head.into_iter().chain(described.map(Described::cells).unwrap_or_default()).chain([reason]),
            )
        } else {
            let is_short = |line: &String| !line.starts_with("polynomial");
            let facts =
                described.map(|described| described.lines().into_iter().filter(is_short).collect::<Vec<_>>());
            lines::in_text(record.line, id, &facts.map_or(reason, |facts| facts.join("; ")))
        };
        Answer { text, status, warnings: found.map(|(_, warnings)| warnings).unwrap_or_default() }
    }
}
