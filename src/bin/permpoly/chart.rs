//! The plot of a search.

use std::collections::HashMap;
use std::path::Path;

use permpoly::Map;
use permpoly::search::Hit;

use crate::console::Outcome;
use crate::plot::{self, Plot};

/// The hits' values of the last two parameters, and whether each is a counterexample.
pub struct Chart {
    plot: Plot,
    hits: Vec<([String; 2], bool)>,
}

impl Chart {
    pub fn new(
        path: &Path,
        family: &str,
        loops: &[(String, String)],
        has_expectation: bool,
    ) -> Outcome<Self> {
        let [.., (across, _), (up, _)] = loops else {
            return Err("--plot needs two parameters".into());
        };
        let legend =
            if has_expectation { vec!["permutes".into(), "counterexample".into()] } else { Vec::new() };
        Ok(Self { plot: Plot::create(path, family, [across.clone(), up.clone()], legend)?, hits: Vec::new() })
    }

    pub fn add(&mut self, hit: &Hit<Map>) {
        if let ([.., (_, across), (_, up)], true) = (hit.parameters(), self.hits.len() <= plot::MAX_POINTS) {
            self.hits.push(([across.clone(), up.clone()], hit.is_counterexample()));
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
            *label += " = g^k, by k (0 is at -1)";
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

    pub fn save(mut self) -> Outcome<()> {
        let places = self.places(0).into_iter().zip(self.places(1));
        self.plot.save(
            &places.zip(&self.hits).map(|((x, y), hit)| ([x, y], usize::from(hit.1))).collect::<Vec<_>>(),
        )
    }
}
