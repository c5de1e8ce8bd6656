//! The plot of a search.

use std::collections::HashMap;
use std::path::Path;

use permpoly::search::Hit;
use permpoly::{Field, Map, Property};

use super::{Plot, plot};
use crate::output::{Outcome, claims};

/// The hits' values of the last two parameters, each with its series.
pub struct Chart {
    plot: Plot,
    hits: Vec<([String; 2], usize)>,
    /// As the user gave it, and the fields of the hits, up to two.
    field: String,
    fields: Vec<Field>,
    expectation: Option<String>,
}

impl Chart {
    pub fn new(
        path: &Path,
        family: &str,
        loops: &[(String, String)],
        (property, expectation): (Property, Option<&str>),
        field: String,
    ) -> Outcome<Self> {
        let [.., (across, _), (up, _)] = loops else {
            return Err("--plot needs two parameters".into());
        };
        let verb = claims::verb(property);
        let mut legend = vec![verb.clone(), format!("{verb}, unexpected"), "fails, unexpected".into()];
        legend.truncate(if expectation.is_some() { 3 } else { 1 });
        let is_plain = property == Property::Permutation;
        let claim = if is_plain { "permute".into() } else { format!("be {}", claims::noun(property)) };
        let plot = Plot::create(path, &format!("f = {family}"), [across.clone(), up.clone()], legend)?;
        let expectation =
            expectation.map(|condition| format!("expected to {claim} exactly when {condition}"));
        Ok(Self { plot, hits: Vec::new(), field, fields: Vec::new(), expectation })
    }

    pub fn add(&mut self, hit: &Hit<Map>) {
        let field = hit.map().field();
        if self.fields.len() < 2 && !self.fields.contains(field) {
            self.fields.push(field.clone());
        }
        if let ([.., (_, across), (_, up)], true) = (hit.parameters(), self.hits.len() <= plot::MAX_POINTS) {
            let series = usize::from(hit.is_counterexample()) + usize::from(hit.failure().is_some());
            self.hits.push(([across.clone(), up.clone()], series));
        }
    }

    /// Integers stand at their values and powers of g at their exponents. Other elements are numbered.
    fn places(&mut self, axis: usize) -> Vec<f64> {
        let values = self.hits.iter().map(|(values, _)| values[axis].as_str());
        let label = &mut self.plot.axes[axis];
        let number = |text: &str| text.parse().ok().filter(|place: &f64| place.is_finite());
        let exponent = |value: &str| match value {
            "0" => Some(-1.0),
            "1" => Some(0.0),
            _ => number(value.strip_prefix("g^")?),
        };
        if let Some(places) = values.clone().map(number).collect() {
            return places;
        }
        if let Some(places) = values.clone().map(exponent).collect() {
            let has_zero = values.clone().any(|value| value == "0");
            let zero = if has_zero { format!(" (-1 for {label} = 0)") } else { String::new() };
            *label = format!("k, where {label} = g^k and g is a root of the modulus{zero}");
            return places;
        }
        *label += ", numbered in order of appearance";
        let mut seen = HashMap::new();
        values
            .map(|value| {
                let next = seen.len() as f64;
                *seen.entry(value).or_insert(next)
            })
            .collect()
    }

    pub fn save(mut self, totals: &str) -> Outcome<()> {
        let field = match &self.fields[..] {
            [field] => format!("over {field} with modulus {}", field.modulus()),
            _ => format!("over {}", self.field),
        };
        self.plot.titles.extend([field, totals.into()]);
        self.plot.titles.extend(self.expectation.take());
        let places = self.places(0).into_iter().zip(self.places(1));
        self.plot.save(&places.zip(&self.hits).map(|((x, y), hit)| ([x, y], hit.1)).collect::<Vec<_>>())
    }
}
