//! A map that is studied, with the limits on the work.

use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};
use permpoly_kernels::Wire;

use crate::algebra::{Field, Residue};
use crate::check::{Checker, Method, Options, Proof, Property, Subject};
use crate::cost;
use crate::curve::Certified;
use crate::error::Result;
use crate::map::Map;
use crate::run::{Limits, limits};
use crate::scan::values::audit;
use crate::scan::{Abscissa, Embedding, Gates, Tables, Values};
use crate::shape::{Form, Homogeneity, Matrix, Piecewise, composition};

/// Work that would take more seconds than this is left out, unless the time limit is longer.
const HORIZON: f64 = 3600.0;

pub struct Job<'a> {
    pub map: &'a Map,
    pub field: &'a Field,
    pub subject: Subject<'a>,
    /// f(0).
    pub origin: Residue,
    /// A table's has s = 1.
    pub homogeneity: Homogeneity,
    pub checker: &'a Checker,
    /// What a check has learnt of the map.
    proof: Proof,
    tables: Arc<Tables>,
}

/// The checker for a study, with its clock started.
pub fn prepared(checker: &Checker) -> Result<Checker> {
    checker.options.validate()?;
    let options = &checker.options;
    if options.shard.is_some() || options.checkpoint.is_some() {
        return Err(invalid!("a description or an inverse takes no shard or checkpoint"));
    }
    let horizon = Some(options.limits.time.map_or(HORIZON, |limit| limit.as_secs_f64().max(HORIZON)));
    let nested = checker.nested(Limits { horizon, ..options.limits.started() });
    Ok(nested.method(Method::Auto).property(Property::Permutation))
}

/// What `work` finds, or why that is out of reach.
pub fn attempt<T>(checker: &Checker, work: impl FnOnce() -> Result<T>) -> Result<Result<T, String>> {
    match checker.options.limits.enforce(work) {
        Ok(found) => Ok(Ok(found)),
        Err(error) => Ok(Err(error.into_reason()?.to_string())),
    }
}

/// Refuses work of so many nanoseconds on one thread, if it is too long.
pub fn afford(nanoseconds: f64) -> Result<()> {
    limits::afford(nanoseconds / 1e9 / rayon::current_num_threads() as f64)
}

impl<'a> Job<'a> {
    /// `checker` has been [`prepared`].
    pub fn new(map: &'a Map, checker: &'a Checker) -> Self {
        let subject = Subject::of(map);
        let none = || Homogeneity { r: BigUint::one(), s: BigUint::one() };
        let homogeneity = subject.homogeneity().cloned().unwrap_or_else(none);
        let origin = map.at(&Residue::zero());
        let tables = checker.tables(map.field());
        Self { map, field: map.field(), subject, origin, homogeneity, checker, proof: Proof::Plain, tables }
    }

    pub fn knowing(self, proof: Proof) -> Self {
        Self { proof, ..self }
    }

    /// The proof that the check gave, or else one that needs no scan, if it has a certificate.
    pub fn certified(&self) -> Result<Option<Certified>> {
        let proof = match &self.proof {
            Proof::Plain => self.checker.clone().method(Method::Structure).check_map(self.map)?.proof(),
            proof => proof.clone(),
        };
        Ok(if let Proof::Certified(certified) = proof { Some(certified) } else { None })
    }

    /// `None` unless the map is affine.
    pub fn matrix(&self) -> Result<Option<Arc<Matrix>>> {
        match (&self.proof, &self.subject.form) {
            (Proof::Affine(matrix), _) => Ok(Some(matrix.clone())),
            (_, Some(form)) if form.is_linearized() => Ok(Some(Matrix::of(form)?.into())),
            _ => Ok(None),
        }
    }

    /// For a permutation. `None` unless it is a monomial on each of a few cosets of the roots of unity.
    pub fn piecewise(&self) -> Option<Arc<Piecewise>> {
        match &self.proof {
            Proof::Piecewise(piecewise) => Some(piecewise.clone()),
            _ => self.subject.projective_form().and_then(|(form, q)| Piecewise::of(form, q)).map(Arc::new),
        }
    }

    /// The parts of a composition, the innermost first, or `None` if it is none.
    pub fn parts(&self) -> Option<Vec<(Map, Proof)>> {
        let parts = match &self.proof {
            Proof::Parts(parts) => parts.clone(),
            _ => composition::parts(self.map).into_iter().map(|part| (part, Proof::Plain)).collect(),
        };
        (parts.len() > 1).then_some(parts)
    }

    pub fn need_form(&self) -> Result<&Form<'a>> {
        self.subject.form.as_ref().ok_or_else(|| internal!("a map has not been multiplied out"))
    }

    pub fn options(&self) -> &Options {
        &self.checker.options
    }

    /// f(x) - f(0).
    pub fn centred(&self, x: &Residue) -> Residue {
        self.field.sub(&self.map.at(x), &self.origin)
    }

    /// The cosets on which it is a monomial, if a word can count them.
    pub fn cosets(&self) -> Option<u64> {
        self.homogeneity.d(self.field).to_u64()
    }

    /// The number of units, if the kernels can evaluate the map in the whole field.
    pub fn units(&self) -> Option<u64> {
        self.subject.homogeneity().and(self.field.units().to_u64()).filter(|&units| units < (1 << 62) - 1)
    }

    /// The q for which it is X^r h(X^(q-1)) over F_{q^2}, if the kernels have F_q.
    pub fn line(&self) -> Option<u64> {
        self.subject.homogeneity()?.projective(self.field)?.to_u64().filter(|&q| q < 1 << 62)
    }

    /// Nanoseconds for so many points on the kernels, in the whole field, with `more` for each.
    pub fn on_kernels(&self, points: u64, more: f64) -> f64 {
        let terms = self.subject.form.as_ref().map(|form| form.terms.len() as f64);
        let products = self.map.formula().map(|formula| formula.products()).or(terms).unwrap_or(1.0);
        cost::on_kernels(points, cost::QUADRATIC_PRODUCT * products, more)
    }

    pub fn embedding(&self, projective: bool) -> Result<Arc<Embedding>> {
        self.tables.embedding(self.field, projective)
    }

    /// What `finish` makes of the values of `map` at the first `count` powers of `z`. `exact` does the
    /// same to one value, and the two must agree.
    pub fn values(
        &self,
        (map, z, count): (&Map, &Residue, u64),
        finish: impl FnOnce(&mut Gates, Wire) -> Wire,
        exact: impl Fn(&Residue) -> u64,
    ) -> Result<Values> {
        let whole = self.embedding(false)?;
        let mut gates = Gates::new(self.field, &whole, Abscissa::Powers(z));
        let value = gates.map(map, z)?;
        let wire = finish(&mut gates, value);
        let values = Values::new(gates, wire, &|words| self.options().select_any(words))?;
        audit(&mut values.reader(), count, |position| exact(&map.at(&self.field.pow(z, &position.into()))))?;
        Ok(values)
    }
}
