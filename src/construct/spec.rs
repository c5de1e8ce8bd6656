//! The construction forwards, from a spec in JSON.

use num_bigint::{BigInt, BigUint};
use num_traits::{ToPrimitive, Zero};
use serde_json::{Map, Value};

use super::output::{check_d, check_r, need_q};
use super::{Analysis, Output};
use crate::algebra::integer::prime_divisors;
use crate::algebra::{Field, Residue, Terms, Wrap};
use crate::error::{Result, brief};
use crate::notation::{FieldSpec, Notation, Scope};
use crate::run::limits;
use crate::shape::{Cosets, Monomial};
use crate::store::json;

const KEYS: [&str; 14] = [
    "schema",
    "id",
    "q",
    "modulus",
    "let",
    "r",
    "d",
    "epsilon",
    "cosets",
    "a",
    "h",
    "conditions",
    "permutation",
    "class",
];
const COSET_KEYS: [&str; 7] = ["s", "t", "tau", "e", "pi", "lambda", "L"];

/// A JSON object with no unknown key, so that a misspelt check is not silently skipped.
struct Object<'a>(&'a Map<String, Value>);

fn text(value: &Value) -> Result<String> {
    match value {
        Value::String(text) => Ok(text.clone()),
        Value::Number(number) => Ok(number.to_string()),
        other => Err(invalid!("expected text or a number, not {}", brief(other))),
    }
}

impl<'a> Object<'a> {
    fn new(value: &'a Value, known: &[&str]) -> Result<Self> {
        let keys = value.as_object().ok_or_else(|| invalid!("expected a JSON object"))?;
        match keys.keys().find(|key| !known.contains(&key.as_str())) {
            Some(key) => Err(invalid!("unknown key {:?}; the keys are {}", brief(key), known.join(", "))),
            None => Ok(Self(keys)),
        }
    }

    fn get(&self, key: &str) -> Option<&'a Value> {
        self.0.get(key).filter(|value| !value.is_null())
    }

    fn optional<T>(&self, key: &str, read: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
        let value = self.get(key).map(|value| read(&text(value)?)).transpose();
        value.map_err(|error| error.about(format_args!("in {key}")))
    }

    fn required<T>(&self, key: &str, read: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        self.optional(key, read)?.ok_or_else(|| invalid!("the key {key:?} is missing"))
    }
}

impl Analysis {
    /// Runs Algorithm 2.4 on a spec: JSON with `q`, `r`, `d` and, for each of `cosets`, `s` and `L`.
    /// What can be derived is optional, and is checked when it is given.
    ///
    /// # Errors
    /// If the spec cannot be read, or breaks a condition; the message names the coset.
    pub fn from_spec(json: &str) -> Result<Self> {
        let value = json::quote_numbers(json)
            .and_then(|json| serde_json::from_str(&json))
            .map_err(|error| invalid!("the spec is not JSON: {error}"))?;
        limits::interruptible(|| Self::assemble(&Object::new(&value, &KEYS)?))
    }

    fn assemble(spec: &Object) -> Result<Self> {
        if spec.get("schema").is_some_and(|schema| *schema != 1) {
            return Err(invalid!("the spec has a schema other than 1, so it needs a newer release"));
        }
        let (field, scope) = read_field(spec)?;
        let q = need_q(&field)?;
        let r = spec.required("r", |text| scope.read_natural(text))?;
        check_r(q, &r)?;
        let cosets = read_cosets(spec, &scope, &field)?;
        let list = spec.get("cosets").and_then(Value::as_array).filter(|list| list.len() == cosets.d());
        let list = list.ok_or_else(|| invalid!("\"cosets\" must be a list of d = {} objects", cosets.d()))?;
        let read = |(k, value)| {
            read_coset(value, &scope, &cosets, &r, k).map_err(|error| error.about(format_args!("coset {k}")))
        };
        let (columns, monomials): (Vec<_>, Vec<_>) =
            list.iter().enumerate().map(read).collect::<Result<_>>()?;

        let output = Output::assemble(&cosets, &r, &columns);
        let analysis = Self::new(cosets, monomials, output);
        if let Some(condition) = analysis.conditions.iter().find(|condition| condition.holds != Some(true)) {
            return Err(match condition.holds {
                Some(_) => invalid!("a condition fails: {}", condition.statement),
                None => limit!("an L_k has too high a degree to test for roots"),
            });
        }
        if spec
            .optional("h", |text| scope.read_terms(text, Wrap::Cycle(q + 1u32)))?
            .is_some_and(|h| h != analysis.output.h)
        {
            return Err(invalid!("\"h\" is not what the cosets give; remove it if they were edited"));
        }
        if let Some(given) = spec.get("a") {
            check_matrix(given, &scope, &analysis)?;
        }
        Ok(analysis)
    }
}

fn read_field(spec: &Object) -> Result<(Field, Scope)> {
    let mut notation = Notation::new();
    if let Some(definitions) = spec.get("let") {
        for (name, value) in definitions.as_object().ok_or_else(|| invalid!("\"let\" must be an object"))? {
            notation = notation.define(name, text(value)?);
        }
    }
    let size = spec.required("q", |q| Ok(FieldSpec::quadratic(q)))?;
    let field = notation
        .field(&spec.optional("modulus", |modulus| Ok(size.clone().modulus(modulus)))?.unwrap_or(size))?;
    Ok((field.clone(), notation.scope(&field)?))
}

fn read_cosets(spec: &Object, scope: &Scope, field: &Field) -> Result<Cosets> {
    let q = need_q(field)?;
    let d = spec.required("d", |text| scope.read_natural(text))?;
    let count = d.to_usize().ok_or_else(|| limit!("d is too large"))?;
    check_d(q, count)?;
    let Some(epsilon) = spec.optional("epsilon", |text| scope.read_element(text))? else {
        return Ok(Cosets::new(field, q, count));
    };
    if !field.pow(&epsilon, &d).is_one()
        || !field.has_order(&epsilon, &d, &prime_divisors(&d).unwrap_or_default())
    {
        return Err(invalid!("epsilon does not have order d = {d}"));
    }
    Ok(Cosets::with_epsilon(field, q, count, epsilon))
}

fn read_coset(
    json: &Value,
    scope: &Scope,
    cosets: &Cosets,
    r: &BigUint,
    k: usize,
) -> Result<(Terms, Monomial)> {
    let coset = Object::new(json, &COSET_KEYS)?;
    let s = coset.optional("s", |text| scope.read_natural(text))?.unwrap_or_default();
    let l = coset.required("L", |text| scope.read_terms(text, Wrap::Never))?;
    ensure!(l.first().is_some_and(|(i, _)| i.is_zero()), invalid!("L(0) must not be 0"));
    let column: Terms = l.into_iter().map(|(i, c)| (i + &s, c)).collect();
    if column.iter().any(|(i, _)| *i >= cosets.m) {
        return Err(invalid!("s + deg L must be below m = (q+1)/d = {}", brief(&cosets.m)));
    }
    let monomial = cosets.monomial(r, &column, k).ok_or_else(|| {
        invalid!("L~/L is no monomial there: L must be self-dual, or P + X^(m-tau) Q as in Lemma 2.1")
    })?;
    let Monomial { t, tau, e, pi, .. } = monomial.clone();
    let derived = [("t", t.into()), ("tau", tau.into()), ("e", e), ("pi", BigInt::from(pi))];
    for (key, json) in derived {
        if let Some(given) =
            coset.optional(key, |text| scope.read_integer(text))?.filter(|given| *given != json)
        {
            return Err(invalid!("{key} is given as {}, but L and s make it {}", brief(given), brief(json)));
        }
    }
    if coset
        .optional("lambda", |text| scope.read_element(text))?
        .is_some_and(|given| given != monomial.lambda)
    {
        let lambda = brief(cosets.field.show(&monomial.lambda));
        return Err(invalid!("lambda is not as given: L makes it {lambda}"));
    }
    Ok((column, monomial))
}

fn check_matrix(given: &Value, scope: &Scope, analysis: &Analysis) -> Result<()> {
    let cosets = &analysis.cosets;
    let h = &analysis.output.h;
    let misshapen =
        || invalid!("\"a\" must have m = {} rows of d = {} entries", brief(&cosets.m), cosets.d());
    let rows = given.as_array().filter(|rows| cosets.m == rows.len().into()).ok_or_else(misshapen)?;
    for (i, row) in rows.iter().enumerate() {
        for (j, entry) in
            row.as_array().filter(|row| row.len() == cosets.d()).ok_or_else(misshapen)?.iter().enumerate()
        {
            let exponent = BigUint::from(i + j * rows.len());
            let derived = h
                .binary_search_by(|term| term.0.cmp(&exponent))
                .map_or(Residue::zero(), |found| h[found].1.clone());
            if text(entry).and_then(|text| scope.read_element(&text)).map_err(|error| error.about("in a"))?
                != derived
            {
                let derived = brief(cosets.field.show(&derived));
                return Err(invalid!("a[{i}][{j}] is not as given: the cosets make it {derived}"));
            }
        }
    }
    Ok(())
}
