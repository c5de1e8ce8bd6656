//! A batch: records are answered in parallel chunks, and printed in order.

use std::collections::HashSet;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use rayon::prelude::*;

use crate::input::{Key, Lines, Record, files, records};
use crate::output::console::{counted, tame};
use crate::output::{Outcome, Status, console};

/// A chunk ends at this many records, or this many bytes of polynomials.
const CHUNK: (usize, usize) = (2048, 1 << 22);

/// Distinct warnings that are shown.
const MAX_WARNINGS: usize = 100;

/// What a command does with a record.
pub trait Answerer: Sync {
    /// What is kept of a record that must be answered alone.
    type Deferred: Send;

    /// Beside other records, if that is safe.
    fn at_once(&self, record: &Record) -> Result<Answer, Self::Deferred>;
    fn alone(&self, record: &Record, deferred: Self::Deferred) -> Answer;
}

/// A line of output.
pub struct Answer {
    pub text: String,
    pub status: Status,
    pub warnings: Vec<String>,
}

/// `header` is the first line of the output.
pub fn run(path: &Path, header: Option<String>, answerer: &impl Answerer) -> Outcome {
    let unreadable = |error: io::Error| files::unreadable(path, &error);
    let (mut records, titles) = Lines::open(path).and_then(records::read).map_err(unreadable)?;
    titles.iter().for_each(|title| {
        console::say(format_args!("warning: passed over a line above the header: {:.80}", tame(title)))
    });
    let mut out = BufWriter::new(io::stdout());
    header.iter().try_for_each(|header| writeln!(out, "{header}"))?;
    let mut warned = HashSet::new();
    let mut tally = [0u64; 4];
    loop {
        let (chunk, failure) = next_chunk(&mut records);
        #[expect(clippy::disallowed_methods, reason = "each record has limits of its own")]
        let answers: Vec<_> = chunk.par_iter().map(|record| answerer.at_once(record)).collect();
        for (record, answer) in chunk.iter().zip(answers) {
            let answer = match answer {
                Ok(answer) => answer,
                Err(deferred) => out.flush().map(|()| answerer.alone(record, deferred))?,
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
