//! Descriptions, inverses, preimages, equivalence and identification.

use permpoly::{Aspect, BigUint, Catalogue, Checker, Element, Map, Moves, SBox};
use pyo3::prelude::*;

use crate::worker::{raise, stoppable};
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

/// The number of values of a table, or `None` for any other text. The setting's size is not read.
#[pyfunction]
pub fn table_len(py: Python, setting: FieldKeywords, text: String) -> PyResult<Option<BigUint>> {
    stoppable(py, move || {
        let notation = setting.notation()?;
        notation.field_of_table(&text)?.map(|spec| notation.size(&spec)).transpose()
    })
}

/// The JSON, the function as a box if it is one, and the warnings.
fn described(
    checker: &Checker,
    (setting, text, r): &Function,
    only: Option<&[Aspect]>,
    output_bits: Option<u32>,
) -> permpoly::Result<(String, Option<SBox>, Vec<String>)> {
    if r.is_none()
        && let Some((sbox, warnings)) =
            setting.notation()?.read_wide_box(&setting.field()?, text, output_bits)?
    {
        return Ok((checker.measure(&sbox)?.to_json(), Some(sbox), warnings));
    }
    let reading = setting.read_map(text, r.as_deref())?;
    let checker = output_bits.into_iter().fold(checker.clone(), Checker::output_bits);
    let map = reading.map();
    let description = only.map_or_else(|| checker.describe(map), |only| checker.describe_only(map, only))?;
    Ok((description.to_json(), description.sbox().cloned(), reading.warnings().to_vec()))
}

#[pyfunction]
pub fn describe(
    py: Python,
    function: Function,
    only: Option<Vec<String>>,
    output_bits: Option<u32>,
    options: CheckKeywords,
) -> PyResult<(String, Vec<String>)> {
    let parse =
        |names: Vec<String>| names.iter().map(|name| name.parse()).collect::<permpoly::Result<Vec<Aspect>>>();
    let only = only.map(parse).transpose().map_err(raise)?;
    let run = move |checker: &Checker| described(checker, &function, only.as_deref(), output_bits);
    let (json, _, warnings) = options.run(py, |checker| checker.within_limits(run))?;
    Ok((json, warnings))
}

/// What the Python package asks of a box, as lists.
#[pyclass(frozen)]
pub struct Bits(SBox);

#[pymethods]
impl Bits {
    fn normal_form(&self) -> Vec<String> {
        self.0.normal_form()
    }

    fn difference_table(&self, py: Python) -> PyResult<Vec<Vec<i32>>> {
        let sbox = self.0.clone();
        stoppable(py, move || sbox.difference_table())
    }

    fn linear_table(&self, py: Python) -> PyResult<Vec<Vec<i32>>> {
        let sbox = self.0.clone();
        stoppable(py, move || sbox.linear_table())
    }
}

/// The function as a box, if it is one, and the warnings.
#[pyfunction]
pub fn of_box(
    py: Python,
    function: Function,
    output_bits: Option<u32>,
    options: CheckKeywords,
) -> PyResult<(Option<Bits>, Vec<String>)> {
    let run = move |checker: &Checker| described(checker, &function, Some(&[Aspect::Sbox]), output_bits);
    let (_, sbox, warnings) = options.run(py, |checker| checker.within_limits(run))?;
    Ok((sbox.map(Bits), warnings))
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

/// The JSON, the LaTeX, the report for people, and the warnings.
type Reported = (String, String, String, Vec<String>);

/// The standard one, with the entries of these texts.
pub fn catalogue_with(texts: &[String]) -> permpoly::Result<Catalogue> {
    texts.iter().try_fold(Catalogue::standard(), |catalogue, text| catalogue.with(text))
}

#[pyfunction]
pub fn equivalent(
    py: Python,
    setting: FieldKeywords,
    texts: [String; 2],
    moves: &str,
    options: CheckKeywords,
) -> PyResult<Reported> {
    let moves: Moves = moves.parse().map_err(raise)?;
    let run = move |checker: &Checker| {
        let (first, second) = (setting.read_map(&texts[0], None)?, setting.read_map(&texts[1], None)?);
        let found = checker.equivalent(first.map(), second.map(), moves)?;
        Ok((
            found.to_json(),
            found.to_latex(),
            found.to_string(),
            [first.warnings(), second.warnings()].concat(),
        ))
    };
    options.run(py, |checker| checker.within_limits(run))
}

#[pyfunction]
pub fn identify(
    py: Python,
    function: Function,
    entries: Vec<String>,
    options: CheckKeywords,
) -> PyResult<Reported> {
    let (setting, text, r) = function;
    let run = move |checker: &Checker| {
        let reading = setting.read_map(&text, r.as_deref())?;
        let found = checker.identify(reading.map(), &catalogue_with(&entries)?)?;
        Ok((found.to_json(), found.to_latex(), found.to_string(), reading.warnings().to_vec()))
    };
    options.run(py, |checker| checker.within_limits(run))
}

/// An entry's JSON, the fields in which it was searched, and the one that refutes it.
type Listed = (String, Vec<u64>, Option<u64>);

/// The entries that have the words. They are searched only if it `confirms`.
#[pyfunction]
pub fn catalogue(
    py: Python,
    words: String,
    entries: Vec<String>,
    confirms: bool,
    options: CheckKeywords,
) -> PyResult<Vec<Listed>> {
    options.run(py, move |checker| {
        let line = |entry: &permpoly::Entry| {
            let found = if confirms { entry.confirm(checker)? } else { Default::default() };
            Ok((entry.to_json(), found.fields().to_vec(), found.refuted_in()))
        };
        catalogue_with(&entries)?.search(&words).map(line).collect()
    })
}

#[pyfunction]
pub fn preimages(py: Python, function: Function, at: String, options: CheckKeywords) -> PyResult<Studied> {
    study(py, function, &options, move |checker, setting, map| {
        let (value, warnings) = setting.notation()?.value_of(map, &at)?;
        let preimages = checker.preimages(map, &value)?;
        let elements = preimages.elements().unwrap_or_default().iter().map(Element::coefficients);
        Ok((preimages.to_json(), elements.collect(), warnings))
    })
}
