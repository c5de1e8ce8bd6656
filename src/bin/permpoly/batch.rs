//! `permpoly check --batch`: records are checked in parallel chunks, and printed in order.

use std::collections::HashSet;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use permpoly::{Checker, Field, Map, Reading, Verdict};
use rayon::prelude::*;
use serde::Serialize;

use crate::answer::{conclusion, setting};
use crate::console::{self, Outcome, Status, tame, with_flags};
use crate::files::{self, Lines};
use crate::options::{FieldArgs, FieldTexts};
use crate::records::{self, Entry, Key, Record};

/// A chunk ends at this many records, or this many bytes of polynomials.
const CHUNK: (usize, usize) = (2048, 1 << 24);

/// Distinct warnings that are shown.
const MAX_WARNINGS: usize = 100;

/// In a field with more bits than this, one check may need all the memory, so it runs alone.
const PARALLEL_BITS: u64 = 48;

struct Batch<'a> {
    args: &'a FieldArgs,
    checker: &'a Checker,
    json: bool,
}

/// A line of output.
struct Answer {
    text: String,
    status: Status,
    warnings: Vec<String>,
}

/// A line of output in JSON.
#[derive(Serialize)]
struct AnswerLine<'a> {
    line: u64,
    id: Option<&'a str>,
    #[serde(flatten)]
    result: Checked<'a>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Checked<'a> {
    Verdict(&'a Verdict<Map>),
    Error { schema: u32, error: String },
}

pub fn run(path: &Path, args: &FieldArgs, checker: &Checker, json: bool) -> Outcome {
    let unreadable = |error: io::Error| files::unreadable(path, &error);
    let (mut records, titles) = Lines::open(path).and_then(records::read).map_err(unreadable)?;
    titles.iter().for_each(|title| {
        console::say(format_args!("warning: passed over a line above the header: {:.80}", tame(title)))
    });
    let batch = Batch { args, checker, json };
    let mut out = BufWriter::new(io::stdout());
    let mut warned = HashSet::new();
    let mut tally = [0u64; 4];
    loop {
        let (chunk, failure) = next_chunk(&mut records);
        let answers: Vec<Result<Answer, Reading<Map>>> =
            chunk.par_iter().map(|record| batch.answer_if_small(record)).collect();
        for (record, answer) in chunk.iter().zip(answers) {
            let answer = match answer {
                Ok(answer) => answer,
                Err(reading) => out.flush().map(|()| batch.answer(record, Ok(reading)))?,
            };
            let unknown = record
                .entry
                .iter()
                .flat_map(|entry| &entry.unknown)
                .map(|key| format!("the key {key:?} is unknown, and is ignored"));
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
        [_, _, bad, _] => Err(format!(
            "{bad} of {} records were bad; each is reported in its place",
            tally.iter().sum::<u64>()
        )
        .into()),
    }
}

/// The next records, and the error that cut them short, if any.
fn next_chunk(records: &mut records::Records) -> (Vec<Record>, Option<io::Error>) {
    let mut chunk = Vec::new();
    let mut bytes = 0;
    while chunk.len() < CHUNK.0 && bytes < CHUNK.1 {
        match records.next() {
            Some(Ok(record)) => {
                bytes += record
                    .entry
                    .iter()
                    .flat_map(|entry| [entry.get(Key::F), entry.get(Key::H)])
                    .flatten()
                    .map(str::len)
                    .sum::<usize>();
                chunk.push(record);
            }
            Some(Err(error)) => return (chunk, Some(error)),
            None => break,
        }
    }
    (chunk, None)
}

impl Batch<'_> {
    fn read(&self, entry: &Entry) -> Outcome<Reading<Map>> {
        let flags = self.args.texts();
        let (q, order) = match (entry.get(Key::Q), entry.get(Key::Order)) {
            (None, None) => (flags.q, flags.order),
            own => own,
        };
        let extension = entry.get(Key::Extension).or(q.and(flags.extension));
        let spec =
            FieldTexts { q, extension, order, modulus: entry.get(Key::Modulus).or(flags.modulus) }.spec()?;
        let mut notation = self.args.notation();
        for (name, value) in &entry.definitions {
            notation = notation.define(name, value);
        }
        let field = self.checker.field(&notation, &spec)?;
        match [Key::F, Key::R, Key::H].map(|key| entry.get(key)) {
            [Some(f), None, None] => Ok(notation.read_map(&field, f)?),
            [None, Some(r), Some(h)] => Ok(notation.read_map_r_h(&field, r, h)?),
            _ => Err("a record needs either f, or both r and h".into()),
        }
    }

    /// Gives the function back if it must be checked alone.
    fn answer_if_small(&self, record: &Record) -> Result<Answer, Reading<Map>> {
        let is_large = |field: &Field| field.order().bits() > PARALLEL_BITS >> (field.degree() % 2);
        let entry = record.entry.as_ref().map_err(|message| message.as_str().into());
        match entry.and_then(|entry| self.read(entry)) {
            Ok(reading) if is_large(reading.map().field()) => Err(reading),
            reading => Ok(self.answer(record, reading)),
        }
    }

    fn answer(&self, record: &Record, reading: Outcome<Reading<Map>>) -> Answer {
        let line = record.line;
        let id = record.entry.as_ref().ok().and_then(|entry| entry.get(Key::Id));
        let warnings = reading.as_ref().map_or(Vec::new(), |reading| reading.warnings().to_vec());
        let verdict = reading.and_then(|reading| Ok(self.checker.check_map(reading.map())?));
        let status = verdict.as_ref().map_or(Status::Error, |verdict| verdict.is_permutation().into());
        let result = match &verdict {
            Ok(verdict) => Checked::Verdict(verdict),
            Err(error) => Checked::Error { schema: 1, error: with_flags(&error.to_string()) },
        };
        let answer = AnswerLine { line, id, result };
        Answer { text: if self.json { answer.json() } else { answer.text() }, status, warnings }
    }
}

impl AnswerLine<'_> {
    fn json(&self) -> String {
        let json = match self.result {
            Checked::Verdict(verdict) if verdict.reason().is_some() => console::json_with_flags(self),
            _ => serde_json::to_string(self),
        };
        json.expect("an answer has only strings, numbers and booleans")
    }

    fn text(&self) -> String {
        let id = self.id.map_or(String::new(), |id| format!(" ({})", tame(id)));
        let result = match &self.result {
            Checked::Error { error, .. } => format!("error: {error}"),
            Checked::Verdict(verdict) => {
                let map = verdict.map();
                let witness = verdict.witness().map(|w| format!("; f({}) = f({})", w.x(), w.y()));
                format!("{}; f = {map} {}{}", conclusion(verdict), setting(map), witness.unwrap_or_default())
            }
        };
        format!("line {}{id}: {result}", self.line)
    }
}
