//! The native half of the Python package. It takes text and gives JSON; `permpoly/` does the rest.

#![forbid(unsafe_code)]

mod rings;
mod study;
mod worker;

use std::ops::ControlFlow;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::time::Duration;

use permpoly::construct::{Analysis, Generator, Outputs, count_outputs, count_polynomials};
use permpoly::search::Search;
use permpoly::{BigUint, Checker, ErrorKind, Field, FieldSpec, Map, Notation, Reading};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use worker::{interruptible, pool, raise, stoppable};

/// Every call clones this one, and so shares its fields and tables.
static CHECKER: LazyLock<Checker> = LazyLock::new(Checker::new);

/// The field and the notation.
#[derive(FromPyObject, Clone)]
struct FieldKeywords {
    size: String,
    /// The K of F_{q^K}; `None` if the size is the order.
    extension: Option<String>,
    modulus: Option<String>,
    generator: Option<String>,
    variable: Option<String>,
    definitions: Vec<(String, String)>,
    integer_codes: bool,
    tower: Vec<String>,
    layouts: Vec<String>,
}

impl FieldKeywords {
    fn spec(&self) -> FieldSpec {
        let spec = match &self.extension {
            Some(k) => FieldSpec::extension(&self.size, k),
            None => FieldSpec::order(&self.size),
        };
        match &self.modulus {
            Some(modulus) => spec.modulus(modulus),
            None => self.tower.iter().fold(spec, FieldSpec::tower),
        }
    }

    fn notation(&self) -> permpoly::Result<Notation> {
        let mut notation = Notation::new().integer_codes(self.integer_codes);
        if let Some(name) = &self.generator {
            notation = notation.generator(name);
        }
        if let Some(name) = &self.variable {
            notation = notation.variable(name);
        }
        for (name, value) in &self.definitions {
            notation = notation.define(name, value);
        }
        self.layouts.iter().try_fold(notation, |notation, name| Ok(notation.layout(name.parse()?)))
    }

    fn field(&self) -> permpoly::Result<Field> {
        CHECKER.field(&self.notation()?, &self.spec())
    }

    /// `text` is h if there is an `r`.
    fn read_map(&self, text: &str, r: Option<&str>) -> permpoly::Result<Reading<Map>> {
        match r {
            Some(r) => self.notation()?.read_map_r_h(&self.field()?, r, text),
            None => self.notation()?.read_map(&self.field()?, text),
        }
    }

    /// The same, multiplied out.
    fn read(&self, text: &str, r: Option<&str>) -> permpoly::Result<Reading> {
        match r {
            Some(r) => self.notation()?.read_r_h(&self.field()?, r, text),
            None => self.notation()?.read(&self.field()?, text),
        }
    }
}

#[derive(FromPyObject)]
struct CheckKeywords {
    method: String,
    property: String,
    backend: String,
    kernel: String,
    threads: Option<u16>,
    memory: Option<u64>,
    time_limit: Option<f64>,
    seed: Option<u64>,
}

impl CheckKeywords {
    /// Runs `work` in its pool, where Ctrl-C can stop it.
    fn run<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&Checker) -> permpoly::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (checker, pool) = (self.checker()?, pool(self.threads)?);
        interruptible(py, move |cancel| pool.install(|| work(&checker.cancel_with(cancel))))
    }

    fn checker(&self) -> PyResult<Checker> {
        let mut checker = CHECKER.clone().kernel(&self.kernel);
        checker = checker.method(self.method.parse().map_err(raise)?);
        checker = checker.property(self.property.parse().map_err(raise)?);
        checker = checker.backend(self.backend.parse().map_err(raise)?);
        if let Some(seconds) = self.time_limit {
            let invalid = |error| PyValueError::new_err(format!("time_limit: {error}"));
            checker = checker.time_limit(Duration::try_from_secs_f64(seconds).map_err(invalid)?);
        }
        if let Some(bytes) = self.memory {
            checker = checker.memory(bytes);
        }
        if let Some(seed) = self.seed {
            checker = checker.seed(seed);
        }
        Ok(checker)
    }
}

/// The verdict's JSON, the coefficients of its witness, and the warnings. If the time ran out before the
/// function had been read, there is only the reason, in the place of the warnings.
type Checked = (Option<String>, Vec<Vec<BigUint>>, Vec<String>);

#[pyfunction]
fn check(
    py: Python,
    setting: FieldKeywords,
    text: String,
    r: Option<String>,
    options: CheckKeywords,
) -> PyResult<Checked> {
    options.run(py, move |checker| {
        let check = |checker: &Checker| {
            let reading = setting.read_map(&text, r.as_deref())?;
            checker.check_map(reading.map()).map(|verdict| (reading, verdict))
        };
        let (reading, verdict) = match checker.within_limits(check) {
            Err(error) if matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::OutOfMemory) => {
                return Ok((None, Vec::new(), vec![error.to_string()]));
            }
            other => other?,
        };
        let elements = verdict.witness().into_iter().flat_map(|witness| {
            [witness.x(), witness.y(), witness.value()].into_iter().chain(witness.z()).chain(witness.a())
        });
        let witness = elements.map(permpoly::Element::coefficients).collect();
        Ok((Some(verdict.to_json()), witness, reading.warnings().to_vec()))
    })
}

/// The classification's JSON, its LaTeX, and the warnings.
#[pyfunction]
fn classify(
    py: Python,
    setting: FieldKeywords,
    text: String,
    options: CheckKeywords,
) -> PyResult<(String, String, Vec<String>)> {
    options.run(py, move |checker| {
        let theorem = checker.classify(&setting.notation()?, &setting.spec(), &text)?;
        Ok((theorem.to_json(), theorem.to_latex(), theorem.warnings().to_vec()))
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
    classes: bool,
    only_counterexamples: bool,
    /// The texts of the user's entries, if each class is to be identified.
    identify: Option<Vec<String>>,
}

impl Query {
    fn search(&self, setting: &FieldKeywords) -> permpoly::Result<Search> {
        self.completed(Search::new(setting.spec(), &self.family), setting)
    }

    /// With the parameters and the conditions.
    fn completed(&self, search: Search, setting: &FieldKeywords) -> permpoly::Result<Search> {
        let mut search = search.notation(setting.notation()?);
        for (name, domain) in &self.loops {
            search = search.over(name, domain);
        }
        for condition in &self.filters {
            search = search.filter(condition);
        }
        if let Some(condition) = &self.expect {
            search = search.expect(condition);
        }
        if let Some(hits) = self.limit {
            search = search.limit(hits);
        }
        if self.only_counterexamples {
            search = search.only_counterexamples();
        }
        Ok(if self.classes { search.classes() } else { search })
    }
}

/// The conjecture's JSON, its LaTeX, its report, and the warnings.
#[pyfunction]
fn conjecture(
    py: Python,
    setting: FieldKeywords,
    query: Query,
    options: CheckKeywords,
) -> PyResult<(String, String, String, Vec<String>)> {
    options.run(py, move |checker| {
        let found = query.search(&setting)?.checker(checker.clone()).conjecture()?;
        Ok((found.to_json(), found.to_latex(), found.to_string(), found.warnings().to_vec()))
    })
}

/// The theorem's JSON, its LaTeX, its report, its PARI/GP script, and the warnings.
#[pyfunction]
fn theorem(
    py: Python,
    setting: FieldKeywords,
    query: Query,
    options: CheckKeywords,
) -> PyResult<(String, String, String, String, Vec<String>)> {
    options.run(py, move |checker| {
        let found = query.search(&setting)?.checker(checker.clone()).classify()?;
        Ok((found.to_json(), found.to_latex(), found.to_string(), found.to_pari(), found.warnings().to_vec()))
    })
}

/// The JSON of the hits, and of the summary.
#[pyfunction]
fn search(
    py: Python,
    setting: FieldKeywords,
    query: Query,
    options: CheckKeywords,
) -> PyResult<(Vec<String>, String)> {
    options.run(py, move |checker| {
        let mut search = query.search(&setting)?.checker(checker.clone());
        if let Some(entries) = &query.identify {
            search = search.identify(study::catalogue_with(entries)?);
        }
        let mut hits = Vec::new();
        let keep = |hit: &permpoly::search::Hit<Map>| {
            hits.push(hit.to_json());
            ControlFlow::Continue(())
        };
        let summary = if query.count_only { search.count()? } else { search.run_maps(keep)? };
        Ok((hits, summary.to_json()))
    })
}

/// The analysis as JSON, if there is one, and the warnings.
#[pyfunction]
fn analyze(
    py: Python,
    setting: FieldKeywords,
    text: String,
    r: Option<String>,
    d: Option<usize>,
) -> PyResult<(Option<String>, Vec<String>)> {
    stoppable(py, move || {
        let reading = setting.read(&text, r.as_deref())?;
        let analysis = Analysis::of(reading.polynomial(), reading.r(), d)?;
        Ok((analysis.map(|analysis| analysis.to_json()), reading.warnings().to_vec()))
    })
}

#[pyfunction]
fn from_spec(py: Python, spec: String) -> PyResult<String> {
    stoppable(py, move || Ok(Analysis::from_spec(&spec)?.to_json()))
}

/// Outputs of the construction.
#[pyclass(frozen)]
struct Stream(Arc<Mutex<Outputs>>);

#[pymethods]
impl Stream {
    #[new]
    fn new(
        py: Python,
        setting: FieldKeywords,
        r: BigUint,
        d: usize,
        random: bool,
        degree: Option<usize>,
        seed: Option<u64>,
    ) -> PyResult<Self> {
        stoppable(py, move || {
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
        let next = move || outputs.lock().unwrap_or_else(PoisonError::into_inner).next();
        stoppable(py, move || next().map(|output| Ok(output?.to_json())).transpose())
    }
}

/// l(t, tau) if `tau` is given; otherwise the total, with `first` as r.
#[pyfunction]
fn count(py: Python, q: String, d: BigUint, first: BigUint, tau: Option<BigUint>) -> PyResult<BigUint> {
    stoppable(py, move || {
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
        wrap_pyfunction!(classify, module),
        wrap_pyfunction!(search, module),
        wrap_pyfunction!(conjecture, module),
        wrap_pyfunction!(theorem, module),
        wrap_pyfunction!(study::equivalent, module),
        wrap_pyfunction!(study::identify, module),
        wrap_pyfunction!(study::catalogue, module),
        wrap_pyfunction!(study::describe, module),
        wrap_pyfunction!(study::table_len, module),
        wrap_pyfunction!(study::of_box, module),
        wrap_pyfunction!(rings::check_ring, module),
        wrap_pyfunction!(rings::invert_ring, module),
        wrap_pyfunction!(rings::search_ring, module),
        wrap_pyfunction!(study::invert, module),
        wrap_pyfunction!(study::preimages, module),
        wrap_pyfunction!(analyze, module),
        wrap_pyfunction!(from_spec, module),
        wrap_pyfunction!(count, module),
    ] {
        module.add_function(function?)?;
    }
    Ok(())
}
