//! `permpoly check --batch`: records are checked in parallel chunks, and printed in order.

use std::collections::{HashMap, HashSet};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use permpoly::{BigUint, Checker, Field, FieldSpec, Reading};
use rayon::prelude::*;
use serde_json::json;

use crate::check::conclusion;
use crate::console::{self, Outcome, Status, tame};
use crate::files::{self, Lines};
use crate::options::{FieldArgs, field_spec};
use crate::records::{self, Entry, Record};

/// A chunk ends at this many records, or this many bytes of polynomials.
const CHUNK: (usize, usize) = (2048, 1 << 24);

/// Fields that are kept for reuse, and distinct warnings that are shown.
const MAX_FIELDS: usize = 256;
const MAX_WARNINGS: usize = 100;

/// In a field with more bits than this, one check may need all the memory, so it runs alone.
const PARALLEL_BITS: u64 = 48;

struct Batch<'a> {
    args: &'a FieldArgs,
    checker: &'a Checker,
    json: bool,
    fields: Mutex<HashMap<(FieldSpec, BigUint), permpoly::Result<Field>>>,
}

/// A line of output.
struct Answer {
    text: String,
    status: Status,
    warnings: Vec<String>,
}

pub fn run(path: &Path, args: &FieldArgs, checker: &Checker, json: bool) -> Outcome {
    let unreadable = |error: io::Error| files::unreadable(path, &error);
    let (mut records, titles) = Lines::open(path).and_then(records::read).map_err(unreadable)?;
    titles.iter().for_each(|title| {
        console::say(format_args!("warning: passed over a line above the header: {:.80}", tame(title)))
    });
    let batch = Batch { args, checker, json, fields: Mutex::default() };
    let (mut out, mut warned, mut tally) = (BufWriter::new(io::stdout()), HashSet::new(), [0u64; 4]);
    loop {
        let (chunk, failure) = next_chunk(&mut records);
        let answers: Vec<Result<Answer, Reading>> =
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
        failure.map_or(Ok(()), |error| Err(unreadable(error)))?;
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
    let (mut chunk, mut bytes) = (Vec::new(), 0);
    while chunk.len() < CHUNK.0 && bytes < CHUNK.1 {
        match records.next() {
            Some(Ok(record)) => {
                bytes += record
                    .entry
                    .iter()
                    .flat_map(|entry| [entry.get("f"), entry.get("h")])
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
    fn read(&self, entry: &Entry) -> Outcome<Reading> {
        let (args, modulus) = (self.args, entry.get("modulus").or(self.args.modulus.as_deref()));
        let spec = match (entry.get("q"), entry.get("order")) {
            (None, None) => field_spec(args.q.as_deref(), args.order.as_deref(), modulus)?,
            (q, order) => field_spec(q, order, modulus)?,
        };
        let notation = entry
            .definitions
            .iter()
            .fold(args.notation(), |notation, (name, value)| notation.define(name, value));
        let fields = || self.fields.lock().unwrap_or_else(PoisonError::into_inner);
        let size = notation.size(&spec)?;
        let key = (spec, size);
        let known = fields().get(&key).cloned();
        let field = known.unwrap_or_else(|| {
            let (field, mut fields) = (notation.field(&key.0), fields());
            if fields.len() >= MAX_FIELDS {
                fields.clear();
            }
            fields.entry(key).or_insert(field).clone()
        })?;
        match (entry.get("f"), entry.get("r"), entry.get("h")) {
            (Some(f), None, None) => Ok(notation.read(&field, f)?),
            (None, Some(r), Some(h)) => Ok(notation.read_r_h(&field, r, h)?),
            _ => Err("a record needs either f, or both r and h".into()),
        }
    }

    /// Gives the polynomial back if it must be checked alone.
    fn answer_if_small(&self, record: &Record) -> Result<Answer, Reading> {
        let is_large = |field: &Field| field.order().bits() > PARALLEL_BITS >> (field.degree() % 2);
        match record
            .entry
            .as_ref()
            .map_err(|message| message.as_str().into())
            .and_then(|entry| self.read(entry))
        {
            Ok(reading) if is_large(reading.polynomial().field()) => Err(reading),
            reading => Ok(self.answer(record, reading)),
        }
    }

    fn answer(&self, record: &Record, reading: Outcome<Reading>) -> Answer {
        let (line, id) = (record.line, record.entry.as_ref().ok().and_then(|entry| entry.get("id")));
        let warnings = reading.as_ref().map_or(Vec::new(), |reading| reading.warnings().to_vec());
        let verdict = reading.and_then(|reading| Ok(self.checker.check(reading.polynomial())?));
        let status = verdict.as_ref().map_or(Status::Error, |verdict| verdict.is_permutation().into());
        let label = || format!("line {line}{}", id.map_or(String::new(), |id| format!(" ({})", tame(id))));
        let text = match verdict {
            Ok(verdict) if self.json => {
                format!("{{\"line\":{line},\"id\":{},{}", json!(id), &verdict.to_json()[1..])
            }
            Err(error) if self.json => {
                json!({"line": line, "id": id, "schema": 1, "error": error.to_string()}).to_string()
            }
            Ok(verdict) => {
                let (polynomial, witness) = (
                    verdict.polynomial(),
                    verdict.witness().map(|w| format!("; f({}) = f({})", w.x(), w.y())),
                );
                let field = polynomial.field();
                format!(
                    "{}: {}; f = {polynomial} over {field} with modulus {}{}",
                    label(),
                    conclusion(&verdict),
                    field.modulus(),
                    witness.unwrap_or_default()
                )
            }
            Err(error) => format!("{}: error: {error}", label()),
        };
        Answer { text, status, warnings }
    }
}
