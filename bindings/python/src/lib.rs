//! The native half of the Python package. It takes text and gives JSON; `permpoly/` does the rest.

#![forbid(unsafe_code)]

mod worker;

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::time::Duration;

use permpoly::construct::{Analysis, Generator, Outputs, count_outputs, count_polynomials};
use permpoly::search::Search;
use permpoly::{BigUint, Checker, Field, FieldSpec, Notation, Reading};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use worker::{interruptible, pool, raise};

/// Every call clones this one, and so shares its tables.
static CHECKER: LazyLock<Checker> = LazyLock::new(Checker::new);

/// Fields that are kept, since finding or testing a modulus can cost more than a check.
const KEPT_FIELDS: usize = 64;

/// The field and the notation.
#[derive(FromPyObject, Clone)]
struct Setting {
    size: String,
    quadratic: bool,
    modulus: Option<String>,
    generator: Option<String>,
    variable: Option<String>,
    definitions: Vec<(String, String)>,
    integer_codes: bool,
}

impl Setting {
    fn spec(&self) -> FieldSpec {
        let spec =
            if self.quadratic { FieldSpec::quadratic(&self.size) } else { FieldSpec::order(&self.size) };
        self.modulus.iter().fold(spec, FieldSpec::modulus)
    }

    fn notation(&self) -> Notation {
        let notation = self
            .generator
            .iter()
            .fold(Notation::new().integer_codes(self.integer_codes), Notation::generator);
        let notation = self.variable.iter().fold(notation, Notation::variable);
        self.definitions.iter().fold(notation, |notation, (name, value)| notation.define(name, value))
    }

    fn field(&self) -> permpoly::Result<Field> {
        static FIELDS: LazyLock<Mutex<HashMap<(FieldSpec, BigUint), Field>>> = LazyLock::new(Mutex::default);
        let (fields, key) = (
            || FIELDS.lock().unwrap_or_else(PoisonError::into_inner),
            (self.spec(), self.notation().size(&self.spec())?),
        );
        let known = fields().get(&key).cloned();
        let field = known.map_or_else(|| self.notation().field(&key.0), Ok)?;
        let mut fields = fields();
        if fields.len() >= KEPT_FIELDS {
            fields.clear();
        }
        Ok(fields.entry(key).or_insert(field).clone())
    }

    /// `text` is h if there is an `r`.
    fn read(&self, text: &str, r: Option<&str>) -> permpoly::Result<Reading> {
        let (field, notation) = (self.field()?, self.notation());
        r.map_or_else(|| notation.read(&field, text), |r| notation.read_r_h(&field, r, text))
    }
}

#[derive(FromPyObject)]
struct Options {
    method: String,
    backend: String,
    kernel: String,
    threads: Option<u16>,
    memory: Option<u64>,
    time_limit: Option<f64>,
    seed: Option<u64>,
}

impl Options {
    fn checker(&self) -> PyResult<Checker> {
        let checker = CHECKER
            .clone()
            .method(self.method.parse().map_err(raise)?)
            .backend(self.backend.parse().map_err(raise)?);
        let limit = self
            .time_limit
            .map(Duration::try_from_secs_f64)
            .transpose()
            .map_err(|error| PyValueError::new_err(format!("time_limit: {error}")))?;
        let checker = limit.into_iter().fold(checker.kernel(&self.kernel), Checker::time_limit);
        Ok(self.seed.into_iter().fold(self.memory.into_iter().fold(checker, Checker::memory), Checker::seed))
    }
}

/// The verdict's JSON, the coefficients of its witness, and the warnings.
#[pyfunction]
fn check(
    py: Python,
    setting: Setting,
    text: String,
    r: Option<String>,
    options: Options,
) -> PyResult<(String, Vec<Vec<BigUint>>, Vec<String>)> {
    let (checker, pool) = (options.checker()?, pool(options.threads)?);
    interruptible(py, move |cancel| {
        let reading = setting.read(&text, r.as_deref())?;
        let verdict = pool.install(|| checker.cancel_with(cancel).check(reading.polynomial()))?;
        let elements =
            verdict.witness().into_iter().flat_map(|witness| [witness.x(), witness.y(), witness.value()]);
        Ok((
            verdict.to_json(),
            elements.map(permpoly::Element::coefficients).collect(),
            reading.warnings().to_vec(),
        ))
    })
}

#[derive(FromPyObject)]
struct Query {
    family: String,
    loops: Vec<(String, String)>,
    filters: Vec<String>,
    expect: Option<String>,
    limit: Option<u64>,
    count_only: bool,
}

/// The JSON of the hits, and of the summary.
#[pyfunction]
fn search(py: Python, setting: Setting, query: Query, options: Options) -> PyResult<(Vec<String>, String)> {
    let (checker, pool) = (options.checker()?, pool(options.threads)?);
    let search = Search::new(setting.spec(), query.family).notation(setting.notation());
    let search = query.loops.into_iter().fold(search, |search, (name, domain)| search.over(name, domain));
    let search =
        query.expect.into_iter().fold(query.filters.into_iter().fold(search, Search::filter), Search::expect);
    let search = query.limit.into_iter().fold(search, Search::limit);
    interruptible(py, move |cancel| {
        let (search, mut hits) = (search.checker(checker.cancel_with(cancel)), Vec::new());
        let keep = |hit: &permpoly::search::Hit| {
            hits.push(hit.to_json());
            ControlFlow::Continue(())
        };
        let summary = pool.install(|| if query.count_only { search.count() } else { search.run(keep) })?;
        Ok((hits, summary.to_json()))
    })
}

/// The analysis as JSON, if there is one, and the warnings.
#[pyfunction]
fn analyze(
    py: Python,
    setting: Setting,
    text: String,
    r: Option<String>,
    d: Option<usize>,
) -> PyResult<(Option<String>, Vec<String>)> {
    interruptible(py, move |_| {
        let reading = setting.read(&text, r.as_deref())?;
        Ok((
            Analysis::of(reading.polynomial(), reading.r(), d)?.map(|analysis| analysis.to_json()),
            reading.warnings().to_vec(),
        ))
    })
}

#[pyfunction]
fn from_spec(py: Python, spec: String) -> PyResult<String> {
    interruptible(py, move |_| Ok(Analysis::from_spec(&spec)?.to_json()))
}

/// Outputs of the construction.
#[pyclass(frozen)]
struct Stream(Arc<Mutex<Outputs>>);

#[pymethods]
impl Stream {
    #[new]
    fn new(
        py: Python,
        setting: Setting,
        r: BigUint,
        d: usize,
        random: bool,
        degree: Option<usize>,
        seed: Option<u64>,
    ) -> PyResult<Self> {
        interruptible(py, move |_| {
            let generator = Generator::new(&setting.field()?, r, d)?;
            let outputs = match degree {
                Some(degree) => generator.random_bounded(degree, seed)?,
                None if random => generator.random(seed)?,
                None => generator.all()?,
            };
            Ok(Self(Arc::new(Mutex::new(outputs))))
        })
    }

    /// The next one as JSON.
    fn take(&self, py: Python) -> PyResult<Option<String>> {
        let outputs = self.0.clone();
        interruptible(py, move |_| {
            outputs
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .next()
                .map(|output| Ok(output?.to_json()))
                .transpose()
        })
    }
}

/// l(t, tau) if `tau` is given; otherwise the total, with `first` as r.
#[pyfunction]
fn count(py: Python, q: String, d: BigUint, first: BigUint, tau: Option<BigUint>) -> PyResult<BigUint> {
    interruptible(py, move |_| {
        let q = Notation::new().size(&FieldSpec::quadratic(q))?;
        tau.map_or_else(|| count_outputs(&q, &d, &first), |tau| count_polynomials(&q, &d, &first, &tau))
    })
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Stream>()?;
    for function in [
        wrap_pyfunction!(check, module),
        wrap_pyfunction!(search, module),
        wrap_pyfunction!(analyze, module),
        wrap_pyfunction!(from_spec, module),
        wrap_pyfunction!(count, module),
    ] {
        module.add_function(function?)?;
    }
    Ok(())
}
