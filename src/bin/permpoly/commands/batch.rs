//! `permpoly check --batch`: records are checked in parallel chunks, and printed in order.

use std::collections::HashSet;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use permpoly::{Checker, Field, Map, Reading};
use rayon::prelude::*;

use crate::input::{Entry, FieldArgs, FieldTexts, Key, Lines, Record, files, records};
use crate::output::console::{counted, tame};
use crate::output::{BatchLine, Checked, Outcome, Status, console};

/// A chunk ends at this many records, or this many bytes of polynomials.
const CHUNK: (usize, usize) = (2048, 1 << 22);

/// Distinct warnings that are shown.
const MAX_WARNINGS: usize = 100;

/// In a field with more bits than this, one check may need all the memory, so it runs alone.
const PARALLEL_BITS: u64 = 48;

struct Batch<'a> {
    args: &'a FieldArgs,
    checker: &'a Checker,
    format: Format,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Text,
    Json,
    /// With the columns of this property.
    Csv(permpoly::Property),
}

/// A line of output.
struct Answer {
    text: String,
    status: Status,
    warnings: Vec<String>,
}

pub fn run(path: &Path, args: &FieldArgs, checker: &Checker, format: Format) -> Outcome {
    let unreadable = |error: io::Error| files::unreadable(path, &error);
    let (mut records, titles) = Lines::open(path).and_then(records::read).map_err(unreadable)?;
    titles.iter().for_each(|title| {
        console::say(format_args!("warning: passed over a line above the header: {:.80}", tame(title)))
    });
    let batch = Batch { args, checker, format };
    let mut out = BufWriter::new(io::stdout());
    if let Format::Csv(property) = format {
        writeln!(out, "{}", BatchLine::csv_header(property))?;
    }
    let mut warned = HashSet::new();
    let mut tally = [0u64; 4];
    loop {
        let (chunk, failure) = next_chunk(&mut records);
        #[expect(clippy::disallowed_methods, reason = "each record has limits of its own")]
        let answers: Vec<Result<Answer, Box<Reading<Map>>>> =
            chunk.par_iter().map(|record| batch.answer_if_small(record)).collect();
        for (record, answer) in chunk.iter().zip(answers) {
            let answer = match answer {
                Ok(answer) => answer,
                Err(reading) => {
                    out.flush().map(|()| batch.answer(record, Batch::check(batch.checker, *reading)))?
                }
            };
            let keys = record.entry.iter().flat_map(|entry| &entry.unknown);
            let unknown = keys.map(|key| format!("the key {key:?} is unknown, and is ignored"));
            for warning in unknown.chain(answer.warnings) {
                if warned.len() < MAX_WARNINGS && warned.insert(warning.clone()) {
                    console::say(format_args!("warning: line {}: {warning}", record.line));
                }
            }
            writeln!(out, "{}", answer.text)?;
            tally[answer.status as usize] += 1;
        }
        out.flush()?;
        if let Some(error) = failure {
            return Err(unreadable(error).into());
        }
        if chunk.is_empty() {
            break;
        }
    }
    match tally {
        [0, 0, 0, 0] => Err(format!("{} is empty: it has no records", path.display()).into()),
        [_, _, 0, 0] => Ok(Status::Yes),
        [_, _, 0, _] => Ok(Status::Undecided),
        [_, _, bad, _] => {
            let records = counted(tally.iter().sum(), "record");
            let verb = if bad == 1 { "was" } else { "were" };
            Err(format!("{bad} of {records} {verb} bad; each is reported in its place").into())
        }
    }
}

/// The next records, and the error that cut them short, if any.
fn next_chunk(records: &mut records::Records) -> (Vec<Record>, Option<io::Error>) {
    let mut chunk = Vec::new();
    let mut bytes = 0;
    while chunk.len() < CHUNK.0 && bytes < CHUNK.1 {
        match records.next() {
            Some(Ok(record)) => {
                let texts = record.entry.iter().flat_map(|entry| [entry.get(Key::F), entry.get(Key::H)]);
                bytes += texts.flatten().map(str::len).sum::<usize>();
                chunk.push(record);
            }
            Some(Err(error)) => return (chunk, Some(error)),
            None => break,
        }
    }
    (chunk, None)
}

impl Batch<'_> {
    /// A column whose name happens to occur in the text need not be a parameter, so it may be left out.
    fn read(&self, entry: &Entry) -> Outcome<Reading<Map>> {
        self.read_with(entry, &entry.parameters).or_else(|error| {
            let is_builtin = |(name, _): &(String, String)| ["n", "p", "q"].contains(&name.as_str());
            let may_be_left_out = !entry.parameters.is_empty() && !entry.parameters.iter().any(is_builtin);
            may_be_left_out.then(|| self.read_with(entry, &[]).ok()).flatten().ok_or(error)
        })
    }

    fn read_with(&self, entry: &Entry, parameters: &[(String, String)]) -> Outcome<Reading<Map>> {
        let flags = self.args.texts();
        let (q, order) = match (entry.get(Key::Q), entry.get(Key::Order)) {
            (None, None) => (flags.q, flags.order),
            own => own,
        };
        let extension = entry.get(Key::Extension).or(q.and(flags.extension));
        let spec =
            FieldTexts { q, extension, order, modulus: entry.get(Key::Modulus).or(flags.modulus) }.spec()?;
        let mut notation = self.args.notation_without(&entry.parameters);
        for (name, value) in parameters.iter().chain(&entry.definitions) {
            notation = notation.define(name, value);
        }
        let field = self.checker.field(&notation, &spec)?;
        match [Key::F, Key::R, Key::H].map(|key| entry.get(key)) {
            [Some(f), None, None] => Ok(notation.read_map(&field, f)?),
            [None, Some(r), Some(h)] => Ok(notation.read_map_r_h(&field, r, h)?),
            [None, None, None] => Err("the record has no function: give it f, or both r and h".into()),
            _ => Err("a record needs either f, or both r and h".into()),
        }
    }

    fn check(checker: &Checker, reading: Reading<Map>) -> Checked {
        match checker.check_map(reading.map()) {
            Ok(verdict) => Checked::Verdict(Box::new((reading, verdict))),
            Err(error) => Checked::Error(error.to_string()),
        }
    }

    /// Gives the function back if it must be checked alone.
    fn answer_if_small(&self, record: &Record) -> Result<Answer, Box<Reading<Map>>> {
        let is_large = |field: &Field| field.order().bits() > PARALLEL_BITS >> (field.degree() % 2);
        let answer = |checker: &Checker| {
            let entry = record.entry.as_ref().map_err(|message| message.as_str().into());
            let checked = match entry.and_then(|entry| self.read(entry)) {
                Ok(reading) if is_large(reading.map().field()) => return Err(Box::new(reading)),
                Ok(reading) => Self::check(checker, reading),
                Err(error) => console::past_limit(&*error)
                    .map_or_else(|| Checked::Error(error.to_string()), Checked::Unread),
            };
            Ok(self.answer(record, checked))
        };
        self.checker.within_limits(|checker| Ok(answer(checker))).expect("the closure gives no error")
    }

    fn answer(&self, record: &Record, checked: Checked) -> Answer {
        let (status, warnings) = match &checked {
            Checked::Verdict(found) => (found.1.holds().into(), found.0.warnings().to_vec()),
            Checked::Unread(_) => (Status::Undecided, Vec::new()),
            Checked::Error(_) => (Status::Error, Vec::new()),
        };
        let id = record.entry.as_ref().ok().and_then(|entry| entry.get(Key::Id));
        let line = BatchLine { number: record.line, id, checked };
        let text = match self.format {
            Format::Text => line.text(),
            Format::Json => line.json(),
            Format::Csv(property) => line.csv(property),
        };
        Answer { text, status, warnings }
    }
}
