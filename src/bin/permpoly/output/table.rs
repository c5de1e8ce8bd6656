//! The hits of a search as a table, in columns or in LaTeX.

use std::rc::Rc;

use permpoly::search::Hit;
use permpoly::{BigUint, Field, Map, Notation, Property, Spelling};

use super::{Outcome, Speller, claims, console};

/// The most lines that are held back so that counterexamples come first.
const MAX_HELD: usize = 1 << 15;

struct Line {
    text: String,
    /// The line that names the field and its modulus, if this one needs those.
    field: Option<Rc<str>>,
    /// For a counterexample, the order of its field.
    contradicts_in: Option<BigUint>,
}

pub struct Table {
    speller: Speller,
    is_latex: bool,
    /// Whether LaTeX needs a column for the result.
    has_results: bool,
    /// The lines so far, while they are held back.
    held: Option<Vec<Line>>,
    has_started: bool,
    /// The field of the latest hit with its line, and the line that was last printed.
    field: Option<(Field, Rc<str>)>,
    named: Option<Rc<str>>,
}

/// One row, with every cell but the last padded.
pub fn row(cells: &[String], is_latex: bool) -> String {
    if is_latex {
        return format!("{} \\\\", cells.join(" & "));
    }
    let Some((last, rest)) = cells.split_last() else { return String::new() };
    rest.iter().map(|text| format!("{text:10} ")).collect::<String>() + last
}

pub fn heading(cells: &[String], is_latex: bool) -> String {
    match is_latex {
        true => format!("\\begin{{tabular}}{{{}}}\n{}\n\\hline", "l".repeat(cells.len()), row(cells, true)),
        false => row(cells, false),
    }
}

pub const LATEX_END: &str = "\\end{tabular}";

pub fn formula(text: String, is_latex: bool) -> String {
    if is_latex { format!("${text}$") } else { text }
}

impl Table {
    pub fn new(notation: Notation, is_latex: bool, has_expectation: bool) -> Self {
        let speller = Speller::new(notation, is_latex);
        let held = has_expectation.then(Vec::new);
        Self {
            speller,
            is_latex,
            has_results: has_expectation || !is_latex,
            held,
            has_started: false,
            field: None,
            named: None,
        }
    }

    pub fn add(&mut self, hit: &Hit<Map>) -> Outcome<()> {
        let is_latex = self.is_latex;
        let spelling = self.speller.of(hit)?;
        let has_result = self.has_results || hit.class_size().is_some();
        if !std::mem::replace(&mut self.has_started, true) {
            let names = hit.parameters().iter().map(|(name, _)| formula(spelling.name(name), is_latex));
            let cells: Vec<String> = names.chain(has_result.then(|| "result".into())).collect();
            console::print(heading(&cells, is_latex))?;
        }
        let mut cells: Vec<String> =
            hit.values(spelling).into_iter().map(|value| formula(value, is_latex)).collect();
        cells.extend(has_result.then(|| result(hit, spelling, is_latex)));
        let field = hit.map().field();
        let needs_modulus =
            (hit.has_elements() || hit.witness().is_some()) && !(is_latex && field.degree() == 1);
        if needs_modulus && self.field.as_ref().is_none_or(|(latest, _)| latest != field) {
            let modulus = spelling.modulus();
            let line = match is_latex {
                true => format!(
                    "\\multicolumn{{{}}}{{l}}{{In $\\mathbb{{F}}_{{{}}}$, ${modulus} = 0$:}} \\\\",
                    cells.len(),
                    field.order()
                ),
                false => format!("# over {field} with modulus {modulus}"),
            };
            self.field = Some((field.clone(), line.into()));
        }
        let line = Line {
            text: row(&cells, is_latex),
            field: self.field.as_ref().filter(|_| needs_modulus).map(|(_, line)| line.clone()),
            contradicts_in: hit.is_counterexample().then(|| field.order().clone()),
        };
        let Some(held) = &mut self.held else { return self.print(line) };
        held.push(line);
        if held.len() == MAX_HELD {
            console::say(
                "the later hits come in the order of the loops; --counterexamples lists those alone",
            );
            self.release()?;
        }
        Ok(())
    }

    /// The counterexamples come first, those of the smallest field foremost.
    fn release(&mut self) -> Outcome<()> {
        let mut lines = self.held.take().unwrap_or_default();
        lines.sort_by(|a, b| {
            (a.contradicts_in.is_none(), &a.contradicts_in)
                .cmp(&(b.contradicts_in.is_none(), &b.contradicts_in))
        });
        lines.into_iter().try_for_each(|line| self.print(line))
    }

    fn print(&mut self, line: Line) -> Outcome<()> {
        if let Some(field) = line.field.filter(|field| self.named.as_ref() != Some(field)) {
            console::print(self.named.insert(field))?;
        }
        Ok(console::print(line.text)?)
    }

    pub fn finish(mut self) -> Outcome<()> {
        self.release()?;
        if self.is_latex && self.has_started {
            console::print(LATEX_END)?;
        }
        Ok(())
    }
}

fn result(hit: &Hit<Map>, spelling: &Spelling, is_latex: bool) -> String {
    let mark = if is_latex { "counterexample" } else { "COUNTEREXAMPLE" };
    let result = match hit.failure() {
        Some(failure) => {
            let equation = claims::equation(hit.failure(), hit.witness(), |x| spelling.element(x));
            let is_plain = hit.property() == Property::Permutation;
            let cause = if is_plain { "does not permute".into() } else { claims::cause(failure) };
            let equation = equation.map(|equation| formula(equation, is_latex));
            format!("{mark}: {cause}; {}", equation.unwrap_or_default())
        }
        None if hit.is_counterexample() => format!("{mark}: {}", claims::verb(hit.property())),
        None => claims::verb(hit.property()),
    };
    let class = hit.class_size().map(|size| format!(" (class of {size})"));
    let escaped = |text: String| if is_latex { latex_text(&text) } else { text };
    let identity = hit.identification().map(|found| format!(": {}", escaped(found.summary())));
    result + &class.unwrap_or_default() + &identity.unwrap_or_default()
}

/// An entry's id is a user's text.
fn latex_text(text: &str) -> String {
    let escaped =
        |c: char| if "\\{}$&#^_%~".contains(c) { format!("\\symbol{{{}}}", u32::from(c)) } else { c.into() };
    text.chars().map(escaped).collect()
}
