//! A verdict, for people.

use std::io;

use permpoly::{Failure, Map, Property, Spelling, System, Verdict};

use super::console::counted;
use super::{Outcome, claims, console, stream};

/// The longest function that is repeated in full, outside JSON.
const SHOWN_CHARS: usize = 4000;

/// Prints a verdict.
pub fn show(verdict: &Verdict<Map>, spelling: &Spelling, json: bool, emit: Option<System>) -> Outcome {
    let text = match emit {
        Some(system) => {
            console::say(conclusion(verdict));
            verdict.export(system).trim_end().to_string()
        }
        None if json => verdict.to_json(),
        None => paragraph(verdict, spelling),
    };
    conclude(text, verdict.holds())
}

/// Prints the text of an answer. A closed pipe does not change its status.
pub fn conclude(text: String, answer: Option<bool>) -> Outcome {
    match console::print(text).and_then(|()| stream::flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(answer.into()),
    }
}

/// The answer when a limit was reached before there was a function.
pub fn unread(reason: &str) -> String {
    permpoly::json_line(serde_json::json!({
        "permutation": null, "proved": false, "method": "none", "field": null, "polynomial": null,
        "witness": null, "points": "0", "reason": reason,
    }))
}

/// Cut short if it is long.
pub fn abridged(mut text: String) -> String {
    if let Some((end, _)) = text.char_indices().nth(SHOWN_CHARS) {
        text.replace_range(end.., " ... (--json shows it all)");
    }
    text
}

/// Cut short if it is long.
pub fn function(map: &Map, spelling: &Spelling) -> String {
    abridged(spelling.start_of_map(map, SHOWN_CHARS))
}

/// The function, and its setting.
pub fn heading(map: &Map, spelling: &Spelling) -> [String; 2] {
    [format!("f({}) = {}", spelling.variable(), function(map, spelling)), setting(map, spelling)]
}

fn paragraph(verdict: &Verdict<Map>, spelling: &Spelling) -> String {
    let mut text = format!("{}\n{}", heading(verdict.map(), spelling).join("\n"), conclusion(verdict));
    if let Some((w, failure)) = verdict.witness().zip(verdict.failure()) {
        let [x, y, value] = [w.x(), w.y(), w.value()].map(|element| spelling.element(element));
        // The generator may have taken one of the usual names.
        let [first, second] = if spelling.modulus().contains(['x', 'y']) { ["u", "v"] } else { ["x", "y"] };
        let [left, right] = [first, second].map(|name| claims::applied(failure, name));
        text += &match failure {
            Failure::Square => format!("\n  {first} = {x}\n  {left} = {y}\n  f({left}) = {value}"),
            Failure::Function | Failure::Sum | Failure::Difference => {
                format!("\n  {first} = {x}\n  {second} = {y}\n  {left} = {right} = {value}")
            }
            _ => format!(
                "\n  {}",
                claims::equation(Some(failure), Some(w), |x| spelling.element(x)).unwrap_or_default()
            ),
        };
    }
    text
}

/// The field, and the rules that the map needs.
pub fn setting(map: &Map, spelling: &Spelling) -> String {
    let field = map.field();
    let fractions = format!("a fraction in an exponent is read modulo {}", field.order() - 1u32);
    let rules = [map.inverts().then(|| "1/0 = 0".into()), map.has_fractional_exponent().then_some(fractions)];
    let rules: Vec<String> = rules.into_iter().flatten().collect();
    let rules = if rules.is_empty() { String::new() } else { format!(", where {}", rules.join(" and ")) };
    format!("over {field} with modulus {}{rules}", spelling.modulus())
}

/// The verdict and how it was reached, on one line.
pub fn conclusion(verdict: &Verdict<Map>) -> String {
    let mut work = format!("method {}", verdict.method());
    let points = counted(verdict.points(), "point");
    if verdict.backend() == "shards" {
        work += ", merged from shards";
    } else if verdict.points() > 0 {
        work += &format!(", {points}, {} on {}", verdict.kernel(), verdict.backend());
    }
    work += &format!(", {:.3} s", verdict.elapsed().as_secs_f64());
    if verdict.rests_on_probable_prime() {
        work += "; assuming that p, a probable prime, is prime";
    }
    let noun = claims::noun(verdict.property());
    let failure = verdict.failure().filter(|_| verdict.property() != Property::Permutation);
    let cause = failure.map_or(String::new(), |failure| format!(", since {}", claims::cause(failure)));
    match (verdict.holds(), verdict.error_bound()) {
        (Some(true), None) => format!("yes: f is {noun} (proved; {work})"),
        (Some(true), Some(bound)) => {
            format!(
                "probable yes: f is {noun}, with error probability at most {bound:.2e} (not proved; {work})"
            )
        }
        (Some(false), _) => format!("no: f is not {noun}{cause} (proved; {work})"),
        (None, _) => format!("undecided: {}", verdict.reason().unwrap_or_default()),
    }
}
