//! Polynomials over Z/M. The setting's size is M.

use std::ops::ControlFlow;

use permpoly::search::Search;
use permpoly::{Checker, RingPolynomial};
use pyo3::prelude::*;

use crate::{CheckKeywords, FieldKeywords, Query};

/// The JSON, and the warnings.
type Answered = (String, Vec<String>);

/// What `work` gives for the polynomial, under one clock.
fn answer(
    py: Python,
    (setting, text): (FieldKeywords, String),
    options: &CheckKeywords,
    work: impl FnOnce(&Checker, &FieldKeywords, &RingPolynomial) -> permpoly::Result<String> + Send + 'static,
) -> PyResult<Answered> {
    let run = move |checker: &Checker| {
        let notation = setting.notation()?;
        let f = notation.read_in_ring(&notation.ring(&setting.size)?, &text)?;
        Ok((work(checker, &setting, &f)?, f.warnings().to_vec()))
    };
    options.run(py, |checker| checker.within_limits(run))
}

#[pyfunction]
pub fn check_ring(
    py: Python,
    function: (FieldKeywords, String),
    options: CheckKeywords,
) -> PyResult<Answered> {
    answer(py, function, &options, |checker, _, f| Ok(checker.check_ring(f)?.to_json()))
}

/// The inverse, or with `at` the preimages.
#[pyfunction]
pub fn invert_ring(
    py: Python,
    function: (FieldKeywords, String),
    at: Option<String>,
    options: CheckKeywords,
) -> PyResult<Answered> {
    answer(py, function, &options, move |checker, setting, f| match at {
        Some(at) => Ok(checker.ring_preimages(f, &setting.notation()?.residue(f.ring(), &at)?)?.to_json()),
        None => Ok(checker.invert_ring(f)?.to_json()),
    })
}

/// The JSON of the hits, and of the summary.
#[pyfunction]
pub fn search_ring(
    py: Python,
    setting: FieldKeywords,
    query: Query,
    options: CheckKeywords,
) -> PyResult<(Vec<String>, String)> {
    options.run(py, move |checker| {
        let search = query.completed(Search::in_ring(&setting.size, &query.family), &setting)?;
        let mut hits = Vec::new();
        let summary = search.checker(checker.clone()).run_in_ring(|hit| {
            hits.extend((!query.count_only).then(|| hit.to_json()));
            ControlFlow::Continue(())
        })?;
        Ok((hits, summary.to_json()))
    })
}
