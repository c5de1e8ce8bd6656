//! A description in each format.

use std::collections::BTreeMap;

use permpoly::{BigUint, Description, Measures, SBox, Spelling};
use serde_json::Value;

use super::{answer, rows};

/// The most sizes or lengths that are listed, outside JSON.
const SHOWN_ENTRIES: usize = 40;

/// The columns of a batch, which are keys of the JSON too.
pub const COLUMNS: [&str; 11] = [
    "input_bits",
    "output_bits",
    "permutation",
    "values",
    "fixed_points",
    "involution",
    "algebraic_degree",
    "differential_uniformity",
    "nonlinearity",
    "boomerang_uniformity",
    "branch_number",
];

pub enum Described {
    Map(Box<Description>, Spelling),
    /// Its values are wider than its arguments.
    Box(Measures),
}

type Fact = (&'static str, Option<String>);

fn listed(histogram: &BTreeMap<BigUint, BigUint>, measure: &str) -> String {
    let entries =
        histogram.iter().take(SHOWN_ENTRIES).map(|(size, count)| format!("{count} of {measure} {size}"));
    let more = (histogram.len() > SHOWN_ENTRIES).then(|| "... (--json shows them all)".to_string());
    entries.chain(more).collect::<Vec<_>>().join(", ")
}

fn number(measure: Option<u64>) -> Option<String> {
    measure.map(|measure| measure.to_string())
}

fn facts_of_map(description: &Description, spelling: &Spelling) -> Vec<Fact> {
    let map = description.map();
    let yes = |answer: bool| if answer { "yes" } else { "no" }.to_string();
    let uniformity = |uniformity: u64| match uniformity {
        1 => "1 (planar)".into(),
        2 => "2 (APN)".into(),
        _ => uniformity.to_string(),
    };
    let interpolated = description.polynomial().filter(|_| map.polynomial().is_none());
    vec![
        ("polynomial", interpolated.map(|polynomial| answer::function(&polynomial.clone().into(), spelling))),
        ("permutation", description.is_permutation().map(yes)),
        ("values", description.values().map(|values| format!("{values} of {}", map.field().order()))),
        ("fibres", description.fibres().map(|fibres| listed(fibres, "size"))),
        ("fixed points", description.fixed_points().map(BigUint::to_string)),
        ("cycles", description.cycles().map(|cycles| listed(cycles, "length"))),
        ("order", description.order().map(|order| answer::abridged(order.to_string()))),
        ("involution", description.is_involution().map(yes)),
        ("complete", description.is_complete().map(yes)),
        ("output bits", description.output_bits().map(|bits| format!("{bits} (no value has more)"))),
        ("algebraic degree", number(description.algebraic_degree())),
        ("differential uniformity", description.differential_uniformity().map(uniformity)),
        ("nonlinearity", number(description.nonlinearity())),
        ("boomerang uniformity", number(description.boomerang_uniformity())),
        ("branch number", number(description.branch_number())),
    ]
}

fn facts_of_box(measures: &Measures) -> Vec<Fact> {
    vec![
        ("values", Some(format!("{} of {}", measures.values(), 1u64 << measures.sbox().output_bits()))),
        ("algebraic degree", number(Some(measures.algebraic_degree()))),
        ("differential uniformity", number(measures.differential_uniformity())),
        ("nonlinearity", number(measures.nonlinearity())),
        ("branch number", number(measures.branch_number())),
    ]
}

impl Described {
    pub fn sbox(&self) -> Option<&SBox> {
        match self {
            Self::Map(description, _) => description.sbox(),
            Self::Box(measures) => Some(measures.sbox()),
        }
    }

    /// Whether everything that was asked for is out of reach.
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Map(description, _) if description.is_empty())
    }

    pub fn reasons(&self) -> &[String] {
        match self {
            Self::Map(description, _) => description.reasons(),
            Self::Box(measures) => measures.reasons(),
        }
    }

    /// The function, and its setting.
    pub fn heading(&self) -> [String; 2] {
        match self {
            Self::Map(description, spelling) => answer::heading(description.map(), spelling),
            Self::Box(measures) => {
                let sbox = measures.sbox();
                let setting = format!("as a box of {} by {} bits", sbox.input_bits(), sbox.output_bits());
                [answer::abridged(format!("f(X) = {:?}", sbox.values())), setting]
            }
        }
    }

    /// Each fact that is known, and each reason.
    pub fn lines(&self) -> Vec<String> {
        let facts = match self {
            Self::Map(description, spelling) => facts_of_map(description, spelling),
            Self::Box(measures) => facts_of_box(measures),
        };
        let known = facts.into_iter().filter_map(|(name, fact)| Some(format!("{name}: {}", fact?)));
        known.chain(self.reasons().iter().map(|reason| format!("left out: {reason}"))).collect()
    }

    pub fn json(&self) -> String {
        match self {
            Self::Map(description, _) => description.to_json(),
            Self::Box(measures) => measures.to_json(),
        }
    }

    /// One for each of [`COLUMNS`], which is empty if that is not known.
    pub fn cells(&self) -> [String; COLUMNS.len()] {
        let mut line: Value = serde_json::from_str(&self.json()).expect("the library writes JSON");
        line["input_bits"] = self.sbox().map(SBox::input_bits).into();
        line["output_bits"] = self.sbox().map(SBox::output_bits).into();
        COLUMNS.map(|key| match &line[key] {
            Value::Null => String::new(),
            Value::String(text) => text.clone(),
            other => other.to_string(),
        })
    }
}

/// With the label of each row and column.
pub fn table_as_csv(table: &[Vec<i32>]) -> String {
    let columns = (0..table[0].len()).map(|b| b.to_string());
    let heading = rows::line(["a\\b".into()].into_iter().chain(columns));
    let row = |(a, row): (usize, &Vec<i32>)| {
        rows::line([a.to_string()].into_iter().chain(row.iter().map(i32::to_string)))
    };
    [heading].into_iter().chain(table.iter().enumerate().map(row)).map(|line| line + "\n").collect()
}
