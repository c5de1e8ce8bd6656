//! The answer to one record of a batch, in each format.

use permpoly::{Map, Property, Reading, RingVerdict, Verdict};

use super::answer::{conclusion, setting};
use super::console::tame;
use super::{answer, claims, rings, rows};

/// In CSV, an order that starts with this is the M of a ring. As Z/p, it would be read as a field.
pub const RING: &str = "ring ";

pub enum Checked {
    Verdict(Box<(Reading<Map>, Verdict<Map>)>),
    InRing(Box<RingVerdict>),
    /// A limit was reached before the function had been read.
    Unread(String),
    Error(String),
}

pub struct BatchLine<'a> {
    pub number: u64,
    pub id: Option<&'a str>,
    pub checked: Checked,
}

/// An answer in JSON, with the number and the id of its record.
pub fn in_json(number: u64, id: Option<&str>, answer: &str) -> String {
    format!(r#"{{"line":{number},"id":{},{}"#, serde_json::json!(id), &answer[1..])
}

/// The same for people.
pub fn in_text(number: u64, id: Option<&str>, answer: &str) -> String {
    let id = id.map_or(String::new(), |id| format!(" ({})", tame(id)));
    format!("line {number}{id}: {answer}")
}

impl BatchLine<'_> {
    pub fn csv_header(property: Property) -> String {
        let more = rows::property(property, None, None).into_iter().map(|(heading, _)| format!(",{heading}"));
        "line,id,q,extension,order,modulus,f,permutation,proved,method,witness,reason".to_string()
            + &more.collect::<String>()
    }

    pub fn json(&self) -> String {
        let answer = match &self.checked {
            Checked::Verdict(found) => found.1.to_json(),
            Checked::InRing(verdict) => verdict.to_json(),
            Checked::Unread(reason) => answer::unread(reason),
            Checked::Error(error) => permpoly::json_line(serde_json::json!({"error": error})),
        };
        in_json(self.number, self.id, &answer)
    }

    pub fn text(&self) -> String {
        let result = match &self.checked {
            Checked::InRing(verdict) => {
                let f = verdict.polynomial();
                let witness =
                    rings::equation(verdict).map_or(String::new(), |equation| format!("; {equation}"));
                format!("{}; f = {f} {}{witness}", rings::conclusion(verdict), rings::setting(f))
            }
            Checked::Error(error) => format!("error: {error}"),
            Checked::Unread(reason) => format!("undecided: {reason}"),
            Checked::Verdict(found) => {
                let (spelling, verdict) = (found.0.spelling(), &found.1);
                let map = verdict.map();
                let witness = claims::equation(verdict.failure(), verdict.witness(), |x| spelling.element(x))
                    .map(|equation| format!("; {equation}"));
                let function = format!("f = {} {}", spelling.map(map), setting(map, spelling));
                format!("{}; {function}{}", conclusion(verdict), witness.unwrap_or_default())
            }
        };
        in_text(self.number, self.id, &result)
    }

    pub fn csv(&self, property: Property) -> String {
        let (cells, reason) = match &self.checked {
            Checked::Verdict(found) => {
                (verdict_cells(&found.1), found.1.reason().map(|reason| format!("undecided: {reason}")))
            }
            Checked::InRing(verdict) => {
                (ring_cells(verdict), verdict.reason().map(|reason| format!("undecided: {reason}")))
            }
            Checked::Unread(reason) => (Default::default(), Some(format!("undecided: {reason}"))),
            Checked::Error(error) => {
                (Default::default(), Some(format!("error: {}", error.lines().next().unwrap_or_default())))
            }
        };
        let head = [self.number.to_string(), rows::inert(self.id.unwrap_or_default())];
        let more = match &self.checked {
            Checked::Verdict(found) => rows::property(property, found.1.holds(), found.1.failure()),
            _ => rows::property(property, None, None),
        };
        let tail = [reason.unwrap_or_default()].into_iter().chain(more.into_iter().map(|(_, cell)| cell));
        rows::line(head.into_iter().chain(cells).chain(tail))
    }
}

fn ring_cells(verdict: &RingVerdict) -> [String; 9] {
    let (f, answer) = (verdict.polynomial(), verdict.is_permutation());
    [
        String::new(),
        String::new(),
        format!("{RING}{}", f.ring().modulus()),
        String::new(),
        f.to_string(),
        answer.map_or(String::new(), |answer| answer.to_string()),
        answer.is_some().to_string(),
        "lifting".into(),
        rings::equation(verdict).unwrap_or_default(),
    ]
}

/// From q to the witness.
fn verdict_cells(verdict: &Verdict<Map>) -> [String; 9] {
    let field = verdict.map().field();
    let size =
        |heading| if rows::size_heading(field) == heading { field.q().to_string() } else { String::new() };
    [
        size("q"),
        field.extension().map_or(String::new(), |k| k.to_string()),
        size("order"),
        field.modulus().into(),
        rows::function(verdict.map()),
        verdict.is_permutation().map_or(String::new(), |answer| answer.to_string()),
        verdict.is_proved().to_string(),
        verdict.method().into(),
        rows::witness(verdict.failure(), verdict.witness()),
    ]
}
