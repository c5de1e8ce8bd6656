//! A verdict, for people.

use std::io;

use permpoly::{Map, System, Verdict};

use crate::console::{self, Outcome, Status, with_flags};

/// The longest function that is repeated in full, outside JSON.
const SHOWN_CHARS: usize = 4000;

/// Prints a verdict. A closed pipe does not change its status.
pub fn show(verdict: &Verdict<Map>, json: bool, emit: Option<System>) -> Outcome {
    let text = match emit {
        Some(system) => {
            console::say(conclusion(verdict));
            verdict.export(system).trim_end().to_string()
        }
        None if json => console::json_with_flags(verdict)?,
        None => paragraph(verdict),
    };
    match console::print(text) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(Status::from(verdict.is_permutation())),
    }
}

fn paragraph(verdict: &Verdict<Map>) -> String {
    let mut function = verdict.map().to_string();
    if function.len() > SHOWN_CHARS {
        function.replace_range(SHOWN_CHARS.., " ... (--json shows it all)");
    }
    let mut text = format!("f(X) = {function}\n{}\n{}", setting(verdict.map()), conclusion(verdict));
    if let Some(w) = verdict.witness() {
        text += &format!("\n  x = {}\n  y = {}\n  f(x) = f(y) = {}", w.x(), w.y(), w.value());
    }
    text
}

/// The field, and the rule for division if the map needs it.
pub fn setting(map: &Map) -> String {
    let rule = if map.inverts() { ", where 1/0 = 0" } else { "" };
    format!("over {} with modulus {}{rule}", map.field(), map.field().modulus())
}

/// The verdict and how it was reached, on one line.
pub fn conclusion(verdict: &Verdict<Map>) -> String {
    let mut work = format!("method {}", verdict.method());
    if verdict.points() > 0 {
        work += &format!(", {} points, {} on {}", verdict.points(), verdict.kernel(), verdict.backend());
    }
    work += &format!(", {:.3} s", verdict.elapsed().as_secs_f64());
    if verdict.rests_on_probable_prime() {
        work += "; assuming that p, a probable prime, is prime";
    }
    match (verdict.is_permutation(), verdict.error_bound()) {
        (Some(true), None) => format!("yes: f is a permutation (proved; {work})"),
        (Some(true), Some(bound)) => format!(
            "probable yes: f is a permutation, with error probability at most {bound:.2e} (not proved; {work})"
        ),
        (Some(false), _) => format!("no: f is not a permutation (proved; {work})"),
        (None, _) => format!("undecided: {}", with_flags(verdict.reason().unwrap_or_default())),
    }
}
