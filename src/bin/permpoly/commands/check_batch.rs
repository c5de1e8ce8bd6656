//! The answers of `permpoly check --batch`.

use permpoly::{Checker, Field, Map, Reading};

use super::batch::{Answer, Answerer};
use crate::input::{Entry, FieldArgs, Key, Record, Request};
use crate::output::{BatchLine, Checked, Outcome, Status, console};

/// In a field with more bits than this, one check may need all the memory, so it runs alone.
const PARALLEL_BITS: u64 = 48;

pub struct Checks<'a> {
    pub args: &'a FieldArgs,
    /// The ring of the records that name no field.
    pub ring: Option<&'a str>,
    pub checker: &'a Checker,
    pub format: Format,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Text,
    Json,
    /// With the columns of this property.
    Csv(permpoly::Property),
}

fn check(checker: &Checker, reading: Reading<Map>) -> Checked {
    match checker.check_map(reading.map()) {
        Ok(verdict) => Checked::Verdict(Box::new((reading, verdict))),
        Err(error) => Checked::Error(error.to_string()),
    }
}

impl Answerer for Checks<'_> {
    type Deferred = Box<Reading<Map>>;

    fn at_once(&self, record: &Record) -> Result<Answer, Self::Deferred> {
        let is_large = |field: &Field| field.order().bits() > PARALLEL_BITS >> (field.degree() % 2);
        let checked = |checker: &Checker| -> Outcome<Result<Checked, Self::Deferred>> {
            let entry = record.entry.as_ref().map_err(String::as_str)?;
            if let Some(modulus) = self.ring_of(entry)? {
                let f = Request::with_parameters(entry, self.args, |request| request.read_in_ring(modulus))?;
                return Ok(Ok(Checked::InRing(Box::new(checker.check_ring(&f)?))));
            }
            let reading = Request::with_parameters(entry, self.args, |request| request.read_map(checker))?;
            Ok(if is_large(reading.map().field()) {
                Err(Box::new(reading))
            } else {
                Ok(check(checker, reading))
            })
        };
        let failed = |error: console::Failure| {
            Ok(console::past_limit(&*error)
                .map_or_else(|| Checked::Error(error.to_string()), Checked::Unread))
        };
        let checked =
            self.checker.within_limits(|checker| Ok(checked(checker))).expect("the closure gives no error");
        Ok(self.answer(record, checked.unwrap_or_else(failed)?))
    }

    fn alone(&self, record: &Record, reading: Self::Deferred) -> Answer {
        self.answer(record, check(self.checker, *reading))
    }
}

impl Checks<'_> {
    /// Our own CSV names a ring in the column of the order.
    fn ring_of<'e>(&'e self, entry: &'e Entry) -> Outcome<Option<&'e str>> {
        match [Key::Ring, Key::Order, Key::Q].map(|key| entry.get(key)) {
            [own, None, None] => Ok(own.or(self.ring)),
            [None, order, _] => Ok(order.and_then(|order| order.strip_prefix(crate::output::lines::RING))),
            _ => Err("both a ring and a field are given; keep one".into()),
        }
    }

    fn answer(&self, record: &Record, checked: Checked) -> Answer {
        let (status, warnings) = match &checked {
            Checked::Verdict(found) => (found.1.holds().into(), found.0.warnings().to_vec()),
            Checked::InRing(verdict) => {
                (verdict.is_permutation().into(), verdict.polynomial().warnings().to_vec())
            }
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
