//! Descriptions, inverses and preimages.

use permpoly::{Aspect, BigUint, Checker, Element, Map};
use pyo3::prelude::*;

use crate::worker::raise;
use crate::{CheckKeywords, FieldKeywords};

/// The JSON, the coefficients of any elements in it, and the warnings.
type Studied = (String, Vec<Vec<BigUint>>, Vec<String>);

/// The function, as its setting, its text, and the r that makes that text an h.
type Function = (FieldKeywords, String, Option<String>);

/// Reads the function and has `work` study it, under one clock.
fn study(
    py: Python,
    (setting, text, r): Function,
    options: &CheckKeywords,
    work: impl FnOnce(&Checker, &FieldKeywords, &Map) -> permpoly::Result<Studied> + Send + 'static,
) -> PyResult<Studied> {
    let run = move |checker: &Checker| {
        let reading = setting.read_map(&text, r.as_deref())?;
        let (json, elements, warnings) = work(checker, &setting, reading.map())?;
        Ok((json, elements, [reading.warnings(), &warnings].concat()))
    };
    options.run(py, |checker| checker.within_limits(run))
}

#[pyfunction]
pub fn describe(
    py: Python,
    function: Function,
    only: Option<Vec<String>>,
    options: CheckKeywords,
) -> PyResult<Studied> {
    let parse =
        |names: Vec<String>| names.iter().map(|name| name.parse()).collect::<permpoly::Result<Vec<Aspect>>>();
    let only = only.map(parse).transpose().map_err(raise)?;
    study(py, function, &options, move |checker, _, map| {
        let description =
            only.map_or_else(|| checker.describe(map), |only| checker.describe_only(map, &only))?;
        Ok((description.to_json(), Vec::new(), Vec::new()))
    })
}

#[pyfunction]
pub fn invert(py: Python, function: Function, options: CheckKeywords) -> PyResult<Studied> {
    study(py, function, &options, |checker, _, map| {
        let inversion = checker.invert(map)?;
        let elements =
            inversion.witness().into_iter().flat_map(|witness| [witness.x(), witness.y(), witness.value()]);
        Ok((inversion.to_json(), elements.map(Element::coefficients).collect(), Vec::new()))
    })
}

#[pyfunction]
pub fn preimages(py: Python, function: Function, at: String, options: CheckKeywords) -> PyResult<Studied> {
    study(py, function, &options, move |checker, setting, map| {
        let (value, warnings) = setting.notation().value_of(map, &at)?;
        let preimages = checker.preimages(map, &value)?;
        let elements = preimages.elements().unwrap_or_default().iter().map(Element::coefficients);
        Ok((preimages.to_json(), elements.collect(), warnings))
    })
}
