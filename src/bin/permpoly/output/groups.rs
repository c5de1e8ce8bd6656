//! The number of hits for each value of some parameters.

use indexmap::IndexMap;
use permpoly::search::Hit;
use permpoly::{Map, Notation};
use serde_json::{Value, json};

use super::{Outcome, Speller, console, rows, table};

/// The most groups.
const MAX_GROUPS: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Columns,
    Json,
    Csv,
    Latex,
}

pub struct Groups {
    format: Format,
    speller: Speller,
    has_expectation: bool,
    /// Each parameter's place among the loops, and its name as it is printed.
    parameters: Vec<(usize, String)>,
    /// The hits and the counterexamples, in the order of each group's first.
    counts: IndexMap<Vec<String>, [u64; 2]>,
}

impl Groups {
    pub fn new(
        names: &[String],
        loops: &[(String, String)],
        format: Format,
        notation: Notation,
        has_expectation: bool,
    ) -> Outcome<Self> {
        let parameter = |name: &String| match loops.iter().position(|(other, _)| other == name.trim()) {
            Some(place) => Ok((place, name.trim().to_string())),
            None => {
                Err(format!("--group-by needs the name of a --for, and `{}` is none", console::tame(name)))
            }
        };
        let parameters = names.iter().map(parameter).collect::<Result<_, _>>()?;
        let speller = Speller::new(notation, format == Format::Latex);
        Ok(Self { format, speller, has_expectation, parameters, counts: IndexMap::new() })
    }

    pub fn add(&mut self, hit: &Hit<Map>) -> Outcome<()> {
        let spelling = self.speller.of(hit)?;
        if self.counts.is_empty() {
            self.parameters
                .iter_mut()
                .for_each(|(place, name)| *name = spelling.name(&hit.parameters()[*place].0));
        }
        if self.counts.len() > MAX_GROUPS {
            return Err(format!("there are too many groups: the limit is {MAX_GROUPS}").into());
        }
        let values = hit.values(spelling);
        let key = self.parameters.iter().map(|&(place, _)| values[place].clone()).collect();
        let [hits, counterexamples] = self.counts.entry(key).or_default();
        *hits += u64::from(hit.failure().is_none());
        *counterexamples += u64::from(hit.is_counterexample());
        Ok(())
    }

    pub fn print(self) -> Outcome<()> {
        let is_latex = self.format == Format::Latex;
        let names: Vec<String> = self.parameters.into_iter().map(|(_, name)| name).collect();
        let cells = |values: &[String], counts: [String; 2]| -> Vec<String> {
            let values = values.iter().map(|value| table::formula(value.clone(), is_latex));
            values.chain(counts.into_iter().take(1 + usize::from(self.has_expectation))).collect()
        };
        let headings = cells(&names, ["hits", "counterexamples"].map(Into::into));
        match self.format {
            Format::Json => {}
            _ if self.counts.is_empty() => return Ok(()),
            Format::Csv => console::print(rows::line(headings))?,
            Format::Columns | Format::Latex => console::print(table::heading(&headings, is_latex))?,
        }
        for (values, counts) in &self.counts {
            let cells = cells(values, counts.map(|count| count.to_string()));
            console::print(match self.format {
                Format::Json => {
                    let group: Value = names.iter().cloned().zip(values.iter().cloned()).collect();
                    permpoly::json_line(
                        json!({"group": group, "hits": counts[0], "counterexamples": counts[1]}),
                    )
                }
                Format::Csv => rows::line(cells.iter().map(|cell| rows::expression(cell.clone()))),
                Format::Columns | Format::Latex => table::row(&cells, is_latex),
            })?;
        }
        if is_latex {
            console::print(table::LATEX_END)?;
        }
        Ok(())
    }
}
