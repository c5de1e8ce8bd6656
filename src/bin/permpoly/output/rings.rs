//! Answers over a ring Z/M, for people and as CSV.

use permpoly::search::RingHit;
use permpoly::{RingPolynomial, RingVerdict};

use super::answer::abridged;
use super::{Format, Outcome, console, rows, table};

/// The verdict on one line.
pub fn conclusion(verdict: &RingVerdict) -> String {
    let assumption =
        if verdict.rests_on_probable_prime() { "; assuming that a probable prime is prime" } else { "" };
    let work = format!("method lifting, {:.3} s", verdict.elapsed().as_secs_f64());
    match verdict.is_permutation() {
        Some(true) => format!("yes: f is a permutation (proved; {work}{assumption})"),
        Some(false) => format!("no: f is not a permutation (proved; {work})"),
        None => format!("undecided: {}", verdict.reason().unwrap_or_default()),
    }
}

pub fn setting(f: &RingPolynomial) -> String {
    format!("over the ring {}", f.ring())
}

pub fn paragraph(verdict: &RingVerdict) -> String {
    let f = verdict.polynomial();
    let witness =
        verdict.witness().map(|[x, y, value]| format!("\n  x = {x}\n  y = {y}\n  f(x) = f(y) = {value}"));
    format!(
        "f(X) = {}\n{}\n{}{}",
        abridged(f.to_string()),
        setting(f),
        conclusion(verdict),
        witness.unwrap_or_default()
    )
}

/// The witness as an equation.
pub fn equation(verdict: &RingVerdict) -> Option<String> {
    verdict.witness().map(|[x, y, _]| format!("f({x}) = f({y})"))
}

/// Prints a hit of a search, and before the first also the heading.
pub fn print_hit(hit: &RingHit, format: Format, is_first: bool) -> Outcome<()> {
    let verdict = hit.verdict();
    let f = verdict.polynomial();
    let permutes = verdict.is_permutation() == Some(true);
    let mut cells = hit.parameters().to_vec();
    let line: fn(&[String]) -> String = match format {
        Format::Json => return Ok(console::print(hit.to_json())?),
        Format::Csv => {
            cells.iter_mut().for_each(|(name, _)| *name = rows::parameter_heading(name));
            let own = [
                ("ring", f.ring().modulus().to_string()),
                ("f", f.to_string()),
                ("permutation", permutes.to_string()),
                ("counterexample", hit.is_counterexample().to_string()),
                ("witness", equation(verdict).unwrap_or_default()),
            ];
            cells.extend(own.map(|(heading, cell)| (heading.into(), cell)));
            |cells| rows::line(cells)
        }
        Format::Columns | Format::Latex => {
            let mark = if hit.is_counterexample() { "COUNTEREXAMPLE: " } else { "" };
            let result = equation(verdict)
                .map_or("permutes".into(), |equation| format!("does not permute; {equation}"));
            cells.push(("result".into(), format!("{mark}{result}")));
            |cells| table::row(cells, false)
        }
    };
    let (headings, cells): (Vec<_>, Vec<_>) = cells.into_iter().unzip();
    if is_first {
        console::print(line(&headings))?;
    }
    Ok(console::print(line(&cells))?)
}
